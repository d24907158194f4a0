// Testing the objects of a layer, and letting those that show cast beams.
#ifndef HD_CULL_KERNEL_PACKETS_H
#define HD_CULL_KERNEL_PACKETS_H

#include "cull/kernel/brushes/casting.h"
#include "cull/kernel/occlusion.h"
#include "cull/kernel/queue.h"
#include "cull/kernel/range.h"
#include "cull/kernel/second_looks.h"
#include "cull/kernel/surfaces/entering.h"
#include "cull/kernel/terrain/buried.h"

typedef struct packet_test {
    box_test test;
    hd_queue_entry entry;
    const hd_packet *packet;
    uint32_t surely_drawn; // a bit for each lane that the rules cannot leave out
} packet_test;
_Static_assert(sizeof(packet_test) <= HD_BOX_TEST_BYTES, "a worker has room for a batch");

// Objects that show now, but lie well beyond this layer, are tested again in the first one's own.
static void postpone(walk *w, const packet_test *item, uint32_t lanes) {
    uint32_t layers[LANES], soonest = UINT32_MAX;
    store_int(layers, item->test.layers);
    for (uint32_t lane = 0; lane < LANES; lane++) {
        uint32_t layer = lanes >> lane & 1 ? layers[lane] : UINT32_MAX;
        soonest = layer < soonest ? layer : soonest;
    }
    hd_queue_entry again = item->entry;
    again.lanes = (uint16_t)lanes;
    enqueue(w->worker, soonest, again);
}

static uint32_t begin_packet_tests(walk *w, packet_test *items) {
    hd_worker *worker = w->worker;
    uint32_t *first = layer_list(w, HD_PACKETS), count = 0;
    for (; count < HD_BATCH && *first != HD_NO_ENTRY; count++) {
        packet_test *item = &items[count];
        hd_queue_entry entry = item->entry = dequeue(&worker->queue, first);
        const hd_placement *placement = &worker->placements[entry.placement];
        const hd_packet *packet = item->packet = child_address(placement, entry.child);

        if (placement->has_surfaces)
            prefetch(placement->objects->surfaces.piece_size + packet->first);
        box_lanes box = load_boxes(w, placement, &packet->boxes);
        uint32_t present = entry.lanes & first_lanes(packet->count);
        item->surely_drawn = ALL_LANES;
        if (entry.tests & HD_TEST_RANGE) {
            lanes distances = squared_distances(w, &box);
            present &= lanes_in_range(distances, splat(placement->range.possible));
            item->surely_drawn = lanes_in_range(distances, splat(placement->range.sure));
        }
        screen_bounds screen = project(w, &box);
        begin_box_test(w, &box, &screen, entry.tests & HD_TEST_PLANES, present, &item->test);
    }
    return count;
}

// Those of `listed` that have brushes, and that are sure to be drawn and so may hide others.
static inline uint32_t casting_lanes(const walk *w, const hd_placement *placement,
                                     const packet_test *item, uint32_t listed) {
    uint32_t casting = listed & (uint32_t)hd_bits_from(placement->casting, item->packet->first);
    for (uint32_t rest = casting & ~item->surely_drawn; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest);
        if (!hd_lane_may_cast(&w->frame->rules, placement->objects, item->packet, lane))
            casting &= ~(1U << lane);
    }
    return casting;
}

static void finish_packet_tests(walk *w, const packet_test *items, uint32_t count) {
    const bool is_near = w->first_objects > 0;
    const lanes last_final_layer = splat((float)(w->layer + (is_near ? 0 : layer_slack)));
    const uint32_t instances = w->drawing.instance_count;
    packet_brushes found[HD_BATCH];
    uint32_t kept[HD_BATCH];
    uint32_t found_count = 0, tested = 0, in_view = 0, shown = 0;

    for (const packet_test *item = items; item < items + count; item++) {
        const hd_placement *placement = &w->worker->placements[item->entry.placement];
        const hd_packet *packet = item->packet;
        lanes ground;
        uint32_t showing = showing_lanes(w, placement, &packet->boxes, &item->test, &ground);
        if (placement->buried) showing = lanes_unburied(w, placement, &packet->boxes, showing);
        uint32_t listed = showing & bits_of(at_most(to_float(item->test.layers), last_final_layer));
        kept[item - items] = listed;

        uint32_t later = showing & ~listed;
        if (later) postpone(w, item, later);
        if (placement->casting) {
            found[found_count] =
                (packet_brushes){placement, packet, casting_lanes(w, placement, item, listed)};
            found_count += found[found_count].lanes != 0;
        }
        if (listed && placement->has_surfaces) enter_surfaces(w, placement, packet, listed);
        tested += hd_count_bits(item->entry.lanes & first_lanes(packet->count) & ~later);
        in_view += hd_count_bits(item->test.in_view & ~later);
    }

    // A roof may share its layer with what lies under it.
    bool has_new_beam = cast_beams(w, found, found_count);
    bool has_new_surface = w->drawing.buffer.in_use && w->drawing.instance_count > instances;
    for (uint32_t i = 0; i < count; i++) {
        const hd_placement *placement = &w->worker->placements[items[i].entry.placement];
        const hd_packet *packet = items[i].packet;
        if ((has_new_beam || has_new_surface) && kept[i]) {
            box_lanes box = load_boxes(w, placement, &packet->boxes);
            if (has_new_beam) kept[i] &= ~hidden_by_beams(w, &box, &items[i].test, kept[i]);
            if (has_new_surface)
                kept[i] = lanes_past_surfaces(w, &box, &items[i].test.rects, kept[i]);
        }
        uint32_t held = is_near ? take_near_objects(w, items[i].entry, packet, kept[i]) : 0;
        list_objects(w, placement, packet, kept[i] & ~held);
        shown += hd_count_bits(kept[i]);
    }
    w->counts.objects_tested += tested;
    w->counts.objects_outside += tested - in_view;
    w->counts.objects_occluded += in_view - shown;
}

static void test_packets(walk *w) {
    packet_test *items = (void *)w->worker->box_tests;
    while (*layer_list(w, HD_PACKETS) != HD_NO_ENTRY)
        finish_packet_tests(w, items, begin_packet_tests(w, items));
}

#endif
