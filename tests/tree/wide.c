#include "scenes.h"
#include "support/counting_allocator.h"
#include "tree/grid.h"

#include <string.h>

// Exact, since steps are powers of two and `low` is a whole number of them.
static double metres(const hd_grid *grid, int axis, int steps) {
    return grid->low[axis] + steps * (double)grid->step[axis];
}

// The corners enclose the span from `min` to `max`, and would not if either were moved in a step.
static bool just_encloses(const hd_grid *grid, int axis, int low, int high, double min,
                          double max) {
    return metres(grid, axis, low) <= min && min < metres(grid, axis, low + 1) &&
           metres(grid, axis, high) >= max && max > metres(grid, axis, high - 1);
}

Test(grid, boxes_round_outward_by_less_than_a_step) {
    rng random = rng_seeded(1);
    for (int round = 0; round < 5000; round++) {
        double min[3], max[3], inner[2][3];
        for (int axis = 0; axis < 3; axis++) {
            min[axis] = rng_between(&random, -2, 2) * pow(10, rng_between(&random, -9, 9));
            max[axis] = min[axis] + rng_below(&random, 4) * pow(10, rng_between(&random, -9, 9));
            inner[0][axis] = round % 2 ? min[axis] : rng_between(&random, min[axis], max[axis]);
            inner[1][axis] = round % 2 ? max[axis] : inner[0][axis];
        }
        hd_grid grid = hd_grid_around(min, max);
        hd_grid_box box = hd_grid_enclose(&grid, inner[0], inner[1]);
        for (int axis = 0; axis < 3; axis++) {
            cr_assert(just_encloses(&grid, axis, box.corner[0][axis], box.corner[1][axis],
                                    inner[0][axis], inner[1][axis]));
            cr_assert_leq(grid.step[axis],
                          (max[axis] - min[axis]) / 32000 + 1e-11 * fabs(min[axis]) + 1e-6);
        }
    }
}

static void check_lane(const scene *made, const hd_boxes *boxes, uint32_t lane, uint32_t first,
                       uint32_t end) {
    bool sound = true;
    for (int axis = 0; axis < 3; axis++) {
        double min = INFINITY;
        double max = -INFINITY;
        for (uint32_t slot = first; slot < end; slot++) {
            min = fmin(min, item_in(made, slot)->min[axis]);
            max = fmax(max, item_in(made, slot)->max[axis]);
        }
        int low = boxes->corner[0][axis][lane];
        int high = boxes->corner[1][axis][lane];
        sound &= first == end ? low == 0 && high == 0
                              : just_encloses(&made->tree.grid, axis, low, high, min, max);
    }
    cr_assert(sound, "slots %u to %u", first, end);
}

static void check_packet(const scene *made, const hd_packet *packet, uint32_t first, uint32_t end) {
    cr_assert(packet->first == first && packet->count == end - first && packet->count <= HD_WIDTH);
    for (uint32_t lane = 0; lane < HD_WIDTH; lane++) {
        check_lane(made, &packet->boxes, lane, first + lane, first + lane + (lane < packet->count));
    }
}

static void check_summaries(const scene *made, uint32_t index) {
    const hd_node *node = &made->tree.nodes[index];
    float trunk_width = 0;
    float brush_width = 0;
    bool in_sphere = true;
    for (uint32_t lane = 0; lane < node->count; lane++) {
        float top = INFINITY;
        for (uint32_t slot = node->edge[lane]; slot < node->edge[lane + 1]; slot++) {
            const hd_tree_item *item = item_in(made, slot);
            top = fminf(top, item->max[2]);
            trunk_width = fmaxf(trunk_width, item->trunk_width);
            brush_width = fmaxf(brush_width, item->brush_width);
            in_sphere &= sphere_holds(made->tree.nodes[index].sphere, item);
        }
        cr_assert_float_eq(metres(&made->tree.grid, 2, node->lowest_top[lane]), top,
                           made->tree.grid.step[2]);
    }
    cr_assert(node->trunk_width == trunk_width && node->brush_width == brush_width && in_sphere);
}

// `met` counts the nodes, then the packets.
static void check_node(const scene *made, uint32_t index, uint32_t first, uint32_t end,
                       uint32_t met[2]) {
    const hd_node *node = &made->tree.nodes[index];
    met[0]++;
    cr_assert(node->count >= 1 && node->count <= HD_WIDTH);
    cr_assert(node->edge[0] == first && node->edge[node->count] == end &&
              node->edge[HD_WIDTH] == end);
    check_summaries(made, index);
    for (uint32_t lane = 0; lane < HD_WIDTH; lane++) {
        check_lane(made, &node->boxes, lane, node->edge[lane], node->edge[lane + 1]);
        if (lane >= node->count) continue;
        uint32_t child = node->first_child + lane;
        if (child & HD_LEAF) {
            cr_assert_eq(child & ~HD_LEAF, met[1]++);
            check_packet(made, &made->tree.packets[child & ~HD_LEAF], node->edge[lane],
                         node->edge[lane + 1]);
        } else {
            cr_assert(child > index && child < made->tree.node_count);
            check_node(made, child, node->edge[lane], node->edge[lane + 1], met);
        }
    }
}

