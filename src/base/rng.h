// Repeatable sampling: SplitMix64 from a fixed start, so that results depend on the input alone.
#ifndef HD_BASE_RNG_H
#define HD_BASE_RNG_H

#include <stdint.h>

typedef struct hd_rng {
    uint64_t draws;
} hd_rng;

static inline uint64_t hd_hash64(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

// From 0 up to 1.
static inline double hd_rng_unit(hd_rng *rng) {
    return (double)(hd_hash64(++rng->draws * 0x9E3779B97F4A7C15U) >> 11) * 0x1p-53;
}

static inline uint32_t hd_rng_below(hd_rng *rng, uint32_t count) {
    return (uint32_t)(hd_rng_unit(rng) * count);
}

// One of the items `first` up to `end`, where item i weighs `totals[i + 1] - totals[i]`.
static inline uint32_t hd_rng_weighted(hd_rng *rng, const double *totals, uint32_t first,
                                       uint32_t end) {
    double target = totals[first] + hd_rng_unit(rng) * (totals[end] - totals[first]);
    while (end - first > 1) {
        uint32_t middle = first + (end - first) / 2;
        if (totals[middle] <= target) {
            first = middle;
        } else {
            end = middle;
        }
    }
    return first;
}

#endif
