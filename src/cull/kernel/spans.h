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
#ifndef HD_CULL_KERNEL_SPANS_H
#define HD_CULL_KERNEL_SPANS_H

#include "cull/kernel/walk.h"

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

// The ground of eight columns once it has taken in the spans that it, or the bedrock, reaches.
LANES_INLINE lanes ground_with(hd_horizon *horizon, uint32_t column, lanes ground,
                               span_lanes span) {
    if (horizon->bedrock > -HD_UNBOUNDED) {
        lanes bottom = sure_bottom(span);
        mask founded = both(below(ground, bottom),
                            at_most(bottom, least(sure_top(span), splat(horizon->bedrock))));
        store(horizon->floor[0] + column,
              choose(founded, bottom, load(horizon->floor[0] + column)));
        horizon->on_bedrock |= bits_of(founded) != 0;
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
}

// The ground of eight columns, as spans that start at `bottom` find it: none if they reach under
// its floor.
LANES_INLINE lanes ground_for(const hd_horizon *horizon, uint32_t column, lanes bottom) {
    lanes ground = load(horizon->table[0] + column);
    if (!horizon->floored) return ground;
    return choose(below(bottom, load(horizon->floor[0] + column)), splat(-HD_UNBOUNDED), ground);
}

// Lowers the floor by a span that reaches it. Returns a bit for each that floats under it instead.
LANES_INLINE uint32_t lower_floor(hd_horizon *horizon, uint32_t column, span_lanes span) {
    lanes floor = load(horizon->floor[0] + column), bottom = sure_bottom(span),
          top = sure_top(span);
    mask reached = both(at_most(floor, top), below(bottom, floor));
    store(horizon->floor[0] + column, choose(reached, bottom, floor));
    horizon->floor_stale |= bits_of(reached) != 0;
    return bits_of(both(below(bottom, top), below(top, floor)));
}

// Adds spans to the eight columns from `column` on, in the lanes that are `wanted`.
LANES_INLINE void merge_spans(hd_horizon *horizon, uint32_t column, span_lanes span, mask wanted,
                              float weld) {
    lanes ground = load(horizon->table[0] + column);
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
    store(horizon->table[0] + column, raised);
    mark_changed(horizon, column, column + LANES);
    horizon->floating |= bits_of(below(raised, sure_top(span))) != 0;
    if (horizon->floored && lower_floor(horizon, column, span)) horizon->floating = true;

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
    lanes bottoms[HD_CANOPY_SPANS], tops[HD_CANOPY_SPANS], none = splat(-HD_UNBOUNDED);
    for (int slot = 0; slot < HD_CANOPY_SPANS; slot++) {
        bottoms[slot] = load(canopy->bottom[slot]);
        tops[slot] = load(canopy->top[slot]);
        mask touching = at_most(greatest(bottom, bottoms[slot]), least(top, tops[slot]));
        bottom = choose(touching, least(bottom, bottoms[slot]), bottom);
        top = choose(touching, greatest(top, tops[slot]), top);
        tops[slot] = choose(touching, none, tops[slot]);
    }
    lanes ground = load(horizon->table[0] + column);
    mask rooted = at_most(bottom, ground);
    store(horizon->table[0] + column, choose(rooted, greatest(ground, top), ground));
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
        lanes ground = load(horizon->table[0] + column);
        for (int slot = 0; slot < HD_CANOPY_SPANS; slot++) {
            lanes top = load(canopy->top[slot]);
            mask reached = at_most(load(canopy->bottom[slot]), ground);
            ground = choose(reached, greatest(ground, top), ground);
            store(canopy->top[slot], choose(reached, splat(-HD_UNBOUNDED), top));
        }
        store(horizon->table[0] + column, ground);
    }
}

// Lets the ground take in the spans that it has risen to meet.
static void settle_spans(hd_horizon *horizon, uint32_t columns) {
    uint32_t floating = 0;
    for (uint32_t column = 0; column < columns; column += LANES) {
        lanes ground = load(horizon->table[0] + column), ceiling = ground;
        lanes lintel = splat(HD_UNBOUNDED);
        for (uint32_t slot = 0; slot < horizon->span_count[column / LANES]; slot++) {
            span_lanes span = load_spans(&horizon->spans[column / LANES][slot]);
            ground = ground_with(horizon, column, ground, span);
            if (horizon->floored) floating |= lower_floor(horizon, column, span);
            ceiling = greatest(ceiling, sure_top(span));
            lintel =
                choose(below(ground, sure_top(span)), least(lintel, sure_bottom(span)), lintel);
        }
        store(horizon->table[0] + column, ground);
        store(horizon->ceiling + column, ceiling);
        store(horizon->lintel + column, lintel);
        floating |= bits_of(below(ground, ceiling));
    }
    horizon->floating = floating != 0;
}

