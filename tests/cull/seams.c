// Seams that are awkward for columns: on a column's edge, slanting, crossing, or not quite shut.
#include "support/random.h"
#include "viewed_world.h"

#include <math.h>

enum {
    BRICKS = 4,
    CASES = 60
};

// A flat wall of 2 x 2 quads with `gap` between them, and a marker behind the point where they
// meet.
typedef struct wall {
    double heading, distance, turn, rise, gap;
} wall;

static bool marker_is_listed(wall plan, hd_view_desc settings, double pan) {
    const double radians = acos(-1) / 180;
    double east = sin(plan.heading * radians), north = cos(plan.heading * radians);
    double along[2] = {cos((plan.heading + plan.turn) * radians),
                       -sin((plan.heading + plan.turn) * radians)};
    double corners[BRICKS][4][3];
    hd_brush bricks[BRICKS];
    for (int i = 0; i < BRICKS; i++) {
        for (int k = 0; k < 4; k++) {
            double across = (i % 2 ? 1 : -1) * (k % 2 ? 4 : plan.gap / 2),
                   up = (i / 2 ? 1 : -1) * (k / 2 ? 3 : plan.gap / 2);
            corners[i][k][0] = east * plan.distance + along[0] * across;
            corners[i][k][1] = north * plan.distance + along[1] * across;
            corners[i][k][2] = plan.rise + up;
        }
        bricks[i] = (hd_brush){.shape = HD_BRUSH_POINTS, .points = *corners[i], .point_count = 4};
    }
    hd_box marker =
        cube_at(1.3 * east * plan.distance, 1.3 * north * plan.distance, 1.3 * plan.rise, 0.7);
    viewed_world place = viewed_world_of((hd_world_desc){.objects = {.bounds = &marker, .count = 1},
                                                         .brushes = bricks,
                                                         .brush_count = BRICKS},
                                         settings);
    bool listed = look(place, (hd_pose){.heading = plan.heading + pan}).count == 1;
    viewed_world_free(place);
    return listed;
}

// One in three lies dead ahead on an axis or a diagonal, where sectors and columns meet.
static wall any_wall(rng *random, int i, double gap) {
    return (wall){i % 3 ? rng_between(random, 0, 360) : 15.0 * i, rng_between(random, 20, 30),
                  i % 2 ? rng_between(random, -45, 45) : 0, rng_between(random, -6, 6), gap};
}

Test(seams, four_quads_that_meet_at_a_point_leave_no_crack) {
    rng random = rng_pinned(4);
    for (int i = 0; i < CASES; i++) {
        double pan = i % 3 ? rng_between(&random, -30, 30) : 0;
        cr_expect_not(marker_is_listed(any_wall(&random, i, 0), (hd_view_desc){0}, pan), "case %d",
                      i);
    }
}

Test(seams, a_gap_narrower_than_the_weld_is_closed) {
    rng random = rng_pinned(5);
    for (int i = 0; i < CASES; i++) {
        cr_expect_not(marker_is_listed(any_wall(&random, i, 0.0005), (hd_view_desc){0}, 0),
                      "case %d", i);
        cr_expect_not(
            marker_is_listed(any_wall(&random, i, 0.03), (hd_view_desc){.weld_metres = 0.06F}, 0),
            "case %d", i);
    }
}

Test(seams, a_gap_wider_than_the_weld_is_open) {
    rng random = rng_seeded(6);
    for (int i = 0; i < CASES; i++) {
        cr_expect(marker_is_listed(any_wall(&random, i, 0.0012), (hd_view_desc){0}, 0), "case %d",
                  i);
        cr_expect(
            marker_is_listed(any_wall(&random, i, 0.0001), (hd_view_desc){.weld_metres = -1}, 0),
            "case %d", i);
    }
}

