// Applying a view's rules: which marked objects are listed, and at which level of detail.
#ifndef HD_CULL_LISTS_FILTER_H
#define HD_CULL_LISTS_FILTER_H

#include "cull/lists/groups.h"
#include "cull/rules.h"
#include "world/world.h"

// One kind's distances, squared and rounded up.
typedef struct hd_kind_limits {
    float reach;                   // negative if it is on another layer
    float levels[HD_MAX_LODS - 1]; // infinite past the last
} hd_kind_limits;

// All zero if the settings have no rule and no grouping.
typedef struct hd_filter {
    hd_kind_limits *limits; // for each kind with rules, and then one for all the rest
    uint8_t *fates;         // scratch: what becomes of each of those within one tile
    uint32_t kind_count;
    uint32_t level_count; // the most `levels` that any kind has; zero if the list is not grouped
} hd_filter;

typedef enum hd_ruling {
    HD_RULED_IN,
    HD_RULED_OFF_LAYER,
    HD_RULED_TOO_FAR,
    HD_RULED_TOO_SMALL,
} hd_ruling;

#define HD_KEYS_DIFFER UINT32_MAX

// Holds on to what it got if it fails.
bool hd_filter_create(const hd_allocator *allocator, const hd_view_desc *settings,
                      hd_filter *filter);
void hd_filter_destroy(const hd_allocator *allocator, hd_filter *filter);

// Clears the marks of a tile's slots that are not to be listed. `keys` is null unless the list is
// grouped. Returns the key that all the rest share; or HD_KEYS_DIFFER, with theirs in `keys` by
// slot. May overwrite HD_WIDTH keys past the tile's last.
uint32_t hd_filter_tile(const hd_filter *filter, const hd_rules *rules, const hd_tile *tile,
                        uint64_t *marks, hd_group_key *keys);

// What hd_filter_tile() decides for one slot.
hd_ruling hd_filter_slot(const hd_filter *filter, const hd_rules *rules, const hd_tile *tile,
                         uint32_t slot);

hd_ruling hd_filter_mover(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover);
hd_group_key hd_mover_key(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover);

#endif
