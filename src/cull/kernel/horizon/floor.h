// The horizon's floor. Where low lines of sight start under the terrain or behind the near plane,
// the ground hides only a band: from the floor up. An ordinary eye has no floor, and pays nothing.
#ifndef HD_CULL_KERNEL_HORIZON_FLOOR_H
#define HD_CULL_KERNEL_HORIZON_FLOOR_H

#include "cull/kernel/horizon/commit.h"

// Hides the slopes from `bottom` to `top` in eight columns. They join the band where they touch it.
// Otherwise the lower of the two is the band, and the other floats.
LANES_INLINE void horizon_add_band(hd_horizon *horizon, uint32_t column, lanes bottom, lanes top) {
    const lanes lowest = splat(horizon->lowest_slope), highest = splat(horizon->highest_slope);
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
    horizon->floor_stale = true;

    mask floating = either(under, both(above, below(lowest, ground)));
    if (!bits_of(floating)) return;
    horizon->sunk |= bits_of(under) != 0;
    span_lanes span = level_spans(choose(under, floor, bottom), choose(under, ground, top));
    merge_spans(horizon, column, span, floating, 0);
}

// Finds out whether the bands have left a floor in view. Any other call must wait for this.
static void horizon_end_bands(hd_horizon *horizon) {
    lanes floors = splat(-HD_UNBOUNDED);
    for (uint32_t column = 0; column < horizon->columns; column += LANES)
        floors = greatest(floors, load(horizon->floor[0] + column));
    float highest[LANES];
    store(highest, floors);
    for (int lane = 1; lane < LANES; lane++) highest[0] = hd_maxf(highest[0], highest[lane]);
    horizon->highest_floor = highest[0];
    horizon->floored = highest[0] > horizon->lowest_slope;
}

// Brings the floor's maxima up to date. After a band, any test must wait for this.
static inline void horizon_commit_floor(hd_horizon *horizon) {
    if (!horizon->floor_stale) return;
    // A fresh floor under a stale ground would claim the gap between two bands.
    if (horizon->sunk) horizon_commit(horizon);
    horizon->sunk = horizon->floor_stale = false;
    if (horizon->floored) rebuild_table(horizon->floor, MAXIMA, 0, horizon->columns);
}

#endif
