#include "world/capacity.h"

#include "base/memory.h"
#include "world/world.h"

#include <string.h>

enum {
    // A capacity grows by one part in this many. More parts waste less, and make views anew more
    // often.
    GROWTH_PARTS = 4,
    LEAST_SPARE = 256
};

void hd_world_add_dependent(const hd_world *world, hd_dependent *dependent) {
    hd_world *shared = (hd_world *)world;
    hd_lock_take(&shared->dependents_lock);
    dependent->link = &shared->dependents;
    dependent->next = shared->dependents;
    if (dependent->next) dependent->next->link = &dependent->next;
    shared->dependents = dependent;
    hd_lock_drop(&shared->dependents_lock);
}

void hd_world_remove_dependent(const hd_world *world, hd_dependent *dependent) {
    hd_world *shared = (hd_world *)world;
    hd_lock_take(&shared->dependents_lock);
    if (dependent->link) *dependent->link = dependent->next;
    if (dependent->next) dependent->next->link = dependent->link;
    hd_lock_drop(&shared->dependents_lock);
}

static hd_full_capacity capacity_of(const hd_world *world) {
    return (hd_full_capacity){world->capacity.objects, world->capacity.tiles, world->tree_capacity,
                              world->slot_capacity};
}

static void set_capacity(hd_world *world, hd_full_capacity capacity) {
    world->capacity.objects = capacity.objects;
    world->capacity.tiles = capacity.tiles;
    world->tree_capacity = capacity.trees;
    world->slot_capacity = capacity.slots;
}

// Whatever is nearly full grows too, so that the views are not made anew for each in turn.
static size_t ample(size_t had, size_t needed) {
    size_t wanted = needed + needed / GROWTH_PARTS + LEAST_SPARE;
    return had > wanted ? had : wanted;
}

static bool grow_dependents(const hd_world *world) {
    for (const hd_dependent *next = world->dependents; next; next = next->next) {
        if (!next->grow(next->owner)) return false;
    }
    return true;
}

hd_status hd_world_grow(hd_world *world, hd_full_capacity needed) {
    const hd_full_capacity had = capacity_of(world);
    if (needed.objects <= had.objects && needed.tiles <= had.tiles && needed.trees <= had.trees &&
        needed.slots <= had.slots) {
        return HD_OK;
    }
    const hd_full_capacity capacity = {
        (uint32_t)ample(had.objects, needed.objects), (uint32_t)ample(had.tiles, needed.tiles),
        (uint32_t)ample(had.trees, needed.trees), ample(had.slots, needed.slots)};
    hd_tile **tiles = HD_NEW(&world->allocator, hd_tile *, capacity.tiles);
    hd_object_tree **trees = HD_NEW(&world->allocator, hd_object_tree *, capacity.trees);
    set_capacity(world, capacity);
    if (!tiles || !trees || !grow_dependents(world)) {
        set_capacity(world, had);
        hd_release(&world->allocator, tiles);
        hd_release(&world->allocator, trees);
        return HD_ERROR_MEMORY;
    }
    memcpy(tiles, world->tiles, world->tile_count * sizeof(hd_tile *));
    memcpy(trees, world->trees, world->tree_count * sizeof(hd_object_tree *));
    hd_release(&world->allocator, world->tiles);
    hd_release(&world->allocator, world->trees);
    world->tiles = tiles;
    world->trees = trees;
    return HD_OK;
}
