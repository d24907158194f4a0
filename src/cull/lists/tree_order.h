// Object trees from near to far. They come and go, so the planes between them are found in each
// frame.
#ifndef HD_CULL_LISTS_TREE_ORDER_H
#define HD_CULL_LISTS_TREE_ORDER_H

#include "base/sort.h"
#include "cull/rules.h"
#include "world/world.h"

// The room that a tree takes: its bounds, or on the level axes its block of tiles if it has one.
typedef struct hd_tree_cell {
    const hd_object_tree *objects;
    hd_box box;
    bool nearer; // scratch: its side of the latest cut
} hd_tree_cell;

// A plane square to an axis. They lie in preorder, as a tree's splits do, nearer side first. One
// whose `offset` is -HUGE_VAL is no plane: it sets one tree apart from others that lie over it.
typedef struct hd_tree_cut {
    double offset;
    uint32_t near_count; // the trees on the eye's side
    uint8_t axis;
    bool eye_above;
} hd_tree_cut;

// How far some cells reach along an axis: all of them, and the blocks of tiles among them.
typedef struct hd_cell_reach {
    double all, blocks;
} hd_cell_reach;

typedef struct hd_tree_order {
    hd_tree_cell *cells;
    uint32_t count;
    hd_ranked *along[3]; // the cells by their middles on each axis; in the end, from near to far
    hd_ranked *spare;
    hd_cell_reach *reaches;
    hd_tree_cut *cuts;
} hd_tree_order;

// Holds on to what it got if it fails.
bool hd_tree_order_create(const hd_world *world, hd_tree_order *order);
void hd_tree_order_destroy(const hd_world *world, hd_tree_order *order);

// Set `count` to zero, add the trees, and then sort them.
void hd_tree_order_add(hd_tree_order *order, const hd_object_tree *objects);
void hd_tree_order_sort(hd_tree_order *order, const hd_rules *rules);

static inline const hd_object_tree *hd_tree_at(const hd_tree_order *order, uint32_t place) {
    return order->cells[order->along[0][place].item].objects;
}

// Sorts a list of terrain tiles so that none hides any part of one before it. Uses up `order`.
void hd_sort_patches(hd_tree_order *order, const hd_terrain_grid *terrain, const hd_rules *rules,
                     uint32_t *patches, uint32_t count);

// Whether the eye is on the high side of a plane square to an axis.
static inline bool hd_eye_is_above(const hd_rules *rules, int axis, double offset) {
    return rules->orthographic ? rules->forward[axis] < 0 : rules->eye[axis] > offset;
}

#endif
