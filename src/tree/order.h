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

// Where something falls among the wanted slots, from near to far: so far, in one subtree. Start at
// the root, with the count of all that are wanted and the rest zero.
typedef struct hd_place {
    uint32_t count;  // the wanted slots in the subtree
    uint32_t before; // those outside it that the planes put before it
    uint32_t split, first_slot;
} hd_place;

// Takes a box down the planes until it reaches across one, or at most one wanted slot is left. The
// box is `half` to each side of `centre`, which counts from the tree's origin.
void hd_narrow_place(const hd_wide_tree *tree, const double eye[4], const uint64_t *wanted,
                     const double centre[3], const double half[3], hd_place *place);

// The first wanted slot in a place that has any.
uint32_t hd_first_slot_in(const hd_place *place, const uint64_t *wanted);

#endif
