// Merging beams into the horizon, and asking it what they hide.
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

#include "cull/kernel/horizon/sparse_table.h"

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
        store(horizon->floor[0] + column,
              choose(founded, bottom, load(horizon->floor[0] + column)));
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

// Notes that the table is out of date for the columns from `first` up to `end`.
static inline void mark_changed(hd_horizon *horizon, uint32_t first, uint32_t end) {
    horizon->changed[0] = hd_minu(horizon->changed[0], first);
    horizon->changed[1] = hd_maxu(horizon->changed[1], end);
    horizon->recorded = false;
}

// The ground of eight columns, as spans that start at `bottom` find it: none if they reach under
// its floor.
LANES_INLINE lanes ground_for(const hd_horizon *horizon, uint32_t column, lanes bottom) {
    lanes ground = load(horizon->ground[0] + column);
    if (!horizon->floored) return ground;
    return choose(below(bottom, load(horizon->floor[0] + column)), splat(-HD_UNBOUNDED), ground);
}

// Lowers the floor by a span that reaches it. Tells which float under it instead.
LANES_INLINE mask lower_floor(hd_horizon *horizon, uint32_t column, span_lanes span) {
    lanes floor = load(horizon->floor[0] + column), bottom = sure_bottom(span),
          top = sure_top(span);
    mask reached = both(at_most(floor, top), below(bottom, floor));
    store(horizon->floor[0] + column, choose(reached, bottom, floor));
    horizon->floor_stale |= bits_of(reached) != 0;
    return both(below(bottom, top), below(top, floor));
}

// Adds spans to the eight columns from `column` on, in the lanes that are `wanted`.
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
    if (horizon->floored) floating |= bits_of(lower_floor(horizon, column, span));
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

// The same, for the spans of a brush.
LANES_INLINE void merge_brush_spans(hd_horizon *horizon, uint32_t column, span_lanes span,
                                    mask wanted, float weld) {
    note_brush_tops(horizon, column, choose(wanted, sure_top(span), splat(-HD_UNBOUNDED)));
    merge_spans(horizon, column, span, wanted, weld);
}

// Fuses level spans with those of the canopy that they touch, and lets the ground take what it
// reaches. Of the rest, each column keeps the tallest. An empty span is upside down.
LANES_INLINE void merge_into_canopy(hd_horizon *horizon, uint32_t column, lanes bottom, lanes top) {
    hd_canopy *canopy = &horizon->canopy[column / LANES];
    lanes ground = load(horizon->ground[0] + column);
    if (!bits_of(below(ground, least(bottom, top)))) {
        store(horizon->ground[0] + column, greatest(ground, top));
        return;
    }
    lanes bottoms[HD_CANOPY_SPANS], tops[HD_CANOPY_SPANS], none = splat(-HD_UNBOUNDED);
    for (int slot = 0; slot < HD_CANOPY_SPANS; slot++) {
        bottoms[slot] = load(canopy->bottom[slot]);
        tops[slot] = load(canopy->top[slot]);
        mask touching = at_most(greatest(bottom, bottoms[slot]), least(top, tops[slot]));
        bottom = choose(touching, least(bottom, bottoms[slot]), bottom);
        top = choose(touching, greatest(top, tops[slot]), top);
        tops[slot] = choose(touching, none, tops[slot]);
    }
    mask rooted = at_most(bottom, ground);
    store(horizon->ground[0] + column, choose(rooted, greatest(ground, top), ground));
    top = choose(rooted, none, top);
    for (int slot = 0; slot < HD_CANOPY_SPANS; slot++) {
        mask taller = below(sub(tops[slot], bottoms[slot]), sub(top, bottom));
        store(canopy->bottom[slot], choose(taller, bottom, bottoms[slot]));
        store(canopy->top[slot], choose(taller, top, tops[slot]));
        bottom = choose(taller, bottoms[slot], bottom);
        top = choose(taller, tops[slot], top);
    }
    horizon->canopied = true;
}

static void merge_floating_level_spans(const walk *w, uint32_t column, const span_lanes *span) {
    merge_spans(w->horizon, column, *span, below(span->bottom[0], span->top[0]), weld_width(w));
}

// Adds what a small brush covers of the eight columns from `column` on. The caller marks the
// change.
LANES_INLINE void merge_level_spans(const walk *w, uint32_t column, lanes bottom, lanes top,
                                    mask wanted) {
    top = choose(both(wanted, below(bottom, top)), top, splat(-HD_UNBOUNDED));
    note_brush_tops(w->horizon, column, top);
    // With no terrain under them, spans may never be reached, and must hide on their own.
    if (w->sweep.grounded || w->horizon->floored || w->sweep.two_sided) {
        merge_into_canopy(w->horizon, column, bottom, top);
    } else {
        span_lanes span = level_spans(bottom, top);
        merge_floating_level_spans(w, column, &span);
    }
}

// Lets the ground take in the canopy where it has risen to meet it.
static void settle_canopy(hd_horizon *horizon, uint32_t first, uint32_t end) {
    for (uint32_t column = first; column < end; column += LANES) {
        hd_canopy *canopy = &horizon->canopy[column / LANES];
        lanes ground = load(horizon->ground[0] + column);
        for (int slot = 0; slot < HD_CANOPY_SPANS; slot++) {
            lanes top = load(canopy->top[slot]);
            mask reached = at_most(load(canopy->bottom[slot]), ground);
            ground = choose(reached, greatest(ground, top), ground);
            store(canopy->top[slot], choose(reached, splat(-HD_UNBOUNDED), top));
        }
        store(horizon->ground[0] + column, ground);
    }
    horizon->recorded = false;
}

