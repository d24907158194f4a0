// From marks to ids.
#ifndef HD_CULL_KERNEL_IDS_H
#define HD_CULL_KERNEL_IDS_H

#include "cull/kernel/walk.h"

// Writes those of 64 ids whose bits are set, and returns the place after the last.
LANES_INLINE uint32_t *pack_ids(uint32_t *to, const uint32_t *from, uint64_t bits) {
    for (int i = 0; i < 64; i += LANES) {
        uint32_t wanted = (uint32_t)(bits >> i) & ALL_LANES;
        store_packed(to, load_int(from + i), wanted);
        to += hd_count_bits(wanted);
    }
    return to;
}

static uint32_t *list_tile(const hd_tile *tile, const uint64_t *marks, uint32_t *ids) {
    uint32_t words = hd_words_for(tile->tree.slot_count);
    for (uint32_t first = 0; first < words; first += 64) {
        // Find the words with marks first, so that no branch depends on any one of them.
        uint64_t marked = 0;
        for (uint32_t i = 0; i < 64 && first + i < words; i++)
            marked |= (uint64_t)(marks[first + i] != 0) << i;
        for (uint64_t rest = marked; rest; rest &= rest - 1) {
            const uint32_t *from = tile->ids + (size_t)(first + hd_lowest_bit(rest)) * 64;
            for (int i = 0; i < 64; i += 16) prefetch(from + i);
        }
        for (; marked; marked &= marked - 1) {
            uint32_t word = first + hd_lowest_bit(marked);
            ids = pack_ids(ids, tile->ids + (size_t)word * 64, marks[word] & tile->listed[word]);
        }
    }
    return ids;
}

#endif
