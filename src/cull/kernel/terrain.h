// Beams from the terrain: a sweep outward along its grid lines.
//
// Heights along a grid line are the same whichever diagonal a renderer gives each cell. Any choice
// of lines is safe, so they thin out with distance.
#ifndef HD_CULL_KERNEL_TERRAIN_H
#define HD_CULL_KERNEL_TERRAIN_H

#include "cull/kernel/terrain_line.h"

// The spacing of lines grows from its finest to the tuned value over this depth. A ridge one sample
// wide is caught as long as the spacing is under two cells.
static const double full_spacing_metres = 4000, finest_spacing = 0.1;

static inline double line_depth(const walk *w, int32_t line) {
    return hd_line_depth(&w->frame->world->terrain, &w->frame->frustum, &w->sector, line);
}

static inline double column_metres(const walk *w, double depth) {
    return (w->sector.orthographic ? 1 : depth) / w->sector.column_scale *
           (w->sweep.grounded ? 1 << w->sweep.coarseness : 1);
}

// The coarsest level that has this line, and whose samples are not far sparser than the columns.
static inline uint32_t level_for(const walk *w, int32_t line, double depth) {
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    double samples_in_column = column_metres(w, depth) / grid->cell[w->sector.axis[ACROSS]];
    uint32_t level = 0;
    while (level < grid->tile_shift && !(line >> level & 1) &&
           samples_in_column > widest_step * (1U << level))
        level++;
    return level;
}

// Moves on to the first line after `line` that is a multiple of the stride for this depth.
static void advance_sweep(walk *w, int32_t line, double depth) {
    const hd_terrain_grid *grid = &w->frame->world->terrain;
    int axis = w->sector.axis[DEPTH];
    double spacing = w->sector.orthographic
                         ? column_metres(w, depth) * 2
                         : w->tuning->line_spacing * depth *
                               hd_clamp(depth / full_spacing_metres, finest_spacing, 1);
    int32_t stride = 1, cells = (int32_t)grid->cells[axis];
    while (stride < 1 << grid->tile_shift && 2 * stride * grid->cell[axis] <= spacing) stride *= 2;

    terrain_sweep *sweep = &w->sweep;
    sweep->last_line = line;
    sweep->line = w->sector.sign > 0 ? (line | (stride - 1)) + 1 : (line - 1) & -stride;
    sweep->running = sweep->line >= 0 && sweep->line <= cells;
    sweep->depth = line_depth(w, sweep->line);
}

static void fill_columns(float *slopes, uint32_t columns, float value) {
    for (uint32_t column = 0; column < columns; column += LANES)
        store(slopes + column, splat(value));
}

// Terrain is smooth next to brushes, so beside them it is swept in wider columns of its own.
static inline float *swept_ground(const walk *w) {
    return w->sweep.coarseness ? w->worker->coarse_ground : w->horizon->table[0];
}

static void take_swept_ground(const walk *w) {
    int coarseness = (int)w->sweep.coarseness;
    float *ground = w->horizon->table[0];
    int_lanes index = shift_right(round_down(lane_numbers()), coarseness);
    for (uint32_t column = 0; coarseness && column < w->sector.columns; column += LANES) {
        lanes swept = pick(w->worker->coarse_ground + (column >> coarseness), index);
        store(ground + column, greatest(load(ground + column), swept));
    }
    w->horizon->stale = true;
}

// From here on, the terrain's beams are spans.
static void leave_ground(walk *w, float over) {
    w->sweep.grounded = false;
    fill_columns(w->worker->sheet.over, w->sector.columns, over);
    fill_columns(w->worker->sheet.under, w->sector.columns, -HD_UNBOUNDED);
    fill_columns(w->worker->sheet.torn, w->sector.columns, 0);
}

static void start_sweep(walk *w) {
    const hd_frame *frame = w->frame;
    const hd_terrain_grid *grid = &frame->world->terrain;
    int axis = w->sector.axis[DEPTH];
    w->sweep = (terrain_sweep){.grounded = true,
                               .two_sided = frame->footing == HD_NEAR_GROUND,
                               .coarseness = w->tuning->terrain_coarseness};
    if (!w->tuning->terrain || !hd_sector_is_upright(&w->sector)) return;
    fill_columns(w->worker->coarse_ground, w->sector.columns >> w->sweep.coarseness, -HD_UNBOUNDED);

    // Start beyond an ordinary near face. Any other is dealt with tile by tile, as an opening.
    double reach = frame->frustum.near_reach, sign = w->sector.sign;
    double start = w->sector.orthographic ? -reach : hd_max(isinf(reach) ? 0 : reach, 0.01);
    double eye = (frame->frustum.eye[axis] - grid->origin[axis]) / grid->cell[axis];
    double place = hd_clamp(eye + sign * start / grid->cell[axis], -1, grid->cells[axis] + 1.0);
    advance_sweep(w, (int32_t)(sign > 0 ? floor(place) : ceil(place)), start);
    if (frame->footing == HD_OVER_GROUND) {
        // Lines of sight start over the sheet, so it must be whole from there on.
        double behind = hd_clamp(eye, 0, grid->cells[axis]);
        w->sweep.last_line = (int32_t)(sign > 0 ? floor(behind) : ceil(behind));
    } else {
        leave_ground(w, HD_UNBOUNDED);
    }
    w->sweep.whole_to = w->sweep.last_line;
}

