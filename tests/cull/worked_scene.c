// The frame's half of the five-box scene. The pairing is in tests/tree/worked_scene.c.
#include "tree/worked_scene.h"
#include "viewed_world.h"

enum {
    SAMPLES = 33
};

static const hd_pose eye = {.position = {0, 0, 1.8}};

// Level ground in tiles too wide to share a tree, with a border between the cart and the twins.
static viewed_world worked_world(hd_view_desc settings, uint32_t left_out) {
    static const float heights[SAMPLES * SAMPLES];
    hd_model models[WORKED_COUNT];
    hd_brush brushes[WORKED_COUNT];
    hd_transform places[WORKED_COUNT];
    uint32_t ids[WORKED_COUNT], count = 0;
    for (uint32_t i = 0; i < WORKED_COUNT; i++) {
        brushes[i] = (hd_brush){.box = worked_boxes[i]};
        bool wall = i == WORKED_WEST_WALL || i == WORKED_EAST_WALL;
        models[i] =
            (hd_model){.bounds = worked_boxes[i], .brushes = &brushes[i], .brush_count = wall};
        places[i] = (hd_transform){{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
        if (!(left_out >> i & 1)) ids[count++] = i;
    }
    hd_world_desc desc = {
        .terrain = {.heights = heights,
                    .columns = SAMPLES,
                    .rows = SAMPLES,
                    .cell = {256, 256},
                    .origin = {-1000, 70 - 2048, 0},
                    .tile_cells = 8},
        .objects = {.count = count, .transforms = places, .models = ids, .ids = ids},
        .models = models,
        .model_count = WORKED_COUNT,
    };
    return viewed_world_of(desc, settings);
}

Test(worked_scene, the_visit_runs_from_near_to_far) {
    viewed_world place =
        worked_world((hd_view_desc){.order = HD_ORDER_NEAR_TO_FAR, .skip = HD_PART_BRUSHES}, 0);
    hd_visible visible = look(place, eye);
    cr_assert_eq(visible.count, WORKED_COUNT);
    cr_expect_arr_eq(visible.ids, worked_near_to_far, sizeof worked_near_to_far);
    viewed_world_free(place);
}

Test(worked_scene, only_the_walls_are_listed) {
    viewed_world place = worked_world((hd_view_desc){0}, 0);
    hd_visible visible = look(place, eye);
    cr_expect_eq(visible.count, 2);
    cr_expect(lists(visible, WORKED_WEST_WALL) && lists(visible, WORKED_EAST_WALL));
    viewed_world_free(place);
}

Test(worked_scene, the_twins_node_is_dropped_with_no_test_of_either) {
    viewed_world with = worked_world((hd_view_desc){0}, 0);
    viewed_world without =
        worked_world((hd_view_desc){0}, 1U << WORKED_NEAR_TWIN | 1U << WORKED_FAR_TWIN);
    hd_counts all = look(with, eye).counts, fewer = look(without, eye).counts;
    cr_expect_eq(all.objects_tested, fewer.objects_tested);
    cr_expect_eq(all.nodes_occluded, fewer.nodes_occluded + 1);
    viewed_world_free(with);
    viewed_world_free(without);
}

Test(worked_scene, the_cart_is_hidden_only_by_both_beams_merged) {
    const struct {
        uint32_t left_out, skip;
    } ways[] = {{1U << WORKED_WEST_WALL, 0}, {1U << WORKED_EAST_WALL, 0}, {0, HD_PART_MERGING}};
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        viewed_world place = worked_world((hd_view_desc){.skip = ways[i].skip}, ways[i].left_out);
        hd_visible visible = look(place, eye);
        cr_expect(lists(visible, WORKED_CART), "way %zu", i);
        cr_expect_eq(lists(visible, WORKED_NEAR_TWIN), i == 0, "way %zu", i);
        viewed_world_free(place);
    }
}
