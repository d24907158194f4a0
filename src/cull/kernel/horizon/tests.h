// Asking the horizon what it hides. None of these changes it.
#ifndef HD_CULL_KERNEL_HORIZON_TESTS_H
#define HD_CULL_KERNEL_HORIZON_TESTS_H

#include "cull/kernel/horizon/spans.h"

// Eight upright rectangles on the sector's face.
typedef struct screen_rects {
    column_runs runs;
    lanes bottom, top; // slopes
} screen_rects;

// The columns that each stretch from `left` to `right` touches, within the sector.
LANES_INLINE column_runs horizon_runs(const hd_horizon *horizon, lanes left, lanes right) {
    return runs_between(horizon->last_column, left, right);
}

static inline bool horizon_has_spans(const hd_horizon *horizon) {
    return horizon->floating;
}

// The ground of the eight columns from `column` on, or none where it does not reach down to
// `slope`.
LANES_INLINE lanes horizon_ground_over(const hd_horizon *horizon, uint32_t column, lanes slope) {
    return ground_for(horizon, column, slope);
}

// The highest slope that a brush covers in the same.
LANES_INLINE lanes horizon_brush_tops(const hd_horizon *horizon, uint32_t column) {
    return load(horizon->brush_top + column);
}

// Stretches the left part of each long run until it meets the right, or is lower than `enough`.
LANES_INLINE lanes least_of_long_runs(const hd_horizon *horizon, const column_runs *query,
                                      uint32_t runs, lanes part, lanes enough) {
    lanes at = to_float(query->first), last = sub(to_float(query->end), splat(2 * LONGEST_WINDOW));
    mask is_long = below(at, last);
    last = greatest(last, at);
    do {
        at = least(add(at, splat(LONGEST_WINDOW)), last);
        lanes ground = gather(horizon->ground[HD_TABLE_LEVELS - 1], round_down(at));
        part = choose(is_long, least(part, ground), part);
    } while (runs & bits_of(both(below(at, last), at_most(enough, part))));
    return part;
}

// The least ground under the two parts of each run that is `wanted`. Once any of a run is found to
// be lower than `enough`, the rest of it may be left out.
LANES_INLINE void look_up_ground(const hd_horizon *horizon, const column_runs *query,
                                 uint32_t wanted, lanes enough, lanes parts[2]) {
    for (int i = 0; i < 2; i++)
        parts[i] = gather((const float *)horizon->ground, query->entries[i]);
    uint32_t runs = query->long_runs & wanted;
    if (runs) runs &= bits_of(at_most(enough, least(parts[0], parts[1])));
    if (runs) parts[0] = least_of_long_runs(horizon, query, runs, parts[0], enough);
}

// The lanes for the columns from `first` to `last`, among the eight from `column` on.
LANES_INLINE uint32_t lanes_between(uint32_t column, uint32_t first, uint32_t last) {
    return first_lanes(last + 1 - column) & ~first_lanes(first > column ? first - column : 0);
}

// Whether each of a run of columns hides the slopes from `bottom` to `top`, one way or another.
static bool spans_hide(const hd_horizon *horizon, uint32_t first, uint32_t last, float bottom,
                       float top) {
    for (uint32_t column = first - first % LANES; column <= last; column += LANES) {
        uint32_t hidden = bits_of(at_most(splat(top), load(horizon->ground[0] + column))) &
                          ~columns_with_gaps(horizon, column, splat(bottom), splat(top));
        for (uint32_t slot = 0; slot < horizon->span_count[column / LANES]; slot++) {
            span_lanes span = load_spans(&horizon->spans[column / LANES][slot]);
            hidden |= bits_of(both(at_most(sure_bottom(span), splat(bottom)),
                                   at_most(splat(top), sure_top(span))));
        }
        if (lanes_between(column, first, last) & ~hidden) return false;
    }
    return true;
}

static uint32_t search_gaps(const hd_horizon *horizon, const screen_rects *rects, uint32_t wanted) {
    uint32_t first[LANES], end[LANES], found = 0;
    float bottom[LANES], top[LANES];
    store_int(first, rects->runs.first);
    store_int(end, rects->runs.end);
    store(bottom, rects->bottom);
    store(top, rects->top);
    const lanes lengths = to_float(sub_int(rects->runs.end, rects->runs.first));
    // The runs take turns, eight columns at a time, so that no branch hangs on one run's length.
    for (uint32_t done = 0; wanted; done += LANES) {
        for (uint32_t left = wanted; left; left &= left - 1) {
            uint32_t lane = hd_lowest_bit(left), column = first[lane] + done;
            uint32_t open =
                columns_with_gaps(horizon, column, splat(bottom[lane]), splat(top[lane])) &
                first_lanes(end[lane] - column);
            found |= (uint32_t)(open != 0) << lane;
        }
        wanted &= ~found & bits_of(below(splat((float)(done + LANES)), lengths));
    }
    return found;
}

