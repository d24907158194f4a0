// The layout that a frame walks: the paired tree, collapsed to eight children a node and stored
// by component, so that one vector test takes a whole node.
#ifndef HD_TREE_WIDE_H
#define HD_TREE_WIDE_H

#include <hulldown/base.h>

enum {
    HD_WIDTH = 8,
    HD_GRID_STEPS = 65535
};

// Turns the 16-bit corners of a tree's boxes into metres from the tree's origin, on each axis:
// `low + corner * step`. Taken in exact arithmetic, each box encloses all that it stands for.
typedef struct hd_grid {
    float low[3];
    float step[3]; // above zero
} hd_grid;

// Eight boxes on a grid. Lanes that are not in use are all zero.
typedef struct hd_boxes {
    uint16_t corner[2][3][HD_WIDTH]; // least or greatest, axis, lane
} hd_boxes;

// A run of up to eight objects. Objects are numbered in the order of the paired tree's leaves. That
// number is an object's slot, and every subtree, paired or wide, holds one run of slots.
typedef struct hd_packet {
    hd_boxes boxes;
    uint32_t first; // the slot of lane 0
    uint32_t count; // the lanes in use, at least 1
} hd_packet;

// Set in a reference to a child that is a packet.
#define HD_LEAF 0x80000000U

// Three cache lines. Lengths are in metres, and positions count from the tree's origin.
typedef struct hd_node {
    _Alignas(64) hd_boxes boxes;
    uint16_t lowest_top[HD_WIDTH]; // the least of the greatest z of each child's objects
    uint32_t edge[HD_WIDTH + 1];   // child i holds slots edge[i] to edge[i + 1]; spare lanes none
    uint32_t first_child; // a later node's index, or HD_LEAF and a packet's; the rest follow it
    uint32_t count;       // the lanes in use, at least 1
    float trunk_width;    // the diameter of the thickest trunk below
    float brush_width;    // the diagonal of the largest other brush below
    float piece_size;     // of the largest piece of a surface below; the tree's owner fills it in

    // See hd_wide_tree_measure().
    float sphere[4];         // the centre and radius of a sphere round `boxes`
    float least_diagonal;    // no object below has a box with a shorter one...
    float greatest_diagonal; // ...or a longer one
} hd_node;

// One node of the paired tree, kept for ordering. They lie in preorder, so the node at index i has
// its first child at i + 1 and its second at i + first_count. A child of one slot has no entry.
typedef struct hd_split {
    int16_t normal[3];    // not of unit length; points from the first child to the second
    uint16_t overlapping; // 1 if the plane does not wholly separate them
    float offset;         // the plane is dot(normal, point) = offset, from the tree's origin
    uint32_t first_count; // the slots in the first child
} hd_split;

// A tree of `slot_count` objects. If it has any, node 0 is its root, even above a single packet.
typedef struct hd_wide_tree {
    hd_grid grid;
    hd_node *nodes;
    hd_packet *packets; // in slot order
    hd_split *splits;   // slot_count - 1 of them
    uint32_t node_count;
    uint32_t packet_count;
    uint32_t slot_count;
} hd_wide_tree;

// One object to build a tree over, in metres from the tree's origin.
typedef struct hd_tree_item {
    float min[3], max[3];     // its box
    float radius;             // above zero if it is the ball of this radius at the box's centre
    uint32_t point_count;     // above zero if it is the convex hull of `points`
    const float (*points)[3]; // inside the box
    float trunk_width;        // as in hd_node; zero for none
    float brush_width;
} hd_tree_item;

// A plane square to a level axis that parts the items before `item`, on its low side, from the
// rest. No two items are paired across it until all on each side are joined, up to the borders of
// a higher `level`.
typedef struct hd_border {
    uint32_t item;
    uint16_t level; // below HD_BORDER_LEVELS
    uint16_t axis;
    float offset;
} hd_border;

enum {
    HD_BORDER_LEVELS = 40
};

// What a tree is built from.
typedef struct hd_tree_input {
    const hd_tree_item *items;
    uint32_t count;
    const hd_border *borders; // by rising `item`; between two of one level lies one of a higher
    uint32_t border_count;
    bool by_hull;
} hd_tree_input;

// Pairs the items bottom-up, by hull volume or else by sphere, and lays the tree out. Writes the
// item in each slot to `item_of_slot`. The tree comes from `allocator`, and the room to work from
// `scratch`. Fails only for lack of memory, and then holds none.
hd_status hd_wide_tree_build(const hd_allocator *allocator, const hd_allocator *scratch,
                             const hd_tree_input *input, hd_wide_tree *tree,
                             uint32_t *item_of_slot);

// Works out each node's sphere and diagonals from the boxes. A build does so itself.
void hd_wide_tree_measure(hd_wide_tree *tree);

void hd_wide_tree_release(const hd_allocator *allocator, hd_wide_tree *tree);

#endif
