// Working memory for many tasks of like size, which each take over from one that has finished.
//
// The C library gives large blocks back to the system as they are freed. The next task then pays a
// fault for every page, which can take longer than all its work.
#ifndef HD_BASE_SCRATCH_H
#define HD_BASE_SCRATCH_H

#include "base/lock.h"

#include <hulldown/base.h>

typedef struct hd_scratch {
    hd_allocator allocator; // for one task on one thread; falls back on `source` when it is full
    const hd_allocator *source;
    char *block;
    size_t size;
    size_t asked; // by the last task to have it, in all
    struct hd_scratch *next;
} hd_scratch;

// Set `source` and leave the rest zero. It holds a scratch for each task that has run at once.
typedef struct hd_scratch_pool {
    const hd_allocator *source;
    hd_scratch *idle;
    hd_lock lock;
} hd_scratch_pool;

// Safe on any thread. Null for lack of memory.
hd_scratch *hd_scratch_borrow(hd_scratch_pool *pool);

// Safe on any thread. Every block from `scratch` must have been released.
void hd_scratch_return(hd_scratch_pool *pool, hd_scratch *scratch);

// Call it once every scratch has been returned.
void hd_scratch_pool_release(hd_scratch_pool *pool);

#endif
