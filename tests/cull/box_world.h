// A random world of boxes, some of them movers, and random cameras in it. Only the ground hides.
#ifndef HD_TESTS_CULL_BOX_WORLD_H
#define HD_TESTS_CULL_BOX_WORLD_H

#include "support/counting_allocator.h"
#include "support/random.h"

#include <hulldown/hulldown.h>

enum {
    BOX_WORLD_SAMPLES = 49,
    BOX_WORLD_CELL = 10,
    BOX_WORLD_SIDE = (BOX_WORLD_SAMPLES - 1) * BOX_WORLD_CELL
};

typedef struct box_world_plan {
    uint32_t objects, movers;
    uint32_t kinds;      // objects take kinds below this
    uint32_t tile_cells; // zero for no terrain
    double largest;      // the longest side of a box
} box_world_plan;

// An object's id is its index. The movers come last.
typedef struct box_world {
    box_world_plan plan;
    rng random;
    hd_up up;
    double origin[3];
    float heights[BOX_WORLD_SAMPLES * BOX_WORLD_SAMPLES];
    hd_terrain terrain;
    uint32_t count;
    hd_box *boxes;
    uint16_t *kinds;
    allocations memory;
    hd_world *world;
} box_world;

box_world *box_world_create(uint32_t seed, box_world_plan plan);
void box_world_destroy(box_world *trees);

// The height that the samples follow, from the origin and with z up.
double box_world_ground(double x, double y);

// In the world or over it. One in four is orthographic.
hd_pose box_world_pose(box_world *trees);

// Where the line `from + t * along` runs through a box, for t from zero on. False if nowhere.
bool line_meets(const double from[3], const double along[3], const hd_box *box, double span[2]);

hd_camera posed(hd_pose pose);
hd_view *view_of(const hd_world *world, hd_view_desc desc);
hd_visible cull_with(hd_view *view, const hd_camera *camera);

// Each id's place in a list, or HD_NO_ID. Fails on an id that is unknown or repeated. Free it.
uint32_t *places_in(const hd_visible *visible, uint32_t id_count);

#endif
