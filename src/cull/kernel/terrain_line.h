// One grid line of the terrain, from the tiles' samples to a slope for each column.
#ifndef HD_CULL_KERNEL_TERRAIN_LINE_H
#define HD_CULL_KERNEL_TERRAIN_LINE_H

#include "cull/kernel/spans.h"

// A missing sample is this low, so that no column that touches it hides anything.
#define MISSING_HEIGHT (-1e20F)
// Lowers every line by more than the rounding of its samples and of the sweep.
static const double height_margin_metres = 0.002, height_margin_part = 0x1p-20;

// A shade under one sample for each column, so that rounding cannot carry eight into a ninth.
static const double widest_step = 0.999;

// Which bound on the terrain is wanted. An upper bound is a lower bound of the terrain upside down.
typedef enum bound {
    LOWER_BOUND,
    UPPER_BOUND
} bound;

enum {
    LINE_PADDING = 2 * LANES
};

// A run of a grid line's samples, turned into slopes, with LINE_PADDING missing ones at each end.
typedef struct line_samples {
    float *slopes;
    uint32_t count;     // of real samples
    uint32_t columns;   // across the sector
    double start, step; // the place of column edge k among the samples is start + k * step
} line_samples;

static inline line_samples empty_line(const walk *w, int buffer) {
    uint32_t coarseness = w->sweep.grounded ? w->sweep.coarseness : 0;
    return (line_samples){.slopes = w->worker->samples[buffer] + LINE_PADDING,
                          .columns = w->sector.columns >> coarseness};
}

static inline void pad_line(float *from) {
    for (int i = 0; i < LINE_PADDING; i += LANES) store(from + i, splat(MISSING_HEIGHT));
}

// A tile's ground, unless the walk has found all of the tile hidden or out of view.
static inline const hd_ground *live_ground(const walk *w, uint32_t along, uint32_t across) {
    const hd_tile *tile = hd_patch_at(w->frame->world, w->sector.axis[DEPTH], along, across);
    if (!tile) return NULL;
    bool entered =
        w->worker->placements[placement_of(tile) + 1].sector_stamp == w->worker->sector_stamp;
    // Spans start where lines of sight are over the terrain, which hidden terrain can show too.
    return entered || !w->sweep.grounded ? tile->ground : NULL;
}

// The tile that a grid line ends, coming from the eye.
static inline uint32_t tile_before(const walk *w, int32_t line) {
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    uint32_t cell = (uint32_t)(w->sector.sign > 0 && line > 0 ? line - 1 : line);
    uint32_t cells = grid->cells[w->sector.axis[DEPTH]];
    return (cell < cells ? cell : cells - 1) >> grid->tile_shift;
}

// Turns heights over the terrain's origin into slopes that err on the side of `which`.
typedef struct height_scale {
    float sign, eye, shortfall, shift, scale;
} height_scale;

static inline height_scale height_scale_of(const walk *w, double depth, double widest,
                                           bound which) {
    double eye = w->frame->frustum.eye[2] - w->frame->world->terrain.origin[2];
    double sign = which == LOWER_BOUND ? 1 : -1, radians = w->tuning->terrain_error_radians;
    double drift = w->sector.orthographic ? w->sector.lean[1] * depth : 0;
    double margin = height_margin_metres + height_margin_part * (fabs(eye) + fabs(drift)) +
                    w->tuning->terrain_error_metres +
                    radians * sqrt(depth * depth + widest * widest);
    return (height_scale){.sign = (float)sign,
                          .eye = (float)(sign * eye),
                          .shortfall = (float)(radians + height_margin_part),
                          .shift = (float)(margin + sign * drift),
                          .scale = w->sector.orthographic ? 1 : (float)(1 / depth)};
}

LANES_INLINE lanes slopes_of(lanes heights, const height_scale *scale, float sag) {
    lanes rise = sub(mul(heights, splat(scale->sign)), splat(scale->eye + sag));
    rise = choose(at_most(heights, heights), rise, splat(MISSING_HEIGHT)); // false for NaN
    rise = sub(rise, mul_add(magnitude(rise), splat(scale->shortfall), splat(scale->shift)));
    return mul(rise, splat(scale->scale));
}

