// Testing the nodes of a layer, in batches with no branch on any one child.
#ifndef HD_CULL_KERNEL_NODES_H
#define HD_CULL_KERNEL_NODES_H

#include "cull/kernel/tiles.h"

// The children that are listed whole, since descending would cost more than it could drop.
// This only guesses: listing is always safe.
LANES_INLINE uint32_t worth_no_descent(const walk *w, const hd_placement *placement,
                                       const hd_node *node, const box_lanes *box,
                                       const box_looks *looks) {
    lanes size =
        greatest(sub(box->high[DEPTH], box->low[DEPTH]), sub(box->high[ACROSS], box->low[ACROSS]));
    lanes distance =
        w->sector.orthographic
            ? splat(w->apparent_distance)
            : greatest(looks->nearest, greatest(box->low[RISE], negate(box->high[RISE])));
    distance = mul(distance, splat(1 / w->size_scale));

    lanes lowest_top = mul_add(load_u16(node->lowest_top), splat(placement->step[RISE]),
                               splat(placement->high[RISE]));
    mask clear = below(looks->ground,
                       least(mul(lowest_top, looks->scale[0]), mul(lowest_top, looks->scale[1])));
    lanes radians =
        choose(clear, splat(placement->accept_clear_radians), splat(w->tuning->accept_cut_radians));
    mask small = below(size, mul(distance, radians));
    if (placement->casting && w->budget) {
        // Its brushes would be lost.
        small = both(small, below(splat(node->trunk_width),
                                  mul(distance, splat(w->tuning->min_trunk_radians))));
        small = both(small, below(splat(node->brush_width),
                                  mul(distance, splat(w->tuning->min_brush_radians))));
    }
    return bits_of(small);
}

// Tests up to a batch of the layer's nodes, then queues the children that need a closer look.
static void test_node_batch(walk *w) {
    hd_worker *worker = w->worker;
    hd_queue *queue = &worker->queue;
    hd_batch *batch = &worker->batch;
    uint32_t *first = &queue->first[w->layer][NODES];
    uint32_t descents = 0, runs = 0, tested = 0, in_view = 0, showing = 0;

    for (int i = 0; i < HD_BATCH && *first != HD_NO_ENTRY; i++) {
        hd_entry entry = dequeue(queue, first);
        uint32_t index = entry.placement_and_lanes >> LANES;
        const hd_placement *placement = &worker->placements[index];
        const hd_node *node = child_address(placement, entry.child);

        box_looks looks;
        box_lanes box = load_boxes(w, placement, &node->boxes);
        verdict lanes = test_boxes(w, &box, placement->planes, first_lanes(node->count), &looks);
        int_lanes layers = layers_of(w, looks.nearest);
        tested += node->count;
        in_view += hd_count_bits(lanes.in_view);
        showing += hd_count_bits(lanes.showing);
        if (index == TILE_TREE_PLACEMENT) {
            uint32_t layer_of_lane[LANES];
            store_int(layer_of_lane, layers);
            follow_tile_node(w, node, lanes.showing, layer_of_lane);
            continue;
        }

        bool crowded = queue->spare_count < w->reserved_entries + descents + LANES;
        uint32_t whole = lanes.showing &
                         (crowded ? ALL_LANES : worth_no_descent(w, placement, node, &box, &looks));
        int_lanes first_mark = splat_int(placement->first_mark);
        store_packed(batch->first_mark + runs, add_int(load_int(node->edge), first_mark), whole);
        store_packed(batch->end_mark + runs, add_int(load_int(node->edge + 1), first_mark), whole);
        runs += hd_count_bits(whole);

        uint32_t open = lanes.showing & ~whole;
        store_packed(batch->child + descents, load_int(node->child), open);
        store_packed(batch->layer + descents, layers, open);
        store_int(batch->placement + descents, splat_int(index));
        descents += hd_count_bits(open);
    }

    for (uint32_t i = 0; i < descents; i++)
        enqueue(worker, batch->layer[i], batch->placement[i], batch->child[i], ALL_LANES);
    for (uint32_t i = 0; i < runs; i++)
        mark_run(worker->marks, batch->first_mark[i], batch->end_mark[i]);
    w->counts.nodes_tested += tested;
    w->counts.nodes_outside += tested - in_view;
    w->counts.nodes_occluded += in_view - showing;
    w->counts.nodes_accepted += runs;
}

static void test_nodes(walk *w) {
    while (w->worker->queue.first[w->layer][NODES] != HD_NO_ENTRY) test_node_batch(w);
}

#endif
