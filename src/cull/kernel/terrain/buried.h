// The test of terrain/buried.h, for the trees that the world has found to need it.
#ifndef HD_CULL_KERNEL_TERRAIN_BURIED_H
#define HD_CULL_KERNEL_TERRAIN_BURIED_H

#include "cull/kernel/boxes.h"
#include "cull/terrain/buried.h"

// Whether to look under the terrain for a tree's objects. None of its nodes is then listed whole.
static inline bool may_be_buried(const walk *w, const hd_object_tree *objects) {
    hd_eye_class eye = w->frame->eye_class;
    return objects->has_buried && w->tuning->terrain && eye != HD_UNDER_GROUND &&
           eye != HD_REFLECTED;
}

// Those of `showing` that are not buried.
static uint32_t lanes_unburied(const walk *w, const hd_placement *placement, const hd_boxes *boxes,
                               uint32_t showing) {
    for (uint32_t rest = showing; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest);
        hd_box box = hd_lane_bounds(placement->objects, boxes, lane);
        box = hd_box_from_eye(&w->frame->frustum, &box);
        showing &= ~((uint32_t)hd_is_buried(w->frame, &box) << lane);
    }
    return showing;
}

#endif
