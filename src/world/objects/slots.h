// Filling a tile with the user's objects and free brushes.
#ifndef HD_WORLD_OBJECTS_SLOTS_H
#define HD_WORLD_OBJECTS_SLOTS_H

#include "world/objects/source.h"

// Sets the origin of a tile that has its ground, if any, and builds its tree and its slots from
// `count` checked entries. `numbers` lists them, or is null for the first `count`. Keeps nothing
// from `scratch`.
hd_status hd_tile_fill(hd_tile *tile, const hd_allocator *scratch, const hd_source *source,
                       const uint32_t *numbers, uint32_t count, hd_error *error);

#endif