// Posts that look this thin cast no beams at the default quality.
Test(seams, posts_thinner_than_a_column_close_it_together) {
    enum {
        POSTS = 400
    };
    hd_brush posts[POSTS];
    for (int i = 0; i < POSTS; i++) {
        // In no order of position.
        double x = 0.02 * (i * 173 % POSTS) - 4;
        posts[i] = (hd_brush){.shape = HD_BRUSH_CYLINDER, .cylinder = {{x, 60, -3}, 0.01, 6}};
    }
    hd_box markers[] = {cube_at(1, 90, 0, 2), cube_at(6, 90, 0, 2)};
    viewed_world place = viewed_world_of((hd_world_desc){.objects = {.bounds = markers, .count = 2},
                                                         .brushes = posts,
                                                         .brush_count = POSTS},
                                         (hd_view_desc){.quality = 10});
    hd_visible visible = look(place, (hd_pose){0});
    cr_expect(!lists(visible, 0) && lists(visible, 1));
    viewed_world_free(place);
}

Test(seams, a_wall_meets_the_ground_between_grid_lines) {
    static const float heights[9 * 9];
    hd_brush fence = {.box = {{-10, 22, 0}, {10, 22.3, 5}}};
    hd_box rooted = {{-1, 26, -2}, {1, 28, 4}};
    hd_world_desc desc = {.terrain = {.heights = heights,
                                      .columns = 9,
                                      .rows = 9,
                                      .cell = {30, 30},
                                      .origin = {-115, -115, 0}},
                          .objects = {.bounds = &rooted, .count = 1},
                          .brushes = &fence,
                          .brush_count = 1};
    for (uint32_t skip = 0; skip <= HD_PART_BRUSHES; skip++) {
        viewed_world place = viewed_world_of(desc, (hd_view_desc){.skip = skip});
        cr_expect_eq(look(place, (hd_pose){.position = {0, 0, 1.8}}).count, skip != 0);
        viewed_world_free(place);
    }
}

// Each seam ends on the middle of a brick, and the eye sees a strip of the face within the seam.
Test(seams, bricks_in_a_running_bond_leave_no_crack) {
    rng random = rng_pinned(9);
    for (int i = 0; i < 5 * CASES; i++) {
        double x = rng_between(&random, -3, 3), y = rng_between(&random, 20, 30),
               z = rng_between(&random, 1, 4), depth = rng_between(&random, 0.05, 0.3);
        hd_brush bricks[] = {{.box = {{x - 4, y, z - 2}, {x, y + depth, z}}},
                             {.box = {{x, y, z - 2}, {x + 4, y + depth, z}}},
                             {.box = {{x - 2, y, z}, {x + 2, y + depth, z + 2}}}};
        hd_box marker = cube_at(3 * x, 3 * y, 3 * z, 2);
        viewed_world place = viewed_world_of(
            (hd_world_desc){
                .objects = {.bounds = &marker, .count = 1}, .brushes = bricks, .brush_count = 3},
            (hd_view_desc){0});
        cr_expect_eq(look(place, (hd_pose){.heading = rng_between(&random, -20, 20)}).count, 0,
                     "case %d", i);
        viewed_world_free(place);
    }
}

// Two panels that meet along a line `lean` radians from upright, `gap` apart, and a marker behind.
static bool shows_through_leaning_seam(rng *random, double lean, double gap, double thickness) {
    double x = rng_between(random, -3, 3), y = rng_between(random, 20, 30),
           z = rng_between(random, -3, 3), corners[2][8][3];
    hd_brush panels[2];
    for (int i = 0; i < 2; i++) {
        for (int k = 0; k < 8; k++) {
            double up = k & 2 ? 2 : -2, across = (i ? 1 : -1) * (k & 1 ? 4 : gap / 2);
            corners[i][k][0] = x + across + up * tan(lean);
            corners[i][k][1] = y + (k & 4 ? thickness : 0);
            corners[i][k][2] = z + up;
        }
        panels[i] = (hd_brush){.shape = HD_BRUSH_POINTS, .points = *corners[i], .point_count = 8};
    }
    hd_box marker = cube_at(3 * x, 3 * y, 3 * z, 3);
    viewed_world place = viewed_world_of((hd_world_desc){.objects = {.bounds = &marker, .count = 1},
                                                         .brushes = panels,
                                                         .brush_count = 2},
                                         (hd_view_desc){0});
    bool listed = look(place, (hd_pose){.heading = rng_between(random, -20, 20)}).count == 1;
    viewed_world_free(place);
    return listed;
}

