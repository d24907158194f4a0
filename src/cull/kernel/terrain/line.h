// One grid line of the terrain, from its samples to a slope for each column.
#ifndef HD_CULL_KERNEL_TERRAIN_LINE_H
#define HD_CULL_KERNEL_TERRAIN_LINE_H

#include "cull/kernel/horizon/horizon.h"
#include "cull/kernel/walk.h"

// A missing sample is this low, so that no column that touches it hides anything.
#define MISSING_HEIGHT (-1e20F)
// Lowers every line by more than the rounding of its samples and of the sweep.
static const double height_margin_metres = 0.002, height_margin_part = 0x1p-20;

// A shade under one sample for each column, so that rounding cannot carry eight into a ninth.
static const double widest_step = 0.999;

enum {
    LINE_PADDING = 2 * LANES
};

// A run of a grid line's samples, turned into slopes, with LINE_PADDING missing ones at each end.
typedef struct line_samples {
    float *slopes;
    uint32_t count;     // of real samples
    uint32_t columns;   // across the sector
    double start, step; // the place of column edge k among the samples is start + k * step
    double spacing;     // of the samples, in metres
    uint32_t halvings;  // that are still owed, however wide the columns are
} line_samples;

// Terrain is smooth next to brushes, so beside them it is swept in wider columns of its own.
static inline uint32_t swept_columns(const walk *w) {
    return w->sector.columns >> w->tuning->terrain_coarseness;
}

static inline line_samples empty_line(const walk *w, int buffer) {
    return (line_samples){.slopes = w->worker->sweep.samples[buffer] + LINE_PADDING,
                          .columns = swept_columns(w)};
}

static inline void pad_line(float *from) {
    for (int i = 0; i < LINE_PADDING; i += LANES) store(from + i, splat(MISSING_HEIGHT));
}

// Turns heights over the terrain's origin into slopes that err on the side of a bound.
typedef struct height_scale {
    float sign, eye, shortfall, shift, scale;
} height_scale;

static inline height_scale height_scale_of(const walk *w, double depth, double widest,
                                           hd_bound bound, uint32_t level) {
    double eye = w->frame->frustum.eye[2] - w->frame->world->terrain.origin[2];
    double sign = bound == HD_LOWER_BOUND ? 1 : -1, radians = w->tuning->terrain_error_radians;
    double drift = w->sector.orthographic ? w->sector.lean[1] * depth : 0;
    double margin = height_margin_metres + height_margin_part * (fabs(eye) + fabs(drift)) +
                    w->tuning->terrain_error_metres +
                    radians * sqrt(depth * depth + widest * widest);
    return (height_scale){.sign = level ? 1 : (float)sign, // the pyramid's are turned over already
                          .eye = (float)(sign * eye),
                          .shortfall = (float)(radians + height_margin_part),
                          .shift = (float)(margin + sign * drift),
                          .scale = w->sector.orthographic ? 1 : (float)(1 / depth)};
}

LANES_INLINE lanes slopes_of(lanes heights, const height_scale *scale) {
    lanes rise = sub(mul(heights, splat(scale->sign)), splat(scale->eye));
    rise = choose(at_most(heights, heights), rise, splat(MISSING_HEIGHT)); // false for NaN
    rise = sub(rise, mul_add(magnitude(rise), splat(scale->shortfall), splat(scale->shift)));
    return mul(rise, splat(scale->scale));
}

