// A search of all that a world draws, box by box: its objects, its free occluders, its movers and
// its ground.
#ifndef HD_CULL_LAMPS_SEARCH_H
#define HD_CULL_LAMPS_SEARCH_H

#include "cull/worker.h"

// What a box stands for.
typedef enum hd_box_role {
    HD_BOX_OF_BRANCH, // of many objects, which can only be opened
    HD_BOX_OF_NODE,   // of some objects, which may be taken whole
    HD_BOX_OF_OBJECT, // of one, which can only be taken
    HD_BOX_OF_GROUND, // of the samples of a piece of terrain, which may be opened without end
} hd_box_role;

typedef enum hd_search_step {
    HD_PASS_BY,
    HD_OPEN,
    HD_TAKE
} hd_search_step;

typedef struct hd_search {
    const hd_world *world;
    const hd_rules *rules; // it passes by much that they leave out
    // `box` is in world space. `culling` is that of the least culled thing in it.
    hd_search_step (*judge)(void *context, const hd_box *box, hd_box_role role, hd_culling culling);
    void *context;
    hd_worker *taken; // optional: gets marks for what is taken
} hd_search;

void hd_search_world(const hd_search *search);

#endif
