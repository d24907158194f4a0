// Closing the columns that brushes share, as at the seam of two walls.
//
// A beam raises only the columns that it covers from edge to edge, so two walls that meet inside a
// column would leave it open. Each therefore leaves a sliver: the part of the column that it
// covers. Slivers that meet, or come within the weld distance, join. Once one reaches from edge to
// edge, it becomes a span over the slopes that its parts share:
//
//     |AAA   |      |      |      |      |
//     |AAA   |  +   |   BBB|  =   |######|      A from 0 to 0.5, and B from 0.5 to 1
//     |AAA   |      |   BBB|      |######|
#ifndef HD_CULL_KERNEL_HORIZON_SLIVERS_H
#define HD_CULL_KERNEL_HORIZON_SLIVERS_H

#include "cull/kernel/horizon/spans.h"

// The weld distance, as a part of a column, as a slope and as a depth.
typedef struct weld {
    float columns, slope, metres;
} weld;

// Side by side, two slivers cover the wider range and only the slopes that they share.
static inline bool join_across(const hd_sliver *old, weld weld, hd_sliver *sliver) {
    float gap = hd_maxf(sliver->from - old->to, old->from - sliver->to);
    if (gap > weld.columns) return false;
    if (old->from >= sliver->from && old->to <= sliver->to) return false;
    if (sliver->from >= old->from && sliver->to <= old->to) return false;
    // Brushes at different depths may look close, but there is no seam between them to weld.
    if (gap > 0 &&
        hd_maxf(sliver->nearest - old->farthest, old->nearest - sliver->farthest) > weld.metres)
        return false;

    hd_sliver joined = {hd_minf(old->from, sliver->from),
                        hd_maxf(old->to, sliver->to),
                        {0},
                        {0},
                        hd_minf(old->nearest, sliver->nearest),
                        hd_maxf(old->farthest, sliver->farthest)};
    for (int edge = 0; edge < 2; edge++) {
        joined.bottom[edge] = hd_maxf(old->bottom[edge], sliver->bottom[edge]);
        joined.top[edge] = hd_minf(old->top[edge], sliver->top[edge]);
        // Corner to corner, as in a stack of bricks, they share next to nothing.
        if (joined.top[edge] - joined.bottom[edge] <= 4 * weld.slope) return false;
    }
    *sliver = joined;
    return true;
}

// One on the other, two slivers of the same width make one taller sliver.
static inline bool join_upward(const hd_sliver *old, weld weld, hd_sliver *sliver) {
    if (hd_maxf(fabsf(old->from - sliver->from), fabsf(old->to - sliver->to)) > weld.columns / 4)
        return false;
    for (int edge = 0; edge < 2; edge++) {
        float gap =
            hd_maxf(sliver->bottom[edge] - old->top[edge], old->bottom[edge] - sliver->top[edge]);
        if (gap > weld.slope) return false;
    }
    if (old->bottom[0] + old->bottom[1] < sliver->bottom[0] + sliver->bottom[1]) {
        memcpy(sliver->bottom, old->bottom, sizeof old->bottom);
    }
    if (old->top[0] + old->top[1] > sliver->top[0] + sliver->top[1])
        memcpy(sliver->top, old->top, sizeof old->top);
    sliver->from = hd_maxf(old->from, sliver->from);
    sliver->to = hd_minf(old->to, sliver->to);
    sliver->nearest = hd_minf(old->nearest, sliver->nearest);
    sliver->farthest = hd_maxf(old->farthest, sliver->farthest);
    return true;
}

// The bottom of a sliver that stands in the ground. It does not cover the gaps under it.
static inline float foot_in(const hd_horizon *horizon, uint32_t column) {
    return horizon->gap_rows ? horizon->floor[column] : -HD_UNBOUNDED;
}

static void close_column(hd_horizon *horizon, uint32_t column, const hd_sliver *whole, weld weld) {
    float *ground = &horizon->ground[0][column], foot = foot_in(horizon, column);
    if (whole->bottom[0] == foot && whole->bottom[1] == foot && foot <= *ground) {
        *ground = hd_maxf(*ground, hd_minf(whole->top[0], whole->top[1]));
        horizon->brush_top[column] = hd_maxf(horizon->brush_top[column], *ground);
        mark_changed(horizon, column, column + 1);
        return;
    }
    span_lanes span = {{splat(whole->bottom[0]), splat(whole->bottom[1])},
                       {splat(whole->top[0]), splat(whole->top[1])}};
    mask here = below(magnitude(sub(lane_numbers(), splat((float)(column % LANES)))), splat(0.5F));
    merge_spans(horizon, column - column % LANES, span, here, weld.slope);
}

// Holds on to a sliver for brushes yet to come. In a full column it replaces the smallest.
static inline void keep_sliver(hd_horizon *horizon, uint32_t column, const hd_sliver *sliver) {
    hd_sliver *held = horizon->slivers[column];
    if (horizon->sliver_count[column] < HD_SLIVERS) {
        held[horizon->sliver_count[column]++] = *sliver;
        return;
    }
    float ground = horizon->ground[0][column], least_area = HD_UNBOUNDED;
    uint32_t smallest = 0;
    for (uint32_t i = 0; i < HD_SLIVERS; i++) {
        float area =
            (held[i].to - held[i].from) * (held[i].top[0] - hd_maxf(held[i].bottom[0], ground));
        smallest = area < least_area ? i : smallest;
        least_area = hd_minf(area, least_area);
    }
    held[smallest] = *sliver;
}

// Adds what the side of a brush covers of one column. One whose foot is under the ground, and
// over every gap, may give -HD_UNBOUNDED for its bottom.
static void horizon_add_sliver(hd_horizon *horizon, uint32_t column, hd_sliver sliver, weld weld) {
    float foot = foot_in(horizon, column);
    if (sliver.bottom[0] == -HD_UNBOUNDED) sliver.bottom[0] = sliver.bottom[1] = foot;
    bool over_floor = sliver.bottom[0] >= foot;
    if (over_floor && hd_maxf(sliver.top[0], sliver.top[1]) <= horizon->ground[0][column]) return;
    if (sliver.from <= 0 && sliver.to >= 1) close_column(horizon, column, &sliver, weld);
    hd_sliver *held = horizon->slivers[column];
    for (uint32_t i = 0; i < horizon->sliver_count[column];) {
        if (join_upward(&held[i], weld, &sliver)) {
            held[i] = held[--horizon->sliver_count[column]];
        } else {
            i++;
        }
    }

    // Each sliver that it meets may close the column, over slopes of its own.
    hd_sliver widest = sliver;
    for (uint32_t i = 0; i < horizon->sliver_count[column]; i++) {
        hd_sliver joined = widest;
        if (!join_across(&held[i], weld, &joined)) continue;
        if (joined.from <= 0 && joined.to >= 1) {
            close_column(horizon, column, &joined, weld);
        } else {
            widest = joined;
        }
    }
    keep_sliver(horizon, column, &sliver);
    if (widest.to - widest.from > sliver.to - sliver.from) keep_sliver(horizon, column, &widest);
}

#endif
