// What an edit builds in place of a base tree and its overflows.
//
// A tree never changes shape. A removed slot stays as a tombstone, and what is added goes into a
// small tree beside its base, an overflow, which is built again each time. Once the overflows have
// grown to the square root of the base, or the base has many tombstones, all are built into new
// trees. That is the two-level case of Bentley and Saxe's "Decomposable searching problems".
//
// But no edit may take long, so it has a budget that grows with its own size. A base that the
// budget does not cover waits for a larger edit, or until enough of it is gone. Meanwhile an
// overflow that grows heavy is halved, and an entry joins the nearest.
#ifndef HD_WORLD_EDIT_OVERFLOWS_H
#define HD_WORLD_EDIT_OVERFLOWS_H

#include "world/edit/change.h"

// Weights are those of hd_entry_weight(): each takes one or two microseconds to build.
enum {
    // Of any edit, and more for each object in it. More give frames fewer trees to walk, and make
    // the worst edit longer.
    HD_LEAST_BUDGET = 320,
    HD_BUDGET_PER_OBJECT = 96,
    // A tree is due to be rebuilt once more than one of this many slots is a tombstone. More keep
    // frames quicker, and rebuild more often.
    HD_SLOTS_PER_TOMBSTONE = 8
};

static inline bool hd_has_many_tombstones(const hd_object_tree *objects) {
    return (uint64_t)objects->removed_count * HD_SLOTS_PER_TOMBSTONE > objects->tree.slot_count;
}

// Adds to a change the trees that hold the entries of `list` with those of `base` or its overflows,
// and retires those that they replace. Spends some of `*budget`.
hd_status hd_rebuild_around(hd_change *change, hd_object_tree *base, hd_rebuild_list *list,
                            uint64_t *budget);

#endif
