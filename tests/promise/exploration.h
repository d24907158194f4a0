// Checks the promise on several random worlds, from four random places in each.
#ifndef HD_PROMISE_EXPLORATION_H
#define HD_PROMISE_EXPLORATION_H

#include "random_cameras.h"
#include "trial.h"

typedef random_world world_filler(sketch *plan, unsigned ingredients);

// The running test's name seeds the worlds.
tally explore_worlds(world_filler *fill, uint32_t cases, unsigned ingredients, camera_maker *make);

#endif
