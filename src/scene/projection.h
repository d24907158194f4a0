// Brings the positions of trees, buildings and cameras into the scene's coordinates.
#ifndef HD_SCENE_PROJECTION_H
#define HD_SCENE_PROJECTION_H

#include "scene/units.h"

// Positions from one file.
typedef struct point_batch {
    const char *path;
    double *points; // x and y of each.
    size_t count;
    bool scattered; // They are of things that stand apart, as trees do and cameras need not.
} point_batch;

// Turns the points from `source` into the scene's coordinates, and says what heights that came with
// them are measured in. A scene that had no georeference takes one from the points.
//
// A null source is --crs. Without that flag it is the scene's own coordinates, unless the points
// plainly fit the scene only in the system that it was converted from.
hd_status hd_project(loader *load, point_batch batch, OGRSpatialReferenceH source,
                     height_unit *heights);

// Whether each point is a possible longitude and latitude, and all lie within `spread` degrees.
bool hd_could_be_degrees(point_batch batch, double spread);

// For a file that is in degrees by its own word or by its format's, and whose points cannot be.
void hd_warn_of_false_degrees(const loader *load, const char *path);

// Whether points that name no system come to lie by the scene if they are taken as degrees.
bool hd_fit_scene_as_degrees(const loader *load, point_batch batch);

// Boxes name no system, so they are converted only where they plainly are in the one that the scene
// was converted from, and that is in metres.
void hd_project_boxes(const loader *load, const char *path, box_list *boxes);

// Ties the scene to --crs, if no file has tied it to a system.
hd_status hd_georeference_by_flag(loader *load);

#endif
