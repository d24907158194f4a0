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

// Where a point falls among the wanted slots, from near to far.
typedef struct hd_place {
    uint32_t before; // the slots that the planes put before it
    bool shared;     // whether there is one that no plane parts from it
    uint32_t slot;   // that one
} hd_place;

// `wanted` has `wanted_count` bits set. `point` is given as `eye` is.
hd_place hd_place_among_slots(const hd_wide_tree *tree, const double eye[4], const uint64_t *wanted,
                              uint32_t wanted_count, const double point[4]);

#endif
