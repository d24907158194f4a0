// Starting a horizon, and bringing it up to date with what has been added.
#ifndef HD_CULL_KERNEL_HORIZON_COMMIT_H
#define HD_CULL_KERNEL_HORIZON_COMMIT_H

#include "cull/kernel/horizon/canopy.h"

// Lets the ground of eight columns take in the spans that it has risen to meet. Returns whether any
// still floats.
LANES_INLINE bool settle_group(hd_horizon *horizon, uint32_t column) {
    lanes ground = load(horizon->ground[0] + column);
    lanes least_span_bottom = splat(HD_UNBOUNDED), greatest_span_top = splat(-HD_UNBOUNDED);
    for (uint32_t slot = 0; slot < horizon->span_count[column / LANES]; slot++) {
        span_lanes span = load_spans(&horizon->spans[column / LANES][slot]);
        ground = ground_with(horizon, column, ground, span);
        mask floating = below(ground, sure_top(span));
        if (horizon->gap_rows) floating = either(floating, floats_in_gap(horizon, column, span));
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

static void settle_changes(hd_horizon *horizon) {
    if (horizon->canopied)
        settle_canopy(horizon, horizon->changed[0] / LANES * LANES, horizon->changed[1]);
    if (horizon->floating) settle_spans(horizon);
    rebuild_minima(horizon->ground, horizon->changed[0], horizon->changed[1]);
    horizon->changed[0] = UINT32_MAX;
    horizon->changed[1] = 0;
}

// Lets the ground take in what it has risen to meet, and rebuilds the tables where it has changed.
static inline void horizon_commit(hd_horizon *horizon) {
    if (horizon->changed[0] < horizon->changed[1]) settle_changes(horizon);
    if (horizon->gaps_trimmed) bound_gaps(horizon);
}

// What lies under the view is as good as hidden, so the ground starts there.
static void horizon_reset(hd_horizon *horizon, const hd_sector *sector) {
    for (uint32_t column = 0; column < sector->columns; column += LANES) {
        store(horizon->ground[0] + column, splat(sector->lowest_slope));
        store(horizon->floor + column, splat(-HD_UNBOUNDED));
        store(horizon->greatest_span_top + column, splat(-HD_UNBOUNDED));
        for (int level = 0; level < HD_TABLE_LEVELS; level++)
            store(horizon->least_span_bottom[level] + column, splat(HD_UNBOUNDED));
        store(horizon->brush_top + column, splat(-2 * HD_UNBOUNDED));
        for (int slot = 0; slot < HD_CANOPY_SPANS; slot++) {
            store(horizon->canopy[column / LANES].bottom[slot], splat(0));
            store(horizon->canopy[column / LANES].top[slot], splat(-HD_UNBOUNDED));
        }
    }
    memset(horizon->span_count, 0, sector->columns / LANES);
    memset(horizon->sliver_count, 0, sector->columns);
    memset(horizon->floating_groups, 0, sizeof horizon->floating_groups);
    horizon->columns = sector->columns;
    horizon->last_column = (float)sector->columns - 1;
    horizon->lowest_slope = sector->lowest_slope;
    horizon->highest_slope = sector->highest_slope;
    horizon->weld_slope = 0;
    horizon->lower_bound = -HD_UNBOUNDED;
    horizon->gaps = no_gaps;
    horizon->gap_rows = 0;
    horizon->canopied = horizon->gaps_trimmed = false;
    horizon->floating = horizon->recorded = horizon->on_lower_bound = false;
    horizon->changed[0] = 0;
    horizon->changed[1] = sector->columns;
    horizon_commit(horizon);
}

// Moves on to a farther depth. There, spans within `weld_slope` touch, and nothing in the world
// lies under `lower_bound`, which may be -HD_UNBOUNDED and must not fall.
static inline void horizon_advance(hd_horizon *horizon, float weld_slope, float lower_bound) {
    horizon->weld_slope = weld_slope;
    horizon->lower_bound = lower_bound;
}

#endif
