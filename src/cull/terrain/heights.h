// The range of heights at which a stretch of the terrain may be drawn.
#ifndef HD_CULL_TERRAIN_HEIGHTS_H
#define HD_CULL_TERRAIN_HEIGHTS_H

#include "cull/tuning.h"

typedef struct hd_heights {
    double low, high; // in world space; upside down where there is no sample
    bool has_openings;
} hd_heights;

// Over the part of a box's footprint that is on the map, for a renderer whose cells are up to
// 2^`drawn_level` wide. The view's margin is not in it.
hd_heights hd_heights_over(const hd_world *world, const hd_box *box, uint32_t drawn_level);

// Makes a box round some samples hold what a renderer with that `lod_distance` draws over its
// footprint, for an eye within `radius` of `eye`. A distance of zero changes nothing.
void hd_allow_for_lod(const hd_world *world, float lod_distance, const double eye[3], double radius,
                      hd_box *box);

#endif
