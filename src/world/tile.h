// A tile: a patch of terrain and the tree of the objects on it.
#ifndef HD_WORLD_TILE_H
#define HD_WORLD_TILE_H

#include "tree/wide.h"
#include "world/brushes/brush.h"
#include "world/brushes/stand.h"
#include "world/objects/id_index.h"
#include "world/terrain/ground.h"

#include <hulldown/tile.h>

#define HD_NOT_A_FOUNDER UINT32_MAX

// In a set of kinds, the bit that this kind and all greater ones share.
enum {
    HD_OTHER_KINDS = 63
};

// An upright cylinder from its tile's origin, rounded inward. A radius of zero is none.
typedef struct hd_trunk {
    float x, y, radius, bottom, top;
} hd_trunk;

struct hd_tile {
    double origin[3];  // near its middle; its floats count from here
    hd_box bounds;     // encloses its objects' boxes and its ground's, in world space
    hd_ground *ground; // null if it has no terrain
    hd_wide_tree tree;

    // By slot. A free brush has a slot too, with HD_NO_ID and its `listed` bit clear.
    uint32_t *ids;         // readable up to the next multiple of 64, and 16 more
    uint16_t *kinds;       // null if all are kind 0
    uint64_t *listed;      // bit set: an object that is switched on; one spare word at the end
    uint64_t *casting;     // bit set: switched on, with brushes that may be used; one spare word
    hd_trunk *trunks;      // null if none has one. A slot's first upright cylinder, however given.
    uint32_t *first_brush; // slot_count + 1 offsets into `brushes`; null if there are none
    hd_placed_brush *brushes; // all other brushes, from the tile's origin

    const hd_world *world;
    const hd_allocator *allocator; // of all that it holds but the arrays in its shapes
    hd_shape *shapes;              // those of its brushes that are not the world's
    uint32_t shape_count;
    uint32_t object_count;          // the slots that are not free brushes
    uint32_t brush_count;           // trunks included
    uint32_t founder;               // its place in the world's `ids`, or HD_NOT_A_FOUNDER
    hd_id_index own_ids;            // if it is not a founder
    uint64_t kind_set;              // a bit for each kind in it
    uint64_t key;                   // tiles that lie near each other have keys near each other
    float trunk_width, brush_width; // as in its root node
    hd_stand stand;
    size_t bytes;
    bool attached;

    // While it is attached:
    uint32_t index;      // its place in the world's `tiles`
    uint32_t first_word; // where its hd_tile_words() start in a view's marks
};

// A view marks what it sees in a bit set. A tile has a bit for each slot, then one word with a bit
// for each part of its ground.
static inline uint32_t hd_tile_words(const hd_tile *tile) {
    return (tile->tree.slot_count + 63) / 64 + 1;
}

static inline bool hd_slot_has_brushes(const hd_tile *tile, uint32_t slot) {
    return (tile->trunks && tile->trunks[slot].radius > 0) ||
           (tile->first_brush && tile->first_brush[slot + 1] > tile->first_brush[slot]);
}

// A tile with nothing in it, or null for lack of memory. hd_tile_destroy() frees it at any stage.
hd_tile *hd_tile_begin(const hd_world *world, const hd_allocator *allocator);

// Makes `ids`, `listed` and `casting` for the slots of its tree. The bits are clear.
hd_status hd_tile_reserve_slots(hd_tile *tile);

// Works out the counts, the boxes of the ground, the bounds and the key, once all else is there.
void hd_tile_finish(hd_tile *tile);

// Readies a finished tile that is not a founder to be attached.
hd_status hd_tile_index_ids(hd_tile *tile);

#endif
