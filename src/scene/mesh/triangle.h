// The corners and normals of a mesh's triangles.
#ifndef HD_SCENE_TRIANGLE_H
#define HD_SCENE_TRIANGLE_H

#include "geometry/vector.h"

#include <stddef.h>

static inline hd_vector point_at(const double *points, uint32_t index) {
    return hd_vector_of(points + 3 * (size_t)index);
}

// The normal of a counter-clockwise triangle, as long as twice its area.
static inline hd_vector triangle_normal(hd_vector a, hd_vector b, hd_vector c) {
    return hd_cross(hd_sub(b, a), hd_sub(c, a));
}

#endif
