// A tile: a patch of terrain and the objects that stand on it, which come and go together.
#ifndef HD_WORLD_TILE_H
#define HD_WORLD_TILE_H

#include "world/objects/object_tree.h"
#include "world/terrain/ground.h"

#include <hulldown/tile.h>

// A tile's part in an object tree: the slots of that tree's owner number `owner`.
typedef struct hd_share {
    hd_object_tree *objects;
    uint32_t owner;
} hd_share;

// Where a tile came from, which says whose it is. The user's keeps its trees to itself, so that it
// takes all their memory when it goes. The world's may share them, and go when they are empty.
typedef enum hd_tile_origin {
    HD_USERS_TILE,   // from hd_tile_create() or hd_tile_load()
    HD_INITIAL_TILE, // the world was made or loaded with it
    HD_EDITS_TILE    // for what an edit has put off the terrain
} hd_tile_origin;

struct hd_tile {
    hd_ground *ground; // null if it has no terrain
    const hd_world *world;
    const hd_allocator *allocator;

    hd_share *shares;
    uint32_t share_count, share_capacity;
    uint32_t coming_share_count; // scratch for an edit
    uint32_t slot_count;         // in its shares, but for those that are removed
    uint32_t object_count;       // the slots that are not free brushes
    uint32_t index;              // its place in the world's `tiles`, while it is attached
    uint32_t surplus;            // while it is detached: its shares beyond hd_tree_quota()
    uint64_t brush_count;        // trunks included
    bool attached;
    hd_tile_origin origin;
};

// Where the patch of a tile with ground lies along a Morton curve.
static inline uint64_t hd_tile_code(const hd_tile *tile) {
    return hd_interleave_bits(tile->ground->column, tile->ground->row);
}

// A tile with nothing in it, or null for lack of memory. hd_tile_destroy() frees it at any stage.
hd_tile *hd_tile_begin(const hd_world *world, hd_tile_origin origin);

// What serves the tiles of one origin, and the trees that come with them.
const hd_allocator *hd_allocator_for(const hd_world *world, hd_tile_origin origin);

static inline bool hd_is_worlds_own(const hd_tile *tile) {
    return tile->origin != HD_USERS_TILE;
}

// Safe on any thread.
void hd_tile_set_surplus(hd_tile *tile, uint32_t surplus);

// The memory that it holds, but for its object trees.
size_t hd_tile_bytes(const hd_tile *tile);

// Finished object trees that no tile holds yet.
typedef struct hd_new_trees {
    hd_object_tree **items; // some may be null, until all are made
    uint32_t count;
} hd_new_trees;

// Makes `count` null items.
hd_status hd_new_trees_reserve(const hd_allocator *allocator, uint32_t count, hd_new_trees *trees);

// Frees the list, and the trees in it that no tile holds.
void hd_new_trees_release(const hd_allocator *allocator, hd_new_trees *trees);

// Gives each of the trees' owners, which have no shares yet, its shares in them. From then on a
// tree lasts until its last owner is destroyed. If it fails, no tile holds any.
hd_status hd_share_out_trees(const hd_new_trees *trees);

#endif
