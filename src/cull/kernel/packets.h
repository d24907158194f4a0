// Testing the objects of a layer, and letting those that show cast beams.
#ifndef HD_CULL_KERNEL_PACKETS_H
#define HD_CULL_KERNEL_PACKETS_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/queue.h"
#include "cull/kernel/trunks.h"
#include "cull/tile_boxes.h"

typedef struct packet_sighting {
    sighting seen;
    hd_entry entry;
    const hd_packet *packet;
} packet_sighting;

// The lanes of a packet that show and have brushes.
typedef struct casters {
    const hd_placement *placement;
    const hd_packet *packet;
    uint32_t lanes;
} casters;

// Whether any brush of a tile, trunks aside, could look wide enough from the layer on.
static inline bool has_brushes_in_range(const walk *w, const hd_tile *tile) {
    double distance = hd_apparent_distance(&w->frame->frustum, w->depth);
    return tile->first_brush && tile->brush_width * w->brush_range * w->ration >= distance;
}

static inline void prefetch_brushes(const hd_tile *tile, const hd_packet *packet) {
    uint32_t first = tile->first_brush[packet->first],
             end = tile->first_brush[packet->first + packet->count];
    if (end > first + LANES) end = first + LANES;
    if (end > first) prefetch_bytes(&tile->brushes[first], (end - first) * sizeof *tile->brushes);
}

static void queue_casters(walk *w, casters found) {
    const hd_tile *tile = found.placement->tile;
    for (uint32_t lanes = w->frame->rules.any ? found.lanes : 0; lanes; lanes &= lanes - 1) {
        uint32_t lane = hd_lowest_bit(lanes);
        if (!hd_lane_may_cast(&w->frame->rules, tile, found.packet, lane))
            found.lanes &= ~(1U << lane);
    }
    if (tile->trunks) queue_trunks(w, found.placement, found.packet, found.lanes);
    if (!has_brushes_in_range(w, tile)) return;
    for (uint32_t lanes = found.lanes; lanes; lanes &= lanes - 1) {
        uint32_t slot = found.packet->first + hd_lowest_bit(lanes);
        for (uint32_t i = tile->first_brush[slot]; i < tile->first_brush[slot + 1]; i++) {
            hd_caster caster;
            hd_caster_in_tile(&w->frame->frustum, tile, &tile->brushes[i], &caster);
            queue_brush(w, &caster);
        }
    }
}

// Objects that show now, but lie well beyond this layer, are tested again in the first one's own.
static void postpone(walk *w, const packet_sighting *item, uint32_t lanes) {
    uint32_t layers[LANES], soonest = UINT32_MAX;
    store_int(layers, item->seen.layers);
    for (uint32_t lane = 0; lane < LANES; lane++) {
        uint32_t layer = lanes >> lane & 1 ? layers[lane] : UINT32_MAX;
        soonest = layer < soonest ? layer : soonest;
    }
    enqueue(w->worker, soonest, item->entry.placement_and_lanes >> LANES, item->entry.child, lanes);
}

static uint32_t look_at_packets(walk *w, packet_sighting *items) {
    hd_worker *worker = w->worker;
    uint32_t *first = &worker->queue.first[w->layer][PACKETS], count = 0;
    for (; count < HD_BATCH && *first != HD_NO_ENTRY; count++) {
        packet_sighting *item = &items[count];
        hd_entry entry = item->entry = dequeue(&worker->queue, first);
        const hd_placement *placement = &worker->placements[entry.placement_and_lanes >> LANES];
        const hd_packet *packet = item->packet = child_address(placement, entry.child);
        if (placement->trunks)
            prefetch_bytes(placement->trunks + packet->first, LANES * sizeof(hd_trunk));
        if (placement->casting && placement->tile->first_brush)
            prefetch(placement->tile->first_brush + packet->first);

        box_lanes box = load_boxes(w, placement, &packet->boxes);
        box_looks looks = project(w, &box);
        look_at_boxes(w, &box, &looks, placement->planes,
                      entry.placement_and_lanes & first_lanes(packet->count), &item->seen);
    }
    return count;
}

static void judge_packets(walk *w, const packet_sighting *items, uint32_t count) {
    const lanes last_final_layer = splat((float)(w->layer + w->tuning->layer_slack));
    casters found[HD_BATCH];
    uint32_t found_count = 0, tested = 0, in_view = 0, shown = 0;

    for (const packet_sighting *item = items; item < items + count; item++) {
        const hd_placement *placement =
            &w->worker->placements[item->entry.placement_and_lanes >> LANES];
        const hd_packet *packet = item->packet;
        lanes ground;
        uint32_t showing = showing_lanes(w, placement, &packet->boxes, &item->seen, &ground);
        uint32_t listed = showing & bits_of(at_most(to_float(item->seen.layers), last_final_layer));
        mark_bits(w->worker->marks, placement->first_mark + packet->first, listed);

        uint32_t later = showing & ~listed;
        if (!placement->tile) { // the parts of a tile's ground, of which a list needs only one
            if (later && (!listed || w->frame->rules.every_ground_part)) postpone(w, item, later);
            continue;
        }
        if (later) postpone(w, item, later);
        if (placement->casting) {
            found[found_count] =
                (casters){placement, packet, listed & bits_at(placement->casting, packet->first)};
            found_count += found[found_count].lanes != 0;
            if (listed && has_brushes_in_range(w, placement->tile))
                prefetch_brushes(placement->tile, packet);
        }
        tested +=
            hd_count_bits(item->entry.placement_and_lanes & first_lanes(packet->count) & ~later);
        in_view += hd_count_bits(item->seen.in_view & ~later);
        shown += hd_count_bits(listed);
    }

    for (uint32_t i = 0; i < found_count && w->budget; i++) queue_casters(w, found[i]);
    w->counts.objects_tested += tested;
    w->counts.objects_outside += tested - in_view;
    w->counts.objects_occluded += in_view - shown;
}

static void test_packets(walk *w) {
    packet_sighting items[HD_BATCH];
    while (w->worker->queue.first[w->layer][PACKETS] != HD_NO_ENTRY)
        judge_packets(w, items, look_at_packets(w, items));
}

#endif