static bool each_item_has_one_slot(const scene *made) {
    bool *seen = calloc(made->count, sizeof *seen);
    uint32_t distinct = 0;
    for (uint32_t slot = 0; seen && slot < made->count; slot++) {
        distinct += !seen[made->item_of_slot[slot]];
        seen[made->item_of_slot[slot]] = true;
    }
    free(seen);
    return distinct == made->count;
}

Test(wide, every_field_is_true_of_the_objects_below_it) {
    static const uint32_t counts[] = {1, 2, 8, 9, 65, 600};
    rng random = rng_seeded(2);
    for (int round = 0; round < SCENE_KINDS * 6 * 2; round++) {
        scene made = random_scene(&random, (scene_kind)(round % SCENE_KINDS),
                                  counts[round / SCENE_KINDS % 6]);
        build_scene(&made, round >= SCENE_KINDS * 6);
        cr_assert(each_item_has_one_slot(&made));
        uint32_t met[2] = {0, 0};
        check_node(&made, 0, 0, made.count, met);
        cr_assert(met[0] == made.tree.node_count && met[1] == made.tree.packet_count);
        release_scene(&made);
    }
}

Test(wide, no_objects_need_no_memory) {
    allocations counts = {0};
    hd_allocator allocator = counting_allocator(&counts);
    hd_wide_tree tree;
    cr_assert_eq(hd_wide_tree_build(&allocator, &allocator, &(hd_tree_input){0}, &tree, NULL),
                 HD_OK);
    cr_expect(tree.node_count == 0 && tree.packet_count == 0 && counts.calls == 0);
}

// The mean of a packet's sides in x and y.
static double mean_packet_side(const hd_wide_tree *tree) {
    double sum = 0;
    for (const hd_node *node = tree->nodes; node < tree->nodes + tree->node_count; node++) {
        for (uint32_t lane = 0; lane < node->count && node->first_child & HD_LEAF; lane++) {
            for (int axis = 0; axis < 2; axis++) {
                int steps = node->boxes.corner[1][axis][lane] - node->boxes.corner[0][axis][lane];
                sum += steps * (double)tree->grid.step[axis];
            }
        }
    }
    return sum / (2 * tree->packet_count);
}

// Tall trees have spheres far wider than their spacing, which could hide it from the pairing.
Test(wide, a_forest_has_full_and_compact_packets) {
    rng random = rng_seeded(3);
    for (int dense = 0; dense < 2; dense++) {
        scene made = random_scene(&random, dense ? SCENE_DENSE_FOREST : SCENE_FOREST, 4000);
        build_scene(&made, false);
        cr_expect_geq(made.count, 7 * made.tree.packet_count);
        cr_expect_geq(made.tree.packet_count, 6 * made.tree.node_count);
        // Eight trees' share of the ground as a square, and the mean crown.
        cr_expect_leq(mean_packet_side(&made.tree), sqrt(8) * (dense ? 4.5 : 15) + 6);
        release_scene(&made);
    }
}

Test(wide, small_things_far_apart_still_fill_their_packets) {
    rng random = rng_seeded(4);
    scene made = empty_scene(2000);
    for (uint32_t i = 0; i < made.count; i++) {
        made.items[i] = box_item(random_vector(&random, 1000), (hd_vector){0, 0, 0});
    }
    build_scene(&made, false);
    cr_expect_geq(made.count, 6 * made.tree.packet_count);
    release_scene(&made);
}

static void *allocate_soiled(void *context, size_t size, size_t alignment) {
    void *block = counted_allocate(context, size, alignment);
    return block ? memset(block, 0xA5, size) : NULL;
}

// Saved worlds are these bytes.
Test(wide, a_failed_allocation_leaks_nothing_and_success_gives_the_same_bytes) {
    rng random = rng_seeded(5);
    for (int by_hull = 0; by_hull < 2; by_hull++) {
        scene made = random_scene(&random, SCENE_MIXED, 100);
        build_scene(&made, by_hull);
        allocations counts = {0};
        hd_allocator allocator = {allocate_soiled, counted_release, &counts};
        hd_wide_tree tree;
        for (counts.failing_call = 1;; counts.failing_call++) {
            counts.calls = 0;
            hd_status status =
                hd_wide_tree_build(&allocator, &allocator,
                                   &(hd_tree_input){made.items, made.count, .by_hull = by_hull},
                                   &tree, made.item_of_slot);
            if (counts.calls < counts.failing_call) break;
            cr_assert(status == HD_ERROR_MEMORY && counts.live_bytes == 0);
        }
        cr_assert(tree.node_count == made.tree.node_count &&
                  tree.packet_count == made.tree.packet_count);
        cr_expect_arr_eq(tree.nodes, made.tree.nodes, tree.node_count * sizeof(hd_node));
        cr_expect_arr_eq(tree.packets, made.tree.packets, tree.packet_count * sizeof(hd_packet));
        cr_expect_arr_eq(tree.splits, made.tree.splits, (made.count - 1) * sizeof(hd_split));
        hd_wide_tree_release(&allocator, &tree);
        cr_expect_eq(counts.live_bytes, 0);
        release_scene(&made);
    }
}
