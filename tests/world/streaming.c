// Tiles that come and go.
#include "checks.h"

#include "support/counting_allocator.h"

enum {
    ACROSS = 20,
    TILES = ACROSS * ACROSS
};

static const float level[9 * 9];

static hd_world *streamed_world(hd_capacity capacity, allocations *counts) {
    return must_create(&(hd_world_desc){
        .terrain =
            {.columns = 8 * ACROSS + 1, .rows = 8 * ACROSS + 1, .cell = {10, 10}, .tile_cells = 8},
        .capacity = capacity,
        .allocator = counts ? counting_allocator(counts) : (hd_allocator){0}});
}

// It has one tree, whose id is the tile's number. Every seventh has no ground.
static hd_tile *make_tile(const hd_world *world, uint32_t number) {
    uint32_t column = number % ACROSS;
    uint32_t row = number / ACROSS;
    const hd_cylinder trunk = {{80.0 * column + 40, 80.0 * row + 40, 0}, 0.1 + number / 1000.0, 5};
    const hd_sphere crown = {{trunk.base[0], trunk.base[1], 5}, 5};
    const hd_tile_desc desc = {
        .column = column,
        .row = row,
        .heights = number % 7 == 6 ? NULL : level,
        .objects = {.count = 1, .spheres = &crown, .trunks = &trunk, .ids = &number}};
    hd_tile *tile;
    REQUIRE(hd_tile_create(world, &desc, &tile) == HD_OK);
    return tile;
}

static void require_same_shape(const hd_top_node *a, const hd_top_node *b) {
    REQUIRE(a->count == b->count && a->leaves == b->leaves);
    cr_assert_arr_eq(a->corner, b->corner, sizeof a->corner);
    for (uint32_t lane = 0; lane < a->count; lane++) {
        if (!(a->leaves >> lane & 1)) require_same_shape(a->child[lane].node, b->child[lane].node);
    }
}

Test(streaming, a_world_depends_on_its_tiles_and_not_on_the_order_they_came_in) {
    allocations counts = {0};
    hd_world *world = streamed_world((hd_capacity){0}, &counts);
    hd_tile *tiles[TILES];
    for (uint32_t i = 0; i < TILES; i++) tiles[i] = make_tile(world, i);
    size_t calls = counts.calls;
    rng random = rng_seeded(60);
    for (int step = 0; step < 1500; step++) {
        uint32_t i = rng_below(&random, TILES);
        REQUIRE((tiles[i]->attached ? hd_world_detach : hd_world_attach)(world, tiles[i]) == HD_OK);
        REQUIRE((hd_world_enable(world, i, true) == HD_OK) == tiles[i]->attached);
        if (step < 100 || step % 50 == 0) check_world(world);
    }
    cr_assert_eq(counts.calls, calls, "attaching and detaching allocate nothing");

    hd_world *fresh = streamed_world((hd_capacity){0}, NULL);
    for (uint32_t i = 0; i < TILES; i++) {
        if (tiles[i]->attached) REQUIRE(hd_world_attach(fresh, make_tile(fresh, i)) == HD_OK);
        hd_tile_destroy(tiles[i]); // does nothing to one that is attached
    }
    cr_assert(same_bytes(save_world(world), save_world(fresh)));
    require_same_shape(&world->top_tree.root, &fresh->top_tree.root);
    cr_assert_eq(hd_world_describe(world).bytes, counts.live_bytes);
    hd_world_destroy(world);
    hd_world_destroy(fresh);
    cr_assert_eq(counts.live_bytes, 0);
}

Test(streaming, patches_built_alone_hold_the_terrain_and_a_missing_one_reads_as_nan) {
    world_fixture *land = world_fixture_create(61, 1, 0);
    hd_terrain grid = land->desc.terrain;
    grid.heights = NULL;
    grid.holes = NULL;
    hd_world *world = must_create(&(hd_world_desc){.terrain = grid});
    cr_assert(world->limit.tiles == 4096 && world->limit.objects == 1 << 22);
    for (uint32_t i = 1; i < 6; i++) {
        hd_tile_desc desc = world_fixture_patch(land, i % 3, i / 3);
        hd_tile *tile;
        cr_assert_eq(hd_tile_create(world, &desc, &tile), HD_OK);
        cr_assert_eq(hd_world_attach(world, tile), HD_OK);
        cr_assert_eq(hd_world_tile(world, i % 3, i / 3), tile);
    }
    cr_assert(!hd_world_tile(world, 0, 0) && !hd_world_tile(world, 3, 0));
    float heights[FIXTURE_ROWS][FIXTURE_COLUMNS];
    hd_world_read_heights(world, heights[0]);
    for (int i = 0; i < 64; i++) land->heights[i / 8][i % 8] = NAN;
    cr_assert_arr_eq(heights, land->heights, sizeof heights);
    hd_world_destroy(world);
    world_fixture_destroy(land);
}

