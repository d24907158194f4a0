// Seeded point sets, awkward ones above all.
#ifndef HD_TESTS_GEOMETRY_POINT_CLOUDS_H
#define HD_TESTS_GEOMETRY_POINT_CLOUDS_H

#include "geometry/vector.h"
#include "support/random.h"

#include <stddef.h>

typedef enum cloud_kind {
    CLOUD_IN_A_CUBE,
    CLOUD_ON_A_SPHERE,
    CLOUD_ON_A_GRID, // full of duplicate, collinear and coplanar points
    CLOUD_ON_TWO_RINGS,
    CLOUD_SOLID_KINDS,
    CLOUD_ON_A_RING = CLOUD_SOLID_KINDS,
    CLOUD_ON_A_FLAT_GRID,
    CLOUD_ON_A_LINE,
    CLOUD_AT_A_POINT,
    CLOUD_KINDS
} cloud_kind;

static inline hd_vector point_at(const double *points, size_t index) {
    return hd_vector_of(&points[3 * index]);
}

static inline hd_vector random_vector(rng *random, double reach) {
    double v[3];
    for (int axis = 0; axis < 3; axis++) v[axis] = rng_between(random, -reach, reach);
    return hd_vector_of(v);
}

static inline hd_vector random_direction(rng *random) {
    hd_vector v = random_vector(random, 1);
    return hd_scale(v, 1 / hd_length(v));
}

static inline hd_vector cloud_point(rng *random, cloud_kind kind) {
    double grid[3];
    for (int axis = 0; axis < 3; axis++) grid[axis] = rng_below(random, 5) / 2.0 - 1;
    double angle = rng_below(random, 24) * (acos(-1) / 12);
    switch (kind) {
    case CLOUD_IN_A_CUBE:
        return random_vector(random, 1);
    case CLOUD_ON_A_SPHERE:
        return random_direction(random);
    case CLOUD_ON_A_GRID:
        return hd_vector_of(grid);
    case CLOUD_ON_TWO_RINGS:
        return (hd_vector){cos(angle), sin(angle), rng_below(random, 2)};
    case CLOUD_ON_A_RING:
        return (hd_vector){cos(angle), sin(angle), 0};
    case CLOUD_ON_A_FLAT_GRID:
        return (hd_vector){grid[0], grid[1], 0};
    case CLOUD_ON_A_LINE:
        return (hd_vector){grid[0], 0, 0};
    default:
        return (hd_vector){1, 1, 1};
    }
}

static inline void make_cloud(rng *random, cloud_kind kind, double *points, size_t count) {
    for (size_t i = 0; i < count; i++) hd_vector_store(cloud_point(random, kind), &points[3 * i]);
}

// Turns the points at random, so that those that were coplanar are so only to within rounding.
static inline void tumble(rng *random, double *points, size_t count) {
    hd_vector x = random_direction(random);
    hd_vector y = hd_cross(x, random_direction(random));
    y = hd_scale(y, 1 / hd_length(y));
    hd_vector z = hd_cross(x, y);
    for (size_t i = 0; i < count; i++) {
        hd_vector p = point_at(points, i);
        hd_vector_store((hd_vector){hd_dot(x, p), hd_dot(y, p), hd_dot(z, p)}, &points[3 * i]);
    }
}

static inline void place(double *points, size_t count, double scale, hd_vector shift) {
    for (size_t i = 0; i < count; i++) {
        hd_vector_store(hd_add(hd_scale(point_at(points, i), scale), shift), &points[3 * i]);
    }
}

#endif
