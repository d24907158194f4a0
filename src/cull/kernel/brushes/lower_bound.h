// Standing brushes on the ground in a world that has no terrain, such as a town on a level plane.
//
// Nothing would ever raise the ground to their feet, so their spans would float, which makes every
// test slower. But nothing lies under the world's lowest point either. A line of sight that has
// passed below that, the lower bound, can show none of the world's boxes, so a span that reaches
// down to it may raise the ground. A query may ask about any box, so the floor notes where it
// began.
#ifndef HD_CULL_KERNEL_BRUSHES_LOWER_BOUND_H
#define HD_CULL_KERNEL_BRUSHES_LOWER_BOUND_H

#include "cull/kernel/walk.h"

static bool is_out_of_view(const void *frustum, const hd_box *box) {
    hd_box from_eye = hd_box_from_eye(frustum, box);
    return hd_frustum_excludes(frustum, &from_eye);
}

// The height of the lowest point of the world and of the movers in view, from the eye.
static double find_lower_bound(const hd_frame *frame) {
    const hd_world *world = frame->world;
    double lowest = world->bounds.min[2];
    if (frame->tuning.with_movers) {
        hd_octree_push_side(&world->movers,
                            &(hd_side_search){2, -1, is_out_of_view, &frame->frustum}, &lowest);
    }
    // An eye's radius lets the bottom of each box be drawn in: see reuse/region.h.
    return lowest - frame->frustum.eye[2] + frame->frustum.radius;
}

static void start_lower_bound(walk *w) {
    bool has_terrain = w->frame->world->terrain.cells[0] > 0;
    // Under a view that looks up, the lower bound's slope would fall with depth.
    bool usable = w->tuning->merging && !has_terrain && hd_sector_is_upright(&w->sector) &&
                  w->sector.lean[1] <= 0;
    w->casting.lower_bound_metres = usable ? find_lower_bound(w->frame) : -HD_UNBOUNDED;
}

// The lower bound's slope at the walk's depth, rounded down.
static inline float lower_bound_slope(const walk *w) {
    double height = w->casting.lower_bound_metres, drop = w->sector.lean[1] * w->depth;
    if (height <= -HD_UNBOUNDED || w->layer == 0) return -HD_UNBOUNDED;
    double slope = w->sector.orthographic ? height - drop : hd_min(height, 0) / w->depth;
    slope -= BOX_MARGIN * (fabs(slope) + fabs(drop));
    return (float)hd_clamp(slope, -HD_UNBOUNDED, HD_UNBOUNDED);
}

#endif
