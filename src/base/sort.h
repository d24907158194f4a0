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

#endif
