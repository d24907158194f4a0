#include "base/memory.h"

#include "support/counting_allocator.h"

#include <criterion/criterion.h>

Test(memory, blocks_are_aligned_cleared_on_request_and_given_back_whole) {
    allocations counts = {0};
    const hd_allocator allocators[] = {{0}, counting_allocator(&counts)};
    for (size_t count = 0; count < 200; count++) {
        const hd_allocator *allocator = &allocators[count % 2];
        uint16_t *block = HD_NEW_ZEROED(allocator, uint16_t, count);
        cr_assert(block && (uintptr_t)block % HD_CACHE_LINE == 0);
        for (size_t i = 0; i < count; i++) cr_assert_eq(block[i]++, 0);
        cr_assert_eq(counts.live_bytes, allocator->allocate ? hd_block_size(block) : 0);
        hd_release(allocator, block);
        cr_assert_eq(counts.live_bytes, 0);
    }
}

Test(memory, a_size_that_overflows_never_reaches_the_allocator) {
    allocations counts = {0};
    hd_allocator allocator = counting_allocator(&counts);
    cr_expect_null(hd_allocate(&allocator, SIZE_MAX / 8 + 2, 8));
    cr_expect_null(hd_allocate(&allocator, 1, SIZE_MAX - 8));
    cr_expect_eq(counts.calls, 0);
}

Test(memory, a_refusal_gives_null_which_may_be_released) {
    allocations counts = {.failing_call = 1};
    hd_allocator allocator = counting_allocator(&counts);
    void *block = hd_allocate_zeroed(&allocator, 4, 4);
    cr_expect_null(block);
    cr_expect_eq(hd_block_size(block), 0);
    hd_release(&allocator, block);
}
