// Hulls of a few corners that can be joined quickly, to learn the volume of the join.
#ifndef HD_GEOMETRY_JOIN_H
#define HD_GEOMETRY_JOIN_H

#include "geometry/vector.h"

#include <stdint.h>

enum {
    // A hull with more keeps those that stand out farthest. More is more exact, and slower to join.
    HD_SMALL_HULL_CORNERS = 32,
    HD_SMALL_HULL_FACETS = 2 * HD_SMALL_HULL_CORNERS - 4,
};

// The lattice that hulls must share to be joined.
typedef struct hd_hull_space {
    hd_vector centre;
    double steps_per_metre;
} hd_hull_space;

// Always solid: a flat set is given a thickness of up to 4e-6 of the space's extent.
typedef struct hd_small_hull {
    double volume; // in cubic metres
    uint32_t corner_count;
    float corners[HD_SMALL_HULL_CORNERS][3];    // on the lattice
    uint8_t facets[HD_SMALL_HULL_FACETS][2][3]; // corners, then neighbours
} hd_small_hull;

// A space for whatever lies in the box from `min` to `max`.
hd_hull_space hd_hull_space_around(const float min[3], const float max[3]);

void hd_small_hull_of_box(const hd_hull_space *space, const float min[3], const float max[3],
                          hd_small_hull *hull);

// `count` is at least 1.
void hd_small_hull_of_points(const hd_hull_space *space, const float (*points)[3], uint32_t count,
                             hd_small_hull *hull);

// The volume of the hull of both. Also writes that hull to `joined`, which may be null, `a` or `b`.
double hd_small_hull_join(const hd_hull_space *space, const hd_small_hull *a,
                          const hd_small_hull *b, hd_small_hull *joined);

// The volume of the hull of two boxes, each given as its least corner and then its greatest.
float hd_joined_box_volume(const float a[2][3], const float b[2][3]);

#endif
