// Closed intervals of the parameter t along a line, and clipping them.
#ifndef HD_GEOMETRY_INTERVAL_H
#define HD_GEOMETRY_INTERVAL_H

#include "base/scalar.h"

#include <stdbool.h>

// Empty if `from` is above `to`.
typedef struct hd_interval {
    double from, to;
} hd_interval;

static inline bool hd_interval_is_empty(hd_interval interval) {
    return !(interval.from <= interval.to);
}

// The part of `interval` where `start + t * rate` is at most zero.
static inline hd_interval hd_interval_below(hd_interval interval, double start, double rate) {
    if (rate > 0) interval.to = hd_min(interval.to, -start / rate);
    if (rate < 0) interval.from = hd_max(interval.from, -start / rate);
    return rate == 0 && start > 0 ? (hd_interval){1, 0} : interval;
}

// The part of `interval` where `start + t * rate` lies from `low` to `high`.
static inline hd_interval hd_interval_within(hd_interval interval, double start, double rate,
                                             double low, double high) {
    return hd_interval_below(hd_interval_below(interval, start - high, rate), low - start, -rate);
}

#endif
