// From marks to ids.
#ifndef HD_CULL_KERNEL_IDS_H
#define HD_CULL_KERNEL_IDS_H

#include "cull/kernel/walk.h"

static uint32_t *list_tile(const hd_tile *tile, const uint64_t *marks, uint32_t *ids) {
    const uint32_t *from = tile->ids;
    uint32_t words = hd_words_for(tile->tree.slot_count);
    for (uint32_t word = 0; word < words; word++, from += 64) {
        uint64_t bits = marks[word] & tile->listed[word];
        if (bits == 0) continue;
        for (int i = 0; i < 64; i += LANES) {
            uint32_t lanes = (uint32_t)(bits >> i) & ALL_LANES;
            store_packed(ids, load_int(from + i), lanes);
            ids += hd_count_bits(lanes);
        }
    }
    return ids;
}

#endif
