// The objects that move. They lie packed, and handles lead to their places. Those that are switched
// on are in an octree too: see octree.h.
#ifndef HD_WORLD_MOVERS_MOVERS_H
#define HD_WORLD_MOVERS_MOVERS_H

#include "world/surfaces/surface.h"

#include <hulldown/mover.h>

#define HD_NO_MOVER UINT32_MAX

typedef struct hd_stored_mover {
    hd_box bounds; // in world space
    uint32_t id;
    uint16_t kind;
    bool enabled;
    bool casting; // an instance whose model has brushes or a surface that may be used
} hd_stored_mover;

// What a handle's index leads to.
typedef struct hd_mover_handle {
    uint32_t generation; // odd while it is in use
    uint32_t place;      // among the movers; or, while it is free, the next free handle
} hd_mover_handle;

typedef struct hd_movers {
    // By place:
    hd_stored_mover *items;
    hd_transform *transforms;  // from model to world, for instances
    uint32_t *models;          // HD_NO_MODEL for a box
    uint32_t *handle_of;       // the index of its handle
    uint32_t *leaf_of;         // the branch that lists it, or HD_NO_MOVER if it is switched off
    uint32_t *next, *previous; // in that list
    uint32_t count;
    uint32_t casting_count; // of those that are switched on
    uint64_t revision;      // as the world's, for their own changes

    hd_mover_handle *handles;
    uint32_t handle_count; // ever used; those beyond `count` in number are free
    uint32_t free_handle;

    struct hd_mover_branch *branches; // eight for each node
    struct hd_mover_node *nodes;
    uint32_t node_count, node_capacity; // ever used, and at most
    uint32_t free_node;                 // or zero; they are listed through their `parent`
    uint32_t moves_until_refit;
} hd_movers;

// Holds on to what it got if it fails.
hd_status hd_movers_reserve(const hd_allocator *allocator, uint32_t capacity, hd_movers *movers);

void hd_movers_release(const hd_allocator *allocator, hd_movers *movers);

size_t hd_movers_bytes(const hd_movers *movers);

#endif
