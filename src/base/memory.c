#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

// Lies just before each block, so that callers need not remember sizes.
typedef struct block_header {
    void *start;
    size_t size;
} block_header;

static const block_header *header_of(const void *block) {
    return (const block_header *)block - 1;
}

size_t hd_allocation_size(const hd_allocator *allocator, size_t bytes) {
    // malloc aligns less than a cache line, and MSVC has no aligned_alloc.
    return bytes + (allocator->allocate ? HD_CACHE_LINE : HD_CACHE_LINE + sizeof(block_header));
}

void *hd_allocate(const hd_allocator *allocator, size_t count, size_t size) {
    size_t extra = hd_allocation_size(allocator, 0);
    if (size != 0 && count > (SIZE_MAX / 2 - extra) / size) return NULL;
    size_t total = count * size + extra;
    char *start = allocator->allocate
                      ? allocator->allocate(allocator->context, total, HD_CACHE_LINE)
                      : malloc(total);
    if (!start) return NULL;

    char *block = start + extra - (uintptr_t)(start + extra) % HD_CACHE_LINE;
    ((block_header *)(void *)block)[-1] = (block_header){.start = start, .size = total};
    return block;
}

void *hd_allocate_zeroed(const hd_allocator *allocator, size_t count, size_t size) {
    void *block = hd_allocate(allocator, count, size);
    if (block) memset(block, 0, count * size);
    return block;
}

void hd_release(const hd_allocator *allocator, void *block) {
    if (!block) return;
    block_header header = *header_of(block);
    if (!allocator->allocate) {
        free(header.start);
    } else if (allocator->release) {
        allocator->release(allocator->context, header.start, header.size);
    }
}

size_t hd_block_size(const void *block) {
    return block ? header_of(block)->size : 0;
}
