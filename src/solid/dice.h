// Repeatable sampling: SplitMix64 from a fixed start, so that results depend on the input alone.
#ifndef HD_SOLID_DICE_H
#define HD_SOLID_DICE_H

#include <stdint.h>

typedef struct hd_dice {
    uint64_t rolls;
} hd_dice;

static inline uint64_t hd_scramble(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

// From 0 up to 1.
static inline double hd_roll(hd_dice *dice) {
    return (double)(hd_scramble(++dice->rolls * 0x9E3779B97F4A7C15U) >> 11) * 0x1p-53;
}

static inline uint32_t hd_roll_below(hd_dice *dice, uint32_t count) {
    return (uint32_t)(hd_roll(dice) * count);
}

// One of the items `first` up to `end`, where item i weighs `totals[i + 1] - totals[i]`.
static inline uint32_t hd_roll_weighted(hd_dice *dice, const double *totals, uint32_t first,
                                        uint32_t end) {
    double target = totals[first] + hd_roll(dice) * (totals[end] - totals[first]);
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
