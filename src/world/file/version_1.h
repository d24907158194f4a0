// Files of version 1, in which each tile had one tree of its own. Their objects are built into
// trees afresh, so a world that is loaded culls as quickly as one that is made today.
#ifndef HD_WORLD_FILE_VERSION_1_H
#define HD_WORLD_FILE_VERSION_1_H

#include "world/file/sections.h"
#include "world/objects/tree_building.h"

// Fills the `tiles` of a world that is reserved, and builds their trees. Release `trees` whether
// or not it fails.
hd_status hd_migrate_world(const hd_archive *archive, hd_world *world, const hd_jobs *jobs,
                           hd_new_trees *trees, hd_error *error);

// Fills a tile that is begun.
hd_status hd_migrate_tile(const hd_archive *archive, hd_tile *tile, hd_error *error);

#endif
