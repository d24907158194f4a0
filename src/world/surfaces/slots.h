// The surfaces of an object tree's slots.
#ifndef HD_WORLD_SURFACES_SLOTS_H
#define HD_WORLD_SURFACES_SLOTS_H

#include "world/surfaces/assembly.h"

// All zero in a tree that has none. Its arrays come from the world's allocator.
typedef struct hd_slot_surfaces {
    hd_placed_surface *placed; // in the order of their slots
    uint32_t count;
    uint32_t *index_of; // by slot: into `placed`, or HD_NONE
    float *piece_size;  // by slot, in metres, or zero; readable for HD_WIDTH more
    HD_LIST(const hd_stored_surface *) held; // those that are no initial model's, each once
    hd_assemblies assemblies;
} hd_slot_surfaces;

// Makes room for `count`, at least one. Release it whether or not it fails.
hd_status hd_slot_surfaces_reserve(const hd_allocator *allocator, uint32_t slot_count,
                                   uint32_t count, hd_slot_surfaces *surfaces);

// Gives a slot, which is later than any before it, a surface. Unless that is an initial model's,
// the tree becomes one more of its holders.
hd_status hd_slot_surfaces_add(const hd_allocator *allocator, hd_slot_surfaces *surfaces,
                               uint32_t slot, const hd_placed_surface *placed);

// Works out the `piece_size` of each of a tree's nodes.
void hd_slot_surfaces_measure(const hd_slot_surfaces *surfaces, hd_wide_tree *tree);

size_t hd_slot_surfaces_bytes(const hd_slot_surfaces *surfaces);

void hd_slot_surfaces_release(const hd_allocator *allocator, hd_slot_surfaces *surfaces);

// Null if it has none.
static inline const hd_placed_surface *hd_surface_in_slot(const hd_slot_surfaces *surfaces,
                                                          uint32_t slot) {
    if (!surfaces->index_of || surfaces->index_of[slot] == HD_NONE) return NULL;
    return &surfaces->placed[surfaces->index_of[slot]];
}

#endif
