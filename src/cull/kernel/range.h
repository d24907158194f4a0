// The view's rules in the walk: dropping boxes that lie beyond the range at which they are drawn.
//
// The walk drops only what is surely out of range. kernel/filter.h has the last word on the rest.
#ifndef HD_CULL_KERNEL_RANGE_H
#define HD_CULL_KERNEL_RANGE_H

#include "cull/kernel/walk.h"

static void start_ranging(walk *w) {
    const hd_frame *frame = w->frame;
    hd_vector eye = hd_sub(hd_vector_of(frame->rules.eye), hd_vector_of(frame->frustum.eye));
    eye = hd_in_sector(&w->sector, eye);
    for (int axis = 0; axis < 3; axis++) w->rules_eye[axis] = (float)hd_along(eye, axis);
}

// From the eye that the rules count from.
LANES_INLINE lanes squared_distances(const walk *w, const box_lanes *box) {
    lanes sum = splat(0);
    for (int axis = 0; axis < 3; axis++) {
        lanes eye = splat(w->rules_eye[axis]);
        lanes gap = sub(clamp(eye, box->low[axis], box->high[axis]), eye);
        sum = mul_add(gap, gap, sum);
    }
    return sum;
}

// A negative `range` holds nothing.
LANES_INLINE uint32_t lanes_in_range(lanes squared_distance, lanes range) {
    return bits_of(at_most(squared_distance, mul(range, magnitude(range))));
}

// Those of `tests` that the children of a node still need. A plane that its sphere lies inside, or
// a range that it lies within, is settled for all below it. All planes are tried at once.
LANES_INLINE uint32_t tests_left_by_sphere(const walk *w, const hd_placement *placement,
                                           const hd_node *node, uint32_t tests) {
    lanes clearance = load(w->planes_by_part[3]);
    float squared = 0, radius = node->sphere[3];
    for (int i = 0; i < 3; i++) {
        float along = node->sphere[w->sector.axis[i]];
        float centre = placement->origin[i] + (i == DEPTH ? w->sector.sign * along : along);
        clearance = mul_add(splat(centre), load(w->planes_by_part[i]), clearance);
        squared += (centre - w->rules_eye[i]) * (centre - w->rules_eye[i]);
    }
    float room = placement->range.sure - radius;
    uint32_t crossed = bits_of(below(splat(-radius), clearance));
    return tests & (crossed | (squared > room * fabsf(room) ? HD_TEST_RANGE : 0U));
}

#endif
