// The rims of the terrain's openings.
//
// The terrain is a sheet. A line of sight that is over it at one grid line and under it at a later
// one has gone down through it, unless it passed under the rim of an opening.
#ifndef HD_CULL_TERRAIN_RIMS_H
#define HD_CULL_TERRAIN_RIMS_H

#include "cull/terrain/sweep.h"

// The terrain between two grid lines of a sector's depth axis, given in either order.
typedef struct hd_terrain_strip {
    const hd_world *world;
    const hd_frustum *frustum;
    const hd_tuning *tuning;
    const hd_sector *sector;
    int32_t lines[2];
    hd_index_run cells; // across
    bool clipped;       // whether what lies behind the near plane is an opening too
} hd_terrain_strip;

// Raises `over`, in each of the sweep's columns that passes an opening, to the slope of its rim.
// Holes and missing tiles are openings. Returns whether there were any.
bool hd_raise_to_rims(const hd_terrain_strip *strip, float *over);

#endif
