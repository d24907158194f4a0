#include "checks.h"

#include "base/memory.h"
#include "support/counting_allocator.h"

#include <hulldown/edit.h>

Test(huge_page_arena, blocks_stay_whole_when_their_neighbours_go_and_when_it_is_full) {
    enum {
        BLOCKS = 24,
        SIZE = (1 << 20) + 100
    };
    hd_huge_page_arena arena;
    hd_huge_page_arena_open(&arena, &(hd_allocator){0}, 16 << 20);
    char *blocks[BLOCKS];
    for (int i = 0; i < BLOCKS; i++) {
        blocks[i] = HD_NEW(&arena.allocator, char, SIZE);
        REQUIRE(blocks[i] && (uintptr_t)blocks[i] % HD_CACHE_LINE == 0);
        memset(blocks[i], i + 1, SIZE);
    }
    for (int i = 0; i < BLOCKS; i += 2) hd_release(&arena.allocator, blocks[i]);
    for (int i = 1; i < BLOCKS; i += 2) {
        cr_assert(blocks[i][0] == i + 1 && blocks[i][SIZE - 1] == i + 1);
        cr_assert_geq(hd_block_size(blocks[i]), SIZE);
        hd_release(&arena.allocator, blocks[i]);
    }
    hd_huge_page_arena_close(&arena);
}

Test(huge_page_arena, never_stands_in_for_a_users_allocator) {
    allocations counts = {0};
    const hd_allocator own = counting_allocator(&counts);
    hd_huge_page_arena arena;
    hd_huge_page_arena_open(&arena, &own, 1 << 30);
    hd_release(&arena.allocator, HD_NEW(&arena.allocator, char, 100));
    cr_assert(counts.calls == 1 && counts.live_bytes == 0);
    hd_huge_page_arena_close(&arena);
}

// An edit that was the first to write to a large page would take milliseconds.
Test(huge_page_arena, gives_nothing_to_an_edit) {
    enum {
        SAMPLES = 2049
    };
    static const float level[SAMPLES * SAMPLES];
    const hd_world_desc desc = {
        .terrain = {.heights = level, .columns = SAMPLES, .rows = SAMPLES, .cell = {1, 1}}};
    hd_world *world;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    const uint32_t id = 7;
    const hd_object_edit edit = {
        .objects = {.count = 1, .bounds = &(hd_box){{1, 1, 0}, {2, 2, 1}}, .ids = &id}};
    cr_assert_eq(hd_world_edit_objects(world, &edit), HD_OK);
    const hd_tile *tile = hd_world_tile(world, 0, 0);
    const uintptr_t start = (uintptr_t)world->arena.start;
    cr_assert(!start || (uintptr_t)tile - start < world->arena.size);
    cr_assert(tile->share_count == 1 && (uintptr_t)tile->shares - start >= world->arena.size);
    hd_world_destroy(world);
}
