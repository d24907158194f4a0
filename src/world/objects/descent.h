// The descent of an object tree for all that tests one box at a time. Frames, shadows and rays test
// eight at once, and have their own.
#ifndef HD_WORLD_OBJECTS_DESCENT_H
#define HD_WORLD_OBJECTS_DESCENT_H

#include "world/objects/object_tree.h"

typedef struct hd_descent {
    const hd_object_tree *objects;
    // Says whether to go into a child of a node. The root has a `depth` of zero.
    bool (*enter)(const struct hd_descent *descent, const hd_node *node, uint32_t lane,
                  uint32_t depth);
    // Optional: told of each packet that is entered, with the depth of its parent.
    void (*visit)(const struct hd_descent *descent, const hd_packet *packet, uint32_t depth);
    void *context;
} hd_descent;

static inline void hd_descend_from(const hd_descent *descent, const hd_node *node, uint32_t depth) {
    const hd_wide_tree *tree = &descent->objects->tree;
    for (uint32_t lane = 0; lane < node->count; lane++) {
        if (!descent->enter(descent, node, lane, depth)) continue;
        uint32_t child = node->first_child + lane;
        if (!(child & HD_LEAF)) {
            hd_descend_from(descent, &tree->nodes[child], depth + 1);
        } else if (descent->visit) {
            descent->visit(descent, &tree->packets[child & ~HD_LEAF], depth);
        }
    }
}

// Goes depth first, in the order of the slots.
static inline void hd_descend(const hd_descent *descent) {
    hd_descend_from(descent, descent->objects->tree.nodes, 0);
}

#endif
