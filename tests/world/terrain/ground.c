// The terrain as tiles hold it, and edits to it.
#include "../checks.h"

#include "world/terrain/terrain.h"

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

// The same ground as floats, and as 16 bits with its rows flipped and padded.
typedef struct twins {
    field floats;
    hd_terrain shorts;
    uint16_t units[MOST_SIDE * (MOST_SIDE + 3)];
    bool holes[MOST_SIDE * MOST_SIDE];
} twins;

static twins *random_twins(rng *random) {
    static twins both;
    both.floats = *random_field(random);
    hd_terrain *terrain = &both.floats.terrain;
    terrain->heights = both.floats.heights;
    terrain->holes = both.floats.holes;
    uint32_t columns = hd_maxu(terrain->columns, 2), rows = terrain->rows;
    both.shorts = *terrain;
    both.shorts.heights = NULL;
    both.shorts.heights16 = both.units;
    both.shorts.holes = both.holes;
    both.shorts.height_scale = 0.03F;
    both.shorts.row_stride = (columns + 3) * sizeof(uint16_t);
    both.shorts.flip_rows = true;
    for (uint32_t i = 0; i < columns * rows; i++) {
        uint32_t x = i % columns, y = i / columns, units = rng_below(random, UINT16_MAX + 1);
        both.units[(rows - 1 - y) * (columns + 3) + x] = (uint16_t)units;
        both.floats.heights[i] = (float)units * 0.03F;
        if (x + 1 < columns && y + 1 < rows)
            both.holes[(rows - 2 - y) * (columns - 1) + x] = terrain->holes[y * (columns - 1) + x];
    }
    return &both;
}

Test(ground, sixteen_bits_in_flipped_rows_are_built_edited_and_saved_as_the_same_ground) {
    rng random = rng_seeded(53);
    for (int trial = 0; trial < 12; trial++) {
        twins *both = random_twins(&random);
        hd_world *world = must_create(&(hd_world_desc){.terrain = both->shorts, .jobs.threads = 1});
        check_terrain(&both->floats.terrain, world);

        hd_terrain_edit edit = {0, 0, 1, 2, .heights16 = (uint16_t[]){7, 9}, .flip_rows = true};
        REQUIRE(hd_world_edit_terrain(world, &edit) == HD_OK);
        both->floats.heights[0] = 9 * 0.03F;
        both->floats.heights[both->shorts.columns] = 7 * 0.03F;
        saved file = save_world(world);
        hd_world *loaded;
        REQUIRE(hd_world_load(&(hd_load_desc){.memory = file.bytes, .memory_size = file.size},
                              &loaded) == HD_OK);
        check_terrain(&both->floats.terrain, loaded);
        REQUIRE(hd_world_describe(loaded).terrain.height_scale == 0.03F);
        free(file.bytes);
        hd_world_destroy(loaded);
        hd_world_destroy(world);
    }
}

Test(ground, samples_of_the_wrong_type_are_refused) {
    const uint16_t units[4] = {0};
    const float heights[4] = {0};
    hd_error error = {0};
    hd_world *world;
    hd_world_desc desc = {.terrain = {.heights16 = units, .columns = 2, .rows = 2, .cell = {1, 1}},
                          .error = &error};
    const float bad_scales[] = {0, -1, NAN, INFINITY, 1e5F};
    for (size_t i = 0; i < sizeof bad_scales / sizeof *bad_scales; i++) {
        desc.terrain.height_scale = bad_scales[i];
        expect_refusal(hd_world_create(&desc, &world), &error, HD_ERROR_ARGUMENT, "height_scale");
    }
    desc.terrain.height_scale = 1;
    desc.terrain.heights = heights;
    expect_refusal(hd_world_create(&desc, &world), &error, HD_ERROR_ARGUMENT, "both given");

    desc.terrain.heights = NULL;
    desc.terrain.heights16 = NULL;
    world = must_create(&desc);
    hd_tile *tile;
    expect_refusal(
        hd_tile_create(world, &(hd_tile_desc){.heights = heights, .error = &error}, &tile), &error,
        HD_ERROR_ARGUMENT, "give heights16");
    expect_refusal(hd_world_edit_terrain(world, &(hd_terrain_edit){0, 0, 2, 2, .heights = heights}),
                   hd_world_error(world), HD_ERROR_ARGUMENT, "give heights16");
    cr_assert_eq(hd_tile_create(world, &(hd_tile_desc){.heights16 = units}, &tile), HD_OK);
    cr_assert_eq(hd_world_attach(world, tile), HD_OK);
    hd_world_destroy(world);
}

// All of the pyramid that follows its pointers to the tiles.
static bool same_pyramid(const hd_world *a, const hd_world *b) {
    const char *from[2] = {(const char *)a->pyramid.solid_tiles,
                           (const char *)b->pyramid.solid_tiles};
    const hd_lines *last = &a->pyramid.lines[HD_LOWER_BOUND][1][a->pyramid.top_level];
    size_t size = (size_t)((const char *)(last->heights + last->count * last->samples) - from[0]);
    for (size_t at = 0; at < size; at += sizeof(float)) {
        float values[2];
        for (int i = 0; i < 2; i++) memcpy(&values[i], from[i] + at, sizeof(float));
        if (memcmp(from[0] + at, from[1] + at, sizeof(float)) != 0 &&
            !(isnan(values[0]) && isnan(values[1])))
            return false;
    }
    return true;
}

Test(ground, the_pyramid_depends_on_neither_the_order_of_tiles_nor_on_edits) {
    rng random = rng_seeded(54);
    for (int trial = 0; trial < 20; trial++) {
        field *land = random_field(&random);
        hd_world *world =
            must_create(&(hd_world_desc){.terrain = land->terrain, .jobs.threads = 1});
        edit_at_random(&random, land, world);
        hd_world *fresh =
            must_create(&(hd_world_desc){.terrain = land->terrain, .jobs.threads = 1});
        REQUIRE(same_pyramid(world, fresh));

        // Half the tiles leave one by one, and the rest are initial once they have been saved.
        uint32_t columns = world->terrain.tiles[0], count = hd_patch_count(&world->terrain);
        for (uint32_t i = 0; i < count / 2 + 1; i++) {
            uint32_t place = rng_below(&random, count);
            hd_tile *tile = hd_world_tile(world, place % columns, place / columns);
            if (!tile) continue;
            REQUIRE(hd_world_detach(world, tile) == HD_OK);
            if (rng_below(&random, 4) || hd_world_attach(world, tile) != HD_OK)
                hd_tile_destroy(tile);
        }
        saved file = save_world(world);
        hd_world *loaded;
        REQUIRE(hd_world_load(&(hd_load_desc){.memory = file.bytes, .memory_size = file.size},
                              &loaded) == HD_OK);
        REQUIRE(same_pyramid(world, loaded));
        free(file.bytes);
        hd_world_destroy(loaded);
        hd_world_destroy(fresh);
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
