// Building object trees. A world, a tile, an edit, a save and an old file all do it here.
#ifndef HD_WORLD_OBJECTS_TREE_BUILDING_H
#define HD_WORLD_OBJECTS_TREE_BUILDING_H

#include "world/objects/partition.h"
#include "world/steps.h"

// Gives the tiles by their numbers, with their ground laid, once the plan has said how many there
// are. Every entry has been checked by then.
typedef hd_status hd_tile_provider(void *context, uint32_t count, hd_tile *const **tiles,
                                   hd_error *error);

typedef struct hd_tree_job {
    hd_partition_desc entries;
    hd_tile_provider *provide_tiles; // null if `entries.tiles` has them all
    void *context;
    const hd_allocator *allocator; // of the trees
    const hd_jobs *jobs;           // null for the calling thread alone
    hd_progress progress;
} hd_tree_job;

// Checks the entries, shares them out, and builds the trees. Release those whether or not it fails.
hd_status hd_build_trees(const hd_tree_job *job, hd_new_trees *trees, hd_error *error);

#endif
