// Merging spans into the horizon.
//
// A span is the range of slopes that a beam covers in one column. Take a column whose ground is at
// a slope of 0.02, and let three brushes enter it in turn:
//
//     brush     covers          spans afterwards               ground
//     a deck    0.10 to 0.15    0.10 to 0.15, floating         0.02
//     a girder  0.07 to 0.10    0.07 to 0.15, as they touch    0.02
//     a pier    0.00 to 0.08    0.00 to 0.15                   0.15, as the span reaches it
//
// A box is hidden in the column if its top is under the ground, or if it lies within one span.
#ifndef HD_CULL_KERNEL_HORIZON_SPANS_H
#define HD_CULL_KERNEL_HORIZON_SPANS_H

#include "cull/kernel/horizon/gaps.h"

typedef struct span_lanes {
    lanes bottom[2], top[2]; // at the left and right edges of eight columns
} span_lanes;

LANES_INLINE span_lanes load_spans(const hd_spans *from) {
    return (span_lanes){{load(from->bottom[0]), load(from->bottom[1])},
                        {load(from->top[0]), load(from->top[1])}};
}

LANES_INLINE void store_spans(hd_spans *to, span_lanes span) {
    for (int edge = 0; edge < 2; edge++) {
        store(to->bottom[edge], span.bottom[edge]);
        store(to->top[edge], span.top[edge]);
    }
}

LANES_INLINE span_lanes level_spans(lanes bottom, lanes top) {
    return (span_lanes){{bottom, bottom}, {top, top}};
}

LANES_INLINE span_lanes no_spans(void) {
    return level_spans(splat(HD_UNBOUNDED), splat(-HD_UNBOUNDED));
}

LANES_INLINE span_lanes choose_spans(mask test, span_lanes yes, span_lanes no) {
    return (span_lanes){
        {choose(test, yes.bottom[0], no.bottom[0]), choose(test, yes.bottom[1], no.bottom[1])},
        {choose(test, yes.top[0], no.top[0]), choose(test, yes.top[1], no.top[1])}};
}

// Round inward: a span hides only the slopes that it covers from edge to edge.
LANES_INLINE lanes sure_bottom(span_lanes span) {
    return greatest(span.bottom[0], span.bottom[1]);
}

LANES_INLINE lanes sure_top(span_lanes span) {
    return least(span.top[0], span.top[1]);
}

// How much a span adds to the ground. One that has sunk into it is still worth more than none,
// since the next brush may stand on it.
LANES_INLINE lanes worth_of(span_lanes span, lanes ground) {
    return sub(greatest(span.top[0], span.top[1]), greatest(sure_bottom(span), ground));
}

LANES_INLINE lanes raised_by(lanes ground, span_lanes span) {
    return choose(at_most(sure_bottom(span), ground), greatest(ground, sure_top(span)), ground);
}

// The ground of eight columns once it has taken in the spans that it, or the lower bound, reaches.
LANES_INLINE lanes ground_with(hd_horizon *horizon, uint32_t column, lanes ground,
                               span_lanes span) {
    if (horizon->lower_bound > -HD_UNBOUNDED) {
        lanes bottom = sure_bottom(span);
        mask founded = both(below(ground, bottom),
                            at_most(bottom, least(sure_top(span), splat(horizon->lower_bound))));
        store(horizon->floor + column, choose(founded, bottom, load(horizon->floor + column)));
        horizon->on_lower_bound |= bits_of(founded) != 0;
        ground = choose(founded, bottom, ground);
    }
    return raised_by(ground, span);
}

// Straight lines that meet at both edges of a column meet all the way across it.
LANES_INLINE mask spans_touch(span_lanes a, span_lanes b, lanes weld) {
    lanes left_gap = greatest(sub(a.bottom[0], b.top[0]), sub(b.bottom[0], a.top[0]));
    lanes right_gap = greatest(sub(a.bottom[1], b.top[1]), sub(b.bottom[1], a.top[1]));
    return at_most(greatest(left_gap, right_gap), weld);
}

// Takes one span's top whole, or the other's. The higher end of each would claim the notch between.
LANES_INLINE span_lanes fuse_spans(mask touching, span_lanes a, span_lanes b) {
    mask lower =
        both(touching, below(add(b.bottom[0], b.bottom[1]), add(a.bottom[0], a.bottom[1])));
    mask higher = both(touching, below(add(a.top[0], a.top[1]), add(b.top[0], b.top[1])));
    return (span_lanes){
        {choose(lower, b.bottom[0], a.bottom[0]), choose(lower, b.bottom[1], a.bottom[1])},
        {choose(higher, b.top[0], a.top[0]), choose(higher, b.top[1], a.top[1])}};
}

