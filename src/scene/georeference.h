// Where the scene lies on the Earth: the map from one coordinate system to the scene's own, which
// is x east and y north in metres on the ground.
#ifndef HD_SCENE_GEOREFERENCE_H
#define HD_SCENE_GEOREFERENCE_H

#include "scene/store.h"

#include <ogr_srs_api.h>

// A coordinate system with longitude or easting first, or an empty one for a null `wkt`. The caller
// releases it, as it does those below.
OGRSpatialReferenceH hd_new_system(const char *wkt);

// Longitude and latitude on WGS 84.
OGRSpatialReferenceH hd_degrees_system(void);

// The system that --crs names, or null without the flag.
hd_status hd_flagged_system(const loader *load, OGRSpatialReferenceH *system);

// Ties the scene to `system`, for the data of `path`, whose x and y in that system lie within
// `extent`. That may be null for a projected system.
//
// Most projected systems keep their coordinates, turned into metres and made to run east and north.
// Degrees, and projections that stretch the ground, become metres from the extent's south-western
// corner, at the scale that holds in its middle.
hd_status hd_set_georeference(loader *load, const char *path, OGRSpatialReferenceH system,
                              const hd_box *extent);

// Turns x and y from the georeference's system into the scene's.
static inline void hd_georeference_point(const georeference *place, double point[2]) {
    double along[2] = {point[place->transposed], point[!place->transposed]};
    for (int axis = 0; axis < 2; axis++)
        point[axis] = (along[axis] - place->offset[axis]) * place->scale[axis];
}

#endif
