// Choosing nearest neighbours by the volume of the convex hull of the join.
#ifndef HD_TREE_HULL_COST_H
#define HD_TREE_HULL_COST_H

#include "tree/pairing.h"
#include "tree/row.h"

// The hull of each cluster in the row, and the joins that have been measured.
typedef struct hd_hull_costs hd_hull_costs;

// Null for lack of memory. The first `count` of `clusters` are `items`.
hd_hull_costs *hd_hull_costs_create(const hd_allocator *allocator, const hd_tree_item *items,
                                    const hd_cluster *clusters, uint32_t count);

// Null is fine.
void hd_hull_costs_release(const hd_allocator *allocator, hd_hull_costs *costs);

// Fills `nearest` in a row of two or more.
void hd_choose_by_hull(hd_hull_costs *costs, hd_row *row);

// Gives a new node its hull, in place of its children's.
void hd_join_hulls(hd_hull_costs *costs, uint32_t node);

#endif
