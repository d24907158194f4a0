// Vectors in doubles, for the decisions that cglm's floats are too coarse to make.
#ifndef HD_GEOMETRY_VECTOR_H
#define HD_GEOMETRY_VECTOR_H

#include "base/scalar.h"

#include <math.h>
#include <stdint.h>

typedef struct hd_vector {
    double x, y, z;
} hd_vector;

static inline hd_vector hd_vector_of(const double point[3]) {
    return (hd_vector){point[0], point[1], point[2]};
}

static inline hd_vector hd_vector_of_floats(const float point[3]) {
    return (hd_vector){point[0], point[1], point[2]};
}

static inline void hd_vector_store(hd_vector v, double point[3]) {
    point[0] = v.x;
    point[1] = v.y;
    point[2] = v.z;
}

// The nearest point that floats can hold. Plain casts will not do: where GCC 12 vectorises a cast
// to float and back, it drops both.
static inline hd_vector hd_rounded_to_floats(hd_vector v) {
    volatile float rounded[3] = {(float)v.x, (float)v.y, (float)v.z};
    return (hd_vector){rounded[0], rounded[1], rounded[2]};
}

static inline hd_vector hd_add(hd_vector a, hd_vector b) {
    return (hd_vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline hd_vector hd_sub(hd_vector a, hd_vector b) {
    return (hd_vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline hd_vector hd_scale(hd_vector v, double factor) {
    return (hd_vector){v.x * factor, v.y * factor, v.z * factor};
}

static inline double hd_dot(hd_vector a, hd_vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline hd_vector hd_cross(hd_vector a, hd_vector b) {
    return (hd_vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double hd_length(hd_vector v) {
    return sqrt(hd_dot(v, v));
}

static inline hd_vector hd_unit(hd_vector v) {
    return hd_scale(v, 1 / hd_length(v));
}

// The index of the point that lies farthest along `direction`.
static inline uint32_t hd_farthest_along(const float (*points)[3], uint32_t count,
                                         hd_vector direction) {
    uint32_t farthest = 0;
    double most = -INFINITY;
    for (uint32_t i = 0; i < count; i++) {
        double reach = hd_dot(hd_vector_of_floats(points[i]), direction);
        farthest = reach > most ? i : farthest;
        most = hd_max(most, reach);
    }
    return farthest;
}

#endif
