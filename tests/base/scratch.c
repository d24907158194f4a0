#include "base/scratch.h"

#include "base/memory.h"
#include "support/counting_allocator.h"

#include <criterion/criterion.h>
#include <string.h>

// A task that holds three blocks at once. False if it could not get them.
static bool run_task(hd_scratch_pool *pool, size_t size) {
    hd_scratch *scratch = hd_scratch_borrow(pool);
    if (!scratch) return false;
    unsigned char *blocks[3];
    bool whole = true;
    for (int i = 0; i < 3; i++) {
        blocks[i] = hd_allocate(&scratch->allocator, size, 1);
        if (blocks[i]) memset(blocks[i], i + 1, size);
        whole = whole && blocks[i];
    }
    for (int i = 0; i < 3; i++) {
        if (!blocks[i]) continue;
        cr_assert_eq((uintptr_t)blocks[i] % HD_CACHE_LINE, 0);
        cr_assert(blocks[i][0] == i + 1 && blocks[i][size - 1] == i + 1, "blocks overlap");
        hd_release(&scratch->allocator, blocks[i]);
    }
    hd_scratch_return(pool, scratch);
    return whole;
}

Test(scratch, tasks_of_like_size_stop_allocating) {
    allocations counts = {0};
    hd_allocator source = counting_allocator(&counts);
    hd_scratch_pool pool = {.source = &source};
    cr_assert(run_task(&pool, 10000) && run_task(&pool, 10000));
    size_t calls = counts.calls;
    for (size_t size = 1; size < 12000; size += 997) cr_assert(run_task(&pool, size));
    cr_assert_eq(counts.calls, calls);
    hd_scratch_pool_release(&pool);
    cr_assert_eq(counts.live_bytes, 0);
}

Test(scratch, tasks_that_overlap_get_their_own) {
    hd_scratch_pool pool = {.source = &(hd_allocator){0}};
    cr_assert(run_task(&pool, 100));
    hd_scratch *first = hd_scratch_borrow(&pool), *second = hd_scratch_borrow(&pool);
    cr_assert(first && second && first != second);
    hd_scratch_return(&pool, first);
    hd_scratch_return(&pool, second);
    hd_scratch_pool_release(&pool);
}

Test(scratch, growing_tasks_survive_each_failed_allocation) {
    for (size_t failing = 1;; failing++) {
        allocations counts = {.failing_call = failing};
        hd_allocator source = counting_allocator(&counts);
        hd_scratch_pool pool = {.source = &source};
        int failures = 0;
        for (size_t size = 100; size < 10000; size *= 2) failures += !run_task(&pool, size);
        hd_scratch_pool_release(&pool);
        cr_assert_eq(counts.live_bytes, 0);
        cr_assert_eq(failures, counts.calls >= failing);
        if (!failures) break;
    }
}
