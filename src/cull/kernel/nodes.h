// Testing the nodes of a layer, in batches with no branch on any one child.
#ifndef HD_CULL_KERNEL_NODES_H
#define HD_CULL_KERNEL_NODES_H

#include "cull/kernel/brushes/casting.h"
#include "cull/kernel/occlusion.h"
#include "cull/kernel/queue.h"
#include "cull/kernel/range.h"
#include "cull/kernel/terrain/buried.h"

typedef struct node_test {
    box_test test;
    lanes ground_limit; // a child is listed whole if the ground before it is lower than this
    uint32_t placement, tests;
    const hd_node *node;
} node_test;
_Static_assert(sizeof(node_test) <= HD_BOX_TEST_BYTES, "a worker has room for a batch");

// Roughly, how much of each box the frustum cuts off.
LANES_INLINE lanes part_out_of_view(const walk *w, const box_lanes *box, uint32_t planes) {
    lanes part = splat(0);
    for (; planes; planes &= planes - 1) {
        const float *plane = w->planes[hd_lowest_bit(planes)];
        lanes middle = splat(2 * plane[3]), spread = splat(1e-9F);
        for (int axis = 0; axis < 3; axis++) {
            middle = mul_add(add(box->low[axis], box->high[axis]), splat(plane[axis]), middle);
            spread =
                mul_add(sub(box->high[axis], box->low[axis]), splat(fabsf(plane[axis])), spread);
        }
        part = greatest(
            part, mul_add(divide(middle, spread), splat(0.5F / filled_part_of_box), splat(0.5F)));
    }
    return part;
}

// Listing a child whole saves its tests, and keeps those of its objects that cannot be seen. This
// guesses how many: a part that is out of view, and a part that grows as the ground before them
// rises from the lowest of their tops to the highest. A wrong guess is still safe.
LANES_INLINE lanes ground_limit_of(const walk *w, const hd_placement *placement,
                                   const hd_node *node, const box_lanes *box,
                                   const screen_bounds *screen, uint32_t planes) {
    lanes size =
        greatest(sub(box->high[DEPTH], box->low[DEPTH]), sub(box->high[ACROSS], box->low[ACROSS]));
    lanes distance =
        w->sector.orthographic
            ? splat(w->apparent_distance)
            : greatest(screen->nearest, greatest(box->low[RISE], negate(box->high[RISE])));
    mask small = below(size, mul(distance, splat(w->accept_radians)));
    // A child that is listed whole casts no beams, and its surfaces are not drawn.
    if (placement->casting) small = both(small, casts_nothing(w, placement, node, distance));
    if (placement->has_surfaces)
        small = both(small, below(splat(node->piece_size / w->drawing.least_radians), distance));

    lanes lowest_top = mul_add(load_u16(node->lowest_top), splat(placement->step[RISE]),
                               splat(placement->high[RISE]));
    if (!hd_sector_is_upright(&w->sector)) lowest_top = box->low[RISE];
    lanes objects =
        greatest(to_float(sub_int(load_int(node->edge + 1), load_int(node->edge))), splat(1));
    lanes part = sub(divide(splat(w->accept_waste), objects), part_out_of_view(w, box, planes));

    // The terrain between here and the child's far side is not in the horizon yet.
    lanes unswept = sub(box->high[DEPTH], splat((float)hd_max(w->depth, 0)));
    lanes low = least(mul(lowest_top, screen->scale[0]), mul(lowest_top, screen->scale[1]));
    if (w->sector.orthographic) low = sub(low, mul(box->low[DEPTH], splat(w->sector.lean[1])));
    lanes limit = mul_add(part, sub(screen->top, low), low);
    limit = sub(limit, mul(mul(unswept, screen->scale[1]), splat(placement->ground_climb)));
    return choose(both(small, below(splat(0), part)), limit, splat(-HD_UNBOUNDED));
}

// The children of a node that are near enough for the rules to list anything in them.
LANES_INLINE uint32_t children_in_range(const walk *w, const hd_placement *placement,
                                        const hd_node *node, const box_lanes *box) {
    float range = placement->range.possible;
    if (!placement->objects->has_free_brushes) {
        range =
            hd_minf(range, hd_possible_range_of_size(&w->frame->rules, node->greatest_diagonal));
    }
    return lanes_in_range(squared_distances(w, box), splat(range));
}

