// A sort that allocates nothing, which qsort() does not promise.
#ifndef HD_BASE_SORT_H
#define HD_BASE_SORT_H

#include <stdint.h>
#include <string.h>

typedef struct hd_ranked {
    uint32_t rank;
    uint32_t item;
} hd_ranked;

// A rank that sorts as `value` does.
static inline uint32_t hd_rank_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits >> 31 ? ~bits : bits | 0x80000000U;
}

// Sorts by rising rank, and keeps equal ranks in their order. `spare` has room for `count`.
void hd_sort_ranked(hd_ranked *items, uint32_t count, hd_ranked *spare);

// Each item has `count` keys. A later one decides only where all before it are equal.
typedef struct hd_sort_keys {
    uint32_t (*rank_of)(const void *context, uint32_t item, int key);
    const void *context;
    int count;
} hd_sort_keys;

// The same by several keys. The ranks are only room to work in.
void hd_sort_by_keys(const hd_sort_keys *keys, hd_ranked *items, uint32_t count, hd_ranked *spare);

#endif
