#include "base/scratch.h"

#include "base/memory.h"

static void *allocate(void *context, size_t size, size_t alignment) {
    (void)alignment; // a cache line at most
    hd_scratch *scratch = context;
    size_t whole_lines = (size + HD_CACHE_LINE - 1) / HD_CACHE_LINE * HD_CACHE_LINE;
    size_t offset = scratch->asked;
    if (whole_lines > SIZE_MAX / 2 - offset) return NULL;
    scratch->asked += whole_lines;
    return scratch->asked <= scratch->size ? scratch->block + offset
                                           : hd_allocate(scratch->source, size, 1);
}

static void release(void *context, void *block, size_t size) {
    (void)size;
    const hd_scratch *scratch = context;
    if ((uintptr_t)block - (uintptr_t)scratch->block >= scratch->size) {
        hd_release(scratch->source, block);
    }
}

static hd_scratch *create(const hd_allocator *source) {
    hd_scratch *scratch = HD_NEW(source, hd_scratch, 1);
    if (scratch)
        *scratch = (hd_scratch){.allocator = {allocate, release, scratch}, .source = source};
    return scratch;
}

static void destroy(hd_scratch *scratch) {
    hd_release(scratch->source, scratch->block);
    hd_release(scratch->source, scratch);
}

// Makes room for what the last task asked, and a quarter more so that it seldom grows again.
static bool make_ready(hd_scratch *scratch) {
    size_t asked = scratch->asked;
    scratch->asked = 0;
    if (asked <= scratch->size) return true;
    hd_release(scratch->source, scratch->block);
    scratch->size = asked + asked / 4;
    scratch->block = hd_allocate(scratch->source, scratch->size, 1);
    return scratch->block != NULL;
}

hd_scratch *hd_scratch_borrow(hd_scratch_pool *pool) {
    hd_lock_take(&pool->lock);
    hd_scratch *scratch = pool->idle;
    if (scratch) pool->idle = scratch->next;
    hd_lock_drop(&pool->lock);

    if (!scratch) return create(pool->source);
    if (make_ready(scratch)) return scratch;
    destroy(scratch);
    return NULL;
}

void hd_scratch_return(hd_scratch_pool *pool, hd_scratch *scratch) {
    hd_lock_take(&pool->lock);
    scratch->next = pool->idle;
    pool->idle = scratch;
    hd_lock_drop(&pool->lock);
}

void hd_scratch_pool_release(hd_scratch_pool *pool) {
    while (pool->idle) {
        hd_scratch *scratch = pool->idle;
        pool->idle = scratch->next;
        destroy(scratch);
    }
}
