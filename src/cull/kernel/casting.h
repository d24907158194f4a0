// All that the walk asks of brushes: which of them cast beams, and when those enter the horizon.
#ifndef HD_CULL_KERNEL_CASTING_H
#define HD_CULL_KERNEL_CASTING_H

#include "cull/kernel/trunks.h"

static void put_in_sector(const hd_sector *sector, hd_half_space space, double sign,
                          float plane[4]) {
    hd_vector normal = hd_scale(hd_in_sector(sector, space.normal), sign);
    plane[0] = (float)normal.x;
    plane[1] = (float)normal.y;
    plane[2] = (float)normal.z;
    plane[3] = (float)hd_clamp(sign * space.offset, -HD_UNBOUNDED, HD_UNBOUNDED);
}

static void bound_beam(const walk *w, const hd_box *bounds, sector_beam *beam) {
    float low[3], high[3];
    put_box_in_sector(&w->sector, bounds, low, high);
    box_lanes box;
    for (int i = 0; i < 3; i++) {
        box.low[i] = splat(low[i]);
        box.high[i] = splat(high[i]);
    }
    box_looks looks = project(w, &box);
    sighting seen;
    look_at_boxes(w, &box, &looks, 0, 1, &seen);
    float values[3][LANES];
    store(values[0], to_float(seen.query.first));
    store(values[1], to_float(seen.query.end));
    store(values[2], seen.top);
    beam->first_column = values[0][0];
    beam->end_column = values[1][0];
    beam->top = values[2][0];
}

static void take_beams(walk *w) {
    int axis = w->sector.axis[DEPTH];
    for (uint32_t i = 0; i < w->frame->beams.count; i++) {
        const hd_beam *from = &w->frame->beams.items[i];
        double farthest = w->sector.sign > 0 ? from->bounds.max[axis] : -from->bounds.min[axis];
        double lag = 0.25 * hd_apparent_distance(&w->frame->frustum, fabs(farthest));
        float last_depth = w->tuning->merging ? (float)(farthest + lag) : HD_UNBOUNDED;

        uint32_t at = w->beam_count++;
        for (; at > 0 && w->beams[at - 1].last_depth < last_depth; at--)
            w->beams[at] = w->beams[at - 1];
        sector_beam *beam = &w->beams[at];
        beam->last_depth = last_depth;
        bound_beam(w, &from->bounds, beam);
        beam->tilt = (float)from->tilt;
        beam->plane_count = from->plane_count;
        for (uint32_t k = 0; k < from->plane_count; k++)
            put_in_sector(&w->sector, from->planes[k], 1, beam->planes[k]);
    }
}

// `zoom` is how many times narrower the view is than a usual one.
static void start_casting(walk *w, float zoom) {
    w->trunk_range = zoom / w->tuning->min_trunk_radians;
    w->brush_range = zoom / w->tuning->min_brush_radians;
    w->ration = 1;
    w->budget = w->sector.brush_budget;
    take_beams(w);
}

// Thin trunks pay only by closing the gaps between each other. They never do in an open wood, or
// for an eye that looks over them, and there they get no more range than other brushes.
static float trunk_range_in(const walk *w, const hd_object_tree *objects) {
    const float tallest_over_mean = 1.3F;
    if (w->tuning->least_trunks_met == 0) return w->trunk_range;
    if (!trunks_look_plain(w)) return w->brush_range;
    bool open =
        objects->stand.cover * objects->trunk_width * w->trunk_range < w->tuning->least_trunks_met;
    bool overlooked =
        w->frame->eye_height > tallest_over_mean * objects->stand.height; // false for NaN
    return open || overlooked ? w->brush_range : w->trunk_range;
}

// Fills in what a tree's placement says of its brushes.
static void place_casters(const walk *w, hd_placement *placement) {
    const hd_object_tree *objects = placement->objects;
    if (!w->tuning->merging || !(objects->trunks || objects->first_brush)) return;
    placement->casting = objects->casting;
    placement->trunks = objects->trunks;
    placement->trunk_range = trunk_range_in(w, objects);
}

// The children of a node in which no brush looks wide enough to cast a beam.
LANES_INLINE mask casts_nothing(const walk *w, const hd_placement *placement, const hd_node *node,
                                const box_lanes *box, lanes distance) {
    lanes range =
        mul(splat(node->trunk_width), trunk_range_of(w, placement, box->high[RISE], distance));
    range = greatest(range, splat(node->brush_width * w->brush_range));
    return below(mul(range, splat(w->budget ? w->ration : 0)), distance);
}

// Asks for what cast_beams() will read first.
static inline void prefetch_casters(const hd_placement *placement, const hd_packet *packet) {
    if (placement->trunks)
        prefetch_bytes(placement->trunks + packet->first, LANES * sizeof(hd_trunk));
    if (placement->objects->first_brush) prefetch(placement->objects->first_brush + packet->first);
}

// The lanes of a packet that show and have brushes.
typedef struct casters {
    const hd_placement *placement;
    const hd_packet *packet;
    uint32_t lanes;
} casters;

// Whether any brush of a tile, trunks aside, could look wide enough from the layer on.
static inline bool has_brushes_in_range(const walk *w, const hd_object_tree *objects) {
    double distance = hd_apparent_distance(&w->frame->frustum, w->depth);
    return objects->first_brush && objects->brush_width * w->brush_range * w->ration >= distance;
}

static inline void prefetch_brushes(const hd_object_tree *objects, const hd_packet *packet) {
    uint32_t first = objects->first_brush[packet->first],
             end = objects->first_brush[packet->first + packet->count];
    if (end > first + LANES) end = first + LANES;
    if (end > first)
        prefetch_bytes(&objects->brushes[first], (end - first) * sizeof *objects->brushes);
}

static void queue_casters(walk *w, casters found) {
    const hd_object_tree *objects = found.placement->objects;
    if (objects->trunks) queue_trunks(w, found.placement, found.packet, found.lanes);
    if (!has_brushes_in_range(w, objects)) return;
    for (uint32_t lanes = found.lanes; lanes; lanes &= lanes - 1) {
        uint32_t slot = found.packet->first + hd_lowest_bit(lanes);
        for (uint32_t i = objects->first_brush[slot]; i < objects->first_brush[slot + 1]; i++) {
            hd_caster caster;
            hd_caster_in_tree(&w->frame->frustum, objects, &objects->brushes[i], &caster);
            queue_brush(w, &caster);
        }
    }
}

// Lets the brushes of a batch of packets cast beams, if they are worth their cost.
static void cast_beams(walk *w, const casters *found, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const hd_object_tree *objects = found[i].placement->objects;
        if (has_brushes_in_range(w, objects)) prefetch_brushes(objects, found[i].packet);
    }
    for (uint32_t i = 0; i < count && w->budget; i++) queue_casters(w, found[i]);
}

static inline bool has_beams_waiting(const walk *w) {
    return w->trunk_count || w->brush_count;
}

// Merges the beams that the walk has passed into the horizon.
static void merge_beams_due(walk *w) {
    if (w->trunk_count) merge_trunks_due(w);
    if (w->brush_count) merge_brushes_due(w);
    // Once the budget is spent, the horizon may never get a beam's brush.
    while (w->budget && w->beam_count && w->beams[w->beam_count - 1].last_depth < w->depth)
        w->beam_count--;
    if (w->ration < 1) ration_brushes(w);
}

#endif
