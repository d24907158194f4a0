// Where a large world spends its work. These count tests and beams, and time nothing.
#include "cull/view.h"
#include "cull/viewed_world.h"
#include "support/random.h"

#include <math.h>

enum {
    TREES = 70000,
    SAMPLES = 129,
    POSTS = 40,
    MARKER = TREES - 1
};

static double ground_at(double x, double y, double relief) {
    return relief * sin(x / 170) * sin(y / 130);
}

// A square wood round the origin. With a `fence`, it has a row of posts 200 m to the north, and a
// marker behind that.
static viewed_world wood_of(double side, double relief, bool fence) {
    static float heights[SAMPLES][SAMPLES];
    static hd_box bounds[TREES];
    static hd_cylinder trunks[TREES];
    double cell = side / (SAMPLES - 1), half = side / 2;
    for (int row = 0; row < SAMPLES; row++) {
        for (int column = 0; column < SAMPLES; column++)
            heights[row][column] =
                (float)ground_at(column * cell - half, row * cell - half, relief);
    }
    rng random = rng_pinned(3);
    for (int i = 0; i < TREES; i++) {
        double x = rng_between(&random, -half, half), y = rng_between(&random, -half, half);
        double z = ground_at(x, y, relief) - 1, height = rng_between(&random, 12, 28);
        bounds[i] = (hd_box){{x - 3, y - 3, z}, {x + 3, y + 3, z + height}};
        trunks[i] = (hd_cylinder){{x, y, z}, 0.012 * height, height / 2};
    }
    for (int i = 0; fence && i < POSTS; i++) {
        double x = 20 + 0.45 * i;
        bounds[i] = (hd_box){{x - 0.25, 199.75, -1}, {x + 0.25, 200.25, 5}};
        trunks[i] = (hd_cylinder){{x, 200, -1}, 0.25, 6};
    }
    if (fence) {
        bounds[MARKER] = cube_at(43, 300, 1, 1);
        trunks[MARKER].radius = 0;
    }
    return viewed_world_of(
        (hd_world_desc){.terrain = {heights[0], .columns = SAMPLES, .rows = SAMPLES,
                                    .cell = {cell, cell}, .origin = {-half, -half}},
                        .objects = {.count = TREES, .bounds = bounds, .trunks = trunks},
                        .jobs.threads = 1},
        (hd_view_desc){0});
}

Test(effort, the_trunks_of_a_thick_wood_cast_beams_for_an_eye_among_them_and_few_over_them) {
    viewed_world place = wood_of(1200, 0, false);
    hd_visible above = look(place, (hd_pose){.position = {0, -550, 40}});
    cr_expect_lt(above.counts.brush_beams, above.count / 10, "%u for %u", above.counts.brush_beams,
                 above.count);
    cr_expect_lt(above.counts.objects_tested, above.count / 5, "%u", above.counts.objects_tested);
    cr_expect_lt(look(place, (hd_pose){.position = {0, -550, 1.8}}).count, above.count / 3);
    viewed_world_free(place);
}

Test(effort, most_trunks_in_an_open_wood_cast_none) {
    viewed_world place = wood_of(4000, 0, false);
    hd_visible visible = look(place, (hd_pose){.position = {0, -1900, 1.8}});
    cr_expect_lt(visible.counts.brush_beams, visible.count / 10, "%u for %u",
                 visible.counts.brush_beams, visible.count);
    viewed_world_free(place);
}

Test(effort, tiles_past_the_draw_distance_cost_no_tests) {
    viewed_world place = wood_of(4000, 0, false);
    hd_pose pose = {.position = {0, -1950, 30}};
    hd_visible all = look(place, pose);
    hd_view_desc settings = {.kinds = &(hd_kind){.draw_distance = 500}, .kind_count = 1};
    cr_assert_eq(hd_view_configure(place.view, &settings), HD_OK);
    hd_visible near = look(place, pose);
    cr_expect_gt(near.count, 500);
    cr_expect_eq(near.tile_count, all.tile_count);
    cr_expect_lt(near.counts.nodes_tested, all.counts.nodes_tested * 2 / 3);
    viewed_world_free(place);
}

Test(effort, a_far_fence_in_an_open_wood_still_hides) {
    viewed_world place = wood_of(4000, 0, true);
    cr_expect(!lists(look(place, (hd_pose){.position = {0, 0, 1.8}}), MARKER));
    cr_expect(lists(look(place, (hd_pose){.position = {43, 0, 1.8}}), MARKER));
    viewed_world_free(place);
}

