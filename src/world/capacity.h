// The capacity that views keep for a world, and how it grows when edits need more.
#ifndef HD_WORLD_CAPACITY_H
#define HD_WORLD_CAPACITY_H

#include <hulldown/world.h>

// Something whose arrays are sized by a world's capacities: a view, or its shadows.
typedef struct hd_dependent {
    // Sizes them anew. If memory runs out it returns false, and keeps those that it had.
    bool (*grow)(void *owner);
    void *owner;
    struct hd_dependent *next, **link; // `link` points to it, and is null until it is added
} hd_dependent;

// Both are safe on any thread, while the world is only being read. One that was never added may be
// removed.
void hd_world_add_dependent(const hd_world *world, hd_dependent *dependent);
void hd_world_remove_dependent(const hd_world *world, hd_dependent *dependent);

// What the user sets, and what follows from that.
typedef struct hd_full_capacity {
    uint32_t objects, tiles, trees;
    size_t slots;
} hd_full_capacity;

// Raises the world's capacities to at least `needed`, and its dependents' with them. If memory
// runs out the capacities stay as they were, though some arrays may be larger.
hd_status hd_world_grow(hd_world *world, hd_full_capacity needed);

#endif