// Takes up to a batch of nodes from the layer's list, and returns how many.
static uint32_t begin_node_tests(walk *w, node_test *items) {
    hd_worker *worker = w->worker;
    uint32_t *first = layer_list(w, HD_NODES), count = 0;
    for (; count < HD_BATCH && *first != HD_NO_ENTRY; count++) {
        hd_queue_entry entry = dequeue(&worker->queue, first);
        const hd_placement *placement = &worker->placements[entry.placement];
        const hd_node *node = child_address(placement, entry.child);
        node_test *item = &items[count];
        item->placement = entry.placement;
        item->node = node;
        item->tests = entry.tests ? tests_left_by_sphere(w, placement, node, entry.tests) : 0;

        box_lanes box = load_boxes(w, placement, &node->boxes);
        uint32_t present = first_lanes(node->count), planes = item->tests & HD_TEST_PLANES;
        if (item->tests & HD_TEST_RANGE) present &= children_in_range(w, placement, node, &box);
        screen_bounds screen = project(w, &box);
        begin_box_test(w, &box, &screen, planes, present, &item->test);
        item->ground_limit = w->first_packets || placement->buried
                                 ? splat(-HD_UNBOUNDED)
                                 : ground_limit_of(w, placement, node, &box, &screen, planes);
    }
    return count;
}

// Marks the children that are listed whole, and queues those that need a closer look.
static void finish_node_tests(walk *w, const node_test *items, uint32_t count) {
    hd_worker *worker = w->worker;
    hd_batch *batch = &worker->batch;
    uint32_t descents = 0, runs = 0, tested = 0, in_view = 0, shown = 0, accepted = 0, listed = 0;
    bool crowded = worker->queue.spare_count < worker->queue.kept_room + count * LANES;

    for (const node_test *item = items; item < items + count; item++) {
        const hd_placement *placement = &worker->placements[item->placement];
        const hd_node *node = item->node;
        lanes ground;
        uint32_t showing = showing_lanes(w, placement, &node->boxes, &item->test, &ground);
        if (placement->buried) showing = lanes_unburied(w, placement, &node->boxes, showing);
        tested += node->count;
        in_view += hd_count_bits(item->test.in_view);
        shown += hd_count_bits(showing);

        // With nothing to hide it, all shows that is inside the frustum.
        bool all_shows = !w->tuning->terrain && !w->tuning->brushes && !w->tuning->surfaces &&
                         !(item->tests & HD_TEST_PLANES);
        uint32_t whole =
            showing &
            (crowded || all_shows ? ALL_LANES : bits_of(below(ground, item->ground_limit)));
        accepted += hd_count_bits(whole);
        // Neighbouring children hold neighbouring slots, so they make one run.
        uint32_t starts = whole & ~(whole << 1), ends = whole & ~(whole >> 1);
        int_lanes first_mark = splat_int(placement->first_mark);
        store_packed(batch->first_mark + runs, add_int(load_int(node->edge), first_mark), starts);
        store_packed(batch->end_mark + runs, add_int(load_int(node->edge + 1), first_mark), ends);
        runs += hd_count_bits(starts);

        uint32_t open = showing & ~whole;
        store_packed(batch->child + descents,
                     add_int(splat_int(node->first_child), round_down(lane_numbers())), open);
        store_packed(batch->layer + descents, item->test.layers, open);
        store_int(batch->placement + descents, splat_int(item->placement));
        store_int(batch->tests + descents, splat_int(item->tests));
        descents += hd_count_bits(open);
    }

    for (uint32_t i = 0; i < descents; i++) {
        enqueue(worker, batch->layer[i],
                (hd_queue_entry){.child = batch->child[i],
                                 .placement = batch->placement[i],
                                 .tests = (uint16_t)batch->tests[i],
                                 .lanes = ALL_LANES});
    }
    for (uint32_t i = 0; i < descents && w->first_packets; i++)
        w->first_packets -= (batch->child[i] & HD_LEAF) != 0;
    for (uint32_t i = 0; i < runs; i++) {
        hd_set_bit_run(worker->objects.words, batch->first_mark[i], batch->end_mark[i]);
        listed += batch->end_mark[i] - batch->first_mark[i];
    }
    // The longer the list, the less a few more in it matter.
    w->accept_waste += (float)listed * w->waste_growth;
    w->counts.nodes_tested += tested;
    w->counts.nodes_outside += tested - in_view;
    w->counts.nodes_occluded += in_view - shown;
    w->counts.nodes_accepted += accepted;
}

// Returns whether the layer has nodes left.
static bool test_nodes(walk *w) {
    node_test *items = (void *)w->worker->box_tests;
    const uint32_t *first = layer_list(w, HD_NODES);
    for (int i = 0; i < batches_in_a_row && *first != HD_NO_ENTRY; i++)
        finish_node_tests(w, items, begin_node_tests(w, items));
    return *first != HD_NO_ENTRY;
}

#endif
