// What the game scenes share: fine terrain from coarse relief, villages, instances and cameras.
// Positions are (x, y) on the map, where y runs along the terrain's rows whichever axis is up.
#ifndef HD_BENCH_GAME_WORLD_H
#define HD_BENCH_GAME_WORLD_H

#include "scene.h"

enum {
    MAX_VILLAGES = 40
};

// A square window on a coarse grid of heights, and the fine terrain to be made of it.
typedef struct relief {
    const float *heights; // with a sample to spare before the window each way, and two after
    uint32_t columns;
    uint32_t first_column, first_row; // of the window
    uint32_t refinement;              // fine cells to a coarse one
    double height_scale;
    double bump_metres; // each fine sample is moved up or down by up to this
} relief;

// A game's scene while it is being filled.
typedef struct game_world {
    bench_scene *scene;
    double metres; // along each side of the map
    double villages[MAX_VILLAGES][2];
    uint32_t village_count;
    hd_transform *transforms;
    uint32_t *models;
    uint16_t *kinds;
} game_world;

// An instance on the ground. It is tilted about its own x axis, and then turned about the up axis.
typedef struct ground_placement {
    double at[2];
    double yaw, tilt; // radians
    double scale;
} ground_placement;

// Gives the scene a terrain of `side` samples each way, smoothed from `coarse` by a cubic
// B-spline.
void game_refine_terrain(bench_scene *scene, const relief *coarse, uint32_t side, double cell,
                         rng *random);

// The same from generated hills that are `height` metres from the lowest to the highest.
void game_generate_terrain(bench_scene *scene, relief coarse, double height, uint32_t side,
                           double cell, uint64_t seed);

// Makes room for `count` instances, on a scene that has its terrain and its models.
game_world game_world_begin(bench_scene *scene, uint32_t count);

// Whether a point lies within `metres` of a village's middle, along both axes.
bool game_in_village(const game_world *game, const double at[2], double metres);

void game_place(game_world *game, uint16_t kind, uint32_t model, ground_placement where);

// Of every six cameras, two stand in the open, two in a village, one is 4 m up as if behind a
// rider, and one 60 m up. A village's street runs along x, `street_y` from its middle.
void game_add_cameras(const game_world *game, double street_half_length, double street_y,
                      const options *run);

#endif
