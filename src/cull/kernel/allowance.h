// How much work a sector spends on brushes.
//
// Each brush that casts a beam adds a few units of work to a debt, which fades as the walk moves
// outward. The sector has an allowance, which grows with the share of its columns in which brushes
// stand well above the terrain. While the debt is within it, every brush casts that looks as wide
// as the least angle. Beyond it that angle grows steeply, so that only large brushes go on. The
// allowance has a ceiling, which bounds the worst frame, and since it counts work and not time, the
// list is the same on every machine.
//
// In a thick wood the share soon nears one, and even thin, far trunks get to close the last gaps.
// In an open wood, or from the air, it stays small and they are given up early.
#ifndef HD_CULL_KERNEL_ALLOWANCE_H
#define HD_CULL_KERNEL_ALLOWANCE_H

#include "cull/kernel/walk.h"

// What each way of casting a beam costs, in about the ratio of their times.
enum {
    VISIT_COST = 1, // of walking down to an object with brushes, whether or not they cast
    TRUNK_COST = 1,
    OCTAGON_COST = 2,
    OUTLINE_COST = 12
};

// The first brushes of a sector are the nearest. They get exact outlines however small they look.
static inline bool is_early(const walk *w) {
    return w->casting.spent < w->tuning->exact_work * w->sector.share;
}

static inline void spend(walk *w, uint32_t work) {
    hd_casting *casting = &w->casting;
    casting->spent += (float)work;
    casting->debt += (float)work;
    float part = casting->debt > casting->allowance ? casting->allowance / casting->debt : 1;
    casting->range =
        casting->budget || is_early(w) ? casting->full_range * (part * part) * (part * part) : 0;
}

// Counts brushes against the view's `brush_budget`, which must have room for them.
static inline void count_beams(walk *w, uint32_t count) {
    w->casting.budget -= count;
    w->counts.brush_beams += count;
}

// The slope of the lowest point of the world at the walk's depth.
static float bedrock_slope(const walk *w) {
    double rise = w->frame->world->bounds.min[2] - w->frame->frustum.eye[2];
    if (!hd_sector_is_upright(&w->sector)) return -HD_UNBOUNDED;
    double slope = w->sector.orthographic ? rise - w->sector.lean[1] * w->depth
                                          : hd_min(rise, 0) / hd_max(w->depth, 1e-3);
    return (float)hd_clamp(slope, -HD_UNBOUNDED, HD_UNBOUNDED);
}

static float share_under_brushes(const walk *w) {
    lanes bedrock = splat(bedrock_slope(w));
    uint32_t covered = 0;
    for (uint32_t column = 0; column < w->sector.columns; column += LANES) {
        lanes ground = greatest(load(w->horizon->table[0] + column), bedrock);
        // Level ground below the eye has half the slope at twice the depth. A brush that it will
        // have overtaken by then hides little.
        if (!w->sector.orthographic) ground = greatest(ground, mul(ground, splat(0.5F)));
        covered += hd_count_bits(bits_of(at_most(ground, load(w->horizon->brush_top + column))));
    }
    return (float)covered / (float)w->sector.columns;
}

// Once for each layer that has boxes or beams.
static void review_allowance(walk *w) {
    const hd_tuning *tuning = w->tuning;
    hd_casting *casting = &w->casting;
    float doublings =
        (float)(w->layer - casting->reviewed_layer) / (float)(1U << tuning->layer_bits);
    casting->reviewed_layer = w->layer;
    if (!w->sector.orthographic) casting->debt /= 1 + doublings;
    // The allowance changes nothing until a good part of it is spent.
    if (2 * casting->debt > tuning->trusted_work * w->sector.share) {
        float share = share_under_brushes(w);
        casting->allowance =
            (tuning->trusted_work + tuning->earned_work * share * share) * w->sector.share;
    }
    spend(w, 0);
}

// `zoom` is how many times narrower the view is than a usual one.
static void start_allowance(walk *w, float zoom) {
    const hd_tuning *tuning = w->tuning;
    w->casting = (hd_casting){
        .allowance = tuning->trusted_work * w->sector.share,
        .full_range = zoom / tuning->least_width_radians,
        .diagonal_range = zoom / hd_maxf(tuning->least_diagonal_radians, 1e-12F),
        .large_width =
            tuning->large_radians / zoom * (w->sector.orthographic ? w->apparent_distance : 1),
        .budget = tuning->merging ? w->sector.brush_budget : 0,
        .next_beam_due = HD_UNBOUNDED,
    };
    spend(w, 0);
}

// How far off brushes other than trunks cast, in their own widths. An octagon leaves no slivers, so
// it is of no use unless it fills a column.
static inline float brush_range_of(const walk *w) {
    float columns_per_radian =
        w->sector.column_scale * (w->sector.orthographic ? w->apparent_distance : 1);
    return is_early(w)
               ? w->casting.range
               : hd_minf(w->casting.range, columns_per_radian / w->tuning->least_octagon_columns);
}

#endif
