// What must hold of a horizon after a commit. The tests' debug builds check it as they walk.
#ifndef HD_CULL_KERNEL_HORIZON_VALIDATE_H
#define HD_CULL_KERNEL_HORIZON_VALIDATE_H

#include "cull/kernel/horizon/spans.h"

static inline bool minima_are_right(const float table[][HD_COLUMN_ROOM], uint32_t columns) {
    for (uint32_t level = 1, half = 1; level < HD_TABLE_LEVELS; level++, half *= 2) {
        for (uint32_t i = 0; i + 2 * half <= columns; i++) {
            if (table[level][i] != hd_minf(table[level - 1][i], table[level - 1][i + half]))
                return false;
        }
    }
    return true;
}

static inline const char *fault_in_gaps(const hd_horizon *horizon, uint32_t column) {
    const hd_gap_bounds *all = &horizon->gaps;
    float floor = -HD_UNBOUNDED;
    for (uint32_t row = 0; row < horizon->gap_rows; row++) {
        float bottom = horizon->gap_bottom[row][column], top = horizon->gap_top[row][column];
        if (bottom == HD_UNBOUNDED && top == -HD_UNBOUNDED) continue;
        if (!(bottom < top)) return "a gap is neither open nor empty";
        if (column < all->first || column >= all->end || bottom < all->bottom || top > all->top)
            return "a gap lies outside the bounds of all";
        floor = hd_maxf(floor, top);
    }
    return horizon->floor[column] == floor || horizon->on_lower_bound
               ? NULL
               : "a floor is not the top of the highest gap";
}

static inline const char *fault_in_spans(const hd_horizon *horizon, uint32_t column) {
    uint32_t group = column / LANES, lane = column % LANES;
    if (horizon->span_count[group] > HD_SPANS || horizon->sliver_count[column] > HD_SLIVERS)
        return "a column holds too much";
    for (uint32_t slot = 0; slot < horizon->span_count[group]; slot++) {
        const hd_spans *span = &horizon->spans[group][slot];
        float bottom = hd_maxf(span->bottom[0][lane], span->bottom[1][lane]);
        float top = hd_minf(span->top[0][lane], span->top[1][lane]);
        if (isnan(bottom - top)) return "a span is not a number";
        if (top <= hd_maxf(bottom, horizon->ground[0][column])) continue;
        if (!horizon->floating || !hd_bit(horizon->floating_groups, group))
            return "a span floats unnoticed";
        if (bottom < horizon->least_span_bottom[0][column] ||
            top > horizon->greatest_span_top[column])
            return "a floating span lies outside its column's extremes";
    }
    return NULL;
}

// Says what is wrong, or returns null.
static inline const char *horizon_fault(const hd_horizon *horizon) {
    if (horizon->changed[0] < horizon->changed[1] || horizon->gaps_trimmed)
        return "a change is not committed";
    if (horizon->gap_rows > HD_GAPS) return "there are too many rows of gaps";
    for (uint32_t column = 0; column < horizon->columns; column++) {
        if (!(horizon->ground[0][column] >= horizon->lowest_slope)) return "the ground has fallen";
        const char *fault = fault_in_gaps(horizon, column);
        if (!fault) fault = fault_in_spans(horizon, column);
        if (fault) return fault;
    }
    if (!minima_are_right(horizon->ground, horizon->columns))
        return "the ground's minima are stale";
    return minima_are_right(horizon->least_span_bottom, horizon->columns)
               ? NULL
               : "the spans' minima are stale";
}

#endif
