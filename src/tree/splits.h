// The plane of each node of the paired tree.
#ifndef HD_TREE_SPLITS_H
#define HD_TREE_SPLITS_H

#include "tree/pairing.h"

// Writes the `count - 1` splits of the tree in `clusters`, whose objects are `slots` in slot order.
void hd_find_splits(const hd_cluster *clusters, const hd_border *borders, const hd_tree_item *slots,
                    uint32_t count, hd_split *splits);

#endif
