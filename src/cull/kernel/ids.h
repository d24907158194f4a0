// From marks to ids.
#ifndef HD_CULL_KERNEL_IDS_H
#define HD_CULL_KERNEL_IDS_H

#include "cull/kernel/walk.h"

static uint32_t *list_tile(const hd_tile *tile, const uint64_t *marks, uint32_t *ids) {
    const uint32_t *from = tile->ids;
    uint32_t words = hd_words_for(tile->tree.slot_count);
    for (uint32_t word = 0; word < words; word++, from += 64) {
        uint64_t bits = marks[word] & tile->listed[word];
        if (bits) ids = store_packed_word(ids, from, bits);
    }
    return ids;
}

#endif
