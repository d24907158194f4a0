// Large pages for the tiles that a large world is made or loaded with.
//
// Small pages cost a fault each when they are first written, which is most of the time that a load
// takes, and more in a virtual machine. An arena stands in only for the C library's allocator, and
// only on Linux. A user's allocator chooses its own pages.
#ifndef HD_WORLD_HUGE_PAGE_ARENA_H
#define HD_WORLD_HUGE_PAGE_ARENA_H

#include <hulldown/base.h>

typedef struct hd_huge_page_arena {
    hd_allocator
        allocator; // safe on any thread; falls back on the C library once the arena is full
    char *start;   // null if there is no arena
    size_t size;
    size_t used;
    bool closing; // set before releasing every block, so that pages go back all at once
} hd_huge_page_arena;

// Sets `allocator`, to an arena of about `size` bytes or else to `fallback`. Only the part that is
// used takes memory, so the size may be generous. `arena` must not move afterwards.
void hd_huge_page_arena_open(hd_huge_page_arena *arena, const hd_allocator *fallback,
                             uint64_t size);

// Sends later blocks to the C library. A fresh large page takes milliseconds to clear, which a
// build can spare and a call between frames cannot.
static inline void hd_huge_page_arena_seal(hd_huge_page_arena *arena) {
    arena->used = arena->size;
}

// Call it once every block has been released.
void hd_huge_page_arena_close(hd_huge_page_arena *arena);

#endif
