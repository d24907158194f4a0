// The top tree: the bounding volume hierarchy whose leaves are a world's object trees.
//
// It is a radix tree with eight branches a node, over keys of kind and place. So each kind has a
// branch of its own, which a draw distance can drop whole. Its shape depends on which trees are in
// it and not on the order they came in, and adding or removing one touches a single path.
//
// It never allocates: n leaves need at most n nodes, and each object tree brings one with it.
#ifndef HD_WORLD_OBJECTS_TOP_TREE_H
#define HD_WORLD_OBJECTS_TOP_TREE_H

#include "world/objects/object_tree.h"

typedef union hd_top_child {
    struct hd_top_node *node;
    hd_object_tree *objects;
} hd_top_child;

// The lanes in use come first, in the order of their keys. The others are zero.
typedef struct hd_top_node {
    double corner[2][3][HD_WIDTH]; // least or greatest, axis, lane; in world space
    hd_top_child child[HD_WIDTH];
    float trunk_width[HD_WIDTH], brush_width[HD_WIDTH]; // as in hd_node
    float greatest_diagonal[HD_WIDTH];                  // likewise
    uint16_t kind[HD_WIDTH];                            // of all below, or HD_MIXED_KINDS
    hd_thickness_sum thickness;                         // of all the brushes below, trunks aside
    uint32_t count;
    uint32_t leaves; // a bit for each lane whose child is an object tree
    uint32_t digit;  // its children's keys agree before this octal digit, and differ in it
    uint64_t key[HD_TREE_KEY_WORDS]; // that of its first leaf
} hd_top_node;

// All zero is empty.
typedef struct hd_top_tree {
    hd_top_node root;         // has one child, or none
    hd_top_node *spare_nodes; // a list, through their first child
    uint64_t tie_count;       // how often two keys have been equal
} hd_top_tree;

// Takes the tree's `spare_node`, and gives it its `key`.
void hd_top_tree_add(hd_top_tree *top, hd_object_tree *objects);

// Gives the tree a `spare_node` again.
void hd_top_tree_remove(hd_top_tree *top, hd_object_tree *objects);

// Frees its nodes, and none of its object trees.
void hd_top_tree_release(const hd_allocator *allocator, hd_top_tree *top);

// Writes the object trees in the order of their keys, and returns the place after the last.
hd_object_tree **hd_top_tree_list(const hd_top_node *node, hd_object_tree **trees);

typedef void hd_tree_visitor(void *context, hd_object_tree *objects);

// Visits the object trees whose bounds touch `box`, in the order of their keys.
void hd_top_tree_visit(const hd_top_node *node, const hd_box *box, hd_tree_visitor *visit,
                       void *context);

// The node for a walk to start at: the root's one child, unless that is an object tree.
static inline const hd_top_node *hd_top_tree_start(const hd_top_tree *top) {
    return top->root.count && !top->root.leaves ? top->root.child[0].node : &top->root;
}

static inline hd_box hd_top_lane_bounds(const hd_top_node *node, uint32_t lane) {
    const double(*low)[HD_WIDTH] = node->corner[0], (*high)[HD_WIDTH] = node->corner[1];
    return (hd_box){{low[0][lane], low[1][lane], low[2][lane]},
                    {high[0][lane], high[1][lane], high[2][lane]}};
}

#endif
