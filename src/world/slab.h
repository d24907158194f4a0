// Large pages for the tiles that a large world is made or loaded with.
//
// Small pages cost a fault each when they are first written, which is most of the time that a load
// takes, and more in a virtual machine. A slab stands in only for the C library's allocator, and
// only on Linux. A user's allocator chooses its own pages.
#ifndef HD_WORLD_SLAB_H
#define HD_WORLD_SLAB_H

#include <hulldown/base.h>

typedef struct hd_slab {
    hd_allocator allocator; // safe on any thread; falls back on the C library once the slab is full
    char *start;            // null if there is no slab
    size_t size;
    size_t used;
    bool closing; // set before releasing every block, so that pages go back all at once
} hd_slab;

// Sets `allocator`, to a slab of about `size` bytes or else to `fallback`. Only the part that is
// used takes memory, so the size may be generous. `slab` must not move afterwards.
void hd_slab_open(hd_slab *slab, const hd_allocator *fallback, uint64_t size);

// Call it once every block has been released.
void hd_slab_close(hd_slab *slab);

#endif
