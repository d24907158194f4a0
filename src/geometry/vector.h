// Vectors in doubles, for the decisions that cglm's floats are too coarse to make.
#ifndef HD_GEOMETRY_VECTOR_H
#define HD_GEOMETRY_VECTOR_H

#include "base/scalar.h"

#include <math.h>
#include <stdint.h>

#define HD_PI 3.14159265358979323846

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

static inline hd_vector hd_splat(double value) {
    return (hd_vector){value, value, value};
}

static inline double hd_along(hd_vector v, int axis) {
    if (axis == 0) return v.x;
    return axis == 1 ? v.y : v.z;
}

static inline hd_vector hd_axis_vector(int axis, double length) {
    return (hd_vector){axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0};
}

static inline int hd_longest_axis(hd_vector v) {
    if (fabs(v.x) >= fabs(v.y) && fabs(v.x) >= fabs(v.z)) return 0;
    return fabs(v.y) >= fabs(v.z) ? 1 : 2;
}

static inline hd_vector hd_abs(hd_vector v) {
    return (hd_vector){fabs(v.x), fabs(v.y), fabs(v.z)};
}

static inline hd_vector hd_add_scaled(hd_vector from, hd_vector direction, double times) {
    return hd_add(from, hd_scale(direction, times));
}

static inline hd_vector hd_lerp(hd_vector a, hd_vector b, double part) {
    return hd_add_scaled(a, hd_sub(b, a), part);
}

// Of unit length, or zero if `v` is.
static inline hd_vector hd_unit_or_zero(hd_vector v) {
    double length = hd_length(v);
    return hd_scale(v, length > 0 ? 1 / length : 0);
}

// Two unit vectors across the unit vector `normal`, with cross(across[0], across[1]) = normal.
static inline void hd_tangents(hd_vector normal, hd_vector across[2]) {
    hd_vector other = hd_axis_vector((hd_longest_axis(normal) + 1) % 3, 1);
    across[0] = hd_unit_or_zero(hd_cross(other, normal));
    across[1] = hd_cross(normal, across[0]);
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
