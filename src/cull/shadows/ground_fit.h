// The heights of the ground within a rectangle, down to parts of a cell.
#ifndef HD_CULL_SHADOWS_GROUND_FIT_H
#define HD_CULL_SHADOWS_GROUND_FIT_H

#include "world/world.h"

#include <hulldown/view.h>

// Narrows a box in world space, in z alone, round a patch's ground within it, whichever diagonals
// are drawn. False if it holds none.
bool hd_fit_to_ground(const hd_ground *ground, const hd_terrain_grid *terrain, hd_box *box);

// Widens the box round some samples, in z alone, to wherever a view's renderer may draw them for an
// eye within its radius of `eye`.
hd_box hd_drawn_ground(const hd_world *world, const hd_view_desc *settings, const double eye[3],
                       const hd_box *samples);

#endif
