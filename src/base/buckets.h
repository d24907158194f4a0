// A counting sort of indices into one bucket for each key.
#ifndef HD_BASE_BUCKETS_H
#define HD_BASE_BUCKETS_H

#include <hulldown/base.h>

// Items sorted by key: those with key k are `order[first[k]]` up to `order[first[k + 1]]`.
typedef struct hd_buckets {
    uint32_t *first, *order;
} hd_buckets;

// Sorts `count` items, whose keys lie `stride` bytes apart and are all below `key_count`.
// Release the buckets whether or not it fails.
hd_status hd_bucket_sort(const hd_allocator *allocator, const uint32_t *keys, size_t stride,
                         uint32_t count, uint32_t key_count, hd_buckets *buckets);

void hd_buckets_release(const hd_allocator *allocator, hd_buckets *buckets);

#endif
