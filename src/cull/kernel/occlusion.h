// The second half of the test in boxes.h: eight boxes against all that may hide them.
#ifndef HD_CULL_KERNEL_OCCLUSION_H
#define HD_CULL_KERNEL_OCCLUSION_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/surfaces/tests.h"

// Whether anything but the ground may hide a box. On open terrain, nothing does.
LANES_INLINE bool has_more_than_ground(const walk *w) {
    return horizon_has_spans(w->horizon) || w->casting.exact_beam_count || w->drawing.buffer.in_use;
}

// Those of `showing` that no floating span, exact beam or surface hides.
static uint32_t lanes_past_occluders(walk *w, const box_lanes *box, const box_test *test,
                                     uint32_t showing) {
    if (horizon_has_spans(w->horizon))
        showing = horizon_past_spans(w->horizon, &test->rects, showing);
    showing &= ~hidden_by_beams(w, box, test, showing);
    return w->drawing.buffer.in_use && showing ? lanes_past_surfaces(w, box, &test->rects, showing)
                                               : showing;
}

LANES_INLINE uint32_t showing_lanes(walk *w, const hd_placement *placement, const hd_boxes *boxes,
                                    const box_test *test, lanes *ground) {
    uint32_t showing = lanes_over_ground(w, test, ground);
    if (!has_more_than_ground(w) || !showing) return showing;
    *ground = horizon_height_before(w->horizon, &test->rects, *ground);
    box_lanes box = load_boxes(w, placement, boxes);
    showing = lanes_past_occluders(w, &box, test, showing);
    if (w->drawing.buffer.in_use) *ground = greatest(*ground, surface_tops(w, &test->rects));
    return showing;
}

#endif
