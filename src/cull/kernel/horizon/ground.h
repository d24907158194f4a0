// Raising the ground directly, for what hides all that lies under its top.
#ifndef HD_CULL_KERNEL_HORIZON_GROUND_H
#define HD_CULL_KERNEL_HORIZON_GROUND_H

#include "cull/kernel/horizon/spans.h"

// Eight columns' values, from a row that has one for each 2^`coarseness` columns.
LANES_INLINE lanes widened(const float *row, uint32_t coarseness, uint32_t column) {
    return pick(row + (column >> coarseness),
                shift_right(round_down(lane_numbers()), (int)coarseness));
}

// Raises the columns from `first` up to `end`, both multiples of LANES, to a row of slopes.
static inline void horizon_raise_to_row(hd_horizon *horizon, uint32_t first, uint32_t end,
                                        const float *row, uint32_t coarseness) {
    float *ground = horizon->ground[0];
    for (uint32_t column = first; column < end; column += LANES)
        store(ground + column, greatest(load(ground + column), widened(row, coarseness, column)));
    mark_changed(horizon, first, end);
}

// Raises the columns from `first` up to `end` to the top of a brush whose foot is hidden in them.
LANES_INLINE void horizon_raise_to_brush(hd_horizon *horizon, uint32_t first, uint32_t end,
                                         float top) {
    float *ground = horizon->ground[0];
    for (uint32_t column = first - first % LANES; column < end; column += LANES) {
        lanes tops = choose(columns_within(column, first, end), splat(top), splat(-HD_UNBOUNDED));
        store(ground + column, greatest(load(ground + column), tops));
        note_brush_tops(horizon, column, tops);
    }
    mark_changed(horizon, first, end);
}

#endif
