// Small arithmetic that compiles to single instructions, which fmin() and fmax() do not.
#ifndef HD_CULL_NUMBERS_H
#define HD_CULL_NUMBERS_H

#include "geometry/vector.h"

// Stands for an unbounded slope or depth. Finite, so that sums and differences are never NaN.
#define HD_UNBOUNDED 1e30F

static inline double hd_least(double a, double b) {
    return a < b ? a : b;
}

static inline double hd_greatest(double a, double b) {
    return a > b ? a : b;
}

static inline double hd_clamp(double value, double low, double high) {
    return hd_least(hd_greatest(value, low), high);
}

static inline double hd_along(hd_vector v, int axis) {
    return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

#endif
