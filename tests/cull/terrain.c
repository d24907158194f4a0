// Worked cases of the terrain's sweep.
#include "viewed_world.h"

#include <stdlib.h>

static uint32_t listed_from(viewed_world place, hd_pose pose) {
    return look(place, pose).count;
}

// The ground is flat, so only its crests can tell the sweep to take the ridge's own line.
Test(terrain, a_ridge_one_sample_wide_hides_from_hundreds_of_metres) {
    enum {
        SIDE = 513
    };
    static const uint32_t distances[] = {37, 150, 301, 403};
    float *heights = malloc(sizeof(float) * SIDE * SIDE);
    for (uint32_t i = 0; i < 8; i++) {
        uint32_t axis = i % 2, ridge = distances[i / 2];
        for (uint32_t k = 0; k < SIDE * SIDE; k++)
            heights[k] = (axis ? k / SIDE : k % SIDE) == ridge ? 3 : 0;
        hd_box box = axis ? cube_at(256, 500, 1, 1) : cube_at(500, 256, 1, 1);
        viewed_world place = viewed_world_of(
            (hd_world_desc){
                .terrain = {.heights = heights, .columns = SIDE, .rows = SIDE, .cell = {1, 1}},
                .objects = {.bounds = &box, .count = 1}},
            (hd_view_desc){0});
        hd_pose pose = {
            {axis ? 256 : 0.5, axis ? 0.5 : 256, 1.7}, .heading = axis ? 0 : 90, .fov = 40};
        hd_visible visible = look(place, pose);
        cr_expect_eq(visible.count, 0, "the ridge at %u m, on axis %u", ridge, axis);
        cr_expect_lt(visible.counts.terrain_lines, 256, "flat ground needs no line a metre");
        pose.position[2] = 60;
        cr_expect_eq(listed_from(place, pose), 1);
        viewed_world_free(place);
    }
    free(heights);
}

// The middle of the eye's cell is at 6 m with the main diagonal, and at 2 m with the other.
Test(terrain, a_named_diagonal_tells_the_eye_its_side_of_the_ground) {
    static float heights[33][33];
    for (int i = 33; i < 33 * 8; i++) heights[i / 33][i % 33] = i / 33 == 1 ? 4 : 30;
    heights[0][16] = 8;
    const hd_box tower = {{490, 600, 5}, {500, 610, 25}};
    const hd_world_desc desc = {
        .terrain = {.heights = heights[0], .columns = 33, .rows = 33, .cell = {30, 30}},
        .objects = {.bounds = &tower, .count = 1}};
    const uint32_t expected[] = {[HD_DRAWN_ANTI] = 0, [HD_DRAWN_CHECKER] = 1, [HD_DRAWN_MAIN] = 1};
    for (hd_drawn_diagonal named = HD_DRAWN_EITHER; named <= HD_DRAWN_MAIN; named++) {
        viewed_world place = viewed_world_of(desc, (hd_view_desc){.terrain_diagonal = named});
        cr_expect_eq(listed_from(place, (hd_pose){{495, 15, 3}, .near_plane = 0.1}),
                     expected[named]);
        hd_view_desc bad = {.terrain_diagonal = (hd_drawn_diagonal)(HD_DRAWN_MAIN + 1)};
        cr_expect_eq(hd_view_configure(place.view, &bad), HD_ERROR_ARGUMENT);
        viewed_world_free(place);
    }
}

// The view from `height` over water at 0, mirrored, with the water for its near plane.
static hd_camera reflection_from(double height) {
    hd_camera camera = camera_at((hd_pose){.position = {490, 40, -height}});
    for (int i = 8; i < 11; i++) camera.view[i] = -camera.view[i];
    float scale = 2 * camera.projection[5];
    camera.projection[6] = -scale;
    camera.projection[10] = 1;
    camera.projection[14] = -(float)height * scale;
    return camera;
}

static uint32_t reflected_behind_a_hill(float lake_bed, hd_box tree) {
    static float heights[33 * 33];
    for (int i = 0; i < 33 * 33; i++)
        heights[i] = i / 33 < 8 ? lake_bed : i / 33 >= 12 && i / 33 <= 15 ? 100 : 2;
    viewed_world place = viewed_world_of(
        (hd_world_desc){
            .terrain = {.heights = heights, .columns = 33, .rows = 33, .cell = {30, 30}},
            .objects = {.bounds = &tree, .count = 1}},
        (hd_view_desc){0});
    hd_camera camera = reflection_from(2);
    hd_visible visible;
    cr_assert_eq(hd_cull(place.view, &camera, &visible), HD_OK);
    viewed_world_free(place);
    return visible.count;
}

Test(terrain, a_hill_hides_in_the_lake_before_it_but_not_in_one_under_it) {
    const hd_box tree = {{480, 800, 2}, {483, 803, 12}}, mast = {{480, 800, 2}, {483, 803, 300}};
    cr_expect_eq(reflected_behind_a_hill(-5, tree), 0);
    cr_expect_eq(reflected_behind_a_hill(-5, mast), 1);
    // With the ground over the real eye too, this is a lake in a cave.
    cr_expect_eq(reflected_behind_a_hill(10, tree), 1);
}
