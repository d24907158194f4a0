#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif

#include "world/slab.h"

#ifdef __linux__

#include "base/memory.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    // A smaller slab would save little time, and could waste much of its last large page.
    LEAST_SIZE = 16 << 20
};

static void *allocate(void *context, size_t size, size_t alignment) {
    (void)alignment; // a cache line at most
    hd_slab *slab = context;
    size_t whole_lines = (size + HD_CACHE_LINE - 1) / HD_CACHE_LINE * HD_CACHE_LINE;
    size_t used = __atomic_load_n(&slab->used, __ATOMIC_RELAXED);
    while (whole_lines <= slab->size - used) {
        if (__atomic_compare_exchange_n(&slab->used, &used, used + whole_lines, true,
                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
            return slab->start + used;
        }
    }
    return aligned_alloc(HD_CACHE_LINE, whole_lines);
}

// Addresses are not used twice, but the system takes back the pages that lie wholly in the block.
static void release(void *context, void *block, size_t size) {
    const hd_slab *slab = context;
    size_t offset = (uintptr_t)block - (uintptr_t)slab->start;
    if (offset >= slab->size) {
        free(block);
        return;
    }
    if (slab->closing) return;
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t first = (offset + page - 1) / page * page;
    size_t end = (offset + size) / page * page;
    if (first < end) (void)madvise(slab->start + first, end - first, MADV_DONTNEED);
}

void hd_slab_open(hd_slab *slab, const hd_allocator *fallback, uint64_t size) {
    *slab = (hd_slab){.allocator = *fallback};
    if (fallback->allocate || size < LEAST_SIZE || size > SIZE_MAX / 8) return;
    void *start = mmap(NULL, (size_t)size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) return;
    (void)madvise(start, (size_t)size, MADV_HUGEPAGE);
    *slab = (hd_slab){.allocator = {allocate, release, slab}, .start = start, .size = (size_t)size};
}

void hd_slab_close(hd_slab *slab) {
    if (slab->start) (void)munmap(slab->start, slab->size);
}

#else

void hd_slab_open(hd_slab *slab, const hd_allocator *fallback, uint64_t size) {
    (void)size;
    *slab = (hd_slab){.allocator = *fallback};
}

void hd_slab_close(hd_slab *slab) {
    (void)slab;
}

#endif