// Reads `count` samples of a line from the tiles, from `first` on, which is a multiple of LANES.
// Asks for those of the line that is `ahead` of it.
static void read_tiles(const walk *w, uint32_t line, int32_t ahead, uint32_t first, uint32_t count,
                       float *heights) {
    const hd_pyramid *pyramid = &w->frame->world->pyramid;
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    const int axis = w->sector.axis[DEPTH];
    const uint32_t shift = grid->tile_shift, side = 1U << shift, pitch = side + 1;
    const uint32_t row = line >> shift, along = line % side;
    // Whole vectors of floats, short of the far edges, come straight from their tile.
    uint32_t end = grid->height_scale == 0 && line < grid->cells[axis]
                       ? hd_minu(first + count, grid->cells[1 - axis] / LANES * LANES)
                       : 0;
    const int_lanes down_column = round_down(mul(lane_numbers(), splat((float)pitch)));
    const ptrdiff_t next =
        (uint32_t)((int32_t)along + ahead) <= side ? (ptrdiff_t)ahead * (ptrdiff_t)pitch : 0;
    uint32_t at = first;
    while (at < end) {
        uint32_t tile = at >> shift, stop = hd_minu((tile + 1) << shift, end);
        const hd_ground *ground = hd_ground_at(pyramid, grid, axis ? tile : row, axis ? row : tile);
        if (!ground) {
            hd_read_line(pyramid, grid, axis, line, at, 1, stop - at, heights + (at - first));
            at = stop;
        } else if (axis) {
            const float *from = (const float *)hd_ground_row(ground, grid, along) + at % side;
            for (; at < stop; at += LANES, from += LANES) {
                store(heights + (at - first), load(from));
                prefetch(from + next);
            }
        } else {
            const float *from = (const float *)hd_ground_row(ground, grid, at % side) + along;
            for (; at < stop; at += LANES, from += (size_t)LANES * pitch)
                store(heights + (at - first), gather(from, down_column));
        }
    }
    if (at < first + count)
        hd_read_line(pyramid, grid, axis, line, at, 1, first + count - at, heights + (at - first));
}

// Takes the part of a line that lies in a run of cells and that the columns cross at `depth`. It
// comes from a level of the pyramid, or from the tiles at level 0, and has what it takes to be
// thinned to `least_level`. False if there is none.
static bool read_line(const walk *w, int32_t line, uint32_t level, uint32_t least_level,
                      hd_index_run cells, double depth, hd_bound bound, line_samples *samples) {
    const hd_pyramid *pyramid = &w->frame->world->pyramid;
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    int along = w->sector.axis[DEPTH], across = w->sector.axis[ACROSS];
    double origin = grid->origin[across] - w->frame->frustum.eye[across];
    double spacing = grid->cell[across] * (1U << level), per_metre = 1 / spacing;
    double left = hd_across_of(&w->sector, depth, 0),
           right = hd_across_of(&w->sector, depth, w->sector.columns);
    double from = (left - origin) * per_metre, to = (right - origin) * per_metre;
    double step = (to - from) / samples->columns;
    // A column on the edge of the run needs samples beyond it, and so does thinning.
    uint32_t halvings = least_level - hd_minu(level, least_level);
    double coarsest = hd_max(step, (1U << halvings) - 1);
    double spare = (2 + 4 * coarsest) * (w->tuning->eye_radius > 0 ? 2 : 1);
    double low = hd_max(hd_max(from, cells.first >> level) - spare, 0);
    double high = hd_min(hd_min(to, cells.end >> level) + spare, grid->cells[across] >> level);
    if (!(low < high)) return false;
    uint32_t alignment = hd_maxu(1U << halvings, level ? 1 : LANES);
    uint32_t first = (uint32_t)low & ~(alignment - 1), count = (uint32_t)high + 1 - first;

    if (count > HD_LINE_OVERSAMPLING * HD_MAX_COLUMNS + LANES) return false;

    const float *heights = samples->slopes;
    const hd_lines *lines = level ? &pyramid->lines[bound][along][level] : &pyramid->columns;
    ptrdiff_t next = 0; // from each sample to the one that the next line will most likely need
    if (level || (along == 0 && lines->heights)) {
        uint32_t index = (uint32_t)line >> level,
                 after = (uint32_t)(line + w->sweep.stride) >> level;
        heights = lines->heights + (size_t)index * lines->samples + first;
        if (after < lines->count)
            next = ((ptrdiff_t)after - (ptrdiff_t)index) * (ptrdiff_t)lines->samples;
    } else {
        read_tiles(w, (uint32_t)line, w->sweep.stride, first, count, samples->slopes);
        pad_line(samples->slopes + count);
    }
    height_scale scale =
        height_scale_of(w, depth, hd_max(-left, right) + spacing * (1 + coarsest), bound, level);
    for (uint32_t i = 0; i < count; i += LANES) {
        store(samples->slopes + i, slopes_of(load(heights + i), &scale));
        prefetch(heights + i + next);
    }
    pad_line(samples->slopes - LINE_PADDING);
    pad_line(samples->slopes + count);
    samples->count = count;
    samples->start = from - first;
    samples->step = step;
    samples->spacing = spacing;
    samples->halvings = halvings;
    return true;
}

