// Finding the tile and the tree for an entry that an edit adds.
//
// It goes where a fresh build would have put it, as nearly as the trees that stand can tell: with
// those of its kind, or else of its size, in the least block of tiles. The world's own patches
// share trees within a district, which is the largest block that one tree may span. A tile that the
// user attached keeps its trees to itself, so that it takes all their memory when it goes.
#ifndef HD_WORLD_EDIT_INSERTION_H
#define HD_WORLD_EDIT_INSERTION_H

#include "world/objects/rebuild_list.h"

typedef struct hd_insertion_target {
    hd_tile *tile;        // null if it needs a new loose tile
    hd_object_tree *base; // null if it needs a new tree
    uint64_t group;       // equal for entries that have one base, or that may share new trees
    bool is_guest;        // a new tree here would stand among the objects of another
} hd_insertion_target;

// `kind` is HD_MIXED_KINDS for a free brush.
hd_insertion_target hd_find_insertion_target(const hd_world *world, const hd_box *bounds,
                                             uint16_t kind);

// The target of a slot in a tree of the world. Its `tile` is null.
hd_insertion_target hd_target_of_tree(hd_object_tree *objects);

// The base tree of an overflow in the world. Null if it has none there, or is no overflow.
hd_object_tree *hd_base_of(const hd_object_tree *objects);

// Appends the overflows that have `base` as theirs. Fails only for lack of memory.
hd_status hd_list_overflows(const hd_object_tree *base, hd_tree_list *overflows);

#endif
