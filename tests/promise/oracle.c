// The oracle itself, on scenes whose answers are known by hand. It judges all else.
#include "support/oracle/oracle.h"

#include <criterion/criterion.h>
#include <math.h>

// At (0, 0, 1), looking along +y with a square view of 90 degrees and the near plane at 1 m.
static const hd_camera north = {.view = {1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1},
                                .projection = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, -1, 0, 0, -2, 0},
                                .origin = {0, 0, 1}};

static ray ahead(double x, double y) {
    lens eye = lens_of(&north);
    return lens_ray(&eye, (spot){x, y});
}

static double stop(hd_world_desc desc, diagonal cut, ray line) {
    oracle *truth = oracle_create(&desc, cut);
    uint32_t tile;
    double t = oracle_trace(truth, &line, &tile);
    oracle_destroy(truth);
    return t;
}

static double stop_at_brush(hd_brush brush, ray line) {
    return stop((hd_world_desc){.brushes = &brush, .brush_count = 1}, DIAGONAL_RISING, line);
}

Test(oracle, rays_run_from_the_near_plane_to_the_far) {
    ray line = ahead(0.5, -1);
    cr_expect(line.direction[0] == 0.5 && line.direction[1] == 1 && line.direction[2] == -1);
    cr_expect(line.origin[2] == 1 && line.start == 1 && isinf(line.end));

    // Orthographic, 20 m by 8 m, with reversed depth from 2 m to 10 m.
    hd_camera flat = north;
    const float projection[16] = {0.1F, 0, 0, 0, 0, 0.25F, 0, 0, 0, 0, 0.125F, 0, 0, 0, 1.25F, 1};
    for (int i = 0; i < 16; i++) flat.projection[i] = projection[i];
    flat.depth = HD_DEPTH_ONE_TO_ZERO;
    lens eye = lens_of(&flat);
    line = lens_ray(&eye, (spot){1, 1});
    cr_expect_float_eq(line.origin[0], 10, 1e-6);
    cr_expect_float_eq(line.origin[2], 5, 1e-9);
    cr_expect_float_eq(line.origin[1] + line.start * line.direction[1], 2, 1e-9);
    cr_expect_float_eq(line.origin[1] + line.end * line.direction[1], 10, 1e-9);
}

Test(oracle, a_brush_stops_a_ray_where_the_ray_enters) {
    hd_brush post = {.shape = HD_BRUSH_CYLINDER, .cylinder = {{3, 20, 0}, 5, 4}};
    cr_expect_float_eq(stop_at_brush(post, ahead(0, 0)), 16, 1e-6);
    cr_expect(isinf(stop_at_brush(post, ahead(0, 0.2))));
    const double triangle[] = {-1, 10, 0, 1, 10, 0, 0, 10, 2};
    hd_brush flat = {.shape = HD_BRUSH_POINTS, .points = triangle, .point_count = 3};
    cr_expect_float_eq(stop_at_brush(flat, ahead(0.049, 0)), 10, 1e-6);
    cr_expect(isinf(stop_at_brush(flat, ahead(0.051, 0))));
    cr_expect(isinf(stop_at_brush((hd_brush){.box = {{-1, 0.5, 0}, {1, 5, 2}}}, ahead(0, 0))));
}

Test(oracle, terrain_stops_a_falling_ray_by_its_diagonal) {
    const float saddle[] = {0, 4, 4, 0};
    hd_world_desc desc = {.terrain = {.heights = saddle, .columns = 2, .rows = 2, .cell = {2, 2}}};
    ray down = {{1, 1, 10}, {0, 0, -1}, 0, INFINITY}, up = {{1, 1, -10}, {0, 0, 1}, 0, INFINITY};
    const double expected[DIAGONAL_COUNT] = {10, 6, 10, 6, 10};
    for (diagonal cut = 0; cut < DIAGONAL_COUNT; cut++) {
        cr_expect_float_eq(stop(desc, cut, down), expected[cut], 1e-6);
        cr_expect(isinf(stop(desc, cut, up)));
    }
    desc.terrain.holes = &(bool){true};
    cr_expect(isinf(stop(desc, DIAGONAL_RISING, down)));
}

Test(oracle, a_gap_is_closed_only_below_the_weld_distance) {
    const double gaps[] = {0, 0.0005, 0.005};
    for (int i = 0; i < 3; i++) {
        hd_brush walls[] = {{.box = {{-5, 10, 0}, {-gaps[i] / 2, 11, 5}}},
                            {.box = {{gaps[i] / 2, 10, 0}, {5, 11, 5}}}};
        hd_box behind = {{-1, 20, 0}, {1, 21, 2}};
        oracle *truth = oracle_create(&(hd_world_desc){.objects = {.count = 1, .bounds = &behind},
                                                       .brushes = walls,
                                                       .brush_count = 2},
                                      DIAGONAL_RISING);
        ray line = ahead(0, 0);
        cr_expect_eq(oracle_reaches(truth, &line, 0, 0), i > 0);
        cr_expect_eq(oracle_reaches(truth, &line, 0, 0.001), i > 1);
        oracle_destroy(truth);
    }
}

