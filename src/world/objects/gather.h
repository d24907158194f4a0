// Filling an object tree from the entries of a source.
#ifndef HD_WORLD_OBJECTS_GATHER_H
#define HD_WORLD_OBJECTS_GATHER_H

#include "world/objects/source.h"

// Some checked entries, at least one, and the tiles that they belong to.
typedef struct hd_selection {
    const hd_source *source;
    const uint32_t *numbers; // by their tiles, which are patches along a Morton curve if several
    uint32_t count;
    const uint32_t *tile_of; // by the source's numbers: an index into `tiles`
    hd_tile *const *tiles;   // with their ground laid
} hd_selection;

// Builds and finishes a tree that is begun. Keeps nothing from `scratch`.
hd_status hd_gather_objects(hd_object_tree *objects, const hd_allocator *scratch,
                            const hd_selection *entries, hd_error *error);

#endif
