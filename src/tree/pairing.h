// The paired tree: the two objects or nodes with the smallest join become a node, until one is
// left.
#ifndef HD_TREE_PAIRING_H
#define HD_TREE_PAIRING_H

#include "tree/wide.h"

// No path from the root of a paired tree to an object passes more nodes than this, on any input.
// For n objects the bound is 3.5 + 2.41 log2(n), and one more for each level of border.
#define HD_MAX_TREE_DEPTH (80 + HD_BORDER_LEVELS)

// An object or a node.
typedef struct hd_cluster {
    float sphere[4];
    float box[2][3];
    uint32_t child[2]; // of a node, in slot order
    uint32_t count;    // the objects in it
    uint32_t border;   // one more than the index of the border between its children, or zero
    bool turned;       // its first child is on that border's high side
} hd_cluster;

// Fills the 2 * count - 1 `clusters`: the objects as given, then the nodes, each after its
// children. The last is the root. `count` is at least 1.
hd_status hd_pair_items(const hd_allocator *allocator, const hd_tree_input *input,
                        hd_cluster *clusters, uint32_t *item_of_slot);

#endif
