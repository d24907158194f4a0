// Where the terrain may be trusted to hide things.
//
// The terrain is a sheet. A line of sight that is over it at one grid line and under it at a later
// one has gone down through it, unless it passed under the rim of an opening. So the sweep must
// know where lines of sight start, and where the rims are.
#ifndef HD_CULL_SHEET_H
#define HD_CULL_SHEET_H

#include "cull/sweep.h"

// Where the near face lies, given the diagonals that the renderer may pick and how it simplifies.
typedef enum hd_footing {
    HD_OVER_GROUND,   // every line of sight starts over the sheet
    HD_NEAR_GROUND,   // they may start over it or under it: only the renderer knows
    HD_UNDER_GROUND,  // some start under it
    HD_ANYWHERE_ELSE, // over a hole or off the map, or too widely spread to tell
    // The near plane is water, and the eye is the reflection of one that is over the sheet. That
    // eye cannot see the water where it lies under the ground, so what starts there is hidden.
    HD_REFLECTED,
} hd_footing;

hd_footing hd_find_footing(const hd_world *world, const hd_frustum *frustum,
                           const hd_view_desc *settings);

// About how far the eye is from the nearest ground.
double hd_distance_to_ground(const hd_world *world, const hd_frustum *frustum);

// About how steep the terrain is under a box in world space, from 0 to 1.
float hd_relief_at(const hd_world *world, const hd_box *box);

// The terrain between two grid lines of a sector's depth axis, given in either order.
typedef struct hd_strip_of_sheet {
    const hd_world *world;
    const hd_frustum *frustum;
    const hd_tuning *tuning;
    const hd_sector *sector;
    int32_t lines[2];
    hd_index_run cells; // across
    bool clipped;       // whether what lies behind the near plane is an opening too
} hd_strip_of_sheet;

// Raises `over`, in each of the sweep's columns that passes an opening, to the slope of its rim.
// Holes and missing tiles are openings. Returns whether there were any.
bool hd_raise_to_rims(const hd_strip_of_sheet *strip, float *over);

#endif