// From a hundredth of a degree to 30 degrees, either way.
static double any_lean(rng *random, int i) {
    return (i % 2 ? 1 : -1) * exp(rng_between(random, log(2e-4), log(0.5)));
}

Test(seams, a_seam_that_leans_leaves_no_crack) {
    rng random = rng_pinned(10);
    for (int i = 0; i < 5 * CASES; i++) {
        double lean = any_lean(&random, i), thickness = i % 3 ? rng_between(&random, 0, 0.3) : 0;
        cr_expect_not(shows_through_leaning_seam(&random, lean, 0, thickness), "case %d", i);
    }
}

Test(seams, a_slit_that_leans_is_open) {
    rng random = rng_seeded(11);
    for (int i = 0; i < 5 * CASES; i++)
        cr_expect(shows_through_leaning_seam(&random, any_lean(&random, i), 0.0012, 0), "case %d",
                  i);
}

// Seen almost along the face between them, one block's outline falls away steeply at the seam.
Test(seams, deep_blocks_overhead_leave_no_crack) {
    rng random = rng_pinned(8);
    for (int i = 0; i < 3 * CASES; i++) {
        double x = rng_between(&random, -0.4, 0.4), y = rng_between(&random, 20, 30),
               z = i % 2 ? 6 : -8;
        hd_brush blocks[] = {{.box = {{x - 9, y, z}, {x, y + 5, z + 2}}},
                             {.box = {{x, y, z}, {x + 9, y + 5, z + 2}}}};
        hd_box marker = cube_at(3 * x, 3 * y, 3 * (z + 1), 2);
        viewed_world place = viewed_world_of(
            (hd_world_desc){
                .objects = {.bounds = &marker, .count = 1}, .brushes = blocks, .brush_count = 2},
            (hd_view_desc){0});
        cr_expect_eq(look(place, (hd_pose){.heading = rng_between(&random, -20, 20)}).count, 0,
                     "case %d", i);
        viewed_world_free(place);
    }
}

// Two blocks of unequal height and depth, `gap` apart and turned, with a marker behind their seam.
static bool shows_to_an_eye_with_a_radius(rng *random, int i, double gap) {
    double turn = i % 2 ? rng_between(random, -0.8, 0.8) : 0, y = rng_between(random, 10, 40);
    double x = i % 3 ? rng_between(random, -5, 5) : 0, corners[2][8][3];
    hd_brush blocks[2];
    for (int side = 0; side < 2; side++) {
        double top = rng_between(random, 2, 9), depth = i % 4 ? rng_between(random, 0.1, 0.5) : 0;
        double front = -depth * rng_between(random, 0, 1);
        for (int k = 0; k < 8; k++) {
            double across = (side ? 1 : -1) * (k & 1 ? 4 : gap / 2),
                   back = front + (k & 2 ? depth : 0);
            corners[side][k][0] = x + across * cos(turn) - back * sin(turn);
            corners[side][k][1] = y + across * sin(turn) + back * cos(turn);
            corners[side][k][2] = k & 4 ? top : -2;
        }
        blocks[side] =
            (hd_brush){.shape = HD_BRUSH_POINTS, .points = *corners[side], .point_count = 8};
    }
    hd_box marker = cube_at(3 * x, 3 * y, 0, 2);
    viewed_world place = viewed_world_of((hd_world_desc){.objects = {.bounds = &marker, .count = 1},
                                                         .brushes = blocks,
                                                         .brush_count = 2},
                                         (hd_view_desc){.eye_radius = 0.25F});
    bool listed = look(place, (hd_pose){0}).count == 1;
    viewed_world_free(place);
    return listed;
}

Test(seams, stay_closed_for_an_eye_with_a_radius) {
    rng random = rng_pinned(12);
    for (int i = 0; i < 4 * CASES; i++)
        cr_expect_not(shows_to_an_eye_with_a_radius(&random, i, 0), "case %d", i);
}

Test(seams, a_slit_stays_open_for_an_eye_with_a_radius) {
    rng random = rng_seeded(13);
    for (int i = 0; i < 4 * CASES; i += 4)
        cr_expect(shows_to_an_eye_with_a_radius(&random, i, 0.0012), "case %d", i);
}
