// The convex hull of points in space.
#ifndef HD_GEOMETRY_HULL_H
#define HD_GEOMETRY_HULL_H

#include <hulldown/base.h>

// Every index of a corner counts in the points that were given.
typedef struct hd_hull {
    int dimension; // 3 for a solid, 2 for a flat set, 1 for a segment, 0 for a point, -1 for none
    // Each corner once: a solid's in rising order, a flat set's anticlockwise round `normal`.
    // Points along an edge or inside a face are not corners.
    uint32_t *corners;
    uint32_t corner_count;
    // A solid's closed surface, anticlockwise from outside. Coplanar triangles are not joined.
    uint32_t (*triangles)[3];
    uint32_t (*neighbours)[3]; // the triangle across the edge from corner k to corner k + 1
    uint32_t triangle_count;   // zero unless it is a solid
    double normal[3];          // of a flat set, of unit length
    double volume;
    double tolerance; // what was asked for, or what rounding forces if that is more
} hd_hull;

// Finds the hull of `count` finite points, given as x, y and z each. A point within `tolerance` of
// a face counts as on it, and a set that thin counts as flat. Zero means as fine as rounding
// allows, about 1e-9 of the extent. Corners are always given points, so the result lies inside
// the true hull. Takes time in proportion to points times corners.
//
// Fails only for lack of memory, and then holds none.
hd_status hd_hull_build(const hd_allocator *allocator, const double *points, uint32_t count,
                        double tolerance, hd_hull *hull);

void hd_hull_release(const hd_allocator *allocator, hd_hull *hull);

#endif
