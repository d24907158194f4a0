// The step that the smallest sphere and GJK share: one small linear system over
// the edges that leave a corner of a simplex.
#ifndef HD_GEOMETRY_SIMPLEX_H
#define HD_GEOMETRY_SIMPLEX_H

#include "geometry/vector.h"

#include <stdbool.h>

// Finds the `point` that is a weighted sum of `count` edges, up to three, and whose dot product
// with edge i is `dots[i]`. Says whether it lies in their simplex, which is never so if that is
// degenerate.
static inline bool hd_solve_in_simplex(const hd_vector *edges, const double *dots, int count,
                                       hd_vector *point) {
    // The dual basis, times `scale`: dot(dual[i], edges[j]) is `scale` if i is j, and else zero.
    hd_vector dual[3];
    double scale = 1;
    if (count == 1) {
        dual[0] = edges[0];
    } else if (count == 2) {
        hd_vector normal = hd_cross(edges[0], edges[1]);
        dual[0] = hd_cross(edges[1], normal);
        dual[1] = hd_cross(normal, edges[0]);
    } else if (count == 3) {
        for (int i = 0; i < 3; i++) dual[i] = hd_cross(edges[(i + 1) % 3], edges[(i + 2) % 3]);
    }
    if (count > 0) scale = hd_dot(dual[0], edges[0]);
    if (scale == 0) return false;

    double inverse = 1 / scale;
    *point = (hd_vector){0, 0, 0};
    for (int i = 0; i < count; i++) *point = hd_add(*point, hd_scale(dual[i], dots[i] * inverse));
    bool inside = true;
    double total = 0;
    for (int i = 0; i < count; i++) {
        double weight = hd_dot(dual[i], *point) * inverse;
        inside &= weight >= 0;
        total += weight;
    }
    return inside && total <= 1;
}

#endif
