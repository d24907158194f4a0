// Putting trees and tiles into a world's lists, and taking them out. None of these allocates.
#ifndef HD_WORLD_ATTACH_H
#define HD_WORLD_ATTACH_H

#include "world/objects/population.h"
#include "world/world.h"

// The trees that a world with `count` of them may come to hold, within these limits.
static inline uint32_t hd_most_trees(uint32_t count, uint32_t tiles, uint32_t objects) {
    return count + tiles + objects / HD_LEAST_POPULATION;
}

void hd_world_add_tree(hd_world *world, hd_object_tree *objects);
void hd_world_remove_tree(hd_world *world, hd_object_tree *objects);

// These count the tile's slots in and out, and leave its trees and the pyramid alone.
void hd_world_add_tile(hd_world *world, hd_tile *tile);
void hd_world_remove_tile(hd_world *world, hd_tile *tile);

#endif
