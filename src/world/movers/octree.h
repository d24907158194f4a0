// The movers' octree. Each call that adds, moves, switches or removes a mover brings it up to date
// before it returns, and none allocates. Culls and searches only read it.
//
// A mover is sorted into a cell by its centre, and a branch keeps a box round all that is below it.
// Readers trust only those boxes, so a mover in the wrong cell costs time and never a result. That
// makes most moves one comparison: a mover that stays within its leaf's box changes nothing. One
// that leaves the box grows it, and only one that leaves the cell too goes to another leaf. Now and
// then a move fits its leaf afresh, which takes back what the boxes have grown.
//
// A node is the least aligned cube that holds its movers, so empty space adds no levels.
#ifndef HD_WORLD_MOVERS_OCTREE_H
#define HD_WORLD_MOVERS_OCTREE_H

#include "world/movers/movers.h"
#include "world/space.h"

enum {
    HD_OCTANTS = 8,
    HD_MOVER_KEY_BITS = 42, // on each axis, which also bounds the depth
    HD_ROOT_BRANCH = 0      // the only one in use in node 0
};

// One octant of a node, in one cache line: a list of movers, or else a further node.
typedef struct hd_mover_branch {
    hd_box bounds;  // these four hold for all below it, and perhaps for some that have left
    uint16_t kind;  // or HD_MIXED_KINDS
    bool casting;   // any is
    bool has_no_id; // any has none
    uint32_t count; // of the movers below it
    uint32_t first; // of its list, which is empty if it has a child
    uint32_t child; // a node, or zero
} hd_mover_branch;

typedef struct hd_mover_node {
    uint64_t corner[3]; // the least key in its cube
    uint32_t shift;     // the bit of a key that picks the octant
    uint32_t parent;    // a branch
} hd_mover_node;

// The nodes that a tree of up to `capacity` movers gets.
uint32_t hd_octree_node_capacity(uint32_t capacity);

// Starts an empty tree in arrays that are not cleared.
void hd_octree_start(hd_movers *movers);

void hd_octree_insert(hd_movers *movers, uint32_t place);
void hd_octree_remove(hd_movers *movers, uint32_t place);

// Notes that a mover, in the tree or not, has been copied to a place that was free.
void hd_octree_renumber(hd_movers *movers, uint32_t from, uint32_t to);

// The rare part of hd_octree_move().
void hd_octree_follow(hd_movers *movers, uint32_t place);

// Gives a mover new bounds, whether or not it is in the tree.
static inline void hd_octree_move(hd_movers *movers, uint32_t place, hd_box bounds) {
    movers->items[place].bounds = bounds;
    uint32_t leaf = movers->leaf_of[place];
    if (leaf == HD_NO_MOVER) return;
    if (--movers->moves_until_refit && hd_box_holds(&movers->branches[leaf].bounds, &bounds))
        return;
    hd_octree_follow(movers, place);
}

// One side of the box round the movers that are switched on.
typedef struct hd_side_search {
    int axis;
    double sign; // -1 for the least side, and 1 for the greatest
    bool (*ignores)(const void *context, const hd_box *box); // optional: with all inside the box
    const void *context;
} hd_side_search;

// Moves `*side` out to that side, if it is farther. The result comes from the movers' own boxes, so
// unlike the tree's it does not depend on where they have been.
void hd_octree_push_side(const hd_movers *movers, const hd_side_search *search, double *side);

// A descent of the tree, in no order:
//
//     while ((branch = hd_next_mover_branch(&walk))) {
//         if (!wanted(branch)) continue;
//         uint32_t place = hd_open_mover_branch(&walk, branch);
//         for (; place != HD_NO_MOVER; place = movers->next[place]) visit(place);
//     }
typedef struct hd_mover_walk {
    const hd_mover_branch *branches;
    uint32_t count;
    uint32_t waiting[HD_OCTANTS * (HD_MOVER_KEY_BITS + 1)];
} hd_mover_walk;

static inline void hd_start_mover_walk(hd_mover_walk *walk, const hd_movers *movers) {
    walk->branches = movers->branches;
    walk->waiting[0] = HD_ROOT_BRANCH;
    walk->count = movers->branches[HD_ROOT_BRANCH].count > 0;
}

// Null at the end. No branch that it gives is empty.
static inline const hd_mover_branch *hd_next_mover_branch(hd_mover_walk *walk) {
    return walk->count ? &walk->branches[walk->waiting[--walk->count]] : NULL;
}

// Has the walk come to the children of the branch that it last gave. Gives the first of its list.
static inline uint32_t hd_open_mover_branch(hd_mover_walk *walk, const hd_mover_branch *branch) {
    for (uint32_t octant = 0; branch->child && octant < HD_OCTANTS; octant++) {
        uint32_t index = walk->waiting[walk->count] = branch->child * HD_OCTANTS + octant;
        walk->count += walk->branches[index].count > 0;
    }
    return branch->first;
}

#endif