// Copies the part of a line that the columns cross at `depth`, tile by tile. False if they miss it.
static bool read_line(const walk *w, int32_t line, uint32_t level, double depth, bound which,
                      line_samples *samples) {
    const hd_world *world = w->frame->world;
    const hd_terrain_grid *grid = &world->terrain;
    int along = w->sector.axis[DEPTH], across = w->sector.axis[ACROSS];
    uint32_t side = 1U << (grid->tile_shift - level);
    double origin = grid->origin[across] - w->frame->frustum.eye[across];
    double spacing = grid->cell[across] * (1U << level), per_metre = 1 / spacing;
    double left = hd_across_of(&w->sector, depth, 0),
           right = hd_across_of(&w->sector, depth, w->sector.columns);
    double from = (left - origin) * per_metre, to = (right - origin) * per_metre;
    double last_sample = (double)grid->tiles[across] * side - 1;
    if (to < 0 || from > last_sample + 1 || to - from > HD_LINE_OVERSAMPLING * HD_MAX_COLUMNS)
        return false;
    uint32_t first_tile =
        (uint32_t)hd_max(hd_min(from, last_sample), 0) >> (grid->tile_shift - level);
    uint32_t last_tile = (uint32_t)hd_min(to, last_sample) >> (grid->tile_shift - level);

    uint32_t row = tile_before(w, line);
    while (first_tile < last_tile && !live_ground(w, row, first_tile)) first_tile++;
    while (!live_ground(w, row, last_tile)) {
        if (last_tile-- == first_tile) return false;
    }

    height_scale scale = height_scale_of(w, depth, hd_max(-left, right) + spacing, which);
    uint32_t offset = (((uint32_t)line - (row << grid->tile_shift)) >> level) * (side + 1);
    // The sweep will most likely go on as it came.
    ptrdiff_t ahead =
        (ptrdiff_t)((line - w->sweep.last_line) / (1 << level)) * (ptrdiff_t)(side + 1);
    if (offset + ahead < 0 || offset + ahead > (ptrdiff_t)side * (side + 1)) ahead = 0;
    float *next = samples->slopes, shared = HD_UNBOUNDED;
    for (uint32_t tile = first_tile; tile <= last_tile; tile++, next += side) {
        const hd_ground *ground = live_ground(w, row, tile);
        if (!ground) {
            for (uint32_t i = 0; i <= side; i += LANES) store(next + i, splat(MISSING_HEIGHT));
            shared = MISSING_HEIGHT;
            continue;
        }
        const hd_ground_lines *lines = &ground->lines[along][level];
        const float *heights = lines->heights + offset;
        float sag = which == UPPER_BOUND ? lines->sag : 0;
        for (uint32_t i = 0; i <= side; i += LANES) {
            store(next + i, slopes_of(load(heights + i), &scale, sag));
            prefetch(heights + ahead + i);
        }
        // Each tile lowers the sample that they share for its own side's sake.
        next[0] = hd_minf(next[0], shared);
        shared = next[side];
    }
    pad_line(samples->slopes - LINE_PADDING);
    pad_line(next + 1);

    samples->count = (uint32_t)(next + 1 - samples->slopes);
    samples->start = from - (double)first_tile * side;
    samples->step = (to - from) / samples->columns;
    return true;
}

// Halves the samples, each the least of three, until a column is no wider than the gap between two.
static void thin_line(line_samples *samples) {
    float *slopes = samples->slopes;
    while (samples->step > widest_step) {
        samples->count = (samples->count + 1) / 2;
        for (ptrdiff_t i = 0; i < samples->count; i++) {
            slopes[i] = hd_minf(hd_minf(slopes[2 * i - 1], slopes[2 * i]), slopes[2 * i + 1]);
        }
        pad_line(slopes + samples->count);
        samples->start /= 2;
        samples->step /= 2;
    }
}

// Raises each of `slopes` to the least that the line has over that column's width.
//
// A column spans at most two pieces of the line, so its least is at one of its edges or at the
// sample between. Eight columns span at most eight samples, so a permute fetches them: no gather.
// Places are in fixed point, which lets the loads start long before the floats are ready.
static void raise_to_line(const line_samples *samples, float *slopes) {
    enum {
        FRACTION_BITS = 28,
        EXTRA_BITS = 14
    }; // in each lane, and more in the running sum
    const double lane_unit = 1 << FRACTION_BITS, unit = lane_unit * (1 << EXTRA_BITS);
    double groups = (double)samples->columns / LANES, per_group = 1 / (samples->step * LANES);
    uint32_t first = (uint32_t)hd_clamp(-samples->start * per_group, 0, groups) * LANES;
    uint32_t end =
        (uint32_t)hd_clamp((samples->count - 1 - samples->start) * per_group + 1, 0, groups) *
        LANES;
    if (first >= end) return;

    int64_t place = (int64_t)((samples->start + first * samples->step + LINE_PADDING) * unit);
    const int64_t stride = (int64_t)(samples->step * LANES * unit);
    const float *padded = samples->slopes - LINE_PADDING;
    const int_lanes offsets =
        round_down(mul(lane_numbers(), splat((float)(samples->step * lane_unit))));
    const lanes zero = splat(0), step_less_one = splat((float)samples->step - 1);

    for (uint32_t column = first; column < end; column += LANES, place += stride) {
        const float *window = padded + (place >> (FRACTION_BITS + EXTRA_BITS));
        int_lanes places =
            add_int(splat_int((uint32_t)(place >> EXTRA_BITS) % (1U << FRACTION_BITS)), offsets);
        int_lanes index = shift_right(places, FRACTION_BITS);
        lanes left = mul(to_float(sub_int(places, shift_left(index, FRACTION_BITS))),
                         splat((float)(1 / lane_unit)));
        lanes past_next = add(left, step_less_one); // the right edge, from the next sample

        lanes here = pick(window, index), next = pick(window + 1, index);
        lanes climb = sub(next, here), fall = least(sub(pick(window + 2, index), next), zero);
        lanes at_left = mul_add(left, climb, here);
        lanes at_right = mul_add(past_next, choose(below(zero, past_next), fall, climb), next);
        store(slopes + column, greatest(load(slopes + column), least(at_left, at_right)));
    }
}

#endif