// Brings the table up to date with the ground.
static void refresh_horizon(hd_horizon *horizon, uint32_t columns) {
    if (!horizon->stale && horizon->changed[0] >= horizon->changed[1]) return;
    bool all = horizon->stale || horizon->floating;
    uint32_t first = all ? 0 : horizon->changed[0] / LANES * LANES;
    uint32_t end = all ? columns : horizon->changed[1];
    horizon->stale = false;
    horizon->changed[0] = columns;
    horizon->changed[1] = 0;
    if (horizon->canopied) settle_canopy(horizon, first, end);
    if (horizon->floating) settle_spans(horizon, columns);
    for (uint32_t level = 1, half = 1; level < HD_TABLE_LEVELS && 2 * half <= columns;
         level++, half *= 2) {
        const float *finer = horizon->table[level - 1];
        float *coarser = horizon->table[level];
        // A change reaches every run that holds it.
        uint32_t from = (first - hd_minu(first, 2 * half)) / LANES * LANES;
        uint32_t to = hd_minu(end + LANES, columns - 2 * half + 1);
        for (uint32_t column = from; column < to; column += LANES)
            store(coarser + column, least(load(finer + column), load(finer + column + half)));
    }
}

// What lies under the view is as good as hidden, so the ground starts there.
static void reset_horizon(hd_horizon *horizon, const hd_sector *sector) {
    for (uint32_t column = 0; column < sector->columns; column += LANES) {
        store(horizon->table[0] + column, splat(sector->lowest_slope));
        store(horizon->ceiling + column, splat(sector->lowest_slope));
        store(horizon->lintel + column, splat(HD_UNBOUNDED));
        store(horizon->brush_top + column, splat(-2 * HD_UNBOUNDED));
        for (int slot = 0; slot < HD_CANOPY_SPANS; slot++) {
            store(horizon->canopy[column / LANES].bottom[slot], splat(0));
            store(horizon->canopy[column / LANES].top[slot], splat(-HD_UNBOUNDED));
        }
    }
    memset(horizon->span_count, 0, sector->columns / LANES);
    memset(horizon->sliver_count, 0, sector->columns);
    memset(horizon->flank_count, 0, sizeof horizon->flank_count);
    horizon->floating = horizon->canopied = false;
    horizon->stale = true;
    refresh_horizon(horizon, sector->columns);
}

enum {
    LONGEST_WINDOW = 1 << (HD_TABLE_LEVELS - 1)
};

// Eight runs of columns, and the table's entries for the left and the right part of each.
typedef struct ground_query {
    int_lanes first, end;
    int_lanes entries[2];
    uint32_t long_runs; // those whose two parts do not meet
} ground_query;

// Round outward: a run takes in every column that it touches.
LANES_INLINE ground_query query_for(const walk *w, lanes left, lanes right) {
    enum {
        MANTISSA_BITS = 23,
        EXPONENT_BIAS = 127
    };
    ground_query query;
    left = clamp(left, splat(0), splat(w->last_column));
    query.first = round_down(left);
    query.end = add_int(round_down(clamp(right, left, splat(w->last_column))), splat_int(1));

    // The level is the exponent of the run's length as a float, and the window that alone.
    lanes length = to_float(sub_int(query.end, query.first));
    int_lanes exponent = shift_right(as_int(least(length, splat(LONGEST_WINDOW))), MANTISSA_BITS);
    lanes row = mul(to_float(sub_int(exponent, splat_int(EXPONENT_BIAS))), splat(HD_COLUMN_ROOM));
    lanes window = as_float(shift_left(exponent, MANTISSA_BITS));
    query.entries[0] = add_int(round_down(row), query.first);
    query.entries[1] = sub_int(add_int(round_down(row), query.end), round_down(window));
    query.long_runs = bits_of(below(splat(2 * LONGEST_WINDOW), length));
    return query;
}

// Stretches the left part of each long run until it meets the right, or is lower than `enough`.
LANES_INLINE lanes least_of_long_runs(const hd_horizon *horizon, const ground_query *query,
                                      uint32_t runs, lanes part, lanes enough) {
    lanes at = to_float(query->first), last = sub(to_float(query->end), splat(2 * LONGEST_WINDOW));
    mask is_long = below(at, last);
    last = greatest(last, at);
    do {
        at = least(add(at, splat(LONGEST_WINDOW)), last);
        lanes ground = gather(horizon->table[HD_TABLE_LEVELS - 1], round_down(at));
        part = choose(is_long, least(part, ground), part);
    } while (runs & bits_of(both(below(at, last), at_most(enough, part))));
    return part;
}

// The least ground under the two parts of each run that is `wanted`. Once any of a run is found to
// be lower than `enough`, the rest of it may be left out.
LANES_INLINE void look_up_ground(const hd_horizon *horizon, const ground_query *query,
                                 uint32_t wanted, lanes enough, lanes parts[2]) {
    for (int i = 0; i < 2; i++) parts[i] = gather((const float *)horizon->table, query->entries[i]);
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
        mask hidden = at_most(splat(top), load(horizon->table[0] + column));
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
