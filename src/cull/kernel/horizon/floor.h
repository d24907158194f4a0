// The horizon's floor. Where low lines of sight start under the terrain or behind the near plane,
// the ground hides only a band: from the floor up. An ordinary eye has no floor, and pays nothing.
#ifndef HD_CULL_KERNEL_HORIZON_FLOOR_H
#define HD_CULL_KERNEL_HORIZON_FLOOR_H

#include "cull/kernel/horizon/spans.h"

static void clear_floor(hd_horizon *horizon, uint32_t columns) {
    for (uint32_t column = 0; column < columns + LANES; column += LANES)
        store(horizon->floor[0] + column, splat(-HD_UNBOUNDED));
}

// Hides the slopes from `bottom` to `top` in eight columns. They join the band where they touch it.
// Otherwise the lower of the two is the band, and the other floats. Call refresh_floor() after.
LANES_INLINE void merge_band(const walk *w, uint32_t column, lanes bottom, lanes top) {
    hd_horizon *horizon = w->horizon;
    const lanes lowest = splat(w->sector.lowest_slope), highest = splat(w->sector.highest_slope);
    lanes ground = load(horizon->ground[0] + column), floor = load(horizon->floor[0] + column);
    mask wanted = both(below(bottom, top), both(below(lowest, top), below(bottom, highest)));
    mask touching = both(wanted, both(at_most(bottom, ground), at_most(floor, top)));
    mask above = both(wanted, below(ground, bottom));
    lanes least_height = mul(sub(least(ground, highest), floor), splat(least_part_of_band));
    mask under = both(both(wanted, below(top, floor)), below(least_height, sub(top, bottom)));
    mask replacing = either(under, both(above, at_most(ground, lowest)));
    store(horizon->floor[0] + column,
          choose(replacing, bottom, choose(touching, least(floor, bottom), floor)));
    store(horizon->ground[0] + column,
          choose(replacing, top, choose(touching, greatest(ground, top), ground)));

    mark_changed(horizon, column, column + LANES);

    mask floating = either(under, both(above, below(lowest, ground)));
    if (!bits_of(floating)) return;
    horizon->sunk |= bits_of(under) != 0;
    span_lanes span = level_spans(choose(under, floor, bottom), choose(under, ground, top));
    merge_spans(horizon, column, span, floating, 0);
}

// Brings the table of maxima up to date.
static void refresh_floor(hd_horizon *horizon, uint32_t columns) {
    // A fresh floor under a stale ground would claim the gap between two bands.
    if (horizon->sunk) refresh_horizon(horizon);
    horizon->sunk = horizon->floor_stale = false;
    if (horizon->floored) rebuild_table(horizon->floor, MAXIMA, 0, columns);
}

// The highest floor in each run of columns that is `wanted`.
LANES_INLINE lanes look_up_floor(const hd_horizon *horizon, const column_runs *query,
                                 uint32_t wanted) {
    lanes floor = extreme_at_ends((const float *)horizon->floor, MAXIMA, query);
    if (!(query->long_runs & wanted)) return floor;
    uint32_t first[LANES], end[LANES];
    float floors[LANES];
    store_int(first, query->first);
    store_int(end, query->end);
    store(floors, floor);
    for (uint32_t runs = query->long_runs & wanted; runs; runs &= runs - 1) {
        uint32_t lane = hd_lowest_bit(runs);
        for (uint32_t at = first[lane]; at + LONGEST_WINDOW < end[lane]; at += LONGEST_WINDOW)
            floors[lane] = hd_maxf(floors[lane], horizon->floor[HD_TABLE_LEVELS - 1][at]);
    }
    return load(floors);
}

// The least ground in each run of columns, or none where its floor is above `slope`.
LANES_INLINE lanes least_ground_over(const hd_horizon *horizon, const column_runs *query,
                                     uint32_t wanted, lanes slope) {
    lanes parts[2];
    look_up_ground(horizon, query, wanted, splat(-HD_UNBOUNDED), parts);
    lanes ground = least(parts[0], parts[1]);
    if (!horizon->floored) return ground;
    return choose(below(slope, look_up_floor(horizon, query, wanted)), splat(-HD_UNBOUNDED),
                  ground);
}

#endif
