// Finding the floor that a model lacks. Game models often leave out the faces that rest on the
// ground, and a few of their vertices often dip below the rim of that opening:
//
//        +-----------+
//        |           |   +-+
//     ...|...........|...|.|...   the floor: level with the open rim
//                        +-+      the low side of the model's box
#ifndef HD_SOLID_BSP_FLOOR_H
#define HD_SOLID_BSP_FLOOR_H

#include "solid/bsp/polygon.h"

// Looks near the low sides of `bounds` along y and z, either of which may be up. The floor faces
// down. False if the mesh has none missing.
bool hd_find_missing_floor(const hd_fragments *open_edges, hd_aabb bounds, hd_plane *floor);

#endif
