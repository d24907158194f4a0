// All that the walk asks of brushes: which of them cast beams, and when those enter the horizon.
//
// A brush casts once its object has been listed, so hidden brushes cost nothing. It goes one of
// three ways: an upright cylinder as a rectangle (trunks.h), a brush that looks small as an octagon
// (octagons.h), and one that looks large with its exact outline (brushes.h). allowance.h decides
// how many cast at all.
#ifndef HD_CULL_KERNEL_CASTING_H
#define HD_CULL_KERNEL_CASTING_H

#include "cull/kernel/trunks.h"

// The lanes of a packet that show and have brushes.
typedef struct casters {
    const hd_placement *placement;
    const hd_packet *packet;
    uint32_t lanes;
} casters;

// `zoom` is how many times narrower the view is than a usual one.
static void start_casting(walk *w, float zoom) {
    w->brushes = &w->worker->brushes;
    start_allowance(w, zoom);
}

// Fills in what a tree's placement says of its brushes.
static void place_casters(const walk *w, hd_placement *placement) {
    const hd_object_tree *objects = placement->objects;
    if (!w->tuning->brushes || !(objects->trunks || objects->first_brush)) return;
    placement->casting = objects->casting;
    placement->trunks = objects->trunks;
}

// The children of a node in which no brush looks wide enough to cast a beam.
LANES_INLINE mask casts_nothing(const walk *w, const hd_placement *placement, const hd_node *node,
                                const box_lanes *box, lanes distance) {
    (void)box;
    float girth = hd_minf(node->brush_width, placement->objects->brush_girth);
    return below(splat(hd_maxf(node->trunk_width * w->casting.range, girth * brush_range_of(w))),
                 distance);
}

// Asks for what cast_beams() will read first.
static inline void prefetch_casters(const hd_placement *placement, const hd_packet *packet) {
    if (placement->trunks)
        prefetch_bytes(placement->trunks + packet->first, LANES * sizeof(hd_trunk));
    if (placement->objects->first_brush) prefetch(placement->objects->first_brush + packet->first);
}

// Those of a packet's objects whose brushes, trunks aside, may look wide enough.
LANES_INLINE uint32_t lanes_wide_enough(const walk *w, const casters *found) {
    box_lanes box = load_boxes(w, found->placement, &found->packet->boxes);
    lanes sides[3], distance = splat(0);
    for (int i = 0; i < 3; i++) {
        sides[i] = sub(box.high[i], box.low[i]);
        distance = greatest(distance, greatest(box.low[i], negate(box.high[i])));
    }
    if (w->sector.orthographic) distance = splat(w->apparent_distance);
    lanes middle = clamp(sides[0], least(sides[1], sides[2]), greatest(sides[1], sides[2]));
    lanes girth = least(middle, splat(found->placement->objects->brush_girth));
    return found->lanes & bits_of(below(distance, mul(girth, splat(brush_range_of(w)))));
}

static void cast_packet(walk *w, const casters *found) {
    const hd_object_tree *objects = found->placement->objects;
    uint32_t first = found->packet->first;
    spend(w, VISIT_COST * hd_count_bits(found->lanes));
    if (objects->trunks) {
        queue_trunks(w, objects->origin, objects->trunks + first, found->packet->count,
                     found->lanes);
    }
    if (!objects->first_brush) return;
    uint32_t lanes = lanes_wide_enough(w, found);
    hd_candidate candidate = candidate_from(w, objects);
    for (; lanes; lanes &= lanes - 1) {
        const uint32_t *range = objects->first_brush + first + hd_lowest_bit(lanes);
        for (uint32_t i = range[0]; i < range[1]; i++)
            add_candidate(w, &candidate, &objects->brushes[i]);
    }
}

// Lets the brushes of a batch of packets cast beams, if they are worth their cost. Returns whether
// there is a new exact beam, which may hide more of the same batch.
static bool cast_beams(walk *w, const casters *found, uint32_t count) {
    w->casting.has_new_exact_beam = false;
    for (uint32_t i = 0; i < count && w->casting.range > 0; i++) cast_packet(w, &found[i]);
    return w->casting.has_new_exact_beam;
}

static inline bool has_beams_waiting(const walk *w) {
    const hd_casting *casting = &w->casting;
    return casting->candidate_count || casting->trunk_count || casting->octagon_count ||
           casting->beam_count;
}

// Merges the beams that the walk has passed into the horizon.
static void merge_beams_due(walk *w) {
    if (w->casting.exact_beam_count) drop_merged_exact_beams(w);
    if (has_beams_waiting(w)) {
        take_candidates(w);
        merge_outlines_due(w);
        if (w->casting.trunk_count) merge_trunks_due(w);
        merge_octagons_due(w);
    }
    if (w->casting.debt > 0) review_allowance(w);
}

#endif
