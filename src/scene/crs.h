// Where the scene lies on the Earth, and how other coordinates are brought into it.
#ifndef HD_SCENE_CRS_H
#define HD_SCENE_CRS_H

#include "scene/table/table.h"

#include <ogr_srs_api.h>

// The system that --crs names, or null without the flag. The caller releases it.
hd_status hd_flagged_system(const loader *load, OGRSpatialReferenceH *system);

// Longitude and latitude on WGS 84. The caller releases it.
OGRSpatialReferenceH hd_degrees_system(void);

// Ties the scene to `system`. A projected system keeps its coordinates, turned into metres. Degrees
// become metres east and north of `corner`, at the scale that holds at `latitude`.
hd_status hd_place_scene(loader *load, OGRSpatialReferenceH system, const double corner[2],
                         double latitude);

// Ties the scene to --crs, unless the terrain has tied it already.
hd_status hd_place_by_flag(loader *load);

// Turns x and y of `count` points, read from `path`, from `source` into the scene's. A null source
// is --crs, or else the scene's own. A scene that had no place takes one from the points.
hd_status hd_project(loader *load, const char *path, OGRSpatialReferenceH source, double *points,
                     size_t count);

// The first columns of a table whose rows each have a position.
enum {
    COLUMN_X,
    COLUMN_Y,
    COLUMN_LONGITUDE,
    COLUMN_LATITUDE,
    POSITION_COLUMN_COUNT
};

#define POSITION_COLUMNS                                                                           \
    [COLUMN_X] = {"x", QUANTITY_LENGTH, {"easting"}},                                              \
    [COLUMN_Y] = {"y", QUANTITY_LENGTH, {"northing"}},                                             \
    [COLUMN_LONGITUDE] = {"longitude", QUANTITY_ANGLE, {"lon", "long", "lng"}},                    \
    [COLUMN_LATITUDE] = {"latitude", QUANTITY_ANGLE, {"lat"}}

// Fails unless a table has x and y, or longitude and latitude.
hd_status hd_require_position(const table *rows);

// Appends the current row's position, as written.
hd_status hd_read_position(table *rows, double_list *points);

// Turns all the positions that were read into the scene's.
hd_status hd_project_positions(loader *load, const table *rows, double_list *points);

#endif
