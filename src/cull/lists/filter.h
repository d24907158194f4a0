// The numbers by which a view's rules are applied: which marked objects are listed, and at which
// level of detail. kernel/filter.h applies them to whole trees.
//
// Distances and sizes are squared floats. Every step that makes them is monotonic, so the range
// that is worked out for a node holds each of its objects' own values exactly, and deciding a node
// whole gives what deciding its objects one by one would.
#ifndef HD_CULL_LISTS_FILTER_H
#define HD_CULL_LISTS_FILTER_H

#include "cull/lists/levels.h"

// Each array has a row for each kind with rules, and then one for all the rest. All zero if the
// settings have no rule and no grouping.
typedef struct hd_filter {
    float *draw_limit;  // a squared distance, rounded up; negative for a kind on another layer
    float *size_weight; // 1, or 0 for a kind that is never too small
    hd_levels levels;
    uint32_t kind_count;
} hd_filter;

// The eye on one tree's grid, and the smallest size that is listed.
typedef struct hd_gauge {
    float eye_low[3], eye_high[3]; // every eye lies between, in steps
    float step[3];
    float least_size, least_size_per_distance;
    hd_view_height height;
} hd_gauge;

// A filter as it applies to one tree in one frame.
typedef struct hd_tree_filter {
    const hd_filter *table;
    hd_gauge gauge;
    uint32_t row; // if the tree has one kind
    // Over all the tree's kinds:
    float least_draw_limit, greatest_draw_limit;
    float least_size_weight;
    // Beyond both, each is at its last level: for those that go by distance, and by size.
    float last_level_limits[2];
} hd_tree_filter;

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

void hd_filter_for_tree(const hd_filter *filter, const hd_rules *rules,
                        const hd_object_tree *objects, hd_tree_filter *applied);

// What the kernel decides for one slot.
hd_ruling hd_filter_slot(const hd_filter *filter, const hd_rules *rules,
                         const hd_object_tree *objects, uint32_t slot);
hd_group_key hd_slot_key(const hd_filter *filter, const hd_rules *rules, hd_slot slot);

hd_ruling hd_filter_mover(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover);
hd_group_key hd_mover_key(const hd_filter *filter, const hd_rules *rules,
                          const hd_stored_mover *mover);

#endif
