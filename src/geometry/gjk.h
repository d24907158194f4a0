// GJK: the point of a convex set that is nearest to the origin. After Gilbert, Johnson and Keerthi,
// "A fast procedure for computing the distance between complex objects in three-dimensional space"
// (1988). For the distance between two sets, run it on their Minkowski difference.
//
// The caller knows the set and the precision that it needs, so the caller runs the loop:
//
//     hd_gjk gjk = {0};
//     hd_vector point = any point of the set;
//     while (hd_gjk_step(&gjk, point) && gjk.nearest is not yet good enough)
//         point = the point of the set that lies farthest along -gjk.nearest;
#ifndef HD_GEOMETRY_GJK_H
#define HD_GEOMETRY_GJK_H

#include "geometry/vector.h"

#include <stdbool.h>

// A simplex of points of the set. All zero starts a search.
typedef struct hd_gjk {
    hd_vector points[4];
    int count;
    hd_vector nearest; // the point of the simplex that is nearest to the origin
    double distance_squared;
} hd_gjk;

// Adds a point to the simplex, and drops those that no longer matter. False once the search is
// over: the point brought it no nearer, or the simplex holds the origin and `nearest` is zero.
bool hd_gjk_step(hd_gjk *gjk, hd_vector point);

// `nearest` again, but by cross products, which keep it square to the simplex however short it is.
// Use it where the direction matters and the origin all but touches the set.
hd_vector hd_gjk_precise_nearest(const hd_gjk *gjk);

#endif
