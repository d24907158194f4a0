// Standing things on the terrain, and telling the user of those that miss it.
#ifndef HD_SCENE_GROUND_H
#define HD_SCENE_GROUND_H

#include "scene/store.h"

// Whether a point is in one of the terrain's pixels, which reach half a cell past its samples.
bool hd_over_terrain(const hd_terrain *terrain, double x, double y);

// The x and y that the terrain spans, or failing that, the objects of a scene that has loaded.
hd_box hd_scene_area(const hd_scene *scene);

// Level metres from a point to the nearest part of an area.
double hd_distance_from_area(const hd_box *area, const double point[2]);

// Whether the cell nearest to a point is a hole.
bool hd_over_hole(const hd_scene *scene, double x, double y);

// The ground under a point. Off the map or in a hole it is the nearest that is known, and with no
// terrain it is 0.
hd_status hd_nearest_ground(loader *load, double x, double y, double *height);

// Counts how many of one file's objects are off the terrain.
typedef struct terrain_tally {
    const char *path;
    const char *things; // Such as "trees".
    size_t count, off;  // All of them, and those that are off the terrain.
    double first[2];    // Where the first of those is.
    bool projected;     // They went through hd_project(), so --crs applies to them.
    bool need_ground;   // Some take their height from the terrain.
} terrain_tally;

void hd_tally_add(terrain_tally *tally, bool over_terrain, double x, double y);

// Warns of things off the terrain. Fails if all are off it and they need it to stand on.
hd_status hd_tally_report(const loader *load, const terrain_tally *tally);

#endif
