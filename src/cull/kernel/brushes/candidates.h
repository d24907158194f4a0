// Gathering the brushes that have been seen in a layer. By its end they have come from memory, and
// there are enough of them to fill the lanes.
#ifndef HD_CULL_KERNEL_BRUSHES_CANDIDATES_H
#define HD_CULL_KERNEL_BRUSHES_CANDIDATES_H

#include "cull/kernel/brushes/octagons.h"

// What the candidates from one tree have in common.
static inline hd_candidate candidate_from(const walk *w, const hd_object_tree *objects) {
    const double *eye = w->frame->frustum.eye, *origin = objects->origin;
    double rounding = objects->brush_drift + 0x1p-50 * (fabs(eye[0]) + fabs(eye[1]) + fabs(eye[2]));
    return (hd_candidate){NULL,
                          origin,
                          {(float)(origin[0] - eye[0]), (float)(origin[1] - eye[1]),
                           (float)(origin[2] - eye[2]), (float)rounding}};
}

static inline void add_candidate(walk *w, const hd_candidate *common,
                                 const hd_placed_brush *brush) {
    hd_casting *casting = &w->casting;
    hd_candidate *candidate = &w->brushes->candidates[casting->candidate_count];
    *candidate = *common;
    candidate->brush = brush;
    if (is_early(w)) {
        queue_candidate_outline(w, candidate);
        return;
    }
    if (!casting->brushes_left) return;
    prefetch(brush);
    prefetch((const char *)(brush + 1) - 1);
    spend(w, HD_OCTAGON_COST);
    if (++casting->candidate_count == HD_MAX_CANDIDATES) take_candidates(w);
}

// For a brush that the world does not hold in its place: a mover's, or the prism in a trunk.
static void add_posed_brush(walk *w, const hd_posed_brush *posed) {
    hd_placed_brush *brush = &w->brushes->made_brushes[w->casting.candidate_count];
    brush->shape = posed->shape;
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 4; k++) brush->rows[i][k] = (float)posed->rows[i][k];
    }
    hd_candidate common = {NULL, w->frame->frustum.eye, {0, 0, 0, (float)(1.001 * posed->error)}};
    add_candidate(w, &common, brush);
}

#endif