// The ground of eight columns, as spans that start at `bottom` find it: none if they reach under
// its floor.
LANES_INLINE lanes ground_for(const hd_horizon *horizon, uint32_t column, lanes bottom) {
    lanes ground = load(horizon->ground[0] + column);
    if (!horizon->gap_rows) return ground;
    return choose(below(bottom, load(horizon->floor + column)), splat(-HD_UNBOUNDED), ground);
}

// Trims the gaps by a span, and tells where it floats inside one instead.
LANES_INLINE mask floats_in_gap(hd_horizon *horizon, uint32_t column, span_lanes span) {
    return trim_gaps(horizon, column, sure_bottom(span), sure_top(span), false);
}

// Fuses spans with those that they come within `weld` of, and lets the ground take what it reaches.
LANES_INLINE void merge_spans(hd_horizon *horizon, uint32_t column, span_lanes span, mask wanted,
                              float weld) {
    lanes ground = load(horizon->ground[0] + column);
    wanted =
        both(wanted, both(below(span.bottom[0], span.top[0]), below(span.bottom[1], span.top[1])));
    wanted = both(wanted, below(ground_for(horizon, column, sure_bottom(span)),
                                greatest(span.top[0], span.top[1])));
    if (!bits_of(wanted)) return;
    span = choose_spans(wanted, span, no_spans());

    hd_spans *held = horizon->spans[column / LANES];
    uint8_t *count = &horizon->span_count[column / LANES];
    lanes least_worth = splat(4 * HD_UNBOUNDED), least_slot = splat(0);
    for (uint32_t slot = 0; slot < *count; slot++) {
        span_lanes old = load_spans(&held[slot]);
        mask touching = spans_touch(span, old, splat(weld));
        span = fuse_spans(touching, span, old);
        old = choose_spans(touching, no_spans(), old);
        store_spans(&held[slot], old);
        lanes worth = worth_of(old, ground_for(horizon, column, sure_bottom(old)));
        least_slot = choose(below(worth, least_worth), splat((float)slot), least_slot);
        least_worth = least(worth, least_worth);
    }

    lanes raised = ground_with(horizon, column, ground, span);
    store(horizon->ground[0] + column, raised);
    mark_changed(horizon, column, column + LANES);
    uint32_t floating = bits_of(below(raised, sure_top(span)));
    if (horizon->gap_rows) floating |= bits_of(floats_in_gap(horizon, column, span));
    horizon->floating_groups[column / LANES / 64] |= (uint64_t)(floating != 0)
                                                     << column / LANES % 64;
    horizon->floating |= floating != 0;

    if (*count < HD_SPANS && bits_of(both(wanted, at_most(splat(0), least_worth)))) {
        store_spans(&held[(*count)++], span);
        return;
    }
    mask stored = both(
        wanted, below(least_worth, worth_of(span, ground_for(horizon, column, sure_bottom(span)))));
    for (uint32_t slot = 0; slot < *count; slot++) {
        mask here =
            both(stored, below(magnitude(sub(least_slot, splat((float)slot))), splat(0.5F)));
        store_spans(&held[slot], choose_spans(here, span, load_spans(&held[slot])));
    }
}

LANES_INLINE void note_brush_tops(hd_horizon *horizon, uint32_t column, lanes tops) {
    store(horizon->brush_top + column, greatest(load(horizon->brush_top + column), tops));
}

// Adds spans to the eight columns from `column` on, in the lanes that are `wanted`.
LANES_INLINE void horizon_add_spans(hd_horizon *horizon, uint32_t column, span_lanes span,
                                    mask wanted) {
    merge_spans(horizon, column, span, wanted, horizon->weld_slope);
}

// The same, for the spans of a brush, which also count for horizon_brush_tops().
LANES_INLINE void horizon_add_brush_spans(hd_horizon *horizon, uint32_t column, span_lanes span,
                                          mask wanted) {
    note_brush_tops(horizon, column, choose(wanted, sure_top(span), splat(-HD_UNBOUNDED)));
    horizon_add_spans(horizon, column, span, wanted);
}

#endif
