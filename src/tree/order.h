// The slots of a tree from near to far, or from far to near, by its planes.
#ifndef HD_TREE_ORDER_H
#define HD_TREE_ORDER_H

#include "tree/wide.h"

// Writes slots to `slots` in order, and returns how many. Allocates nothing.
//
// `eye` is a point from the tree's origin, as {x, y, z, 1}. For an orthographic view it is the
// direction toward the viewer, as {x, y, z, 0}.
//
// `wanted` is a bit set by slot. Only those slots are written, and subtrees with none are passed
// over. Null means all.
//
// From near to far, no object hides any part of one before it, unless the split that parts the two
// is marked `overlapping`. From far to near is the exact reverse.
//
// Any splits will do whose `first_count` is above zero and below the slots of their node.
uint32_t hd_order_slots(const hd_wide_tree *tree, const double eye[4], bool far_first,
                        const uint64_t *wanted, uint32_t *slots);

// A subtree, and where its wanted slots fall in an order.
typedef struct hd_subtree {
    uint32_t split;
    uint32_t first_slot;
    uint32_t slot_count;
    uint32_t first_place;
    uint32_t wanted_count;
} hd_subtree;

// How many of `count` slots from `first` on are wanted.
uint32_t hd_count_wanted(const uint64_t *wanted, uint32_t first, uint32_t count);

// The first wanted slot of a subtree that has any.
uint32_t hd_first_wanted(const uint64_t *wanted, const hd_subtree *subtree);

static inline bool hd_second_is_nearer(const hd_split *split, const double eye[4]) {
    return split->normal[0] * eye[0] + split->normal[1] * eye[1] + split->normal[2] * eye[2] >
           split->offset * eye[3];
}

// Gives the two children of a subtree as they lie. The one that is `leading` gets the first places.
static inline void hd_halve_subtree(const hd_wide_tree *tree, const uint64_t *wanted,
                                    const hd_subtree *whole, bool leading, hd_subtree halves[2]) {
    const uint32_t cut = tree->splits[whole->split].first_count;
    const uint32_t count = whole->wanted_count == whole->slot_count
                               ? cut
                               : hd_count_wanted(wanted, whole->first_slot, cut);
    halves[0] = (hd_subtree){whole->split + 1, whole->first_slot, cut, whole->first_place, count};
    halves[1] = (hd_subtree){whole->split + cut, whole->first_slot + cut, whole->slot_count - cut,
                             whole->first_place, whole->wanted_count - count};
    halves[!leading].first_place += halves[leading].wanted_count;
}

#endif
