// Joining the parts of triangles up again, so that a chain of booleans does not shred them.
#ifndef HD_SOLID_BSP_MERGE_H
#define HD_SOLID_BSP_MERGE_H

#include "solid/bsp/polygon.h"

// Adds `parts`, which must not overlap, to `merged`. Those with the same source and plane become
// one wherever that is convex to within `thickness`.
hd_status hd_merge_coplanar(const hd_allocator *allocator, const hd_fragments *parts,
                            double thickness, hd_fragments *merged);

#endif
