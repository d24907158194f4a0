// Random worlds with every kind of ground, object and brush, and random eyes in them.
#ifndef HD_TESTS_PROMISE_RANDOM_WORLD_H
#define HD_TESTS_PROMISE_RANDOM_WORLD_H

#include "sketch.h"

typedef enum ingredient {
    WITH_TERRAIN = 1,
    WITH_HOLES = 2,
    WITH_TRUNKS = 4,
    WITH_BRUSHES = 8,       // free ones, and instances that carry them
    WITH_MANY_SAMPLES = 16, // along one axis: enough that far lines come from the pyramid
    WITH_ALL_BUT_HOLES = WITH_TERRAIN | WITH_TRUNKS | WITH_BRUSHES,
    WITH_ALL = WITH_ALL_BUT_HOLES | WITH_HOLES
} ingredient;

typedef struct random_world {
    sketch *plan;
    double reach[2]; // from the sketch's origin to the edge of the map, along its x and y
    xyz grove;       // where the brushes crowd, and where most eyes stand
    double grove_radius;
} random_world;

// Fills `plan`, which was begun with QUARTER_TURNS.
random_world random_world_fill(sketch *plan, unsigned ingredients);

// A point on the ground: in the grove, or anywhere.
xyz random_world_place(const random_world *land, bool in_grove);

// Adds a turned, stretched and sometimes sheared or mirrored instance of a random model.
thing *random_world_add_instance(const random_world *land);

// Puts an object somewhere else.
void random_world_move(const random_world *land, thing *object);

// An eye near the ground that looks about level, as a player's does.
hd_pose random_world_walker(const random_world *land);

// An eye at any height and attitude, with any near plane and sometimes a far one.
hd_pose random_world_flier(const random_world *land);

#endif
