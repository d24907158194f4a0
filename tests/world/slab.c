#include "checks.h"

#include "base/memory.h"
#include "support/counting_allocator.h"

Test(slab, blocks_stay_whole_when_their_neighbours_go_and_when_it_is_full) {
    enum {
        BLOCKS = 24,
        SIZE = (1 << 20) + 100
    };
    hd_slab slab;
    hd_slab_open(&slab, &(hd_allocator){0}, 16 << 20);
    char *blocks[BLOCKS];
    for (int i = 0; i < BLOCKS; i++) {
        blocks[i] = HD_NEW(&slab.allocator, char, SIZE);
        REQUIRE(blocks[i] && (uintptr_t)blocks[i] % HD_CACHE_LINE == 0);
        memset(blocks[i], i + 1, SIZE);
    }
    for (int i = 0; i < BLOCKS; i += 2) hd_release(&slab.allocator, blocks[i]);
    for (int i = 1; i < BLOCKS; i += 2) {
        cr_assert(blocks[i][0] == i + 1 && blocks[i][SIZE - 1] == i + 1);
        cr_assert_geq(hd_block_size(blocks[i]), SIZE);
        hd_release(&slab.allocator, blocks[i]);
    }
    hd_slab_close(&slab);
}

Test(slab, never_stands_in_for_a_users_allocator) {
    allocations counts = {0};
    const hd_allocator own = counting_allocator(&counts);
    hd_slab slab;
    hd_slab_open(&slab, &own, 1 << 30);
    hd_release(&slab.allocator, HD_NEW(&slab.allocator, char, 100));
    cr_assert(counts.calls == 1 && counts.live_bytes == 0);
    hd_slab_close(&slab);
}
