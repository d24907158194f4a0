// Putting trees and tiles into a world's lists, and taking them out. None of these allocates.
#ifndef HD_WORLD_ATTACH_H
#define HD_WORLD_ATTACH_H

#include "world/objects/population.h"
#include "world/world.h"

// The loose tiles that edits can add to a world with this capacity before its views must grow.
static inline uint32_t hd_spare_tiles(hd_capacity capacity) {
    return hd_minu(capacity.objects / 4096, 256);
}

void hd_world_add_tree(hd_world *world, hd_object_tree *objects);
void hd_world_remove_tree(hd_world *world, hd_object_tree *objects);

// These count the tile's slots in and out, and leave its trees and the pyramid alone.
void hd_world_add_tile(hd_world *world, hd_tile *tile);
void hd_world_remove_tile(hd_world *world, hd_tile *tile);

#endif
