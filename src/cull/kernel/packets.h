// Testing the objects of a layer, and letting those that show cast beams.
#ifndef HD_CULL_KERNEL_PACKETS_H
#define HD_CULL_KERNEL_PACKETS_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/queue.h"
#include "cull/kernel/trunks.h"
#include "cull/tile_boxes.h"

static void queue_brushes_of(walk *w, const hd_tile *tile, const hd_packet *packet,
                             uint32_t casting) {
    for (; casting; casting &= casting - 1) {
        uint32_t lane = hd_lowest_bit(casting), slot = packet->first + lane;
        if (!hd_lane_may_cast(&w->frame->rules, tile, packet, lane)) continue;
        if (tile->trunks) queue_trunk(w, tile, &tile->trunks[slot]);
        if (!tile->first_brush) continue;
        for (uint32_t i = tile->first_brush[slot]; i < tile->first_brush[slot + 1]; i++) {
            queue_brush(w, hd_caster_in_tile(&w->frame->frustum, tile, &tile->brushes[i]));
        }
    }
}

// Objects that show now, but lie well beyond this layer, are tested again in the first one's own.
static void postpone(walk *w, hd_entry entry, const uint32_t layers[LANES], uint32_t lanes) {
    uint32_t soonest = UINT32_MAX;
    for (uint32_t lane = 0; lane < LANES; lane++) {
        uint32_t layer = lanes >> lane & 1 ? layers[lane] : UINT32_MAX;
        soonest = layer < soonest ? layer : soonest;
    }
    enqueue(w->worker, soonest, entry.placement_and_lanes >> LANES, entry.child, lanes);
}

static void test_packets(walk *w) {
    hd_worker *worker = w->worker;
    uint32_t *first = &worker->queue.first[w->layer][PACKETS];
    uint32_t tested = 0, in_view = 0, showing = 0;
    const lanes last_final_layer = splat((float)(w->layer + w->tuning->layer_slack));

    while (*first != HD_NO_ENTRY) {
        hd_entry entry = dequeue(&worker->queue, first);
        const hd_placement *placement = &worker->placements[entry.placement_and_lanes >> LANES];
        const hd_packet *packet = child_address(placement, entry.child);
        uint32_t present = entry.placement_and_lanes & first_lanes(packet->count);

        box_looks looks;
        box_lanes box = load_boxes(w, placement, &packet->boxes);
        verdict lanes = test_boxes(w, &box, placement->planes, present, &looks);
        int_lanes layers = layers_of(w, looks.nearest);
        uint32_t seen = lanes.showing & bits_of(at_most(to_float(layers), last_final_layer));
        mark_bits(worker->marks, placement->first_mark + packet->first, seen);

        // One part that shows is enough for a tile's ground, which has no tile here.
        bool settled_early = !placement->tile && seen && !w->frame->rules.every_ground_part;
        uint32_t later = settled_early ? 0 : lanes.showing & ~seen;
        if (later) {
            uint32_t layer_of_lane[LANES];
            store_int(layer_of_lane, layers);
            postpone(w, entry, layer_of_lane, later);
        }
        if (placement->casting && seen && w->budget) {
            queue_brushes_of(w, placement->tile, packet,
                             seen & bits_at(placement->casting, packet->first));
        }
        uint32_t settled = placement->tile ? present & ~later : 0;
        tested += hd_count_bits(settled);
        in_view += hd_count_bits(settled & lanes.in_view);
        showing += hd_count_bits(settled & seen);
    }
    w->counts.objects_tested += tested;
    w->counts.objects_outside += tested - in_view;
    w->counts.objects_occluded += in_view - showing;
}

#endif
