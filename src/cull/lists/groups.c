// A counting sort. Neighbours in a list often share a key, so it moves whole blocks where it can.
#include "cull/lists/groups.h"

#include <string.h>

enum {
    BLOCK = 32 // longer blocks are cheaper to check, and less often of one key
};

static bool all_alike(const hd_group_key *keys, uint32_t count) {
    return count == BLOCK && memcmp(keys, keys + 1, (BLOCK - 1) * sizeof *keys) == 0;
}

static uint32_t block_at(uint32_t first, uint32_t count) {
    return count - first < BLOCK ? count - first : BLOCK;
}

// Returns a number that no key is above.
static uint32_t count_keys(const hd_group_key *keys, uint32_t count, uint32_t *tally) {
    uint32_t bound = 0;
    for (uint32_t first = 0; first < count; first += BLOCK) {
        uint32_t length = block_at(first, count);
        if (all_alike(keys + first, length)) {
            tally[keys[first]] += BLOCK;
            bound |= keys[first];
            continue;
        }
        for (uint32_t i = first; i < first + length; i++) {
            tally[keys[i]]++;
            bound |= keys[i];
        }
    }
    return bound;
}

// Turns each count into the place where its group starts.
static uint32_t lay_out(uint32_t *tally, uint32_t bound, hd_group *groups) {
    uint32_t group_count = 0, first = 0;
    for (uint32_t key = 0; key <= bound; key++) {
        uint32_t count = tally[key];
        if (count == 0) continue;
        groups[group_count++] =
            (hd_group){(uint16_t)(key / HD_MAX_LODS), (uint16_t)(key % HD_MAX_LODS), first, count};
        tally[key] = first;
        first += count;
    }
    return group_count;
}

static void deal(const uint32_t *ids, const hd_group_key *keys, uint32_t count, uint32_t *places,
                 uint32_t *sorted) {
    for (uint32_t first = 0; first < count; first += BLOCK) {
        uint32_t length = block_at(first, count);
        if (all_alike(keys + first, length)) {
            memcpy(sorted + places[keys[first]], ids + first, BLOCK * sizeof *ids);
            places[keys[first]] += BLOCK;
            continue;
        }
        for (uint32_t i = first; i < first + length; i++) sorted[places[keys[i]]++] = ids[i];
    }
}

uint32_t hd_group_ids(const uint32_t *ids, const hd_group_key *keys, uint32_t count,
                      uint32_t *tally, uint32_t *sorted, hd_group *groups) {
    uint32_t group_count = lay_out(tally, count_keys(keys, count, tally), groups);
    deal(ids, keys, count, tally, sorted);
    for (uint32_t i = 0; i < group_count; i++)
        tally[groups[i].kind * HD_MAX_LODS + groups[i].lod] = 0;
    return group_count;
}
