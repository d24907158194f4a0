// Making tiles for the entries that stand on no terrain.
#ifndef HD_WORLD_OBJECTS_LOOSE_H
#define HD_WORLD_OBJECTS_LOOSE_H

#include "world/objects/source.h"

enum {
    // The most entries in a tile. Fewer give more tiles to walk; more give a coarser parallel
    // build.
    HD_LOOSE_ENTRIES = 4096
};

// The widest that a tile's entries may be spread. It sets the step of their boxes, at most 6 cm,
// and the precision of their brushes, 0.06 mm. Less gives more tiles in a sparse world.
#define HD_LOOSE_METRES 2048.0F

// Reorders `count` checked entries, at least one, into runs that each make a good tile. Writes
// where each run starts to `starts`, which has room for `count`. Fails only for lack of memory.
hd_status hd_cut_loose_tiles(const hd_world *world, const hd_source *source, const hd_jobs *jobs,
                             uint32_t *numbers, uint32_t count, uint32_t *starts,
                             uint32_t *tile_count);

#endif
