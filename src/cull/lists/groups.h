// Sorting a list by kind and level of detail.
#ifndef HD_CULL_LISTS_GROUPS_H
#define HD_CULL_LISTS_GROUPS_H

#include <hulldown/view.h>

// An object's kind times HD_MAX_LODS, plus its level of detail.
typedef uint32_t hd_group_key;

enum {
    HD_GROUP_KEYS = HD_MAX_KINDS * HD_MAX_LODS
};

// Copies `ids` to `sorted` by rising key, in their order within each, and returns the number of
// `groups`. `tally` has HD_GROUP_KEYS zeros, before and after.
uint32_t hd_group_ids(const uint32_t *ids, const hd_group_key *keys, uint32_t count,
                      uint32_t *tally, uint32_t *sorted, hd_group *groups);

#endif
