#include "base/buckets.h"

#include "base/memory.h"

static uint32_t key_at(const uint32_t *keys, size_t stride, uint32_t index) {
    return keys[index * (stride / sizeof *keys)];
}

hd_status hd_bucket_sort(const hd_allocator *allocator, const uint32_t *keys, size_t stride,
                         uint32_t count, uint32_t key_count, hd_buckets *buckets) {
    uint32_t *first = buckets->first = HD_NEW_ZEROED(allocator, uint32_t, (size_t)key_count + 2);
    buckets->order = HD_NEW(allocator, uint32_t, count);
    if (!first || !buckets->order) return HD_ERROR_MEMORY;
    // Each bucket's start is counted one place late, and filling the bucket moves it to its end.
    for (uint32_t i = 0; i < count; i++) first[key_at(keys, stride, i) + 2]++;
    for (uint32_t key = 0; key < key_count; key++) first[key + 2] += first[key + 1];
    for (uint32_t i = 0; i < count; i++) buckets->order[first[key_at(keys, stride, i) + 1]++] = i;
    return HD_OK;
}

void hd_buckets_release(const hd_allocator *allocator, hd_buckets *buckets) {
    hd_release(allocator, buckets->first);
    hd_release(allocator, buckets->order);
    *buckets = (hd_buckets){0};
}
