// Copying what the horizon hides, as a ground with no floor and level spans. Floats go as bits.
#ifndef HD_CULL_KERNEL_HORIZON_RECORD_H
#define HD_CULL_KERNEL_HORIZON_RECORD_H

#include "cull/kernel/horizon/spans.h"

enum {
    SPAN_WORDS = 2 * LANES, // eight bottoms and eight tops
    MOST_RECORDED_SPANS = HD_SPANS + 1
};

// Whether nothing has changed since it was last recorded.
static inline bool horizon_is_recorded(const hd_horizon *horizon) {
    return horizon->recorded;
}

// Copies each column's ground. If it returns true, every eight columns need the next call too.
static inline bool horizon_record_ground(hd_horizon *horizon, uint32_t *ground) {
    horizon->recorded = true;
    memcpy(ground, horizon->ground[0], horizon->columns * sizeof *ground);
    return horizon->floating || horizon->floored || horizon->on_lower_bound;
}

// Corrects the copy of the ground in the eight columns from `column` on, and writes the spans that
// float there. Returns how many, and may overwrite MOST_RECORDED_SPANS.
LANES_INLINE uint32_t horizon_record_spans(const hd_horizon *horizon, uint32_t column,
                                           uint32_t *ground, uint32_t *spans) {
    uint32_t group = column / LANES, count = 0;
    lanes slopes = load(horizon->ground[0] + column), floor = load(horizon->floor[0] + column);
    uint32_t held = hd_bit(horizon->floating_groups, group) ? horizon->span_count[group] : 0;
    for (uint32_t slot = 0; slot < held; slot++) {
        span_lanes span = load_spans(&horizon->spans[group][slot]);
        slopes = raised_by(slopes, span);
        store_int(spans + count * SPAN_WORDS, as_int(sure_bottom(span)));
        store_int(spans + count * SPAN_WORDS + LANES, as_int(sure_top(span)));
        bool under_floor = horizon->floored && bits_of(below(sure_bottom(span), floor));
        count += under_floor || bits_of(below(slopes, sure_top(span)));
    }
    // Where a column has a floor, its band is one more span.
    if (horizon->floored || horizon->on_lower_bound) {
        mask floored = below(splat(horizon->lowest_slope), floor);
        store_int(spans + count * SPAN_WORDS, as_int(floor));
        store_int(spans + count * SPAN_WORDS + LANES, as_int(slopes));
        slopes = choose(floored, splat(horizon->lowest_slope), slopes);
        count += bits_of(floored) != 0;
    }
    store_int(ground + column, as_int(slopes));
    return count;
}

#endif
