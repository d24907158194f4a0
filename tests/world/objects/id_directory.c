// Calls between frames, while a loader that has lost its core holds the id directory. A call that
// waited for it would never return.
#include "../checks.h"

#include "support/counting_allocator.h"

enum {
    EACH = 300,
    TILES = 4
};

// Even tiles have ids that lie together, and odd ones have ids like hashes.
static uint32_t id_of(uint32_t tile, uint32_t object) {
    uint32_t number = tile * EACH + object;
    return tile % 2 ? number * 2654435761U | 1U << 30 : number;
}

static hd_tile *attach_tile(hd_world *world, uint32_t number) {
    hd_box boxes[EACH];
    uint32_t ids[EACH];
    for (uint32_t i = 0; i < EACH; i++) {
        boxes[i] = (hd_box){{i, number, 0}, {i + 1, number + 1, 1}};
        ids[i] = id_of(number, i);
    }
    hd_tile *tile;
    const hd_tile_desc desc = {.objects = {.count = EACH, .bounds = boxes, .ids = ids}};
    REQUIRE(hd_tile_create(world, &desc, &tile) == HD_OK);
    REQUIRE(hd_world_attach(world, tile) == HD_OK);
    return tile;
}

static void hold_shards(hd_world *world, uint32_t every, bool held) {
    for (uint32_t i = 0; i < HD_ID_SHARDS; i += every) {
        (held ? hd_lock_take : hd_lock_drop)(&world->directory.shards[i].lock);
    }
}

static void count_visit(void *context, hd_object_tree *objects, uint32_t slot) {
    (void)objects;
    (void)slot;
    ++*(uint32_t *)context;
}

// The tiles from `first_tile` are attached, and have their objects from `first_object`.
static void require_ids(const hd_world *world, uint32_t first_tile, uint32_t first_object) {
    for (uint32_t i = 0; i < TILES * EACH; i++) {
        uint32_t visits = 0;
        hd_world_visit_id(world, id_of(i / EACH, i % EACH), count_visit, &visits);
        REQUIRE(visits == (i / EACH >= first_tile && i % EACH >= first_object));
    }
}

// Half of each tile goes, so its tree is built again.
static void remove_halves(hd_world *world) {
    uint32_t removed[TILES * EACH / 2];
    for (uint32_t i = 0; i < TILES * EACH / 2; i++) removed[i] = id_of(i % TILES, i / TILES);
    const hd_object_edit edit = {.removed = removed, .removed_count = TILES * EACH / 2};
    REQUIRE(hd_world_edit_objects(world, &edit) == HD_OK);
}

Test(id_directory, no_call_between_frames_waits_for_a_loader, .timeout = 120) {
    const uint32_t spacings[] = {1, 3, HD_ID_SHARDS};
    for (int round = 0; round < 6; round++) {
        allocations counts = {0};
        hd_world *world = must_create(&(hd_world_desc){.capacity = {.objects = 2000, .tiles = 8},
                                                       .allocator = counting_allocator(&counts)});
        hd_tile *tiles[TILES];
        for (uint32_t i = 0; i < TILES; i++) tiles[i] = attach_tile(world, i);

        hold_shards(world, spacings[round / 2], true);
        require_ids(world, 0, 0);
        cr_assert_eq(hd_world_describe(world).bytes, counts.live_bytes);
        remove_halves(world);
        cr_assert(round >= 4 ||
                  (world->directory.partly_entered && world->directory.partly_struck));
        require_ids(world, 0, EACH / 2);
        for (uint32_t i = 0; i < 2; i++) REQUIRE(hd_world_detach(world, tiles[i]) == HD_OK);
        require_ids(world, 2, EACH / 2);
        REQUIRE(hd_world_attach(world, tiles[1]) == HD_OK);
        hd_tile_destroy(tiles[0]);
        require_ids(world, 1, EACH / 2);
        hold_shards(world, spacings[round / 2], false);

        // Either the next edit and the next tile to go catch up, or the world's end does.
        if (round % 2) {
            const uint32_t one = id_of(1, EACH - 1);
            const hd_object_edit edit = {.removed = &one, .removed_count = 1};
            REQUIRE(hd_world_edit_objects(world, &edit) == HD_OK);
            REQUIRE(hd_world_detach(world, tiles[1]) == HD_OK);
            hd_tile_destroy(tiles[1]);
            cr_assert(!world->directory.partly_entered && !world->directory.partly_struck);
            require_ids(world, 2, EACH / 2);
            cr_assert_eq(hd_world_describe(world).bytes, counts.live_bytes);
        }
        hd_world_destroy(world);
        cr_assert_eq(counts.live_bytes, 0);
    }
}
