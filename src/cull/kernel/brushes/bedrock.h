// Standing brushes on the ground in a world that has no terrain, such as a town on a level plane.
//
// Nothing would ever raise the ground to their feet, so their spans would float, which makes every
// test slower. But nothing lies under the world's lowest point either. A line of sight that has
// passed below that, the bedrock, can show none of the world's boxes, so a span that reaches down
// to it may raise the ground. A query may ask about any box, so the floor notes where it began.
#ifndef HD_CULL_KERNEL_BRUSHES_BEDROCK_H
#define HD_CULL_KERNEL_BRUSHES_BEDROCK_H

#include "cull/kernel/floor.h"

// The height of the lowest point of the world and of the movers in view, from the eye.
static double find_bedrock(const hd_frame *frame) {
    const hd_world *world = frame->world;
    double lowest = world->bounds.min[2];
    for (uint32_t i = 0; i < frame->movers.count; i++)
        lowest = hd_min(lowest, world->movers.items[frame->movers.indices[i]].bounds.min[2]);
    return lowest - frame->frustum.eye[2];
}

static void start_bedrock(walk *w) {
    bool has_terrain = w->frame->world->terrain.cells[0] > 0;
    // Under a view that looks up, the bedrock's slope would fall with depth.
    bool usable = w->tuning->merging && !has_terrain && hd_sector_is_upright(&w->sector) &&
                  w->sector.lean[1] <= 0;
    w->casting.bedrock_metres = usable ? find_bedrock(w->frame) : -HD_UNBOUNDED;
    w->horizon->bedrock = -HD_UNBOUNDED;
    w->horizon->on_bedrock = false;
    if (usable) clear_floor(w->horizon, w->sector.columns);
}

// Moves the bedrock's slope on to the walk's depth, rounded down.
static inline void follow_bedrock(const walk *w) {
    double height = w->casting.bedrock_metres, drop = w->sector.lean[1] * w->depth;
    if (height <= -HD_UNBOUNDED || w->layer == 0) return;
    double slope = w->sector.orthographic ? height - drop : hd_min(height, 0) / w->depth;
    slope -= BOX_MARGIN * (fabs(slope) + fabs(drop));
    w->horizon->bedrock = (float)hd_clamp(slope, -HD_UNBOUNDED, HD_UNBOUNDED);
}

#endif
