// Clusters are drawn only when a test needs them.
#include "viewed_world.h"

enum {
    WALLS = 9, // the first ids
    MOST_CRATES = 20000
};

// A row of walls 40 m to the north, 3 m wide and 3 m apart, with these crates.
static viewed_world walls_and(const hd_box *crates, uint32_t count) {
    static const float corners[] = {0, 0, 0, 3, 0, 0, 3, 0, 4, 0, 0, 4};
    static const uint32_t triangles[] = {0, 1, 2, 0, 2, 3};
    static const hd_surface_desc wall = {
        .positions = corners, .vertex_count = 4, .indices = triangles, .triangle_count = 2};
    static const hd_model models[] = {{.surfaces = &wall, .surface_count = 1},
                                      {.bounds = {{0, 0, 0}, {1, 1, 1}}}};
    static hd_transform places[WALLS + MOST_CRATES];
    static uint32_t model_of[WALLS + MOST_CRATES];
    for (int i = 0; i < WALLS; i++)
        places[i] = (hd_transform){{{1, 0, 0, 6 * i - 25.5}, {0, 1, 0, 40}, {0, 0, 1, 0}}};
    for (uint32_t i = 0; i < count; i++) {
        hd_transform place = {0};
        for (int axis = 0; axis < 3; axis++) {
            place.rows[axis][axis] = crates[i].max[axis] - crates[i].min[axis];
            place.rows[axis][3] = crates[i].min[axis];
        }
        places[WALLS + i] = place;
        model_of[WALLS + i] = 1;
    }
    return viewed_world_of(
        (hd_world_desc){
            .objects = {.count = WALLS + count, .transforms = places, .models = model_of},
            .models = models,
            .model_count = 2},
        (hd_view_desc){0});
}

static const hd_pose eye = {.position = {0, 0, 2}};

Test(on_demand, walls_with_nothing_behind_them_are_not_drawn) {
    const hd_box in_a_gap = cube_at(4.5, 60, 2, 0.3);
    viewed_world place = walls_and(&in_a_gap, 1);
    hd_visible visible = look(place, eye);
    cr_expect_eq(visible.count, WALLS + 1);
    cr_expect_eq(visible.counts.clusters, 0);
    viewed_world_free(place);
}

Test(on_demand, a_crate_draws_only_the_wall_before_it) {
    const hd_box behind = cube_at(0, 60, 2, 0.3);
    viewed_world place = walls_and(&behind, 1);
    hd_visible visible = look(place, eye);
    cr_expect(!lists(visible, WALLS));
    cr_expect_eq(visible.counts.clusters, 1);
    viewed_world_free(place);
}

// These show through one gap, so they need no wall. Yet each test would search all that wait.
Test(on_demand, after_many_tests_nothing_is_left_waiting) {
    static hd_box crates[MOST_CRATES];
    for (int i = 0; i < MOST_CRATES; i++) {
        double distance = 60 + 0.01 * i;
        crates[i] = cube_at(0.075 * distance, distance, 2, 0.3);
    }
    viewed_world place = walls_and(crates, MOST_CRATES);
    cr_assert_eq(hd_view_configure(place.view, &(hd_view_desc){.quality = 10}), HD_OK);
    hd_visible visible = look(place, eye);
    cr_expect_eq(visible.count, WALLS + MOST_CRATES);
    cr_expect_eq(visible.counts.clusters, WALLS);
    viewed_world_free(place);
}
