// A random wood of boxes, some of them movers, and random cameras in it. Only the ground hides.
#ifndef HD_TESTS_LISTS_WOOD_H
#define HD_TESTS_LISTS_WOOD_H

#include "support/counting_allocator.h"
#include "support/random.h"

#include <hulldown/hulldown.h>

enum {
    WOOD_SAMPLES = 49,
    WOOD_CELL = 10,
    WOOD_SIDE = (WOOD_SAMPLES - 1) * WOOD_CELL
};

typedef struct wood_plan {
    uint32_t objects, movers;
    uint32_t kinds;      // objects take kinds below this
    uint32_t tile_cells; // zero for no terrain
    double largest;      // the longest side of a box
} wood_plan;

// An object's id is its index. The movers come last.
typedef struct wood {
    wood_plan plan;
    rng random;
    hd_up up;
    double origin[3];
    float heights[WOOD_SAMPLES * WOOD_SAMPLES];
    hd_terrain terrain;
    uint32_t count;
    hd_box *boxes;
    uint16_t *kinds;
    allocations memory;
    hd_world *world;
} wood;

wood *wood_grow(uint32_t seed, wood_plan plan);
void wood_destroy(wood *trees);

// The height that the samples follow, from the origin and with z up.
double wood_ground(double x, double y);

// In the wood or over it. One in four is orthographic.
hd_pose wood_pose(wood *trees);

// Where the line `from + t * along` runs through a box, for t from zero on. False if nowhere.
bool line_meets(const double from[3], const double along[3], const hd_box *box, double span[2]);

hd_camera posed(hd_pose pose);
hd_view *view_of(const hd_world *world, hd_view_desc desc);
hd_visible cull_with(hd_view *view, const hd_camera *camera);

// Each id's place in a list, or HD_NO_ID. Fails on an id that is unknown or repeated. Free it.
uint32_t *places_in(const hd_visible *visible, uint32_t id_count);

#endif
