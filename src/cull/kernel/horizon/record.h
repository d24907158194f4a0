// Copying what the horizon hides, as a ground with no gaps and level spans. Floats go as bits.
#ifndef HD_CULL_KERNEL_HORIZON_RECORD_H
#define HD_CULL_KERNEL_HORIZON_RECORD_H

#include "cull/kernel/horizon/spans.h"

enum {
    SPAN_WORDS = 2 * LANES, // eight bottoms and eight tops
    MOST_RECORDED_SPANS = HD_SPANS + HD_GAPS
};

// Whether nothing has changed since it was last recorded.
static inline bool horizon_is_recorded(const hd_horizon *horizon) {
    return horizon->recorded;
}

// Copies each column's ground. If it returns true, every eight columns need the next call too.
static inline bool horizon_record_ground(hd_horizon *horizon, uint32_t *ground) {
    horizon->recorded = true;
    memcpy(ground, horizon->ground[0], horizon->columns * sizeof *ground);
    return horizon->floating || horizon->gap_rows || horizon->on_lower_bound;
}

LANES_INLINE void write_span(lanes bottom, lanes top, uint32_t *to) {
    store_int(to, as_int(bottom));
    store_int(to + LANES, as_int(top));
}

// Writes what `ground` hides above each gap as a span, and lowers it to the lowest gap. Returns how
// many spans that makes.
LANES_INLINE uint32_t write_bands(const hd_horizon *horizon, uint32_t column, lanes *ground,
                                  uint32_t *spans) {
    uint32_t count = 0;
    lanes lowest = *ground;
    for (uint32_t row = 0; row < horizon->gap_rows; row++) {
        lanes bottom = load(horizon->gap_top[row] + column), top = *ground;
        for (uint32_t other = 0; other < horizon->gap_rows; other++) {
            mask higher = below(bottom, load(horizon->gap_top[other] + column));
            top = choose(higher, least(top, load(horizon->gap_bottom[other] + column)), top);
        }
        top = choose(below(splat(-HD_UNBOUNDED), bottom), top, bottom);
        write_span(bottom, top, spans + count * SPAN_WORDS);
        count += bits_of(below(bottom, top)) != 0;
        lowest = least(lowest, load(horizon->gap_bottom[row] + column));
    }
    *ground = lowest;
    return count;
}

// Corrects the copy of the ground in the eight columns from `column` on, and writes the spans that
// float there. Returns how many, and may overwrite MOST_RECORDED_SPANS.
LANES_INLINE uint32_t horizon_record_spans(const hd_horizon *horizon, uint32_t column,
                                           uint32_t *ground, uint32_t *spans) {
    uint32_t group = column / LANES, count = 0;
    lanes slopes = load(horizon->ground[0] + column), floor = load(horizon->floor + column);
    uint32_t held = hd_bit(horizon->floating_groups, group) ? horizon->span_count[group] : 0;
    for (uint32_t slot = 0; slot < held; slot++) {
        span_lanes span = load_spans(&horizon->spans[group][slot]);
        slopes = raised_by(slopes, span);
        write_span(sure_bottom(span), sure_top(span), spans + count * SPAN_WORDS);
        bool under_floor = horizon->gap_rows && bits_of(below(sure_bottom(span), floor));
        count += under_floor || bits_of(below(slopes, sure_top(span)));
    }
    if (horizon->gap_rows) {
        count += write_bands(horizon, column, &slopes, spans + count * SPAN_WORDS);
    } else if (horizon->on_lower_bound) {
        mask floored = below(splat(horizon->lowest_slope), floor);
        write_span(floor, slopes, spans + count * SPAN_WORDS);
        slopes = choose(floored, splat(horizon->lowest_slope), slopes);
        count += bits_of(floored) != 0;
    }
    store_int(ground + column, as_int(slopes));
    return count;
}

#endif
