// What the game scenes share: villages, instances and cameras.
// Positions are (x, y) on the map, where y runs along the terrain's rows whichever axis is up.
#ifndef HD_BENCH_GAME_WORLD_H
#define HD_BENCH_GAME_WORLD_H

#include "scenes/scene.h"

enum {
    MAX_VILLAGES = 40
};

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
    double sunk_metres; // how far under the ground its origin lies
} ground_placement;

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