// Eight samples, each lowered as the pyramid lowers an end whose pieces are two samples long.
LANES_INLINE lanes lowered_ends(const float *at) {
    lanes here = load(at), half = splat(0.5F);
    lanes before = sub(mul(add(load(at - 2), here), half), load(at - 1));
    lanes after = sub(mul(add(load(at + 2), here), half), load(at + 1));
    return sub(here, greatest(greatest(before, after), splat(0)));
}

// Halves the samples until a column is no wider than the gap between two.
static void thin_line(const walk *w, line_samples *samples) {
    static const uint32_t even_lanes[LANES] = {0, 2, 4, 6, 0, 2, 4, 6};
    const int_lanes evens = load_int(even_lanes);
    const mask first_half = below(lane_numbers(), splat(LANES / 2.0F));
    float *ends = w->worker->sweep.samples[1];
    while (samples->step > widest_step || samples->halvings) {
        pad_line(samples->slopes + samples->count + LINE_PADDING);
        for (uint32_t i = 0; i < samples->count + LANES; i += LANES)
            store(ends + i, lowered_ends(samples->slopes + i));
        samples->count = (samples->count + 1) / 2;
        for (size_t i = 0; i < samples->count; i += LANES) {
            store(samples->slopes + i,
                  choose(first_half, pick(ends + 2 * i, evens), pick(ends + 2 * i + LANES, evens)));
        }
        pad_line(samples->slopes + samples->count);
        samples->start /= 2;
        samples->step /= 2;
        samples->spacing *= 2;
        samples->halvings -= samples->halvings != 0;
    }
}

// Lowers a line at `depth` until it also stops every segment that keeps within the eye's radius r
// of a line of sight under it. The samples must be no closer than r times the length of (1, b).
//
// Such a segment is off by some v no longer than r. With a bearing b and a slope s, it crosses the
// line's plane v.y - b v.x to the side and v.z - s v.x higher. Where the line rises by at most g
// for each metre, that gains it at most r times the length of (1, g, |s| + g |b|). Lowering the
// line by m changes s by m / depth, which dividing by 1 - r / depth covers.
static void shrink_line(const walk *w, double depth, line_samples *samples) {
    const double radius = w->tuning->eye_radius;
    const lanes by = splat((float)(1.001 * radius / (depth - radius)));
    const lanes to_rise = splat((float)(depth / samples->spacing)), steepest = splat(1e9F);
    float *lowered = w->worker->sweep.samples[1];
    for (uint32_t i = 0; i < samples->count; i += LANES) {
        const float *at = samples->slopes + i;
        lanes here = load(at), climb = splat(0);
        for (int k = -2; k < 2; k++)
            climb = greatest(climb, magnitude(sub(load(at + k + 1), load(at + k))));
        climb = least(mul(least(climb, splat(1e20F)), to_rise), steepest);
        lanes ahead = mul_add(climb, splat(w->sector.widest), least(magnitude(here), steepest));
        lanes length = square_root(mul_add(ahead, ahead, mul_add(climb, climb, splat(1))));
        store(lowered + i,
              choose(below(climb, steepest), sub(here, mul(length, by)), splat(MISSING_HEIGHT)));
    }
    for (uint32_t i = 0; i < samples->count; i += LANES)
        store(samples->slopes + i, load(lowered + i));
    pad_line(samples->slopes + samples->count);
}

// Raises each of `slopes` to the least that the line has over that column's width. Returns
// the columns that it crosses.
//
// A column spans at most two pieces of the line, so its least is at one of its edges or at the
// sample between. Eight columns span at most eight samples, so a permute fetches them: no gather.
// Places are in fixed point, which lets the loads start long before the floats are ready.
static hd_index_run raise_to_line(const line_samples *samples, float *slopes) {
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
    if (first >= end) return (hd_index_run){0, 0};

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
    return (hd_index_run){first, end};
}

#endif
