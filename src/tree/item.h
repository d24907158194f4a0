// The shapes of the objects that a tree is built over.
#ifndef HD_TREE_ITEM_H
#define HD_TREE_ITEM_H

#include "geometry/vector.h"
#include "tree/wide.h"

// Whether it is neither a ball nor a point set.
static inline bool hd_item_is_box(const hd_tree_item *item) {
    return item->point_count == 0 && item->radius == 0;
}

// Its smallest enclosing sphere.
void hd_item_sphere(const hd_tree_item *item, float sphere[4]);

// Its point that lies farthest along a unit `direction`.
hd_vector hd_item_support(const hd_tree_item *item, hd_vector direction);

// The box round `count` items, at least one.
void hd_bound_items(const hd_tree_item *items, uint32_t count, float box[2][3]);

#endif
