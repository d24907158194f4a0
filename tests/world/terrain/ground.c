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
                                .tile_cells = 8U << rng_below(random, 4)};
    scatter(random, land.heights, land.holes, MOST_SIDE * MOST_SIDE, 10U << rng_below(random, 12));
    return &land;
}

// One grid line of a patch, read from the user's own array.
typedef struct real_line {
    const hd_terrain *terrain;
    int axis;
    uint32_t across, first;
} real_line;

static bool is_inside(real_line line, uint32_t along) {
    uint32_t x = line.axis ? line.first + along : line.across;
    uint32_t y = line.axis ? line.across : line.first + along;
    return x < line.terrain->columns && y < line.terrain->rows;
}

static double real_height(real_line line, uint32_t along) {
    if (!is_inside(line, along)) return NAN;
    uint32_t x = line.axis ? line.first + along : line.across;
    uint32_t y = line.axis ? line.across : line.first + along;
    return line.terrain->heights[y * line.terrain->columns + x];
}

static bool should_be_missing(real_line line, uint32_t at, uint32_t step) {
    uint32_t spread = step == 1 ? 0 : step;
    bool missing = !is_inside(line, at);
    for (uint32_t k = at > spread ? at - spread : 0; k <= at + spread; k++) {
        missing |=
            k <= line.terrain->tile_cells && is_inside(line, k) && isnan(real_height(line, k));
    }
    return missing;
}

static void check_line(real_line line, const float *ends, uint32_t step, float sag) {
    uint32_t count = line.terrain->tile_cells / step;
    for (uint32_t end = 0; end <= count; end++) {
        REQUIRE(!isnan(ends[end]) == !should_be_missing(line, end * step, step));
        if (isnan(ends[end])) continue;
        REQUIRE(step == 1 ? ends[end] == real_height(line, end)
                          : ends[end] <= real_height(line, end * step));
        if (end == count || isnan(ends[end + 1])) continue;
        for (uint32_t k = 0; k <= step; k++) {
            double piece = ends[end] + ((double)ends[end + 1] - ends[end]) * k / step;
            double gap = real_height(line, end * step + k) - piece;
            REQUIRE(gap >= 0 && gap <= sag);
        }
    }
}

static void check_lines(const hd_terrain *terrain, const hd_ground *ground) {
    const uint32_t first[2] = {ground->column * terrain->tile_cells,
                               ground->row * terrain->tile_cells};
    for (int axis = 0; axis < 2; axis++) {
        for (uint32_t level = 0; 1U << level <= terrain->tile_cells; level++) {
            const hd_ground_lines *lines = &ground->lines[axis][level];
            uint32_t side = (terrain->tile_cells >> level) + 1;
            for (uint32_t i = 0; i < side; i++) {
                real_line line = {terrain, axis, first[axis] + (i << level), first[1 - axis]};
                check_line(line, lines->heights + i * side, 1U << level, lines->sag);
            }
        }
    }
}

static bool some_part_holds(const hd_tile *tile, const hd_box *box) {
    const hd_ground *ground = tile->ground;
    for (uint32_t part = 0; part < ground->packet_count * HD_WIDTH; part++) {
        const hd_packet *packet = &ground->packets[part / HD_WIDTH];
        if (part - packet->first >= packet->count) break;
        hd_box outer = hd_box_in_world(tile->origin, &ground->grid,
                                       hd_lane_box(&packet->boxes, part % HD_WIDTH));
        if (hd_box_holds(&outer, box)) return true;
    }
    return false;
}

// Gives whether the cell is a hole. If it is solid, one of the tile's parts must hold it.
static bool check_cell(const hd_terrain *terrain, const hd_tile *tile, uint32_t x, uint32_t y) {
    if (x + 1 >= terrain->columns || y + 1 >= terrain->rows) return false;
    bool hole = terrain->holes[y * (terrain->columns - 1) + x];
    hd_box box = hd_no_box();
    for (uint32_t corner = 0; corner < 4; corner++) {
        uint32_t column = x + corner % 2;
        uint32_t row = y + corner / 2;
        double height = terrain->heights[row * terrain->columns + column];
        hole |= isnan(height);
        hd_box_take(&box, (double[]){terrain->origin[0] + column * terrain->cell[0],
                                     terrain->origin[1] + row * terrain->cell[1],
                                     terrain->origin[2] + height});
    }
    REQUIRE(hole || some_part_holds(tile, &box));
    return hole;
}

static void check_terrain(const hd_terrain *terrain, const hd_world *world) {
    check_world(world);
    uint32_t side = terrain->tile_cells;
    for (uint32_t i = 0; i < world->tile_count; i++) {
        const hd_ground *ground = world->tiles[i]->ground;
        check_lines(terrain, ground);
        bool any = false;
        for (uint32_t cell = 0; cell < side * side; cell++) {
            uint32_t x = cell % side;
            uint32_t y = cell / side;
            bool hole = check_cell(terrain, world->tiles[i], ground->column * side + x,
                                   ground->row * side + y);
            REQUIRE(hd_bit(&ground->open[0][x], y) == hole &&
                    hd_bit(&ground->open[1][y], x) == hole);
            any |= hole;
        }
        REQUIRE(ground->has_holes == any);
    }
    static float heights[MOST_SIDE * MOST_SIDE];
    hd_world_read_heights(world, heights);
    REQUIRE(memcmp((void *)heights, (void *)terrain->heights,
                   sizeof(float) * terrain->columns * terrain->rows) == 0);
}

Test(ground, lines_holes_and_parts_match_any_terrain) {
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
    const float *ends = world->tiles[0]->ground->lines[1][2].heights;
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
    const hd_ground *ground = world->tiles[0]->ground;
    cr_assert(ground->packet_count == 0 && ground->lowest > ground->highest && ground->has_holes);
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
