// Worked cases of the terrain's sweep.
#include "viewed_world.h"

#include <math.h>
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

// The eye looks up across a missing tile, and under its far rim to a box that has come out of the
// slope behind. The rim is 260 m up, and so farther off than the far plane.
Test(terrain, a_rim_beyond_the_far_plane_still_opens_the_ground_under_it) {
    enum {
        SIDE = 161
    };
    static float heights[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        int y = i / SIDE;
        heights[i] = y <= 32 ? 0 : fmaxf(260 - 2.5F * (float)abs(y - 64), 0);
    }
    const hd_box box = cube_at(80, 125, 112, 1);
    viewed_world place = viewed_world_of((hd_world_desc){.terrain = {.heights = heights,
                                                                     .columns = SIDE,
                                                                     .rows = SIDE,
                                                                     .cell = {1, 1},
                                                                     .tile_cells = 32},
                                                         .objects = {.bounds = &box, .count = 1}},
                                         (hd_view_desc){0});
    hd_pose pose = {{80, 10, 2}, .pitch = 40, .far_plane = 170};
    cr_expect_eq(listed_from(place, pose), 0, "the slope hides it while it is there");
    hd_tile *slope = hd_world_tile(place.world, 2, 1);
    cr_assert_eq(hd_world_detach(place.world, slope), HD_OK);
    cr_expect_eq(listed_from(place, pose), 1);
    hd_tile_destroy(slope);
    viewed_world_free(place);
}

enum {
    CAVE_SIDE = 129,
    CAVE_ROW = 60,
    CAVE_PROPS = CAVE_ROW * CAVE_ROW
};

// Props 12 m under rolling ground, 5 m apart, round a shaft whose cell starts at 256, 256.
static viewed_world cave(bool with_shaft) {
    static float heights[CAVE_SIDE * CAVE_SIDE];
    static bool holes[(CAVE_SIDE - 1) * (CAVE_SIDE - 1)];
    static hd_box props[CAVE_PROPS];
    for (int i = 0; i < CAVE_SIDE * CAVE_SIDE; i++)
        heights[i] = (float)(15 * sin(0.08 * (i % CAVE_SIDE)));
    for (int i = 0; i < CAVE_PROPS; i++) {
        int row = i / CAVE_ROW;
        double x = 108 + 5 * (i % CAVE_ROW);
        props[i] = cube_at(x, 108 + 5 * row, 15 * sin(0.02 * x) - 12, 0.5);
    }
    holes[64 * (CAVE_SIDE - 1) + 64] = with_shaft;
    return viewed_world_of((hd_world_desc){.terrain = {.heights = heights,
                                                       .holes = holes,
                                                       .columns = CAVE_SIDE,
                                                       .rows = CAVE_SIDE,
                                                       .cell = {4, 4}},
                                           .objects = {.bounds = props, .count = CAVE_PROPS}},
                           (hd_view_desc){0});
}

Test(terrain, ground_seen_from_above_hides_what_is_under_it_but_for_a_shaft) {
    const hd_pose poses[] = {
        {{258, 258, 200}, .pitch = -90},
        {{258, 120, 200}, .pitch = -60},
        {{258, 258, 200}, .pitch = -90, .ortho_height = 250, .far_plane = 500}};
    for (int with_shaft = 0; with_shaft < 2; with_shaft++) {
        viewed_world place = cave(with_shaft);
        for (size_t i = 0; i < sizeof poses / sizeof *poses; i++) {
            uint32_t listed = listed_from(place, poses[i]);
            cr_expect_leq(listed, with_shaft ? CAVE_PROPS / 50 : 0, "%u from pose %zu", listed, i);
            if (with_shaft && poses[i].pitch == -90) cr_expect_gt(listed, 0, "pose %zu", i);
        }
        // The block round the shaft hides nothing, and a higher quality has smaller blocks.
        cr_assert_eq(hd_view_configure(place.view, &(hd_view_desc){.quality = 10}), HD_OK);
        for (size_t i = 0; i < sizeof poses / sizeof *poses; i++)
            cr_expect_leq(listed_from(place, poses[i]), with_shaft ? 40 : 0, "pose %zu", i);
        viewed_world_free(place);
    }
}