Test(effort, from_under_the_ground_most_nodes_are_listed_whole) {
    viewed_world place = wood_of(4000, 60, false);
    hd_visible below = look(place, (hd_pose){.position = {0, -1500, -400}});
    cr_expect_gt(below.count, TREES / 4);
    cr_expect_lt(below.counts.objects_tested, below.count / 4, "%u for %u",
                 below.counts.objects_tested, below.count);
    viewed_world_free(place);
}

// With its near plane 30 cm off, an eye 15 cm up starts its lowest lines of sight under the ground.
Test(effort, a_prone_eye_lists_and_tests_about_what_one_just_above_it_does) {
    viewed_world place = wood_of(2000, 0, false);
    hd_visible above = look(place, (hd_pose){.position = {0, 0, 0.2}, .near_plane = 0.3});
    hd_visible prone = look(place, (hd_pose){.position = {0, 0, 0.15}, .near_plane = 0.3});
    cr_expect_eq(place.view->frame.eye_class, HD_UNDER_GROUND);
    cr_expect_lt(prone.count, 1.1 * above.count);
    cr_expect_lt(prone.counts.objects_tested, 1.1 * above.counts.objects_tested);
    cr_expect_lt(prone.counts.terrain_lines, 1.1 * above.counts.terrain_lines);
    viewed_world_free(place);
}

// Each row of trees stands over the ground behind it, until the hillside rises past it.
Test(effort, a_wooded_hillside_that_faces_the_eye_casts_few_beams) {
    static hd_transform trees[TREES];
    static float heights[SAMPLES][SAMPLES];
    static const hd_brush crown = {.box = {{-2, -2, -1}, {2, 2, 12}}};
    static const hd_model tree = {{{-3, -3, -1}, {3, 3, 14}}, .brushes = &crown, .brush_count = 1};
    const double side = 2560, steepening = 2e-4;
    for (int i = 0; i < SAMPLES * SAMPLES; i++) {
        int row = i / SAMPLES;
        heights[row][i % SAMPLES] = (float)(steepening * pow(row * side / (SAMPLES - 1), 2));
    }
    rng random = rng_pinned(8);
    for (int i = 0; i < TREES; i++) {
        double x = rng_between(&random, 0, side), y = rng_between(&random, 0, side);
        trees[i] = (hd_transform){{{1, 0, 0, x}, {0, 1, 0, y}, {0, 0, 1, steepening * y * y}}};
    }
    viewed_world place = viewed_world_of(
        (hd_world_desc){.terrain = {heights[0], .columns = SAMPLES, .rows = SAMPLES,
                                    .cell = {side / (SAMPLES - 1), side / (SAMPLES - 1)}},
                        .objects = {.count = TREES, .transforms = trees},
                        .models = &tree,
                        .model_count = 1,
                        .jobs.threads = 1},
        (hd_view_desc){0});
    hd_visible visible = look(place, (hd_pose){.position = {side / 2, 10, 60}});
    cr_expect_lt(visible.counts.brush_beams, visible.count / 10, "%u for %u",
                 visible.counts.brush_beams, visible.count);
    viewed_world_free(place);
}

// A level wood of instances with a block in each crown.
static viewed_world orchard_of(void) {
    static hd_transform trees[TREES];
    static const hd_brush crown = {.box = {{-1, -1, 6}, {1, 1, 12}}};
    static const hd_model tree = {{{-2, -2, 0}, {2, 2, 14}}, .brushes = &crown, .brush_count = 1};
    rng random = rng_pinned(5);
    for (int i = 0; i < TREES; i++) {
        double x = rng_between(&random, -1500, 1500), y = rng_between(&random, -1500, 1500);
        trees[i] = (hd_transform){{{1, 0, 0, x}, {0, 1, 0, y}, {0, 0, 1, 0}}};
    }
    return viewed_world_of((hd_world_desc){.objects = {.count = TREES, .transforms = trees},
                                           .models = &tree,
                                           .model_count = 1,
                                           .jobs.threads = 1},
                           (hd_view_desc){0});
}

Test(effort, brushes_that_hide_nothing_stop_casting_beams) {
    viewed_world place = orchard_of();
    hd_counts above = look(place, (hd_pose){.position = {0, -700, 150}, .pitch = -15}).counts;
    cr_expect_lt(above.brush_beams, 1000, "%u", above.brush_beams);
    viewed_world_free(place);
}

