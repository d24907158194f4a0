// Cuts a footprint into convex pieces that fill it exactly.
#ifndef HD_SCENE_CONVEX_PARTITION_H
#define HD_SCENE_CONVEX_PARTITION_H

#include "scene/store.h"

// So that a prism's corners and triangles stay within HD_MAX_BRUSH_CORNERS.
#define MAX_PIECE_CORNERS 32

// Convex polygons, counter-clockwise.
typedef struct piece_list {
    double_list points; // x and y of each corner, piece after piece.
    index_list sizes;   // Each piece's corners.
} piece_list;

// Appends the pieces of a polygon. `points` has x and y of each ring's corners: the outline and
// then its courtyards, each wound either way and closed or not. An outline may cross itself.
// Returns HD_ERROR_MEMORY, or HD_ERROR_FORMAT for a polygon that cannot be cut.
hd_status hd_convex_partition(const double *points, const uint32_t *ring_sizes, size_t ring_count,
                              piece_list *pieces);

// Whether a point is inside a ring of `size` corners, by the even-odd rule.
bool hd_ring_encloses(const double *points, uint32_t size, double x, double y);

#endif
