// All that the walk asks of brushes: which of them cast beams, and when those enter the horizon.
//
// A brush casts once its object has been listed, so hidden brushes cost nothing. It goes one of
// three ways: an upright cylinder as a rectangle (trunks.h), a brush that looks small as an octagon
// (octagons.h), and one that looks large with its exact outline (outlines.h). budget.h decides
// how many cast at all.
#ifndef HD_CULL_KERNEL_BRUSHES_CASTING_H
#define HD_CULL_KERNEL_BRUSHES_CASTING_H

#include "cull/kernel/brushes/trunks.h"

// The lanes of a packet that show and have brushes.
typedef struct packet_brushes {
    const hd_placement *placement;
    const hd_packet *packet;
    uint32_t lanes;
} packet_brushes;

// `zoom` is how many times narrower the view is than a usual one.
static void start_casting(walk *w, float zoom) {
    w->brushes = &w->worker->brushes;
    start_budget(w, zoom);
    start_lower_bound(w);
}

// Fills in what a tree's placement says of its brushes.
static void place_brushes(const walk *w, hd_placement *placement) {
    const hd_object_tree *objects = placement->objects;
    if (!w->tuning->brushes || !(objects->trunks || objects->first_brush)) return;
    placement->casting = objects->casting;
}

// What the eye's radius leaves of a trunk.
static inline float shrunk_width(const walk *w, float width) {
    return width - 2 * w->tuning->eye_radius;
}

// The children of a node in which no brush looks wide enough to cast a beam.
LANES_INLINE mask casts_nothing(const walk *w, const hd_placement *placement, const hd_node *node,
                                lanes distance) {
    float girth = hd_minf(node->brush_width, placement->objects->brush_sizes.greatest_girth);
    return below(splat(hd_maxf(shrunk_width(w, node->trunk_width) * w->casting.range[HD_TRUNKS],
                               girth * w->casting.range[HD_OTHER_BRUSHES])),
                 distance);
}

// Notes the objects of a packet whose brushes, trunks aside, may look wide enough. Brushes overlap,
// so the smaller an object looks, the fewer of them cast: the first ones. Returns the objects that
// would be wide enough if the budget were not spent.
LANES_INLINE uint32_t choose_brushes(const walk *w, const packet_brushes *found,
                                     hd_seen_packet *seen) {
    box_lanes box = load_boxes(w, found->placement, &found->packet->boxes);
    lanes sides[3], distance = splat(0);
    for (int i = 0; i < 3; i++) {
        sides[i] = sub(box.high[i], box.low[i]);
        distance = greatest(distance, greatest(box.low[i], negate(box.high[i])));
    }
    if (w->sector.orthographic) distance = splat(w->apparent_distance);
    lanes middle = clamp(sides[0], least(sides[1], sides[2]), greatest(sides[1], sides[2]));
    lanes girth = least(middle, splat(found->placement->objects->brush_sizes.greatest_girth));
    seen->brush_lanes =
        (uint8_t)(found->lanes &
                  bits_of(below(distance, mul(girth, splat(w->casting.range[HD_OTHER_BRUSHES])))));

    lanes length = greatest(sides[0], greatest(sides[1], sides[2]));
    lanes most =
        divide(mul(length, splat(columns_per_radian(w) / w->tuning->columns_for_each_brush)),
               greatest(distance, splat(1e-3F)));
    most = is_early(w) ? splat(0x1p30F) : least(add(most, splat(1)), splat(0x1p30F));
    store_int(seen->most_brushes, round_down(most));
    return found->lanes &
           bits_of(below(distance, mul(girth, splat(w->casting.full_range[HD_OTHER_BRUSHES]))));
}

// Casts up to `most` of the brushes from `first` up to `end`, in a tree that has rows.
static void cast_with_rows(walk *w, const hd_object_tree *objects, const hd_candidate *common,
                           uint32_t first, uint32_t end, uint32_t most) {
    hd_cast_rows *cast = &w->brushes->cast_rows;
    if (!w->casting.has_cast_rows) memset(cast, 0, sizeof *cast);
    w->casting.has_cast_rows = true;
    hd_row_query query = {objects, &w->frame->frustum, &w->frame->rules, w->tuning->weld_metres};
    for (uint32_t i = first; i < end && most; i++) {
        uint32_t member = objects->rows.member_of_brush[i];
        hd_posed_brush row;
        hd_row_verdict verdict =
            member == HD_NONE ? HD_CASTS_ALONE : hd_cast_row(&query, member, cast, &row);
        if (verdict == HD_CASTS_ALONE) add_candidate(w, common, &objects->brushes[i]);
        if (verdict == HD_CASTS_IN_ROW) add_posed_brush(w, &row);
        most -= verdict != HD_HAS_CAST;
    }
}