Test(effort, a_near_seam_hides_one_object_among_many_that_show) {
    enum {
        SEAMS = 40
    };
    static hd_box bounds[TREES];
    hd_brush walls[SEAMS][2];
    rng random = rng_pinned(6);
    for (int i = 0; i < TREES; i++)
        bounds[i] = cube_at(rng_between(&random, -999, 999), rng_between(&random, -999, 999), 0, 1);
    // Each seam has an eye 25 m to its south, and a marker some way to its north.
    for (int i = 0; i < SEAMS; i++) {
        double x = 40 * i - 800;
        walls[i][0] = (hd_brush){.box = {{x - 1, 25, -1}, {x, 25.3, 5}}};
        walls[i][1] = (hd_brush){.box = {{x, 25, -1}, {x + 1, 25.3, 5}}};
        bounds[i] = cube_at(x, rng_between(&random, 35, 100), 1, 1);
    }
    viewed_world place =
        viewed_world_of((hd_world_desc){.objects = {.count = TREES, .bounds = bounds},
                                        .brushes = *walls,
                                        .brush_count = 2 * SEAMS,
                                        .jobs.threads = 1},
                        (hd_view_desc){0});
    for (uint32_t i = 0; i < SEAMS; i++)
        cr_expect(!lists(look(place, (hd_pose){.position = {40.0 * i - 800, 0, 1.8}}), i), "%u", i);
    viewed_world_free(place);
}

// The first exact outlines have gone to nearer brushes by then.
Test(effort, far_walls_beyond_a_crowd_of_brushes_leave_no_crack) {
    enum {
        SEAMS = 24,
        CROWD = 200
    };
    static hd_box bounds[TREES];
    static hd_brush brushes[SEAMS][2 + CROWD];
    rng random = rng_pinned(7);
    for (int i = 0; i < TREES; i++)
        bounds[i] = cube_at(rng_between(&random, 0, 9999), rng_between(&random, -999, -9), 0, 1);
    for (int i = 0; i < SEAMS; i++) {
        // Some lie within a column of the middle of the view, where two sectors meet.
        double aside = i % 3 ? 9 : 0.05;
        double x = 400 * i + rng_between(&random, -aside, aside), y = rng_between(&random, 60, 120);
        // Side by side, or one on the other.
        brushes[i][0] = (hd_brush){.box = {{x - 4, y, -1}, {i % 2 ? x : x + 4, y, i % 2 ? 5 : 2}}};
        brushes[i][1] = (hd_brush){.box = {{i % 2 ? x : x - 4, y, i % 2 ? -1 : 2}, {x + 4, y, 5}}};
        bounds[i] = cube_at(2 * x - 400 * i, 2 * y, 2.2, 2);
        for (int k = 0; k < CROWD; k++) {
            brushes[i][2 + k] = (hd_brush){.box = cube_at(400 * i + rng_between(&random, -20, 20),
                                                          rng_between(&random, 25, 45), 8, 0.5)};
        }
    }
    viewed_world place =
        viewed_world_of((hd_world_desc){.objects = {.count = TREES, .bounds = bounds},
                                        .brushes = *brushes,
                                        .brush_count = SEAMS * (2 + CROWD),
                                        .jobs.threads = 1},
                        (hd_view_desc){0});
    for (uint32_t i = 0; i < SEAMS; i++)
        cr_expect(!lists(look(place, (hd_pose){.position = {400.0 * i, 0, 1.8}}), i), "%u", i);
    viewed_world_free(place);
}

Test(effort, a_small_world_is_tuned_as_a_large_one) {
    hd_box box = cube_at(0, 10, 0, 1);
    hd_cylinder trunk = {{0, 10, -1}, 0.5, 2};
    viewed_world places[] = {
        wood_of(2000, 0, false),
        viewed_world_of((hd_world_desc){.objects = {.count = 1, .bounds = &box, .trunks = &trunk}},
                        (hd_view_desc){0})};
    hd_tuning tunings[2];
    for (int i = 0; i < 2; i++) {
        look(places[i], (hd_pose){.position = {0, 0, 1.8}});
        tunings[i] = places[i].view->frame.tuning;
        viewed_world_free(places[i]);
    }
    cr_expect_eq(tunings[0].columns_per_unit, tunings[1].columns_per_unit);
    cr_expect_eq(tunings[0].layer_bits, tunings[1].layer_bits);
    cr_expect_eq(tunings[0].accept_radians, tunings[1].accept_radians);
}
