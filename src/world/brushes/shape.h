// Making the convex polyhedra that brushes share. A shape's arrays are one block, at `corners`.
#ifndef HD_WORLD_BRUSHES_SHAPE_H
#define HD_WORLD_BRUSHES_SHAPE_H

#include "world/brushes/brush.h"

enum {
    HD_MAX_SHAPE_EDGES = 2 * HD_MAX_BRUSH_CORNERS // by Euler's formula, there are at least 2 fewer
};

// Makes the arrays for the counts in `shape`.
hd_status hd_shape_reserve(const hd_allocator *allocator, hd_shape *shape);

// Holds no memory if it fails.
hd_status hd_shape_copy(const hd_allocator *allocator, const hd_shape *shape, hd_shape *copy);

// Sets `bounds`, `size` and the core from the corners.
void hd_shape_bound(hd_shape *shape);

// The cube from -1 to 1.
hd_status hd_shape_cube(const hd_allocator *allocator, hd_shape *shape);

// The prism of 16 sides that stands for a cylinder.
hd_status hd_shape_prism(const hd_allocator *allocator, hd_shape *shape);

// A shape inside the hull of `points`, and within `tolerance` of it. A line or a point leaves it
// all zero. Gives HD_ERROR_LIMIT for too many corners or faces. Holds no memory if it fails.
hd_status hd_shape_of_points(const hd_allocator *allocator, const double *points, uint32_t count,
                             double tolerance, hd_shape *shape);

#endif