static void cast_packet(walk *w, const hd_seen_packet *seen) {
    const hd_object_tree *objects = seen->objects;
    if (seen->trunk_lanes) {
        queue_trunks(w, objects->origin, objects->trunks + seen->first_slot, seen->slot_count,
                     seen->trunk_lanes);
    }
    if (!seen->brush_lanes) return;
    hd_candidate common = candidate_from(w, objects);
    for (uint32_t lanes = seen->brush_lanes; lanes; lanes &= lanes - 1) {
        uint32_t lane = hd_lowest_bit(lanes);
        const uint32_t *range = objects->first_brush + seen->first_slot + lane;
        if (objects->rows.rows) {
            cast_with_rows(w, objects, &common, range[0], range[1], seen->most_brushes[lane]);
            continue;
        }
        uint32_t end = range[0] + hd_minu(range[1] - range[0], seen->most_brushes[lane]);
        for (uint32_t i = range[0]; i < end; i++) add_candidate(w, &common, &objects->brushes[i]);
    }
}

static void cast_seen_packets(walk *w) {
    for (uint32_t i = 0; i < w->casting.seen_count; i++) cast_packet(w, &w->brushes->seen[i]);
    w->casting.seen_count = 0;
}

// Notes the brushes of a batch of packets that are worth their cost. Most cast only when the layer
// is done, by when they have come from memory. Returns whether there is a new exact beam, which may
// hide more of the same batch.
static bool cast_beams(walk *w, const packet_brushes *found, uint32_t count) {
    hd_casting *casting = &w->casting;
    double distance = hd_apparent_distance(&w->frame->frustum, w->depth);
    casting->has_new_exact_beam = false;
    for (const packet_brushes *next = found; next < found + count && casting->range[HD_TRUNKS] > 0;
         next++) {
        const hd_object_tree *objects = next->placement->objects;
        const hd_packet *packet = next->packet;
        hd_seen_packet *seen = &w->brushes->seen[casting->seen_count];
        *seen = (hd_seen_packet){objects, packet->first, (uint8_t)packet->count, 0, 0, {0}};
        float trunk_width = shrunk_width(w, objects->trunk_width);
        uint32_t visited =
            trunk_width * casting->full_range[HD_TRUNKS] > distance ? next->lanes : 0;
        if (objects->trunks && trunk_width * casting->range[HD_TRUNKS] > distance) {
            seen->trunk_lanes = (uint8_t)next->lanes;
            prefetch_bytes(objects->trunks + packet->first, packet->count * sizeof(hd_trunk));
        }
        if (objects->first_brush) {
            visited |= choose_brushes(w, next, seen);
            prefetch_bytes(objects->first_brush + packet->first, (LANES + 1) * sizeof(uint32_t));
        }
        // A kit's many panels make few beams, and must not use up the first exact outlines.
        (objects->rows.rows ? fill_bucket : spend)(w, HD_VISIT_COST * hd_count_bits(visited));
        casting->seen_count += (seen->trunk_lanes | seen->brush_lanes) != 0;
        if (is_early(w) || casting->seen_count == HD_MAX_SEEN_PACKETS) cast_seen_packets(w);
    }
    update_range(w);
    return casting->has_new_exact_beam;
}

static inline bool has_beams_waiting(const walk *w) {
    const hd_casting *casting = &w->casting;
    return casting->seen_count || casting->candidate_count || casting->trunk_count ||
           casting->octagon_count || casting->beam_count;
}

// Those of eight points, in the sector's axes, that a waiting outline or trunk would about hide.
static uint32_t behind_waiting_beams(const walk *w, const lanes point[3], uint32_t wanted) {
    const hd_brush_work *work = w->brushes;
    uint32_t hidden = 0;
    for (uint32_t i = 0; i < w->casting.beam_count; i++) {
        const hd_beam *beam = &work->beams[i].beam;
        uint32_t inside = wanted & ~hidden;
        for (uint32_t k = beam->first_plane; inside && k < beam->first_plane + beam->plane_count;
             k++) {
            lanes sum = splat(work->planes.parts[3][k] + w->tuning->weld_metres);
            for (int axis = 0; axis < 3; axis++)
                sum = mul_add(point[axis], splat(work->planes.parts[axis][k]), sum);
            inside &= bits_of(below(splat(0), sum));
        }
        hidden |= inside;
    }
    for (uint32_t i = 0; i < w->casting.trunk_count; i++) {
        float trunk[3];
        for (int k = 0; k < 3; k++) memcpy(&trunk[k], &work->trunks[k][i], sizeof *trunk);
        lanes depth = splat(trunk[HD_TRUNK_DEPTH]), radius = splat(trunk[HD_TRUNK_RADIUS]);
        lanes aside =
            sub(mul(point[ACROSS], depth), mul(point[DEPTH], splat(trunk[HD_TRUNK_ACROSS])));
        lanes reach = mul(radius, add(point[DEPTH], magnitude(point[ACROSS])));
        hidden |= wanted & bits_of(both(below(magnitude(aside), reach),
                                        below(add(depth, radius), point[DEPTH])));
    }
    return hidden;
}

// Merges the beams that the walk has passed into the horizon.
static void merge_beams_due(walk *w) {
    if (w->casting.exact_beam_count) drop_merged_exact_beams(w);
    if (has_beams_waiting(w)) {
        cast_seen_packets(w);
        if (w->casting.trunk_count) merge_trunks_due(w);
        take_candidates(w);
        merge_outlines_due(w);
        merge_octagons_due(w);
    }
    if (w->casting.recent_work > 0) review_budget(w);
}

#endif
