// Checking the entries of a new world, and sharing them out among its tiles.
#ifndef HD_WORLD_OBJECTS_PARTITION_H
#define HD_WORLD_OBJECTS_PARTITION_H

#include "world/objects/source.h"

typedef struct hd_partition {
    uint32_t *numbers;    // of the entries, tile by tile
    uint32_t *first;      // where each tile's numbers start, and one more for the end
    uint32_t tile_count;  // the patches, row by row, and then the loose tiles, which have no ground
    uint32_t patch_count; // zero if the terrain has no heights yet
} hd_partition;

// `samples` is the whole terrain, and may have no heights. Holds on to what it got if it fails.
hd_status hd_partition_entries(const hd_world *world, const hd_source *source,
                               const hd_terrain_edit *samples, const hd_jobs *jobs,
                               hd_partition *partition, hd_error *error);

void hd_partition_release(const hd_allocator *allocator, hd_partition *partition);

#endif
