// A second look at the nearest objects, from within their depth layer.
//
// A beam that ends inside a layer enters the horizon only at the next one, too late for an object
// close behind it. The nearest objects are few and the dearest to draw, so they are held until the
// rest of their layer is done. The horizon then moves on to each that the waiting beams may hide.
#ifndef HD_CULL_KERNEL_SECOND_LOOKS_H
#define HD_CULL_KERNEL_SECOND_LOOKS_H

#include "cull/kernel/brushes/casting.h"
#include "cull/kernel/occlusion.h"
#include "cull/kernel/queue.h"
#include "cull/kernel/terrain/sweep.h"

// Brings the horizon up to `depth`. All that is still to be tested must lie beyond that.
static void raise_horizon(walk *w, double depth) {
    w->depth = depth;
    horizon_advance(w->horizon, weld_width(w), lower_bound_slope(w));
    sweep_terrain(w);
    bool had_spans = horizon_has_spans(w->horizon);
    merge_beams_due(w);
    // The terrain sweep reads between its lines only for spans to stand on.
    if (!had_spans && horizon_has_spans(w->horizon) && w->sweep.hides) sweep_terrain(w);
}

static inline void list_objects(walk *w, const hd_placement *placement, const hd_packet *packet,
                                uint32_t listed) {
    hd_set_bits_from(w->worker->objects.words, placement->first_mark + packet->first, listed);
}

// Counts the objects in a packet that show. Keeps some for a second look, and returns those.
// Objects with brushes are not kept: they are large, and touch the beams of their neighbours.
static inline uint32_t take_near_objects(walk *w, hd_queue_entry entry, const hd_packet *packet,
                                         uint32_t showing) {
    const hd_placement *placement = &w->worker->placements[entry.placement];
    uint32_t bare = showing;
    if (placement->casting) bare &= ~(uint32_t)hd_bits_from(placement->casting, packet->first);
    // The many panels of a kit must not use up what one whole wall would leave.
    w->first_objects -= (int32_t)hd_count_bits(placement->objects->rows.rows ? bare : showing);
    if (!bare || !w->tuning->merging || w->held_count == HD_MAX_HELD_PACKETS) return 0;
    entry.lanes = (uint16_t)bare;
    w->worker->held[w->held_count++] = entry;
    return bare;
}

// Those of `wanted` with one top corner behind a beam that is still waiting, and the other behind
// one too or already hidden.
LANES_INLINE uint32_t worth_a_look(const walk *w, const screen_bounds *screen, uint32_t wanted) {
    const hd_sector *sector = &w->sector;
    lanes depth = screen->nearest, scale = sector->orthographic ? splat(1) : depth;
    uint32_t awaiting = 0;
    for (int side = 0; side < 2 && wanted; side++) {
        lanes bearing = clamp(side ? screen->right : screen->left, splat(sector->left),
                              splat(sector->left + (w->last_column + 1) * w->column_width));
        lanes point[3] = {depth, mul_add(bearing, scale, mul(depth, splat(sector->lean[0]))),
                          mul_add(screen->top, scale, mul(depth, splat(sector->lean[1])))};
        uint32_t behind = behind_waiting_beams(w, point, wanted);
        wanted = behind | horizon_hides_points(w->horizon, columns_of(w, bearing), screen->top,
                                               wanted & ~behind);
        awaiting |= behind;
    }
    return wanted & awaiting;
}

// Drops those of a held packet that are now hidden. Keeps those that start past `depth` and are
// worth another look, and returns their least depth. Lists the rest.
static float look_again(walk *w, hd_queue_entry *entry, float depth, bool has_risen) {
    const hd_placement *placement = &w->worker->placements[entry->placement];
    const hd_packet *packet = child_address(placement, entry->child);
    box_lanes box = load_boxes(w, placement, &packet->boxes);
    screen_bounds screen = project(w, &box);
    uint32_t showing = entry->lanes,
             kept = showing & bits_of(at_most(splat(depth), screen.nearest));
    if (has_risen) {
        box_test test;
        lanes ground;
        begin_box_test(w, &box, &screen, 0, showing, &test);
        showing = showing_lanes(w, placement, &packet->boxes, &test, &ground);
        w->counts.objects_occluded += hd_count_bits(entry->lanes & ~showing);
    }
    entry->lanes = (uint16_t)worth_a_look(w, &screen, kept & showing);
    list_objects(w, placement, packet, showing & ~(uint32_t)entry->lanes);

    float depths[LANES], nearest = HD_UNBOUNDED;
    store(depths, screen.nearest);
    for (uint32_t rest = entry->lanes; rest; rest &= rest - 1)
        nearest = hd_minf(nearest, depths[hd_lowest_bit(rest)]);
    return nearest;
}

static void look_through_layer(walk *w) {
    double end = hd_layer_depth(&w->sector, w->layer + 1);
    double least_step = (hd_layer_depth(&w->sector, w->layer + 2) - end) / second_looks_in_a_layer;
    if (w->layer + 1 == w->sector.layer_count) end = w->depth; // the last layer has no end
    for (bool has_risen = false;; has_risen = true) {
        double next = w->depth + (has_risen ? least_step : 0);
        float depth = next < end ? (float)next : 2 * HD_UNBOUNDED, nearest = HD_UNBOUNDED;
        uint32_t count = w->held_count;
        w->held_count = 0;
        for (uint32_t i = 0; i < count; i++) {
            hd_queue_entry entry = w->worker->held[i];
            nearest = hd_minf(nearest, look_again(w, &entry, depth, has_risen));
            if (entry.lanes) w->worker->held[w->held_count++] = entry;
        }
        if (!w->held_count) return;
        call_for_slices(w);
        raise_horizon(w, hd_min(nearest, end));
        horizon_commit(w->horizon);
    }
}

// Once all else in the layer has been tested.
static void take_second_looks(walk *w) {
    if (w->casting.beam_count || w->casting.trunk_count) {
        uint32_t hidden = w->counts.objects_occluded;
        look_through_layer(w);
        if (w->counts.objects_occluded == hidden) w->first_objects -= fruitless_look_objects;
    }
    for (; w->held_count; w->held_count--) {
        hd_queue_entry entry = w->worker->held[w->held_count - 1];
        const hd_placement *placement = &w->worker->placements[entry.placement];
        list_objects(w, placement, child_address(placement, entry.child), entry.lanes);
    }
}

#endif