Test(oracle, aimed_rays_find_what_falls_between_pixels) {
    // The wall hides all below z = 3 at y = 20. The first object shows by a millimetre, the second
    // misses by one, and the third is flush with the wall's face.
    hd_brush wall = {.box = {{-5, 10, -5}, {5, 11, 2}}};
    hd_box boxes[] = {
        {{0, 20, 0}, {1, 21, 3.001}}, {{0, 20, 0}, {1, 21, 2.999}}, {{0, 10, 0}, {1, 10.5, 1}}};
    oracle *truth = oracle_create(&(hd_world_desc){.objects = {.count = 3, .bounds = boxes},
                                                   .brushes = &wall,
                                                   .brush_count = 1},
                                  DIAGONAL_RISING);
    screen grid = {lens_of(&north), 64, 64};
    float depths[64 * 64];
    sighting seen[3];
    oracle_draft_depths(truth, &grid, depths);
    cr_assert_eq(oracle_sightings(truth, &grid, depths, seen), 1);
    cr_expect(seen[0].object == 2 && oracle_confirm(truth, &grid, seen, 0));
    rng random = rng_seeded(1);
    spot at;
    for (uint32_t i = 0; i < 3; i++)
        cr_expect_eq(oracle_aim(truth, &grid.eye, i, 40, 0, &random, &at), i != 1);
    oracle_destroy(truth);
}

Test(oracle, embrees_own_triangles_agree_with_the_exact_ones) {
    enum {
        SIDE = 40,
        PIXELS = 50 * 50
    };
    float heights[SIDE * SIDE], draft[PIXELS], exact[PIXELS];
    uint32_t tiles[PIXELS];
    rng random = rng_seeded(2);
    for (int i = 0; i < SIDE * SIDE; i++) heights[i] = (float)rng_between(&random, -9, -5);
    heights[3 * SIDE + SIDE / 2] = NAN;
    hd_world_desc desc = {.terrain = {.heights = heights,
                                      .columns = SIDE,
                                      .rows = SIDE,
                                      .cell = {3, 2},
                                      .origin = {-60, -2, 0}}};
    screen grid = {lens_of(&north), 50, 50};
    for (diagonal cut = 0; cut < DIAGONAL_COUNT; cut++) {
        oracle *truth = oracle_create(&desc, cut);
        oracle_draft_depths(truth, &grid, draft);
        oracle_depths(truth, &grid, exact, tiles);
        int hits = 0, differing = 0;
        for (int i = 0; i < PIXELS; i++) {
            hits += tiles[i] != HD_NO_ID;
            differing += draft[i] != exact[i] && !(fabsf(draft[i] - exact[i]) < 0.01F);
        }
        cr_expect(hits > PIXELS / 3 && differing <= 2, "%d hits, %d differ", hits, differing);
        oracle_destroy(truth);
    }
}

Test(oracle, an_omitted_object_is_not_seen_and_hides_nothing) {
    hd_box boxes[] = {{{-3, 7, -5}, {3, 13, 5}}, {{-1, 20, 0}, {1, 21, 2}}};
    hd_cylinder trunks[] = {{{0, 10, -5}, 3, 10}, {{0}, 0, 0}};
    oracle *truth =
        oracle_create(&(hd_world_desc){.objects = {.count = 2, .bounds = boxes, .trunks = trunks}},
                      DIAGONAL_RISING);
    screen grid = {lens_of(&north), 64, 64};
    float depths[64 * 64];
    sighting seen[2];
    ray line = ahead(0, 0);
    const bool tree_omitted[] = {true, false};
    for (uint32_t shown = 0; shown < 2; shown++) {
        oracle_omit(truth, shown ? tree_omitted : NULL);
        oracle_draft_depths(truth, &grid, depths);
        cr_assert_eq(oracle_sightings(truth, &grid, depths, seen), 1);
        cr_expect_eq(seen[0].object, shown);
        cr_expect(oracle_reaches(truth, &line, shown, 0));
        cr_expect_not(oracle_reaches(truth, &line, 1 - shown, 0));
    }
    oracle_destroy(truth);
}

