// Gaps in the ground: the lines of sight that may have got under the terrain without crossing it.
//
// They start under it, or go through a hole. The ground rises past them as it does anywhere else,
// so a gap costs only the boxes that lie behind it, and an eye with none pays nothing:
//
//     ground  ########
//             ###  ###   a hole in a hillside
//             ########
//             #          a near plane that dips into the ground
//
// A gap closes where those lines come out again and meet the terrain, or meet a brush.
#ifndef HD_CULL_KERNEL_HORIZON_GAPS_H
#define HD_CULL_KERNEL_HORIZON_GAPS_H

#include "cull/kernel/horizon/sparse_table.h"

// Notes that the tables are out of date for the columns from `first` up to `end`.
static inline void mark_changed(hd_horizon *horizon, uint32_t first, uint32_t end) {
    horizon->changed[0] = hd_minu(horizon->changed[0], first);
    horizon->changed[1] = hd_maxu(horizon->changed[1], end);
    horizon->recorded = false;
}

static inline bool horizon_has_gaps(const hd_horizon *horizon) {
    return horizon->gap_rows != 0;
}

static const hd_gap_bounds no_gaps = {UINT32_MAX, 0, HD_UNBOUNDED, -HD_UNBOUNDED};

static void add_gap_row(hd_horizon *horizon) {
    uint32_t row = horizon->gap_rows++;
    for (uint32_t column = 0; column < horizon->columns + LANES; column += LANES) {
        store(horizon->gap_bottom[row] + column, splat(HD_UNBOUNDED));
        store(horizon->gap_top[row] + column, splat(-HD_UNBOUNDED));
    }
}

// Joins a gap to one that it touches, or takes an empty place, or else joins it to the nearest.
LANES_INLINE void insert_gaps(hd_horizon *horizon, uint32_t column, lanes bottom, lanes top,
                              mask wanted) {
    lanes least_cost = splat(HD_UNBOUNDED), best = splat(0);
    for (uint32_t row = 0; row < horizon->gap_rows; row++) {
        lanes low = load(horizon->gap_bottom[row] + column),
              high = load(horizon->gap_top[row] + column);
        lanes cost = choose(below(low, high), greatest(sub(low, top), sub(bottom, high)), splat(0));
        best = choose(below(cost, least_cost), splat((float)row), best);
        least_cost = least(cost, least_cost);
    }
    mask apart = both(wanted, below(splat(0), least_cost));
    if (horizon->gap_rows < HD_GAPS && bits_of(apart)) {
        best = choose(apart, splat((float)horizon->gap_rows), best);
        add_gap_row(horizon);
    }
    for (uint32_t row = 0; row < horizon->gap_rows; row++) {
        mask here = both(wanted, below(magnitude(sub(best, splat((float)row))), splat(0.5F)));
        float *low = horizon->gap_bottom[row] + column, *high = horizon->gap_top[row] + column;
        store(low, choose(here, least(load(low), bottom), load(low)));
        store(high, choose(here, greatest(load(high), top), load(high)));
    }
    lanes floor = load(horizon->floor + column);
    store(horizon->floor + column, choose(wanted, greatest(floor, top), floor));
}

// The lanes for the columns from `first` up to `end`, among the eight from `column` on.
LANES_INLINE mask columns_within(uint32_t column, uint32_t first, uint32_t end) {
    lanes numbers = add(splat((float)column), lane_numbers());
    return both(at_most(to_float(splat_int(first)), numbers),
                below(numbers, to_float(splat_int(end))));
}

// Keeps the ground from hiding the slopes from `bottom` to `top`, in the columns from `first` up to
// `end`. What it hides already stays hidden.
static void horizon_open_gap(hd_horizon *horizon, uint32_t first, uint32_t end, float bottom,
                             float top) {
    for (uint32_t column = first - first % LANES; column < end; column += LANES) {
        lanes low = greatest(load(horizon->ground[0] + column), splat(bottom));
        mask wanted = both(columns_within(column, first, end), below(low, splat(top)));
        if (!bits_of(wanted)) continue;
        insert_gaps(horizon, column, low, splat(top), wanted);
        mark_changed(horizon, column, column + LANES);
        hd_gap_bounds *all = &horizon->gaps;
        *all = (hd_gap_bounds){hd_minu(all->first, column), hd_maxu(all->end, column + LANES),
                               hd_minf(all->bottom, bottom), hd_maxf(all->top, top)};
    }
}

