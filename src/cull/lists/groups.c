// A counting sort. Neighbours in a list often share a key, so it moves whole blocks where it can.
#include "cull/lists/groups.h"

#include <string.h>

enum {
    BLOCK = 32 // longer blocks are cheaper to check, and less often of one key
};

static uint32_t group_of(hd_group_key key) {
    return key / HD_FADE_STEPS;
}

static uint32_t fade_of(hd_group_key key) {
    return key % HD_FADE_STEPS;
}

// Whether a whole block goes into one group and no other.
static bool all_alike(const hd_group_key *keys, uint32_t count) {
    return count == BLOCK && !fade_of(keys[0]) &&
           memcmp(keys, keys + 1, (BLOCK - 1) * sizeof *keys) == 0;
}

static uint32_t block_at(uint32_t first, uint32_t count) {
    return count - first < BLOCK ? count - first : BLOCK;
}

// Each of these two returns all the bits that are set in any key.

static hd_group_key count_spans(hd_id_spans spans, uint32_t *tally) {
    hd_group_key bound = 0;
    for (uint32_t i = 0; i < spans.count; i++) {
        tally[group_of(spans.items[i].key)] += spans.items[i].count;
        bound |= spans.items[i].key;
    }
    return bound;
}

static hd_group_key count_keys(const hd_group_key *keys, uint32_t count, uint32_t *tally) {
    hd_group_key bound = 0;
    for (uint32_t first = 0; first < count; first += BLOCK) {
        uint32_t length = block_at(first, count);
        if (all_alike(keys + first, length)) {
            tally[group_of(keys[first])] += BLOCK;
            bound |= keys[first];
            continue;
        }
        for (uint32_t i = first; i < first + length; i++) {
            tally[group_of(keys[i])]++;
            if (fade_of(keys[i])) tally[group_of(keys[i]) + 1]++;
            bound |= keys[i];
        }
    }
    return bound;
}

// Turns each count into the place where its group starts.
static void lay_out(uint32_t *tally, uint32_t last_group, hd_grouped_list *list) {
    list->count = list->group_count = 0;
    for (uint32_t group = 0; group <= last_group; group++) {
        uint32_t count = tally[group];
        if (count == 0) continue;
        list->groups[list->group_count++] = (hd_group){
            (uint16_t)(group / HD_MAX_LODS), (uint16_t)(group % HD_MAX_LODS), list->count, count};
        tally[group] = list->count;
        list->count += count;
    }
}

static void deal_faded(uint32_t id, hd_group_key key, uint32_t *places,
                       const hd_grouped_list *list) {
    uint32_t finer = places[group_of(key)]++, coarser = places[group_of(key) + 1]++;
    float part = (float)fade_of(key) / HD_FADE_STEPS;
    list->ids[finer] = list->ids[coarser] = id;
    list->blends[finer] = 1 - part;
    list->blends[coarser] = -part;
}

static void deal(const uint32_t *ids, const hd_group_key *keys, uint32_t count, uint32_t *places,
                 const hd_grouped_list *list) {
    uint32_t *sorted = list->ids;
    for (uint32_t first = 0; first < count; first += BLOCK) {
        uint32_t length = block_at(first, count);
        if (all_alike(keys + first, length)) {
            memcpy(sorted + places[group_of(keys[first])], ids + first, BLOCK * sizeof *ids);
            places[group_of(keys[first])] += BLOCK;
            continue;
        }
        for (uint32_t i = first; i < first + length; i++) {
            if (list->blends && fade_of(keys[i])) {
                deal_faded(ids[i], keys[i], places, list);
            } else {
                sorted[places[group_of(keys[i])]++] = ids[i];
            }
        }
    }
}

static void deal_spans(hd_id_spans spans, uint32_t *places, const hd_grouped_list *list) {
    for (uint32_t i = 0; i < spans.count; i++) {
        const hd_id_span span = spans.items[i];
        memcpy(list->ids + places[group_of(span.key)], span.ids, span.count * sizeof *span.ids);
        places[group_of(span.key)] += span.count;
    }
}

void hd_group_ids(hd_id_spans spans, const uint32_t *ids, const hd_group_key *keys, uint32_t count,
                  uint32_t *tally, hd_grouped_list *list) {
    hd_group_key bound = count_spans(spans, tally) | count_keys(keys, count, tally);
    lay_out(tally, group_of(bound | (HD_KEYS_PER_KIND - 1)), list);
    if (list->blends) {
        for (uint32_t i = 0; i < list->count; i++) list->blends[i] = 1;
    }
    deal_spans(spans, tally, list);
    deal(ids, keys, count, tally, list);
    for (uint32_t i = 0; i < list->group_count; i++) {
        tally[list->groups[i].kind * HD_MAX_LODS + list->groups[i].lod] = 0;
    }
}
