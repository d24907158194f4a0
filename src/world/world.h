// The world as frames and queries read it.
#ifndef HD_WORLD_WORLD_H
#define HD_WORLD_WORLD_H

#include "world/tile.h"

#include <hulldown/mover.h>

// A model with its brushes in its own space.
typedef struct hd_stored_model {
    hd_box bounds;
    hd_placed_brush *brushes;
    uint32_t brush_count;
    float brush_width; // the diagonal of the largest
} hd_stored_model;

typedef struct hd_stored_mover {
    hd_box bounds; // in world space
    uint32_t id;
    uint16_t kind;
    bool enabled;
    bool casting; // an instance whose model has brushes that may be used
} hd_stored_mover;

// The movers, packed at the front of each array.
typedef struct hd_movers {
    hd_stored_mover *items;
    hd_transform *transforms; // from model to world, for instances
    uint32_t *models;
    uint32_t count;
} hd_movers;

// The tree of tiles. Leaves are indices into the world's `tiles`. Nodes have no slots, so `edge`
// and `lowest_top` are zero. Node 0 is the root if any tile is attached.
typedef struct hd_tile_tree {
    double origin[3];
    hd_grid grid;
    hd_node *nodes;
    uint32_t node_count;
} hd_tile_tree;

// Where the terrain's samples lie. All zero if there is no terrain.
typedef struct hd_terrain_grid {
    double origin[3];
    double cell[2];
    uint32_t cells[2];   // samples less one, along x and y
    uint32_t tiles[2];   // along x and y
    uint32_t tile_shift; // log2(tile_cells)
} hd_terrain_grid;

struct hd_world {
    // Fixed when the world is made, so tiles may be built from these while the rest changes.
    hd_allocator allocator;
    hd_up up;
    hd_pairing pairing;
    hd_capacity capacity; // with the defaults filled in
    hd_terrain_grid terrain;
    hd_stored_model *models;
    uint32_t model_count;

    hd_tile **tiles; // those attached
    uint32_t tile_count;
    hd_tile **patches; // by `row * terrain.tiles[0] + column`; null where none is attached
    hd_tile_tree tile_tree;
    hd_box bounds;       // encloses the attached tiles
    uint32_t slot_count; // in the attached tiles
    uint32_t word_count; // the sum of their hd_tile_words()
    hd_movers movers;
    hd_error error;
};

// The most that `word_count` can reach.
static inline size_t hd_world_word_capacity(const hd_world *world) {
    return world->capacity.objects / 64 + 2 * (size_t)world->capacity.tiles;
}

// The library's axis for one of the user's, and the other way round.
static inline int hd_axis(hd_up up, int axis) {
    return up == HD_UP_Y && axis != 0 ? 3 - axis : axis;
}

#endif