static bool has_openings(const walk *w, int32_t from, int32_t to, float *torn) {
    return hd_find_openings(w->frame->world, &w->frame->frustum, w->tuning, &w->sector, from, to,
                            torn);
}

// Whether the sheet is whole up to the next line. Most terrain is, and is checked a tile at a time.
static bool whole_to_next_line(walk *w) {
    terrain_sweep *sweep = &w->sweep;
    bool forward = w->sector.sign > 0;
    if (forward ? sweep->line <= sweep->whole_to : sweep->line >= sweep->whole_to) return true;
    uint32_t shift = w->frame->world->terrain.tile_shift;
    int32_t tile_end = (int32_t)((tile_before(w, sweep->line) + forward) << shift);
    if (has_openings(w, sweep->last_line, tile_end, NULL))
        return !has_openings(w, sweep->last_line, sweep->line, NULL);
    sweep->whole_to = tile_end;
    return true;
}

static void raise_to_next_line(const walk *w, bound which, float *slopes) {
    line_samples samples = empty_line(w, 0);
    uint32_t level = level_for(w, w->sweep.line, w->sweep.depth);
    if (!read_line(w, w->sweep.line, level, w->sweep.depth, which, &samples)) return;
    thin_line(&samples);
    raise_to_line(&samples, slopes);
}

// The general step. A line of sight that was over the sheet at one line, and is under it at a later
// one with no opening in between, has gone through it. That makes a span in each column.
static void sweep_line_as_spans(const walk *w) {
    hd_sheet_columns *sheet = &w->worker->sheet;
    for (int i = 0; i < 2; i++) {
        fill_columns(sheet->line[i], w->sector.columns, -HD_UNBOUNDED);
        raise_to_next_line(w, i == 0 ? LOWER_BOUND : UPPER_BOUND, sheet->line[i]);
    }
    const lanes nothing = splat(-HD_UNBOUNDED);
    for (uint32_t column = 0; column < w->sector.columns; column += LANES) {
        lanes over = load(sheet->over + column), under = load(sheet->under + column);
        lanes lower = load(sheet->line[0] + column), upper = negate(load(sheet->line[1] + column));
        mask torn = below(splat(0), load(sheet->torn + column));
        // Where the sheet dips, more lines of sight are over it, and none of those is under it yet.
        mask ended = w->sweep.two_sided ? torn : either(torn, below(upper, over));
        merge_spans(w->horizon, column, level_spans(over, under), ended, 0);
        store(sheet->over + column, choose(torn, upper, least(over, upper)));
        store(sheet->under + column, choose(ended, nothing, greatest(under, lower)));
        store(sheet->torn + column, splat(0));
    }
}

static void merge_sheet_spans(const walk *w) {
    const hd_sheet_columns *sheet = &w->worker->sheet;
    for (uint32_t column = 0; column < w->sector.columns; column += LANES) {
        lanes over = load(sheet->over + column), under = load(sheet->under + column);
        merge_spans(w->horizon, column, level_spans(over, under), below(over, under), 0);
    }
}

// Sweeps a line inside the row of cells that the walk has reached, so that a wall which stands
// there meets the ground. Either diagonal may sag below the straight blend of the row's two lines.
static void sweep_between_lines(walk *w) {
    int32_t far_line = w->sweep.line, near_line = far_line - (int32_t)w->sector.sign;
    double cell = w->frame->world->terrain.cell[w->sector.axis[DEPTH]];
    float part = (float)((w->sweep.depth - w->depth) / cell);
    if (!(part > 0.01F && part < 0.99F) || w->depth <= w->frame->frustum.near_reach + 0.01) return;
    line_samples blend = empty_line(w, 0), other = empty_line(w, 1);
    if (!whole_to_next_line(w) || !read_line(w, far_line, 0, w->depth, LOWER_BOUND, &blend) ||
        !read_line(w, near_line, 0, w->depth, LOWER_BOUND, &other) || blend.step > widest_step ||
        blend.start != other.start || blend.count != other.count) {
        return;
    }

    float last_twist = 0;
    for (uint32_t i = 0; i < blend.count; i++) {
        float climb = other.slopes[i] - blend.slopes[i];
        float twist =
            i + 1 < blend.count ? fabsf(other.slopes[i + 1] - blend.slopes[i + 1] - climb) : 0;
        blend.slopes[i] +=
            part * climb - part * (1 - part) * (twist > last_twist ? twist : last_twist);
        last_twist = twist;
    }
    raise_to_line(&blend, swept_ground(w));
}

// Sweeps every line that the walk has passed.
static void sweep_terrain(walk *w) {
    terrain_sweep *sweep = &w->sweep;
    bool raised = false, has_spans = false;
    while (sweep->running && sweep->depth <= w->depth) {
        if (!whole_to_next_line(w)) {
            if (sweep->grounded) leave_ground(w, -HD_UNBOUNDED);
            sweep->two_sided = false;
            has_openings(w, sweep->last_line, sweep->line, w->worker->sheet.torn);
        }
        if (sweep->grounded) {
            raise_to_next_line(w, LOWER_BOUND, swept_ground(w));
            raised = true;
        } else {
            sweep_line_as_spans(w);
            has_spans = true;
        }
        w->counts.terrain_lines++;
        advance_sweep(w, sweep->line, sweep->depth);
    }
    if (sweep->running && sweep->grounded && w->horizon->floating) {
        sweep_between_lines(w);
        raised = true;
    }
    if (raised) take_swept_ground(w);
    if (has_spans) merge_sheet_spans(w);
}

#endif
