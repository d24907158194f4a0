// Whatever is within a world's capacity attaches, however its tiles were made.
#include "checks.h"

#include <stdlib.h>

enum {
    ACROSS = 16,
    TILES = ACROSS * ACROSS,
    CELLS = 8,
    SIDE = ACROSS * CELLS + 1,
    KINDS = 6,
    COUNT = 9000 // enough to be parted into populations
};

static const float level[SIDE * SIDE];

static hd_terrain grid_with(const float *heights) {
    return (hd_terrain){
        .heights = heights, .columns = SIDE, .rows = SIDE, .cell = {8, 8}, .tile_cells = CELLS};
}

// Each kind has its own size, so each tile has a share in a tree of every kind.
static hd_world *baked_world(rng *random, hd_box boxes[COUNT]) {
    static uint16_t kinds[COUNT];
    for (uint32_t i = 0; i < COUNT; i++) {
        kinds[i] = (uint16_t)(i % KINDS);
        double x = rng_below(random, 1000), y = rng_below(random, 1000);
        double size = 0.25 * (1 << kinds[i]);
        boxes[i] = (hd_box){{x, y, 0}, {x + size, y + size, size}};
    }
    return must_create(&(hd_world_desc){
        .terrain = grid_with(level), .objects = {.count = COUNT, .bounds = boxes, .kinds = kinds}});
}

static void attach_shuffled(hd_world *world, hd_tile **tiles, uint32_t count, rng *random) {
    for (uint32_t left = count; left > 0; left--) {
        uint32_t pick = rng_below(random, left);
        REQUIRE(hd_world_attach(world, tiles[pick]) == HD_OK);
        REQUIRE(world->tree_count <= world->tree_capacity);
        tiles[pick] = tiles[left - 1];
    }
    check_world(world);
}

Test(capacity, saved_tiles_of_many_kinds_fill_a_world_of_just_their_size) {
    static hd_box boxes[COUNT];
    rng random = rng_seeded(63);
    hd_world *baked = baked_world(&random, boxes);
    hd_world *world = must_create(&(hd_world_desc){.terrain = grid_with(NULL),
                                                   .capacity = {.objects = COUNT, .tiles = TILES}});
    hd_tile *tiles[TILES];
    uint32_t shares = 0;
    for (uint32_t i = 0; i < TILES; i++) {
        const hd_tile *tile = hd_world_tile(baked, i % ACROSS, i / ACROSS);
        shares += tile->share_count;
        saved file = save_tile(tile);
        const hd_load_desc desc = {.memory = file.bytes, .memory_size = file.size};
        REQUIRE(hd_tile_load(world, &desc, &tiles[i]) == HD_OK);
        free(file.bytes);
    }
    cr_assert_gt(shares, world->tree_capacity, "the files must hold more trees than would fit");
    attach_shuffled(world, tiles, TILES, &random);

    cr_assert_eq(hd_world_describe(world).objects, COUNT);
    hd_box *stored = visited_boxes(world, COUNT);
    for (uint32_t id = 0; id < COUNT; id++) {
        found_slot at = find_slot(world, id);
        REQUIRE(hd_slot_kind(at.objects, at.slot) == id % KINDS);
        REQUIRE(hd_box_holds(&stored[id], &boxes[id]));
        REQUIRE(hd_box_diagonal(&stored[id]) < hd_box_diagonal(&boxes[id]) + 0.2);
    }
    free(stored);
    hd_world_destroy(world);
    hd_world_destroy(baked);
}

// Edits leave each tile with several trees of one object, and it is away during the later edits.
Test(capacity, tiles_that_edits_have_cut_finely_can_all_return) {
    enum {
        EACH = 128,
        MANY_KINDS = 12
    };
    hd_world *world = must_create(&(hd_world_desc){.terrain = grid_with(NULL),
                                                   .capacity = {.objects = 8192, .tiles = TILES}});
    static hd_box boxes[MANY_KINDS * EACH];
    uint16_t kinds[MANY_KINDS * EACH];
    uint32_t ids[MANY_KINDS * EACH];
    for (uint32_t i = 0; i < MANY_KINDS * EACH; i++) {
        kinds[i] = (uint16_t)(i % MANY_KINDS);
        double size = 0.01 * (1 << kinds[i]);
        boxes[i] = (hd_box){{i, 0, 0}, {i + size, size, size}};
        ids[i] = i;
    }
    hd_tile *tiles[TILES / 2];
    const hd_tile_desc desc = {
        .objects = {.count = MANY_KINDS * EACH, .bounds = boxes, .kinds = kinds, .ids = ids}};
    const hd_object_edit thinning = {.removed = ids + MANY_KINDS,
                                     .removed_count = MANY_KINDS * (EACH - 1)};
    for (uint32_t i = 0; i < TILES / 2; i++) {
        REQUIRE(hd_tile_create(world, &desc, &tiles[i]) == HD_OK);
        REQUIRE(hd_world_attach(world, tiles[i]) == HD_OK);
        REQUIRE(hd_world_edit_objects(world, &thinning) == HD_OK);
        REQUIRE(hd_world_detach(world, tiles[i]) == HD_OK);
        REQUIRE(tiles[i]->share_count == MANY_KINDS);
    }
    rng random = rng_seeded(64);
    attach_shuffled(world, tiles, TILES / 2, &random);
    cr_assert_eq(world->detached_surplus, 0);
    hd_world_destroy(world);
}