// Lets the ground of eight columns take in the spans that it has risen to meet. Returns whether any
// still floats.
LANES_INLINE bool settle_group(hd_horizon *horizon, uint32_t column) {
    lanes ground = load(horizon->ground[0] + column);
    lanes least_span_bottom = splat(HD_UNBOUNDED), greatest_span_top = splat(-HD_UNBOUNDED);
    for (uint32_t slot = 0; slot < horizon->span_count[column / LANES]; slot++) {
        span_lanes span = load_spans(&horizon->spans[column / LANES][slot]);
        ground = ground_with(horizon, column, ground, span);
        mask floating = below(ground, sure_top(span));
        if (horizon->floored) floating = either(floating, lower_floor(horizon, column, span));
        least_span_bottom =
            choose(floating, least(least_span_bottom, sure_bottom(span)), least_span_bottom);
        greatest_span_top =
            choose(floating, greatest(greatest_span_top, sure_top(span)), greatest_span_top);
    }
    store(horizon->ground[0] + column, ground);
    store(horizon->least_span_bottom[0] + column, least_span_bottom);
    store(horizon->greatest_span_top + column, greatest_span_top);
    return bits_of(below(splat(-HD_UNBOUNDED), greatest_span_top)) != 0;
}

// The same for the columns that have changed. The lower bound rises under all of them.
static void settle_spans(hd_horizon *horizon) {
    bool all = horizon->lower_bound > -HD_UNBOUNDED;
    uint32_t first = UINT32_MAX, end = 0;
    horizon->floating = false;
    for (uint32_t word = 0; word < HD_COLUMN_GROUPS / 64; word++) {
        uint64_t *groups = &horizon->floating_groups[word];
        for (uint64_t rest = *groups; rest; rest &= rest - 1) {
            uint32_t bit = hd_lowest_bit(rest), column = (64 * word + bit) * LANES;
            if (!all && (column + LANES <= horizon->changed[0] || column >= horizon->changed[1]))
                continue;
            *groups ^= (uint64_t)!settle_group(horizon, column) << bit;
            first = hd_minu(first, column);
            end = column + LANES;
        }
        horizon->floating |= *groups != 0;
    }
    if (first > end) return;
    rebuild_minima(horizon->least_span_bottom, first, end);
    mark_changed(horizon, first, end);
}

// Brings the tables up to date with the columns that have changed.
static void refresh_horizon(hd_horizon *horizon) {
    if (horizon->changed[0] >= horizon->changed[1]) return;
    if (horizon->canopied)
        settle_canopy(horizon, horizon->changed[0] / LANES * LANES, horizon->changed[1]);
    if (horizon->floating) settle_spans(horizon);
    rebuild_minima(horizon->ground, horizon->changed[0], horizon->changed[1]);
    horizon->changed[0] = UINT32_MAX;
    horizon->changed[1] = 0;
}

// What lies under the view is as good as hidden, so the ground starts there.
static void reset_horizon(hd_horizon *horizon, const hd_sector *sector) {
    for (uint32_t column = 0; column < sector->columns; column += LANES) {
        store(horizon->ground[0] + column, splat(sector->lowest_slope));
        store(horizon->greatest_span_top + column, splat(-HD_UNBOUNDED));
        for (int level = 0; level < HD_TABLE_LEVELS; level++)
            store(horizon->least_span_bottom[level] + column, splat(HD_UNBOUNDED));
        store(horizon->brush_top + column, splat(-2 * HD_UNBOUNDED));
        store(horizon->earlier_brush_top + column, splat(-2 * HD_UNBOUNDED));
        for (int slot = 0; slot < HD_CANOPY_SPANS; slot++) {
            store(horizon->canopy[column / LANES].bottom[slot], splat(0));
            store(horizon->canopy[column / LANES].top[slot], splat(-HD_UNBOUNDED));
        }
    }
    memset(horizon->span_count, 0, sector->columns / LANES);
    memset(horizon->sliver_count, 0, sector->columns);
    memset(horizon->steep_edge_count, 0, sizeof horizon->steep_edge_count);
    memset(horizon->floating_groups, 0, sizeof horizon->floating_groups);
    horizon->floating = horizon->canopied = horizon->recorded = false;
    horizon->changed[0] = 0;
    horizon->changed[1] = sector->columns;
    refresh_horizon(horizon);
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
        mask hidden = at_most(splat(top), load(horizon->ground[0] + column));
        if (horizon->floored)
            hidden = both(hidden, at_most(load(horizon->floor[0] + column), splat(bottom)));
        for (uint32_t slot = 0; slot < horizon->span_count[column / LANES]; slot++) {
            span_lanes span = load_spans(&horizon->spans[column / LANES][slot]);
            hidden = either(hidden, both(at_most(sure_bottom(span), splat(bottom)),
                                         at_most(splat(top), sure_top(span))));
        }
        if (lanes_between(column, first, last) & ~bits_of(hidden)) return false;
    }
    return true;
}

#endif