// Those of `wanted` that a gap passes through.
LANES_INLINE uint32_t horizon_in_gaps(const hd_horizon *horizon, const screen_rects *rects,
                                      uint32_t wanted) {
    if (!horizon->gap_rows) return 0;
    const hd_gap_bounds *all = &horizon->gaps;
    wanted &=
        bits_of(both(below(rects->bottom, splat(all->top)), below(splat(all->bottom), rects->top)));
    if (!wanted) return 0;
    wanted &= bits_of(both(below(to_float(rects->runs.first), splat((float)all->end)),
                           below(splat((float)all->first), to_float(rects->runs.end))));
    return wanted ? search_gaps(horizon, rects, wanted) : 0;
}

// The least ground in each run of columns, or none where a gap reaches above `slope`.
LANES_INLINE lanes horizon_least_ground(const hd_horizon *horizon, const column_runs *query,
                                        uint32_t wanted, lanes slope) {
    lanes parts[2];
    look_up_ground(horizon, query, wanted, splat(-HD_UNBOUNDED), parts);
    lanes ground = least(parts[0], parts[1]);
    if (!horizon->gap_rows) return ground;
    screen_rects above = {*query, slope, splat(HD_UNBOUNDED)};
    uint32_t open = horizon_in_gaps(horizon, &above, wanted);
    return open ? choose(lanes_with_bits(open), splat(-HD_UNBOUNDED), ground) : ground;
}

// Those of `wanted` whose top is over the ground in some column of their run.
LANES_INLINE uint32_t horizon_tops_showing(const hd_horizon *horizon, const column_runs *runs,
                                           lanes top, uint32_t wanted) {
    lanes parts[2];
    look_up_ground(horizon, runs, wanted, top, parts);
    return wanted & bits_of(below(least(parts[0], parts[1]), top));
}

// Those of `wanted` that rise over the ground, or lie in a gap. `ground` tells about how
// high that stands before each.
LANES_INLINE uint32_t horizon_past_ground(const hd_horizon *horizon, const screen_rects *rects,
                                          uint32_t wanted, lanes *ground) {
    lanes parts[2];
    look_up_ground(horizon, &rects->runs, wanted, rects->top, parts);
    *ground = greatest(parts[0], parts[1]);
    uint32_t showing = wanted & bits_of(below(least(parts[0], parts[1]), rects->top));
    uint32_t in_gaps = horizon_in_gaps(horizon, rects, wanted & ~showing);
    if (!in_gaps) return showing;
    // A gap that an eye starts with is in the first row, and may well hold whole boxes.
    mask within = both(at_most(gather(horizon->gap_bottom[0], rects->runs.first), rects->bottom),
                       at_most(rects->top, gather(horizon->gap_top[0], rects->runs.first)));
    *ground = choose(within, splat(horizon->lowest_slope), *ground);
    return showing | in_gaps;
}

// Those of `showing` that floating spans do not hide.
static uint32_t horizon_past_spans(const hd_horizon *horizon, const screen_rects *rects,
                                   uint32_t showing) {
    // A box needs a closer look only if some span starts under it, and its first column has
    // something over it.
    lanes least_span_bottom =
        extreme_at_ends((const float *)horizon->least_span_bottom, MINIMA, &rects->runs);
    uint32_t under_spans =
        showing & (bits_of(at_most(least_span_bottom, rects->bottom)) | rects->runs.long_runs);
    if (!under_spans) return showing;
    lanes highest = greatest(gather(horizon->greatest_span_top, rects->runs.first),
                             gather(horizon->ground[0], rects->runs.first));
    under_spans &= bits_of(at_most(rects->top, highest));

    uint32_t first[LANES], end[LANES];
    float bottom[LANES], top[LANES];
    store_int(first, rects->runs.first);
    store_int(end, rects->runs.end);
    store(bottom, rects->bottom);
    store(top, rects->top);
    for (; under_spans; under_spans &= under_spans - 1) {
        uint32_t lane = hd_lowest_bit(under_spans);
        bool hidden = spans_hide(horizon, first[lane], end[lane] - 1, bottom[lane], top[lane]);
        showing &= ~((uint32_t)hidden << lane);
    }
    return showing;
}

// Adds the spans to that estimate of the ground, unless they pass over the rectangle.
LANES_INLINE lanes horizon_height_before(const hd_horizon *horizon, const screen_rects *rects,
                                         lanes ground) {
    if (!horizon->floating) return ground;
    mask reached = below(gather(horizon->least_span_bottom[0], rects->runs.first), rects->top);
    return choose(reached, greatest(ground, gather(horizon->greatest_span_top, rects->runs.first)),
                  ground);
}

// Those of `wanted` that the horizon hides at one point each.
LANES_INLINE uint32_t horizon_hides_points(const hd_horizon *horizon, lanes column, lanes slope,
                                           uint32_t wanted) {
    column = clamp(column, splat(0), splat(horizon->last_column));
    uint32_t showing =
        wanted & bits_of(below(gather(horizon->ground[0], round_down(column)), slope));
    if (!horizon->gap_rows && !horizon->floating) return wanted & ~showing;
    screen_rects points = {horizon_runs(horizon, column, column), slope, slope};
    showing |= horizon_in_gaps(horizon, &points, wanted & ~showing);
    if (horizon->floating) showing = horizon_past_spans(horizon, &points, showing);
    return wanted & ~showing;
}

#endif
