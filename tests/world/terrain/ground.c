// The terrain as tiles hold it, and edits to it.
#include "../checks.h"

#include "base/bits.h"

enum {
    MOST_SIDE = 100
};

typedef struct field {
    hd_terrain terrain;
    float heights[MOST_SIDE * MOST_SIDE];
    bool holes[MOST_SIDE * MOST_SIDE];
} field;

static void scatter(rng *random, float *heights, bool *holes, uint32_t count, uint32_t rarity) {
    for (uint32_t i = 0; i < count; i++) {
        heights[i] = rng_below(random, rarity) ? (float)rng_between(random, -30, 1500) : NAN;
        holes[i] = rng_below(random, rarity) == 0;
    }
}

static field *random_field(rng *random) {
    static field land;
    land.terrain = (hd_terrain){.heights = land.heights,
                                .holes = land.holes,
                                .columns = 2 + rng_below(random, MOST_SIDE - 1),
                                .rows = 2 + rng_below(random, MOST_SIDE - 1),
                                .cell = {7.5, 30},
                                .origin = {1e7, -3e6, 250},
                                .tile_cells = 8U << rng_below(random, 6)};
    scatter(random, land.heights, land.holes, MOST_SIDE * MOST_SIDE, 10U << rng_below(random, 12));
    return &land;
}

// NaN off the terrain. `along` picks a line of `axis`.
static double real_height(const hd_terrain *terrain, int axis, uint32_t along, uint32_t across) {
    uint32_t x = axis ? across : along, y = axis ? along : across;
    bool inside = x < terrain->columns && y < terrain->rows;
    return inside ? terrain->heights[y * terrain->columns + x] : NAN;
}

// Every piece with both its ends lies under the real line, and no end is lost without a cause.
static void check_lines(const hd_terrain *terrain, const hd_lines *lines, int axis, uint32_t level,
                        double sign) {
    uint32_t step = 1U << level, last = (axis ? terrain->columns : terrain->rows) - 1;
    for (uint32_t i = 0; i < lines->count * lines->samples; i++) {
        uint32_t line = i / lines->samples * step, at = i % lines->samples * step;
        const float *ends = &lines->heights[i];
        bool whole = true;
        for (uint32_t k = at > 2 * step ? at - 2 * step : 0; k <= at + 2 * step && k <= last; k++)
            whole &= !isnan(real_height(terrain, axis, line, k));
        REQUIRE(!whole || !isnan(ends[0]));
        if (at + step > last || isnan(ends[0] + ends[1])) continue;
        for (uint32_t k = 0; k <= step; k++) {
            double piece = ends[0] + ((double)ends[1] - ends[0]) * k / step;
            REQUIRE(piece <= sign * real_height(terrain, axis, line, at + k));
        }
    }
}

static void check_block(const hd_terrain *terrain, const hd_blocks *blocks, int axis,
                        uint32_t level, uint32_t index) {
    uint32_t side = 1U << level, flags = 0;
    double low = HD_NO_HEIGHT, high = -HD_NO_HEIGHT;
    for (uint32_t i = 0; i < side * side; i++) {
        uint32_t along = index / blocks->across * side + i / side;
        uint32_t across = index % blocks->across * side + i % side;
        uint32_t x = axis ? across : along, y = axis ? along : across, known = 0;
        if (x + 1 >= terrain->columns || y + 1 >= terrain->rows) continue;
        for (uint32_t corner = 0; corner < 4; corner++) {
            double height = real_height(terrain, 0, x + corner % 2, y + corner / 2);
            if (!isnan(height)) known++;
            low = fmin(low, height);
            high = fmax(high, height);
        }
        bool solid = known == 4 && !terrain->holes[y * (terrain->columns - 1) + x];
        if (known) flags |= solid ? HD_BLOCK_SOLID : HD_BLOCK_RIM;
    }
    REQUIRE(blocks->low[index] == low && blocks->high[index] == high);
    REQUIRE((blocks->flags[index] & flags) == flags);
    REQUIRE((blocks->flags[index] & HD_BLOCK_SOLID) == (flags & HD_BLOCK_SOLID));
    REQUIRE(!(blocks->flags[index] & HD_BLOCK_RIM) || (flags & HD_BLOCK_RIM));
}

static void check_terrain(const hd_terrain *terrain, const hd_world *world) {
    check_world(world);
    const hd_pyramid *pyramid = &world->pyramid;
    for (int axis = 0; axis < 2; axis++) {
        for (uint32_t level = 0; level <= pyramid->top_level; level++) {
            const hd_blocks *blocks = &pyramid->blocks[axis][level];
            for (uint32_t i = 0; i < blocks->along * blocks->across; i++)
                check_block(terrain, blocks, axis, level, i);
            check_lines(terrain, &pyramid->lines[HD_LOWER_BOUND][axis][level], axis, level, 1);
            check_lines(terrain, &pyramid->lines[HD_UPPER_BOUND][axis][level], axis, level, -1);
        }
    }
    static float heights[MOST_SIDE * MOST_SIDE];
    hd_world_read_heights(world, heights);
    REQUIRE(memcmp((void *)heights, (void *)terrain->heights,
                   sizeof(float) * terrain->columns * terrain->rows) == 0);
}

