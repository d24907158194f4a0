// A row of walls, one for each way of giving a surface, with a crate on both sides of each. The
// files of version 3 in data/ were made from it. Never change it, or write them again.
#ifndef HD_TESTS_WORLD_SURFACES_STREET_H
#define HD_TESTS_WORLD_SURFACES_STREET_H

#include <hulldown/hulldown.h>

enum {
    WALL_CELLS = 6,
    WALL_POINTS = (WALL_CELLS + 1) * (WALL_CELLS + 1),
    WALL_TRIANGLES = 2 * WALL_CELLS * WALL_CELLS,

    FREE_WALLS = 3,
    PLACED_WALLS = 5,
    STREET_WALLS = FREE_WALLS + PLACED_WALLS,
    FIRST_WALL_ID = 100 // the crates have the ids from 0
};

// Its descriptors point into the rest. y is up.
typedef struct street {
    hd_world_desc desc;
    float points[WALL_POINTS]
                [3]; // a rough wall of 12 x 12 m round the origin, whose front faces +z
    uint32_t indices[WALL_TRIANGLES][3];
    hd_surface_desc parts[3], free_walls[FREE_WALLS];
    hd_model models[2];
    hd_box crates[2 * STREET_WALLS];
    hd_transform transforms[PLACED_WALLS];
    hd_objects instances;
} street;

// Describes it afresh, in place of the last. Every number is a small fraction over a power of two.
street *street_describe(void);

// The same contents for a tile or an edit, in a world that has the street's models.
hd_tile_desc street_tile(const street *row);
hd_object_edit street_edit(const street *row);

// Switches one free wall and one instance off, or on again.
bool street_switch(hd_world *world, bool enabled);

#endif