// Past a million cells, the exact rays take the terrain by blocks and the draft ones as a grid.
Test(oracle, a_fine_terrain_stops_the_same_rays_as_the_part_of_it_in_view) {
    enum {
        SIDE = 1030,
        PART = 40,
        PIXELS = 50 * 50
    };
    static float heights[SIDE * SIDE];
    rng random = rng_seeded(3);
    // The eye is under the first rows, so that some rays rise through the ground. Past the part,
    // the ground lies below every ray.
    for (int i = 0; i < SIDE * SIDE; i++) {
        int row = i / SIDE;
        heights[i] = (float)rng_between(&random, -9, -5) + (row < 3 ? 10.0F : 0);
        if (row >= PART || i % SIDE >= PART) heights[i] = -1e4F;
    }
    hd_terrain whole = {.heights = heights,
                        .row_stride = sizeof(float[SIDE]),
                        .columns = SIDE,
                        .rows = SIDE,
                        .cell = {3, 2},
                        .origin = {-60, -2, 0}},
               part = whole;
    part.columns = part.rows = PART;
    oracle *fine = oracle_create(&(hd_world_desc){.terrain = whole}, DIAGONAL_RISING);
    oracle *small = oracle_create(&(hd_world_desc){.terrain = part}, DIAGONAL_RISING);
    screen grid = {lens_of(&north), 50, 50};
    float expected[PIXELS], exact[PIXELS], draft[PIXELS];
    uint32_t tiles[PIXELS];
    oracle_depths(small, &grid, expected, tiles);
    oracle_depths(fine, &grid, exact, tiles);
    oracle_draft_depths(fine, &grid, draft);
    int hits = 0, differing = 0;
    for (int i = 0; i < PIXELS; i++) {
        cr_assert_eq(exact[i], expected[i], "pixel %d", i);
        hits += !isinf(exact[i]);
        differing += draft[i] != exact[i] && !(fabsf(draft[i] - exact[i]) < 0.02F);
    }
    cr_expect(hits > PIXELS / 4 && differing <= 2, "%d hits, %d differ", hits, differing);
    oracle_destroy(fine);
    oracle_destroy(small);
}

// A triangle 10 m ahead, whose front faces the eye.
static const float facing_south[] = {-1, 10, 0, 1, 10, 0, 0, 10, 2};
static const hd_surface_desc gable = {
    .positions = facing_south, .vertex_count = 3, .triangle_count = 1};

// Also checks that the draft agrees.
static double stop_ahead(hd_world_desc desc) {
    oracle *truth = oracle_create(&desc, DIAGONAL_RISING);
    float draft;
    oracle_draft_depths(truth, &(screen){lens_of(&north), 1, 1}, &draft);
    oracle_destroy(truth);
    double exact = stop(desc, DIAGONAL_RISING, ahead(0, 0));
    cr_expect(isinf(exact) ? isinf(draft) : fabs(exact - draft) < 1e-4, "%g and %g", exact, draft);
    return exact;
}

Test(oracle, a_triangle_stops_a_ray_at_a_side_that_is_drawn) {
    hd_surface_desc surface = gable;
    const hd_world_desc desc = {.surfaces = &surface, .surface_count = 1};
    cr_expect_float_eq(stop_ahead(desc), 10, 1e-9);
    cr_expect_float_eq(stop(desc, DIAGONAL_RISING, ahead(0.049999, 0)), 10, 1e-9);
    cr_expect(isinf(stop(desc, DIAGONAL_RISING, ahead(0.050001, 0))));
    surface.clockwise = true;
    cr_expect(isinf(stop_ahead(desc)));
    surface.sides = HD_SIDES_BOTH;
    surface.origin[1] = 5;
    cr_expect_float_eq(stop_ahead(desc), 15, 1e-9);
    surface.triangle_sides = (uint8_t[]){HD_SIDES_NONE};
    cr_expect(isinf(stop_ahead(desc)));
}

Test(oracle, a_mirror_keeps_each_front_a_front) {
    hd_transform place = {{{-1, 0, 0, 0}, {0, 2, 0, 0}, {0, 0, 1, 0}}};
    const hd_world_desc desc = {.objects = {.count = 1, .transforms = &place},
                                .models = &(hd_model){.surfaces = &gable, .surface_count = 1},
                                .model_count = 1};
    cr_expect_float_eq(stop_ahead(desc), 20, 1e-9);
    place = (hd_transform){{{1, 0, 0, 0}, {0, -1, 0, 30}, {0, 0, 1, 0}}};
    cr_expect(isinf(stop_ahead(desc)), "a mirror in y turns it away");
    place.rows[1][1] = 0;
    cr_expect_float_eq(stop_ahead(desc), 30, 1e-9, "flat");
}

Test(oracle, a_weld_closes_a_gap_between_triangles_and_grows_no_silhouette) {
    // Two triangles that meet at one corner, which lies 0.2 mm to the left of the ray.
    float corners[] = {-2e-4F, 10, 1, -1, 10, 2, -1, 10, 1, -2e-4F, 10, 1, -1, 10, 1, -1, 10, 0};
    const hd_surface_desc pair = {
        .positions = corners, .vertex_count = 6, .triangle_count = 2, .sides = HD_SIDES_BOTH};
    const hd_world_desc desc = {
        .objects = {.count = 1, .bounds = &(hd_box){{-1, 20, 0}, {1, 21, 2}}},
        .surfaces = &pair,
        .surface_count = 1};
    const ray line = ahead(0, 0);
    for (int across = 0; across < 2; across++) {
        for (int k = 9; across && k < 18; k += 3) corners[k] *= -1;
        oracle *truth = oracle_create(&desc, DIAGONAL_RISING);
        cr_expect(oracle_reaches(truth, &line, 0, 0));
        cr_expect_eq(oracle_reaches(truth, &line, 0, 0.001), !across);
        oracle_destroy(truth);
    }
}
