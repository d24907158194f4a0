// The trees of a tile that the user makes or loads.
#ifndef HD_WORLD_OBJECTS_TILE_TREES_H
#define HD_WORLD_OBJECTS_TILE_TREES_H

#include "world/objects/source.h"

// Gives the tile the trees for all of an open source, on the calling thread.
hd_status hd_build_tile_trees(hd_tile *tile, const hd_source *source, hd_error *error);

// Gives a tile finished trees of which it is the only owner, after joining some if they are more
// than its quota.
hd_status hd_hand_trees_to_tile(hd_new_trees *trees);

#endif
