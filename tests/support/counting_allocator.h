// An allocator that counts its calls and bytes, and can be told to fail one call.
#ifndef HD_TESTS_COUNTING_ALLOCATOR_H
#define HD_TESTS_COUNTING_ALLOCATOR_H

#include <hulldown/base.h>

#include <stdatomic.h>
#include <stdlib.h>

typedef struct allocations {
    atomic_size_t calls;
    atomic_size_t live_bytes;
    size_t failing_call; // counted from 1; zero for none
} allocations;

static inline void *counted_allocate(void *context, size_t size, size_t alignment) {
    allocations *counts = context;
    if (++counts->calls == counts->failing_call) return NULL;
    counts->live_bytes += size;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static inline void counted_release(void *context, void *block, size_t size) {
    allocations *counts = context;
    counts->live_bytes -= size;
    free(block);
}

static inline hd_allocator counting_allocator(allocations *counts) {
    return (hd_allocator){counted_allocate, counted_release, counts};
}

#endif
