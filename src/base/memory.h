// Allocation through the user's allocator.
#ifndef HD_BASE_MEMORY_H
#define HD_BASE_MEMORY_H

#include <hulldown/base.h>

enum {
    HD_CACHE_LINE = 64
};

// Room for `count` items of `size` bytes, aligned to a cache line and not cleared. Null if the
// allocator fails or the product overflows, and never for a count of zero.
void *hd_allocate(const hd_allocator *allocator, size_t count, size_t size);

// The same, cleared to zero.
void *hd_allocate_zeroed(const hd_allocator *allocator, size_t count, size_t size);

// Frees a block from either. Null is fine.
void hd_release(const hd_allocator *allocator, void *block);

// The bytes that a block took from the allocator. Zero for null.
size_t hd_block_size(const void *block);

// The same for a block of `bytes` that is not at hand.
size_t hd_allocation_size(const hd_allocator *allocator, size_t bytes);

// Asks for a cache line. It is a macro, since a compiler may drop a call to a function that does no
// more than this.
#ifdef __GNUC__
#define HD_PREFETCH(address) __builtin_prefetch(address)
#else
#define HD_PREFETCH(address) ((void)(address))
#endif

#define HD_NEW(allocator, type, count) ((type *)hd_allocate(allocator, count, sizeof(type)))
#define HD_NEW_ZEROED(allocator, type, count)                                                      \
    ((type *)hd_allocate_zeroed(allocator, count, sizeof(type)))

#endif
