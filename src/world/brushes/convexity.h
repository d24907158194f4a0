// Whether a mesh is the whole surface of its own convex hull.
#ifndef HD_WORLD_BRUSHES_CONVEXITY_H
#define HD_WORLD_BRUSHES_CONVEXITY_H

#include "world/brushes/brush.h"

// Checks the triangles of `brush` against `hull`, which was made from `points`: the brush's own,
// in the hull's space. Dents and gaps within `tolerance` pass.
hd_status hd_convexity_check(const hd_allocator *allocator, const hd_brush *brush,
                             const double *points, const hd_shape *hull, double tolerance,
                             hd_error *error);

#endif
