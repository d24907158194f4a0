// From marks to ids.
#ifndef HD_CULL_KERNEL_IDS_H
#define HD_CULL_KERNEL_IDS_H

#include "cull/kernel/walk.h"

// Words of marks whose ids are asked for before they are needed.
enum {
    WORDS_AHEAD = 8
};

// Writes those of 64 ids whose bits are set, and returns the place after the last.
LANES_INLINE uint32_t *pack_ids(uint32_t *to, const uint32_t *from, uint64_t bits) {
    if (bits == UINT64_MAX) {
        for (int i = 0; i < 64; i += LANES) store_int(to + i, load_int(from + i));
        return to + 64;
    }
    for (int i = 0; i < 64; i += LANES) {
        uint32_t wanted = (uint32_t)(bits >> i) & ALL_LANES;
        store_packed(to, load_int(from + i), wanted);
        to += hd_count_bits(wanted);
    }
    return to;
}

LANES_INLINE void prefetch_word(const uint32_t *ids) {
    for (size_t i = 0; i < 64; i += HD_CACHE_LINE / sizeof *ids) prefetch(ids + i);
}

// Asks for the ids of the first of some words, and returns the other words.
LANES_INLINE uint64_t prefetch_ids(const uint32_t *ids, uint64_t words) {
    if (!words) return 0;
    prefetch_word(ids + (size_t)hd_lowest_bit(words) * 64);
    return words & (words - 1);
}

static uint32_t *pack_marked(const uint64_t *marks, uint32_t words, const uint32_t *by_slot,
                             uint32_t *ids) {
    for (uint32_t first = 0; first < words; first += 64) {
        const uint32_t *from = by_slot + (size_t)first * 64;
        // Find the words with marks first, so that no branch is spent on an empty one.
        uint64_t marked = 0;
        for (uint32_t i = 0; i < 64 && first + i < words; i++)
            marked |= (uint64_t)(marks[first + i] != 0) << i;

        uint64_t ahead = marked;
        for (int i = 0; i < WORDS_AHEAD; i++) ahead = prefetch_ids(from, ahead);
        for (; marked; marked &= marked - 1) {
            size_t word = hd_lowest_bit(marked);
            ahead = prefetch_ids(from, ahead);
            prefetch_word(ids + HD_LIST_SLACK - 64); // a long list outgrows the nearest caches
            ids = pack_ids(ids, from + word * 64, marks[first + word]);
        }
    }
    return ids;
}

#endif
