// Oriented planes.
#ifndef HD_GEOMETRY_PLANE_H
#define HD_GEOMETRY_PLANE_H

#include "geometry/vector.h"

#include <stdbool.h>

// The points with dot(normal, point) = offset. Its front is where the normal points. The normal has
// unit length, unless a comment says otherwise.
typedef struct hd_plane {
    hd_vector normal;
    double offset;
} hd_plane;

static inline hd_plane hd_plane_through(hd_vector point, hd_vector normal) {
    return (hd_plane){normal, hd_dot(normal, point)};
}

static inline hd_plane hd_plane_flipped(hd_plane plane) {
    return (hd_plane){hd_scale(plane.normal, -1), -plane.offset};
}

// How far `point` lies in front of `plane`.
static inline double hd_plane_distance(hd_plane plane, hd_vector point) {
    return hd_dot(plane.normal, point) - plane.offset;
}

// The same plane with a unit normal. One with no normal stays as it is.
static inline hd_plane hd_plane_normalised(hd_plane plane) {
    double length = hd_length(plane.normal);
    return length > 0 ? (hd_plane){hd_scale(plane.normal, 1 / length), plane.offset / length}
                      : plane;
}

// Finds the point on three planes, whose normals may have any length. False if there is not just
// one, which is when the unit normals span almost no volume.
static inline bool hd_planes_meet(hd_plane a, hd_plane b, hd_plane c, hd_vector *point) {
    a = hd_plane_normalised(a);
    b = hd_plane_normalised(b);
    c = hd_plane_normalised(c);
    hd_vector bc = hd_cross(b.normal, c.normal);
    double volume = hd_dot(a.normal, bc);
    if (!(fabs(volume) > 1e-12)) return false;
    hd_vector sum = hd_add_scaled(hd_scale(bc, a.offset), hd_cross(c.normal, a.normal), b.offset);
    *point = hd_scale(hd_add_scaled(sum, hd_cross(a.normal, b.normal), c.offset), 1 / volume);
    return true;
}

#endif
