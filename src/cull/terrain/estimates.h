// Rough measures of the terrain. Only the choice of how closely to look rests on them.
#ifndef HD_CULL_TERRAIN_ESTIMATES_H
#define HD_CULL_TERRAIN_ESTIMATES_H

#include "cull/frustum.h"
#include "world/world.h"

// About how far the eye is from the nearest ground.
double hd_distance_to_ground(const hd_world *world, const hd_frustum *frustum);

// About how steep the terrain is under a box in world space, from 0 to 1.
float hd_relief_at(const hd_world *world, const hd_box *box);

#endif
