#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif

#include "world/huge_page_arena.h"

#ifdef __linux__

#include "base/memory.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    // A smaller arena would save little time, and could waste much of its last large page.
    LEAST_SIZE = 16 << 20
};

static void *allocate(void *context, size_t size, size_t alignment) {
    (void)alignment; // a cache line at most
    hd_huge_page_arena *arena = context;
    size_t whole_lines = (size + HD_CACHE_LINE - 1) / HD_CACHE_LINE * HD_CACHE_LINE;
    size_t used = __atomic_load_n(&arena->used, __ATOMIC_RELAXED);
    while (whole_lines <= arena->size - used) {
        if (__atomic_compare_exchange_n(&arena->used, &used, used + whole_lines, true,
                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
            return arena->start + used;
        }
    }
    return aligned_alloc(HD_CACHE_LINE, whole_lines);
}

// Addresses are not used twice, but the system takes back the pages that lie wholly in the block.
static void release(void *context, void *block, size_t size) {
    const hd_huge_page_arena *arena = context;
    size_t offset = (uintptr_t)block - (uintptr_t)arena->start;
    if (offset >= arena->size) {
        free(block);
        return;
    }
    if (arena->closing) return;
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t first = (offset + page - 1) / page * page;
    size_t end = (offset + size) / page * page;
    if (first < end) (void)madvise(arena->start + first, end - first, MADV_DONTNEED);
}

void hd_huge_page_arena_open(hd_huge_page_arena *arena, const hd_allocator *fallback,
                             uint64_t size) {
    *arena = (hd_huge_page_arena){.allocator = *fallback};
    if (fallback->allocate || size < LEAST_SIZE || size > SIZE_MAX / 8) return;
    void *start = mmap(NULL, (size_t)size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) return;
    (void)madvise(start, (size_t)size, MADV_HUGEPAGE);
    *arena = (hd_huge_page_arena){
        .allocator = {allocate, release, arena}, .start = start, .size = (size_t)size};
}

void hd_huge_page_arena_close(hd_huge_page_arena *arena) {
    if (arena->start) (void)munmap(arena->start, arena->size);
}

#else

void hd_huge_page_arena_open(hd_huge_page_arena *arena, const hd_allocator *fallback,
                             uint64_t size) {
    (void)size;
    *arena = (hd_huge_page_arena){.allocator = *fallback};
}

void hd_huge_page_arena_close(hd_huge_page_arena *arena) {
    (void)arena;
}

#endif