Test(streaming, a_tile_from_the_first_build_can_leave_and_return) {
    world_fixture *land = world_fixture_create(62, 200, 0);
    hd_world *world = must_create(&land->desc);
    saved before = save_world(world);
    hd_tile *tile = hd_world_tile(world, 1, 0);
    uint32_t id = 0;
    while (find_slot(world, id).tile != tile) id++;
    cr_assert_eq(hd_world_detach(world, tile), HD_OK);
    check_world(world);
    cr_assert_eq(hd_world_enable(world, id, false), HD_ERROR_NOT_FOUND);
    cr_assert_eq(count_visited(world), 600 - tile->object_count);
    cr_assert_eq(hd_world_attach(world, tile), HD_OK);
    cr_assert_eq(hd_world_enable(world, id, true), HD_OK);
    cr_assert(same_bytes(before, save_world(world)));

    cr_assert_eq(hd_world_detach(world, tile), HD_OK);
    hd_tile_destroy(tile);
    uint32_t found = 0;
    for (id = 0; id < 600; id++) found += hd_world_enable(world, id, true) == HD_OK;
    cr_assert_eq(found, hd_world_describe(world).objects);
    hd_world_destroy(world);
    world_fixture_destroy(land);
}

Test(streaming, each_misuse_is_named_and_changes_nothing) {
    hd_world *world = streamed_world((hd_capacity){.tiles = 2, .objects = 1}, NULL);
    hd_world *other = streamed_world((hd_capacity){0}, NULL);
    const hd_error *error = hd_world_error(world);
    hd_tile *tiles[] = {make_tile(world, 0),
                        make_tile(world, 0),
                        make_tile(world, 1),
                        make_tile(other, 2),
                        NULL,
                        NULL,
                        NULL};
    float step[9 * 9] = {1};
    cr_assert_eq(hd_tile_create(world, &(hd_tile_desc){1, 1, .heights = step}, &tiles[4]), HD_OK);
    for (int i = 5; i < 7; i++)
        cr_assert_eq(hd_tile_create(world, &(hd_tile_desc){0}, &tiles[i]), HD_OK);

    cr_assert_eq(hd_world_attach(world, tiles[0]), HD_OK);
    expect_refusal(hd_world_attach(world, tiles[0]), error, HD_ERROR_ARGUMENT, "already attached");
    expect_refusal(hd_world_attach(world, tiles[1]), error, HD_ERROR_ARGUMENT,
                   "already has a tile");
    expect_refusal(hd_world_attach(world, tiles[2]), error, HD_ERROR_LIMIT, "capacity.objects");
    expect_refusal(hd_world_attach(world, tiles[3]), error, HD_ERROR_ARGUMENT, "another world");
    expect_refusal(hd_world_attach(world, tiles[4]), error, HD_ERROR_ARGUMENT, "column 8, row 8");
    expect_refusal(hd_world_attach(world, NULL), error, HD_ERROR_ARGUMENT, "tile is null");
    expect_refusal(hd_world_detach(world, tiles[1]), error, HD_ERROR_NOT_FOUND, "not attached");
    cr_assert_eq(hd_world_attach(world, tiles[5]), HD_OK);
    expect_refusal(hd_world_attach(world, tiles[6]), error, HD_ERROR_LIMIT, "capacity.tiles");
    check_world(world);
    for (int i = 0; i < 7; i++) hd_tile_destroy(tiles[i]);
    hd_world_destroy(world);
    hd_world_destroy(other);
}

Test(streaming, a_bad_tile_descriptor_is_named) {
    hd_world *world = streamed_world((hd_capacity){0}, NULL);
    const float spike[9 * 9] = {[10] = -INFINITY};
    const struct {
        hd_tile_desc desc;
        const char *words;
    } cases[] = {
        {{.column = ACROSS, .heights = level}, "20 x 20 tiles"},
        {{.column = 2, .heights = spike}, "column 17, row 1"},
        {{.heights = level, .row_stride = 8}, "row_stride"},
        {{.holes = (bool[64]){0}}, "holes"},
        {{.objects = {.count = 1, .spheres = &(hd_sphere){{0}, -1}}}, "objects.spheres[0]"},
        {{.brush_count = 1}, "brushes is null"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hd_error error;
        hd_tile_desc desc = cases[i].desc;
        desc.error = &error;
        hd_tile *tile;
        expect_refusal(hd_tile_create(world, &desc, &tile), &error, HD_ERROR_ARGUMENT,
                       cases[i].words);
        cr_assert_null(tile);
    }
    hd_world_destroy(world);
}
