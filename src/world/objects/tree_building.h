// Building the object trees of a world, of one tile, or of part of another tree.
#ifndef HD_WORLD_OBJECTS_TREE_BUILDING_H
#define HD_WORLD_OBJECTS_TREE_BUILDING_H

#include "world/objects/partition.h"
#include "world/steps.h"

// Builds a tree from `allocator` for each plan. `tiles` are the partition's, by their numbers, with
// their ground laid. Release `trees` whether or not it fails.
hd_status hd_build_trees(const hd_partition *partition, hd_tile *const *tiles,
                         const hd_allocator *allocator, const hd_jobs *jobs, hd_progress progress,
                         hd_new_trees *trees, hd_error *error);

// Gives a tile that is not an initial one the trees for all of an open source, on the calling
// thread.
hd_status hd_build_tile_trees(hd_tile *tile, const hd_source *source, hd_error *error);

// Gives such a tile finished trees of which it is the only owner, after joining some if they are
// more than its quota.
hd_status hd_hand_trees_to_tile(hd_new_trees *trees);

#endif
