// The terrain's part in shadows.
#ifndef HD_CULL_SHADOWS_GROUND_H
#define HD_CULL_SHADOWS_GROUND_H

#include "cull/ground_marks.h"
#include "cull/shadows/receivers.h"

// Adds the marked ground that lies in a slice to its map.
void hd_map_ground_receivers(const hd_world *world, const hd_ground_marks *marks,
                             const hd_slice *slice, hd_receivers *map);

// Marks the tiles that may shade a receiver, or any of the slice if `map` is null.
void hd_mark_ground_casters(const hd_world *world, const hd_slice *slice, const hd_receivers *map,
                            hd_ground_marks *marks);

#endif
