// The canopy: level spans from small brushes, which hide nothing until the ground reaches them.
#ifndef HD_CULL_KERNEL_HORIZON_CANOPY_H
#define HD_CULL_KERNEL_HORIZON_CANOPY_H

#include "cull/kernel/horizon/spans.h"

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

static void add_floating_level_spans(hd_horizon *horizon, uint32_t column, const span_lanes *span) {
    horizon_add_spans(horizon, column, *span, below(span->bottom[0], span->top[0]));
}

// Adds what a small brush covers of the eight columns from `column` on. Unless it is
// `over_terrain`, the ground may never reach it, and it must hide on its own.
LANES_INLINE void horizon_add_level_spans(hd_horizon *horizon, uint32_t column, lanes bottom,
                                          lanes top, mask wanted, bool over_terrain) {
    top = choose(both(wanted, below(bottom, top)), top, splat(-HD_UNBOUNDED));
    note_brush_tops(horizon, column, top);
    mark_changed(horizon, column, column + LANES);
    if (over_terrain) {
        if (horizon->gap_rows) trim_gaps(horizon, column, bottom, top, false);
        merge_into_canopy(horizon, column, bottom, top);
    } else {
        span_lanes span = level_spans(bottom, top);
        add_floating_level_spans(horizon, column, &span);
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

#endif
