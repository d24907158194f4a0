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
    LOWER_BOUND = 1,
    UPPER_BOUND = -1
} bound;

// A run of a grid line's samples, turned into slopes, with a missing one before and after.
typedef struct line_samples {
    float *slopes;
    uint32_t count;
    double start, step; // the place of column edge k among them is start + k * step
} line_samples;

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
    double radians = w->tuning->terrain_error_radians;
    double drift = w->sector.orthographic ? w->sector.lean[1] * depth : 0;
    double margin = height_margin_metres + height_margin_part * (fabs(eye) + fabs(drift)) +
                    w->tuning->terrain_error_metres +
                    radians * sqrt(depth * depth + widest * widest);
    return (height_scale){.sign = (float)which,
                          .eye = (float)(which * eye),
                          .shortfall = (float)(radians + height_margin_part),
                          .shift = (float)(margin + which * drift),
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
        (uint32_t)hd_greatest(hd_least(from, last_sample), 0) >> (grid->tile_shift - level);
    uint32_t last_tile = (uint32_t)hd_least(to, last_sample) >> (grid->tile_shift - level);

    height_scale scale = height_scale_of(w, depth, hd_greatest(-left, right) + spacing, which);
    uint32_t row = tile_before(w, line),
             offset = (((uint32_t)line - (row << grid->tile_shift)) >> level) * (side + 1);
    float *slopes = samples->slopes, *next = slopes + 1, shared = HD_UNBOUNDED;
    for (uint32_t tile = first_tile; tile <= last_tile; tile++, next += side) {
        const hd_ground *ground = hd_ground_at(world, along, row, tile);
        const hd_ground_lines *lines = ground ? &ground->lines[along][level] : NULL;
        float sag = lines && which == UPPER_BOUND ? lines->sag : 0;
        for (uint32_t i = 0; i <= side; i += LANES) {
            store(next + i, lines ? slopes_of(load(lines->heights + offset + i), &scale, sag)
                                  : splat(MISSING_HEIGHT));
        }
        // Each tile lowers the sample that they share for its own side's sake.
        if (shared < next[0]) next[0] = shared;
        shared = next[side];
    }
    slopes[0] = MISSING_HEIGHT;
    store(next + 1, splat(MISSING_HEIGHT));
    store(next + 1 + LANES, splat(MISSING_HEIGHT));

    samples->count = (uint32_t)(next + 1 - slopes);
    samples->start = from - (double)first_tile * side + 1;
    samples->step = (to - from) / w->sector.columns;
    return true;
}

// Halves the samples, each the least of three, until a column is no wider than the gap between two.
static void thin_line(line_samples *samples) {
    float *slopes = samples->slopes;
    while (samples->step > widest_step) {
        samples->count = samples->count / 2 + 1;
        for (size_t i = 1; i < samples->count; i++) {
            float low = slopes[2 * i - 1] < slopes[2 * i] ? slopes[2 * i - 1] : slopes[2 * i];
            slopes[i] = low < slopes[2 * i + 1] ? low : slopes[2 * i + 1];
        }
        store(slopes + samples->count, splat(MISSING_HEIGHT));
        store(slopes + samples->count + LANES, splat(MISSING_HEIGHT));
        samples->start /= 2;
        samples->step /= 2;
    }
}

// Raises each of `slopes` to the least that the line has over that column's width.
//
// A column spans at most two pieces of the line, so its least is at one of its edges or at the
// sample between. Eight columns span at most eight samples, so a permute fetches them: no gather.
static void raise_to_line(const line_samples *samples, uint32_t columns, float *slopes) {
    const lanes one = splat(1), zero = splat(0);
    const lanes start = splat((float)samples->start), step = splat((float)samples->step);
    const lanes end = splat((float)samples->count);
    lanes numbers = lane_numbers();
    for (uint32_t column = 0; column < columns;
         column += LANES, numbers = add(numbers, splat(LANES))) {
        lanes place = clamp(mul_add(numbers, step, start), zero, end);
        int_lanes sample = round_down(place);
        const float *window = samples->slopes + first_int(sample);
        int_lanes index = sub_int(sample, splat_int(first_int(sample)));

        lanes left = sub(place, to_float(sample)), right = add(left, step);
        lanes here = pick(window, index), next = pick(window + 1, index);
        lanes climb = sub(next, here), next_climb = sub(pick(window + 2, index), next);
        lanes beyond = least(mul(greatest(sub(right, one), zero), next_climb), zero);
        lanes lowest = least(mul(left, climb), mul_add(least(right, one), climb, beyond));
        store(slopes + column, greatest(load(slopes + column), add(here, lowest)));
    }
}

#endif
