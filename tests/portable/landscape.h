// A seeded landscape with every kind of occluder. Plain arithmetic makes it, so it is the same to
// the bit on every platform.
#ifndef HD_TESTS_PORTABLE_LANDSCAPE_H
#define HD_TESTS_PORTABLE_LANDSCAPE_H

#include <hulldown/hulldown.h>

enum {
    LANDSCAPE_SIDE = 129,
    LANDSCAPE_TREES = 20000,
    LANDSCAPE_HUTS = 300,
    LANDSCAPE_ROCKS = 120,
    LANDSCAPE_ROCK_POINTS = 10,
    LANDSCAPE_MOVERS = 200,
    LANDSCAPE_CAMERAS = 48,
    LANDSCAPE_IDS = LANDSCAPE_TREES + LANDSCAPE_HUTS + LANDSCAPE_MOVERS
};

typedef struct landscape {
    hd_world_desc desc; // points into the arrays below
    hd_camera cameras[LANDSCAPE_CAMERAS];
    hd_camera right_eyes[LANDSCAPE_CAMERAS]; // each makes a stereo pair with its camera

    float heights[LANDSCAPE_SIDE * LANDSCAPE_SIDE];
    hd_box trees[LANDSCAPE_TREES];
    hd_cylinder trunks[LANDSCAPE_TREES];
    uint16_t kinds[LANDSCAPE_TREES];
    hd_transform huts[LANDSCAPE_HUTS];
    hd_objects hut_batch;
    hd_brush rocks[LANDSCAPE_ROCKS];
    double rock_points[LANDSCAPE_ROCKS][LANDSCAPE_ROCK_POINTS][3];
    hd_transform movers[LANDSCAPE_MOVERS];
} landscape;

// Free the result with free().
landscape *make_landscape(uint64_t seed);

// Builds the world, movers included.
hd_world *build_landscape(const landscape *land, hd_jobs jobs);

hd_view *make_view(const hd_world *world, hd_view_desc desc);

// The digest of what a camera sees.
uint64_t cull_digest(hd_view *view, const hd_camera *camera);

#endif
