// The plane that best separates two convex sets.
#ifndef HD_GEOMETRY_SEPARATION_H
#define HD_GEOMETRY_SEPARATION_H

#include "geometry/vector.h"

// The point of a set that lies farthest along `direction`, which is of unit length.
typedef hd_vector hd_support(const void *set, hd_vector direction);

typedef struct hd_convex_pair {
    hd_support *support;
    const void *first;
    const void *second;
    double slack; // a search ends once its gap is within this share of the best, such as 1e-6
} hd_convex_pair;

// The plane dot(normal, point) = offset, midway between two sets.
typedef struct hd_separation {
    hd_vector normal; // of unit length, from the first set to the second
    double offset;
    double gap; // how far apart the sets are along `normal`; negative where they overlap
} hd_separation;

// Each of these replaces `best` only with a plane of a greater gap, so a caller can start from one
// that it knows, or from a gap of -INFINITY.

// Tries the one plane that is square to `direction`, or to x if that is zero.
void hd_try_direction(const hd_convex_pair *pair, hd_vector direction, hd_separation *best);

// Looks for the widest gap, starting along `hint`. Where there is none, it ends within a few steps
// with the best plane that it met.
void hd_find_widest_gap(const hd_convex_pair *pair, hd_vector hint, hd_separation *best);

#endif
