// Disjoint sets of indices, as an array of parents with path halving.
#ifndef HD_BASE_UNION_FIND_H
#define HD_BASE_UNION_FIND_H

#include "base/memory.h"
#include "base/scalar.h"

// Each item starts in a set of its own. Null if there is no memory.
static inline uint32_t *hd_union_find_create(const hd_allocator *allocator, uint32_t count) {
    uint32_t *sets = HD_NEW(allocator, uint32_t, count);
    for (uint32_t i = 0; sets && i < count; i++) sets[i] = i;
    return sets;
}

// The least item in the same set as `item`.
static inline uint32_t hd_find_set(uint32_t *sets, uint32_t item) {
    while (sets[item] != item) item = sets[item] = sets[sets[item]];
    return item;
}

static inline void hd_unite_sets(uint32_t *sets, uint32_t a, uint32_t b) {
    a = hd_find_set(sets, a);
    b = hd_find_set(sets, b);
    sets[hd_maxu(a, b)] = hd_minu(a, b);
}

#endif
