// Testing the nodes of the top tree, and entering each object tree that shows.
#ifndef HD_CULL_KERNEL_TOP_NODES_H
#define HD_CULL_KERNEL_TOP_NODES_H

#include "cull/kernel/brushes/casting.h"
#include "cull/kernel/occlusion.h"
#include "cull/kernel/queue.h"
#include "cull/kernel/range.h"
#include "cull/kernel/terrain/buried.h"
#include "cull/kernel/terrain/sweep.h"

static void place_tree(const walk *w, const hd_object_tree *objects, hd_placement *placement) {
    const hd_frustum *frustum = &w->frame->frustum;
    const hd_grid *grid = &objects->tree.grid;
    double origin[3], reach = 1;
    for (int i = 0; i < 3; i++) {
        origin[i] = objects->origin[i] - frustum->eye[i];
        double start = origin[i] + grid->low[i];
        reach += hd_max(-start, start + (double)HD_GRID_STEPS * grid->step[i]);
    }
    // An orthographic bearing is a difference of lengths, as large as the view and up to 4 depths.
    double margin = BOX_MARGIN * (frustum->orthographic ? 4 * reach + frustum->near_reach : reach);

    for (int i = 0; i < 3; i++) {
        int axis = w->sector.axis[i];
        double sign = i == DEPTH ? w->sector.sign : 1, start = origin[axis] + grid->low[axis];
        placement->low[i] = (float)(sign * start - margin);
        placement->high[i] = (float)(sign * start + margin);
        placement->step[i] = (float)sign * grid->step[axis];
        placement->origin[i] = (float)(sign * origin[axis]);
    }
    // The margin makes boxes seem nearer than they are.
    placement->range.sure -= (float)(4 * margin);
}

// `distance` is the square of that to the tree's box.
static void enter_tree(walk *w, const hd_object_tree *objects, uint32_t layer, float distance) {
    const hd_rules *rules = &w->frame->rules;
    hd_draw_range range = {HD_ANY_RANGE, HD_ANY_RANGE};
    uint32_t tests = first_lanes(w->plane_count);
    if (hd_rules_apply_to(rules, objects)) {
        range = hd_range_of_tree(rules, objects);
        tests |= HD_TEST_RANGE;
    }
    if (distance > range.possible * fabsf(range.possible)) return;

    hd_worker *worker = w->worker;
    uint64_t *marks = hd_begin_marking(&worker->objects, objects);
    hd_placement *placement = &worker->placements[w->placement_count];
    *placement = (hd_placement){
        .range = range,
        .children = {(const char *)objects->tree.nodes, (const char *)objects->tree.packets},
        .objects = objects,
        .has_surfaces = w->tuning->surfaces && objects->surfaces.count,
        .first_mark = (uint32_t)(marks - worker->objects.words) * 64,
        .buried = may_be_buried(w, objects),
        .ground_climb = ground_climb_at(w, &objects->bounds),
    };
    place_tree(w, objects, placement);
    place_brushes(w, placement);
    enqueue(worker, layer,
            (hd_queue_entry){.placement = w->placement_count++, .tests = (uint16_t)tests});
    w->counts.tiles_tested++;
}

static void queue_top_node(walk *w, const hd_top_node *node, uint32_t layer) {
    hd_queue *queue = &w->worker->queue;
    w->worker->top_nodes[w->top_node_count] = node;
    push_entry(queue, &queue->first[layer][HD_TOP_NODES],
               (hd_queue_entry){.child = w->top_node_count++});
    prefetch_bytes(node, sizeof *node);
}

static void enter_top_tree(walk *w) {
    const hd_world *world = w->frame->world;
    if (world->tree_count) queue_top_node(w, hd_top_tree_start(&world->top_tree), 0);
}

// The children of a node that are near enough for the rules to list anything in them.
static uint32_t top_children_in_range(const walk *w, const hd_top_node *node, lanes distances) {
    const hd_rules *rules = &w->frame->rules;
    float ranges[LANES] = {0};
    for (uint32_t lane = 0; lane < node->count; lane++) {
        ranges[lane] = hd_minf(hd_possible_range_of_kind(rules, node->kind[lane]),
                               hd_possible_range_of_size(rules, node->greatest_diagonal[lane]));
    }
    return lanes_in_range(distances, load(ranges));
}

static void test_top_node(walk *w, const hd_top_node *node) {
    float corners[2][3][LANES], distances[LANES];
    for (int i = 0; i < 6; i++) {
        const double *from = node->corner[i / 3][i % 3], eye = w->frame->frustum.eye[i % 3];
        for (int lane = 0; lane < LANES; lane++)
            corners[i / 3][i % 3][lane] = (float)(from[lane] - eye);
    }
    box_lanes box = load_float_boxes(w, corners);
    store(distances, squared_distances(w, &box));
    uint32_t present = first_lanes(node->count);
    if (w->frame->rules.any) present &= top_children_in_range(w, node, load(distances));

    screen_bounds screen = project(w, &box);
    box_test test;
    begin_box_test(w, &box, &screen, first_lanes(w->plane_count), present, &test);
    lanes ground;
    uint32_t showing = lanes_over_ground(w, &test, &ground), layers[LANES];
    if (has_more_than_ground(w)) showing = lanes_past_occluders(w, &box, &test, showing);
    w->counts.nodes_tested += node->count;
    w->counts.nodes_outside += node->count - hd_count_bits(test.in_view);
    w->counts.nodes_occluded += hd_count_bits(test.in_view & ~showing);

    store_int(layers, test.layers);
    // Object trees lie far apart in memory, so all are asked for before any is read.
    for (uint32_t rest = showing & node->leaves; rest; rest &= rest - 1) {
        prefetch_bytes(node->child[hd_lowest_bit(rest)].objects, offsetof(hd_object_tree, owners));
    }
    for (; showing; showing &= showing - 1) {
        uint32_t lane = hd_lowest_bit(showing);
        if (node->leaves >> lane & 1) {
            enter_tree(w, node->child[lane].objects, layers[lane], distances[lane]);
        } else {
            queue_top_node(w, node->child[lane].node, layers[lane]);
        }
    }
}

static void test_top_nodes(walk *w) {
    for (uint32_t *first = layer_list(w, HD_TOP_NODES); *first != HD_NO_ENTRY;) {
        test_top_node(w, w->worker->top_nodes[dequeue(&w->worker->queue, first).child]);
    }
}

#endif
