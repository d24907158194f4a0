// The walker stays on the ground and is stopped by walls and trunks.
#include "app/walk.h"
#include "stage/catalogue.h"
#include "visibility.h"

#include <criterion/criterion.h>

enum {
    SIDE = 33
};

static const double frame_seconds = 1.0 / 30;

// Ground that rises 1 in 4 eastward, with a wall across y = 40 and a tree at (-20, 20).
static stage yard;
static visibility pass;
static walker feet;

static void build_yard(void) {
    float heights[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) heights[i] = (float)(i % SIDE - 16);
    stage_set_terrain(&yard, &(hd_terrain){.heights = heights,
                                           .columns = SIDE,
                                           .rows = SIDE,
                                           .cell = {4, 4},
                                           .origin = {-64, -64, 0}});
    uint64_t looks = 1;
    stage_add_tree_models(&yard);
    stage_add_tree(&yard, (tree){{-20, 20, -6}, 20, 3, 0.5, 10, false}, &looks);
    uint32_t wall = stage_add_model(&yard, make_wall());
    APPEND(yard.objects, upright(wall, (double[]){0, 40, 0}, 0, xyz(1, 1, 1), xyz(1, 1, 1)));
    pass = visibility_create(&yard);
}

static void clear_yard(void) {
    visibility_free(&pass);
    stage_free(&yard);
}

TestSuite(walk, .init = build_yard, .fini = clear_yard);

static void walk_for(double eye[3], double east, double north, double seconds) {
    const double stride[] = {east * frame_seconds, north * frame_seconds};
    for (int i = 0; i < seconds / frame_seconds; i++)
        walker_step(&feet, &yard, pass.world, eye, stride, frame_seconds);
}

static double above_ground(const double eye[3]) {
    return eye[2] - eye[0] / 4;
}

Test(walk, lands_from_above_and_from_below) {
    for (int height = -50; height <= 50; height += 100) {
        double eye[] = {8, 0, height};
        cr_assert(walker_land(&feet, &yard, pass.world, eye));
        cr_assert_float_eq(above_ground(eye), EYE_HEIGHT, 0.05);
    }
    cr_assert_not(walker_land(&feet, &yard, pass.world, (double[]){500, 0, 10}));
}

Test(walk, climbs_descends_and_stands_on_a_slope) {
    double eye[] = {0, 0, 10};
    walker_land(&feet, &yard, pass.world, eye);
    walk_for(eye, 0, 0, 2);
    cr_assert_float_eq(eye[0], 0, 1e-6);
    walk_for(eye, 4, 0, 5);
    cr_assert_gt(eye[0], 17);
    cr_assert_float_eq(above_ground(eye), EYE_HEIGHT, 0.05);
    walk_for(eye, -20, 0, 8);
    cr_assert_float_eq(eye[0], -64, 1e-6, "the map's edge stops the walker");
    cr_assert_float_eq(above_ground(eye), EYE_HEIGHT, 0.05);
}

Test(walk, is_stopped_by_a_wall_and_slides_along_it) {
    double eye[] = {0, 30, 10};
    walker_land(&feet, &yard, pass.world, eye);
    walk_for(eye, -0.5, 20, 4);
    cr_assert_float_eq(eye[1], 38.55, 0.05);
    cr_assert_lt(eye[0], -1.5);
}

Test(walk, never_enters_a_trunk) {
    double eye[] = {-20, 10, 10};
    walker_land(&feet, &yard, pass.world, eye);
    double closest = INFINITY;
    for (int i = 0; i < 120; i++) {
        walk_for(eye, 0, 4, frame_seconds);
        closest = fmin(closest, hypot(eye[0] + 20, eye[1] - 20));
    }
    cr_assert_float_eq(closest, 0.95, 0.1);
}

Test(walk, jumps_and_comes_down) {
    double eye[] = {0, 0, 10};
    walker_land(&feet, &yard, pass.world, eye);
    walker_jump(&feet);
    walk_for(eye, 0, 0, 0.4);
    cr_assert_gt(above_ground(eye), EYE_HEIGHT + 0.7);
    walk_for(eye, 0, 0, 1);
    cr_assert_float_eq(above_ground(eye), EYE_HEIGHT, 0.05);
}