Test(ground, lines_and_blocks_match_any_terrain) {
    rng random = rng_seeded(50);
    for (int trial = 0; trial < 60; trial++) {
        const field *land = random_field(&random);
        hd_world *world =
            must_create(&(hd_world_desc){.terrain = land->terrain, .jobs.threads = 1});
        check_terrain(&land->terrain, world);
        hd_world_destroy(world);
    }
}

Test(ground, coarse_lines_follow_a_slope_and_dip_only_near_a_gully) {
    float heights[2][33];
    for (int i = 0; i < 66; i++) heights[i / 33][i % 33] = 100 + 2.5F * (float)(i % 33);
    heights[0][5] -= 40;
    hd_world *world = must_create(&(hd_world_desc){
        .terrain = {.heights = heights[0], .columns = 33, .rows = 2, .cell = {1, 1}}});
    const float *ends = world->pyramid.lines[HD_LOWER_BOUND][1][2].heights;
    cr_assert_float_eq(0.75 * ends[1] + 0.25 * ends[2], heights[0][5], 1e-3);
    for (int end = 0; end <= 8; end++) {
        if (end != 1 && end != 2) cr_assert_float_eq(ends[end], heights[0][4 * end], 1e-3);
    }
    hd_world_destroy(world);
}

Test(ground, a_terrain_with_no_sample_at_all_is_valid) {
    const float heights[] = {NAN, NAN, NAN, NAN};
    hd_world *world = must_create(
        &(hd_world_desc){.terrain = {.heights = heights, .columns = 2, .rows = 2, .cell = {1, 1}}});
    check_world(world);
    cr_assert_eq(hd_block_flags(&world->pyramid, world->pyramid.top_level, 0, 0), 0);
    hd_world_destroy(world);
}

static void edit_at_random(rng *random, field *land, hd_world *world) {
    static float heights[MOST_SIDE * MOST_SIDE];
    static bool holes[MOST_SIDE * MOST_SIDE];
    uint32_t across = land->terrain.columns;
    hd_terrain_edit edit = {.column = rng_below(random, across),
                            .row = rng_below(random, land->terrain.rows),
                            .heights = rng_below(random, 4) ? heights : NULL,
                            .row_stride = MOST_SIDE * sizeof(float),
                            .holes = rng_below(random, 2) ? holes : NULL};
    edit.columns = 1 + rng_below(random, across - edit.column);
    edit.rows = 1 + rng_below(random, land->terrain.rows - edit.row);
    scatter(random, heights, holes, MOST_SIDE * MOST_SIDE, 200);
    heights[0] += 3000;
    REQUIRE(hd_world_edit_terrain(world, &edit) == HD_OK);
    for (uint32_t i = 0; i < edit.columns * edit.rows; i++) {
        uint32_t x = i % edit.columns;
        uint32_t y = i / edit.columns;
        if (edit.heights)
            land->heights[(edit.row + y) * across + edit.column + x] = heights[y * MOST_SIDE + x];
        if (!edit.holes || x + 1 == edit.columns || y + 1 == edit.rows) continue;
        land->holes[(edit.row + y) * (across - 1) + edit.column + x] =
            holes[y * (edit.columns - 1) + x];
    }
}

Test(ground, edits_leave_what_a_fresh_build_would_hold) {
    rng random = rng_seeded(51);
    for (int trial = 0; trial < 20; trial++) {
        field *land = random_field(&random);
        hd_world *world =
            must_create(&(hd_world_desc){.terrain = land->terrain, .jobs.threads = 1});
        for (int edit = 0; edit < 4; edit++) {
            edit_at_random(&random, land, world);
            check_terrain(&land->terrain, world);
        }
        hd_world_destroy(world);
    }
}

Test(ground, a_bad_edit_changes_nothing) {
    world_fixture *land = world_fixture_create(52, 5, 0);
    hd_world *world = must_create(&land->desc);
    const hd_error *error = hd_world_error(world);
    saved before = save_world(world);
    hd_terrain_edit edit = {7, 7, 2, 2, .heights = (float[]){1, 2, 3, INFINITY}};
    expect_refusal(hd_world_edit_terrain(world, &edit), error, HD_ERROR_ARGUMENT,
                   "column 8, row 8");
    edit.row_stride = 4;
    expect_refusal(hd_world_edit_terrain(world, &edit), error, HD_ERROR_ARGUMENT, "row_stride");
    edit.column = UINT32_MAX;
    expect_refusal(hd_world_edit_terrain(world, &edit), error, HD_ERROR_ARGUMENT, "21 x 12");
    expect_refusal(hd_world_edit_terrain(world, NULL), error, HD_ERROR_ARGUMENT, "edit is null");
    cr_assert(same_bytes(before, save_world(world)));
    hd_world_destroy(world);
    world_fixture_destroy(land);
}
