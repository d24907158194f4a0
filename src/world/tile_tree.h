// The tree of tiles. It depends on which tiles are attached, and not on the order they came in.
#ifndef HD_WORLD_TILE_TREE_H
#define HD_WORLD_TILE_TREE_H

#include "world/world.h"

// The `key` for a tile whose ground and origin are set.
uint64_t hd_tile_key(const hd_tile *tile);

// Whether `tile` comes before `other` in a world's `tiles`. Neither does if they look alike.
bool hd_tile_precedes(const hd_tile *tile, const hd_tile *other);

// The nodes in a tree of `tile_count` tiles.
uint32_t hd_tile_tree_size(uint32_t tile_count);

// Numbers the world's `tiles`, and works out its bounds and its tree of tiles again.
void hd_world_arrange_tiles(hd_world *world);

#endif
