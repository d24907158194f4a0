// How much work a sector spends on brushes: a budget, kept as a leaky bucket.
//
// Each brush that casts a beam adds a few units to the recent work, which leaks away as the walk
// moves outward. The budget grows with the share of the sector's columns in which brushes stand
// well above the terrain. While the recent work is within it, every brush casts that looks as wide
// as the least angle. Beyond it, that angle grows with the square of the recent work, so that only
// large brushes go on. The budget has a limit, which bounds the worst frame. It counts work and not
// time, so the list is the same on every machine.
//
// In a thick wood the share soon nears one, and even thin, far trunks get to close the last gaps.
// In an open wood, or from the air, it stays small and they are given up early.
#ifndef HD_CULL_KERNEL_BRUSHES_BUDGET_H
#define HD_CULL_KERNEL_BRUSHES_BUDGET_H

#include "cull/kernel/brushes/lower_bound.h"
#include "cull/kernel/terrain/line.h"

// The first brushes of a sector are the nearest. They get exact outlines however small they look.
static inline bool is_early(const walk *w) {
    return w->casting.spent < w->tuning->exact_work * w->sector.share;
}

static inline void fill_bucket(walk *w, uint32_t work) {
    w->casting.recent_work += (float)work;
}

static inline void spend(walk *w, uint32_t work) {
    w->casting.spent += (float)work;
    fill_bucket(w, work);
}

static inline float columns_per_radian(const walk *w) {
    return w->sector.column_scale * (w->sector.orthographic ? w->apparent_distance : 1);
}

static inline void update_range(walk *w) {
    hd_casting *casting = &w->casting;
    if (!is_early(w)) {
        // An octagon leaves no slivers, so it is of no use unless it fills a column.
        casting->full_range[HD_OTHER_BRUSHES] =
            hd_minf(casting->full_range[HD_TRUNKS],
                    columns_per_radian(w) / w->tuning->least_octagon_columns);
    }
    float part =
        casting->recent_work > casting->budget ? casting->budget / casting->recent_work : 1;
    if (!casting->brushes_left && !is_early(w)) part = 0;
    for (int i = 0; i < 2; i++) casting->range[i] = casting->full_range[i] * part * part;
}

// Counts brushes against the view's `brush_budget`, which must have room for them.
static inline void count_beams(walk *w, uint32_t count) {
    w->casting.brushes_left -= count;
    w->counts.brush_beams += count;
}

// The share of the columns in which a brush stands well above the terrain. If `remembers`, the
// brushes' tops are kept, to tell later counts where the terrain has overtaken them.
static float share_under_brushes(const walk *w, bool remembers) {
    const hd_horizon_ground all = hd_ground_of(w->horizon);
    float *earlier_tops = w->brushes->earlier_tops;
    const lanes lower_bound = splat(lower_bound_slope(w));
    uint32_t covered = 0;
    for (uint32_t column = 0; column < w->sector.columns; column += LANES) {
        // From under the terrain, what shows beneath a brush makes it all but useless.
        lanes ground =
            greatest(greatest(load(all.slopes + column), load(all.floors + column)), lower_bound);
        // Level ground below the eye has half the slope at twice the depth. A brush that it will
        // have overtaken by then hides little.
        if (!w->sector.orthographic) ground = greatest(ground, mul(ground, splat(0.5F)));
        lanes top = horizon_brush_tops(w->horizon, column);
        uint32_t standing = bits_of(at_most(ground, top));
        // So does one on a hillside that has overtaken those before it.
        if (w->sweep.grounded) {
            lanes earlier = load(earlier_tops + column);
            lanes terrain = widened(w->worker->sweep.ground, w->tuning->terrain_coarseness, column);
            standing &=
                ~bits_of(both(below(splat(-HD_UNBOUNDED), earlier), below(earlier, terrain)));
        }
        if (remembers) store(earlier_tops + column, top);
        covered += hd_count_bits(standing);
    }
    return (float)covered / (float)w->sector.columns;
}

// Once for each layer that has boxes or beams.
static void review_budget(walk *w) {
    const hd_tuning *tuning = w->tuning;
    hd_casting *casting = &w->casting;
    float doublings =
        (float)(w->layer - casting->reviewed_layer) / (float)(1U << tuning->layer_bits);
    bool starts_half_doubling = (w->layer ^ casting->reviewed_layer) >> (tuning->layer_bits - 1);
    casting->reviewed_layer = w->layer;
    if (!w->sector.orthographic) casting->recent_work /= 1 + doublings;
    // The budget changes nothing until a good part of it is spent.
    if (casting->recent_work > reviewed_part * tuning->trusted_work * w->sector.share) {
        float share = share_under_brushes(w, starts_half_doubling);
        // The last columns take the most brushes to close, so they earn the most.
        float earned = tuning->earned_work * share * (1 + share) / 2;
        float budget = (tuning->trusted_work + earned) * w->sector.share;
        // What was within the old budget is within the new one.
        casting->recent_work *= hd_minf(budget / casting->budget, 1);
        casting->budget = budget;
    }
    update_range(w);
}

// `zoom` is how many times narrower the view is than a usual one.
static void start_budget(walk *w, float zoom) {
    const hd_tuning *tuning = w->tuning;
    float range = zoom / tuning->least_width_radians;
    float bearing_per_radian = (w->sector.orthographic ? w->apparent_distance : 1) / zoom;
    w->casting = (hd_casting){
        .budget = tuning->trusted_work * w->sector.share,
        .full_range = {range, range},
        .diagonal_range = zoom / hd_maxf(tuning->least_diagonal_radians, 1e-12F),
        .large_width = tuning->large_radians * bearing_per_radian,
        .wall_width = tuning->wall_radians * bearing_per_radian,
        .brushes_left = tuning->merging ? w->sector.brush_budget : 0,
        .next_beam_due = HD_UNBOUNDED,
    };
    for (uint32_t column = 0; column < w->sector.columns; column += LANES)
        store(w->brushes->earlier_tops + column, splat(-HD_UNBOUNDED));
    update_range(w);
}

#endif
