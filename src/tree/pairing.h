// The paired tree: the two objects or nodes with the smallest join become a node, until one is
// left.
#ifndef HD_TREE_PAIRING_H
#define HD_TREE_PAIRING_H

#include "tree/wide.h"

// No path from the root of a paired tree to an object passes more nodes than this, on any input.
// For n objects the bound is 3.5 + 2.41 log2(n).
#define HD_MAX_TREE_DEPTH 80

// An object or a node.
typedef struct hd_cluster {
    float sphere[4];
    float box[2][3];
    uint32_t child[2]; // of a node, in slot order
    uint32_t count;    // the objects in it
} hd_cluster;

// Fills the 2 * count - 1 `clusters`: the objects as given, then the nodes, each after its
// children. The last is the root. `count` is at least 1.
hd_status hd_pair_items(const hd_allocator *allocator, const hd_tree_item *items, uint32_t count,
                        bool by_hull, hd_cluster *clusters, uint32_t *item_of_slot);

#endif
