// Sorting a list by kind and level of detail.
#ifndef HD_CULL_LISTS_GROUPS_H
#define HD_CULL_LISTS_GROUPS_H

#include <hulldown/view.h>

// From the high bits down: an object's kind, its level of detail, and how far it has faded into the
// next level. The first two are its group. A float holds any key exactly.
typedef uint32_t hd_group_key;

enum {
    HD_FADE_STEPS = 256,
    HD_KEYS_PER_KIND = HD_MAX_LODS * HD_FADE_STEPS,
    HD_MAX_GROUPS = HD_MAX_KINDS * HD_MAX_LODS
};

// Ids that share a key with no fade, and so need no key each.
typedef struct hd_id_span {
    const uint32_t *ids;
    uint32_t count;
    hd_group_key key;
} hd_id_span;

typedef struct hd_id_spans {
    hd_id_span *items;
    uint32_t count;
} hd_id_spans;

static inline void hd_add_span(hd_id_spans *spans, hd_id_span next) {
    hd_id_span *end = spans->items + spans->count;
    if (spans->count && end[-1].key == next.key && end[-1].ids + end[-1].count == next.ids) {
        end[-1].count += next.count;
    } else {
        spans->items[spans->count++] = next;
    }
}

typedef struct hd_grouped_list {
    uint32_t *ids;
    float *blends; // null if no key has faded
    hd_group *groups;
    uint32_t count, group_count;
} hd_grouped_list;

// Fills the arrays and counts of `list`: the `spans` and then the `ids` by rising group, in their
// order within each. One that has faded goes into the next group too. `tally` has HD_MAX_GROUPS
// zeros, before and after.
void hd_group_ids(hd_id_spans spans, const uint32_t *ids, const hd_group_key *keys, uint32_t count,
                  uint32_t *tally, hd_grouped_list *list);

#endif
