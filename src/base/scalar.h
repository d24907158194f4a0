// Minimum, maximum and clamp. Each compiles to single instructions, where fmin() and fmax() are
// calls. Unlike those, they give `b` if either number is NaN.
#ifndef HD_BASE_SCALAR_H
#define HD_BASE_SCALAR_H

#include "base/strict_floats.h"

#include <stdint.h>

static inline double hd_min(double a, double b) {
    return a < b ? a : b;
}

static inline double hd_max(double a, double b) {
    return a > b ? a : b;
}

static inline float hd_minf(float a, float b) {
    return a < b ? a : b;
}

static inline float hd_maxf(float a, float b) {
    return a > b ? a : b;
}

static inline uint32_t hd_minu(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static inline uint32_t hd_maxu(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

// Gives `low` if `value` is NaN.
static inline double hd_clamp(double value, double low, double high) {
    return hd_min(hd_max(value, low), high);
}

#endif
