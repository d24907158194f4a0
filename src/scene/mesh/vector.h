// Vector arithmetic in doubles. This library is built on the public headers alone, so it cannot
// share the culler's.
#ifndef HD_SCENE_VECTOR_H
#define HD_SCENE_VECTOR_H

#include <math.h>
#include <stdint.h>

typedef struct dvec3 {
    double x, y, z;
} dvec3;

// One of an array of points that has x, y and z of each.
static inline dvec3 point_at(const double *points, uint32_t index) {
    const double *point = points + 3 * (uint64_t)index;
    return (dvec3){point[0], point[1], point[2]};
}

static inline dvec3 dvec3_add(dvec3 a, dvec3 b) {
    return (dvec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline dvec3 dvec3_sub(dvec3 a, dvec3 b) {
    return (dvec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline double dvec3_dot(dvec3 a, dvec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline double dvec3_norm(dvec3 a) {
    return sqrt(dvec3_dot(a, a));
}

// The normal of a counter-clockwise triangle, as long as twice its area.
static inline dvec3 triangle_normal(dvec3 a, dvec3 b, dvec3 c) {
    dvec3 u = dvec3_sub(b, a), v = dvec3_sub(c, a);
    return (dvec3){u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
}

#endif