// Takes the slopes from `bottom` to `top` off the ends of the gaps in eight columns. Where they lie
// inside a gap instead, that is cut in two if `splits`, and otherwise is left. Tells where.
LANES_INLINE mask trim_gaps(hd_horizon *horizon, uint32_t column, lanes bottom, lanes top,
                            bool splits) {
    mask reaching = below(bottom, least(top, load(horizon->floor + column)));
    if (!bits_of(reaching)) return reaching;
    lanes floor = splat(-HD_UNBOUNDED), rest = floor; // the top of what a cut leaves above
    uint32_t met = 0;
    for (uint32_t row = 0; row < horizon->gap_rows; row++) {
        lanes low = load(horizon->gap_bottom[row] + column),
              high = load(horizon->gap_top[row] + column);
        mask meets = both(reaching, both(below(bottom, high), below(low, top)));
        mask inside = both(meets, both(below(low, bottom), below(top, high)));
        mask covers_bottom = both(meets, at_most(bottom, low));
        mask lowers_top = splits ? meets : both(meets, at_most(high, top));
        rest = choose(inside, greatest(rest, high), rest);
        high = choose(both(lowers_top, below(low, bottom)), bottom, high);
        low = choose(covers_bottom, top, low);
        mask open = below(low, high);
        high = choose(open, high, splat(-HD_UNBOUNDED));
        store(horizon->gap_bottom[row] + column, choose(open, low, splat(HD_UNBOUNDED)));
        store(horizon->gap_top[row] + column, high);
        floor = greatest(floor, high);
        met |= bits_of(meets);
    }
    store(horizon->floor + column, floor);
    horizon->gaps_trimmed |= met != 0;
    horizon->recorded &= !met;
    mask inside = below(top, rest);
    if (splits && bits_of(inside)) insert_gaps(horizon, column, top, rest, inside);
    return inside;
}

// Closes the gaps where lines of sight have gone down through the terrain, in the eight columns
// from `column` on: all steeper than `over` have been over it, and all under `under` are now under
// it.
LANES_INLINE void horizon_close_gaps(hd_horizon *horizon, uint32_t column, lanes over,
                                     lanes under) {
    if (!bits_of(below(over, least(under, load(horizon->floor + column))))) return;
    // What is over both the ground and the terrain needs no gap.
    mask highest = both(below(over, under), at_most(load(horizon->ground[0] + column), under));
    if (bits_of(highest)) mark_changed(horizon, column, column + LANES);
    trim_gaps(horizon, column, over, choose(highest, splat(HD_UNBOUNDED), under), true);
}

// Those of the eight columns from `column` on in which a gap lies between two slopes.
LANES_INLINE uint32_t columns_with_gaps(const hd_horizon *horizon, uint32_t column, lanes bottom,
                                        lanes top) {
    mask open = below(top, top); // none
    // The constant bound lets this be unrolled.
    for (uint32_t row = 0; row < HD_GAPS && row < horizon->gap_rows; row++) {
        open = either(open, both(below(bottom, load(horizon->gap_top[row] + column)),
                                 below(load(horizon->gap_bottom[row] + column), top)));
    }
    return bits_of(open);
}

// Draws the bounds in to the gaps that are left.
static void bound_gaps(hd_horizon *horizon) {
    hd_gap_bounds all = no_gaps;
    lanes bottoms = splat(HD_UNBOUNDED), tops = splat(-HD_UNBOUNDED);
    for (uint32_t column = horizon->gaps.first; column < horizon->gaps.end; column += LANES) {
        lanes floor = load(horizon->floor + column);
        if (!bits_of(below(splat(-HD_UNBOUNDED), floor))) continue;
        all.first = hd_minu(all.first, column);
        all.end = column + LANES;
        tops = greatest(tops, floor);
        for (uint32_t row = 0; row < horizon->gap_rows; row++)
            bottoms = least(bottoms, load(horizon->gap_bottom[row] + column));
    }
    all.bottom = least_lane(bottoms);
    all.top = greatest_lane(tops);
    horizon->gaps = all;
    horizon->gaps_trimmed = false;
    if (!all.end) horizon->gap_rows = 0;
}

#endif
