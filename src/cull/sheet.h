// Where the terrain may be trusted to hide things.
//
// The terrain is a sheet. A line of sight that is over it at one grid line and under it at a later
// one has gone down through it, provided that the sheet is whole in between. So the sweep must know
// where lines of sight start, and where the sheet has openings.
#ifndef HD_CULL_SHEET_H
#define HD_CULL_SHEET_H

#include "cull/sector.h"

// Where the near face lies, whichever diagonals the renderer picks and however it simplifies.
typedef enum hd_footing {
    HD_OVER_GROUND,   // every line of sight starts over the sheet
    HD_NEAR_GROUND,   // they may start over it or under it: only the renderer knows
    HD_ANYWHERE_ELSE, // under it, through it, over a hole or off the map
} hd_footing;

hd_footing hd_find_footing(const hd_world *world, const hd_frustum *frustum,
                           const hd_tuning *tuning);

// About how high the eye is over the terrain. NaN if there is none under it, or the view is
// orthographic.
float hd_eye_height(const hd_world *world, const hd_frustum *frustum);

// Looks for openings between grid lines `from` and `to` of a sector's depth axis, given in either
// order: holes, missing tiles, and tiles that the near plane may cut. Returns whether there are
// any. If `torn` is not null, sets it to 1 for every column that passes over one.
bool hd_find_openings(const hd_world *world, const hd_frustum *frustum, const hd_tuning *tuning,
                      const hd_sector *sector, int32_t from, int32_t to, float *torn);

// The depth of a grid line.
static inline double hd_line_depth(const hd_terrain_grid *grid, const hd_frustum *frustum,
                                   const hd_sector *sector, int32_t line) {
    int axis = sector->axis[0];
    return sector->sign * (grid->origin[axis] - frustum->eye[axis] + line * grid->cell[axis]);
}

// The tile at a place along and across a depth axis, or null.
static inline const hd_tile *hd_patch_at(const hd_world *world, int axis, uint32_t along,
                                         uint32_t across) {
    size_t columns = world->terrain.tiles[0];
    return world->patches[axis == 0 ? across * columns + along : along * columns + across];
}

#endif
