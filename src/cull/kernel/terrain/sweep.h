// Beams from the terrain: a sweep outward along its grid lines.
//
// Like Lloyd and Egbert ("Horizon Occlusion Culling for Real-time Rendering of Hierarchical
// Terrains", 2002), it builds a horizon from front to back and tests the terrain against it.
//
// Heights along a grid line are the same whichever diagonal a renderer gives each cell. A line of
// sight that is over the sheet at one line and under it at a later one has gone through it, unless
// it found an opening. Any choice of lines is safe, so they thin out with distance.
//
// One column of an ordinary eye, from the side. Each line hides the slopes from `over` to its own:
//
//                           c
//                 a        /\          line   slope   over       the column then hides
//     eye o      /\       /  \          a      0.1    unbounded  all under 0.1
//         ______/  \_  __/    \         b     -0.05   -0.05      the same: `over` is under that
//                     b                 c      0.3    -0.05      all under 0.3
//                   hole
//
// Had the hole been in the face of c, with its rim at 0.2, c would hide only from 0.2 to 0.3.
//
// While `over` lies under the horizon's ground in every column, and that ground has no floor, the
// sweep is **grounded**: a line only raises the ground. Otherwise each line also lowers `over` to
// its own upper bound. Each opening raises `over` to its rim.
#ifndef HD_CULL_KERNEL_TERRAIN_SWEEP_H
#define HD_CULL_KERNEL_TERRAIN_SWEEP_H

#include "cull/kernel/terrain/line.h"
#include "cull/kernel/terrain/strips.h"
#include "cull/terrain/estimates.h"
#include "cull/terrain/rims.h"

// The level to read a line from: the first whose samples are no closer than the columns, if the
// line is in it. Zero for the tiles.
static inline uint32_t level_for(const walk *w, const hd_tested_strip *strip, int32_t line,
                                 hd_bound bound) {
    double depth = w->sector.orthographic ? 1 : line_depth(w, line);
    const hd_pyramid *pyramid = &w->frame->world->pyramid;
    double samples_in_column = depth * w->sweep.column_cells;
    uint32_t level =
        hd_highest_bit((uint32_t)hd_clamp(2 * samples_in_column / widest_step, 1, 1e9));
    uint32_t first = pyramid->first_line_level[bound];
    bool is_smooth = !strip->crests[HD_CRESTS - 1].end;
    if (samples_in_column * coarsest_samples[is_smooth] > 1U << first)
        level = hd_maxu(level, first);
    level = hd_minu(level, hd_lowest_bit((uint32_t)line | 1U << pyramid->top_level));
    return level < first ? 0 : level;
}

static void fill_columns(float *slopes, uint32_t columns, float value) {
    for (uint32_t column = 0; column < columns; column += LANES)
        store(slopes + column, splat(value));
}

static void take_swept_ground(walk *w) {
    if (!w->sweep.raised.end) return;
    uint32_t coarseness = w->tuning->terrain_coarseness;
    horizon_raise_to_row(w->horizon, w->sweep.raised.first << coarseness,
                         w->sweep.raised.end << coarseness, w->worker->sweep.ground, coarseness);
    w->sweep.raised = (hd_index_run){0, 0};
}

// Sees whether the lines of sight that are not hidden are all over the sheet.
static void take_stock(walk *w) {
    take_swept_ground(w);
    horizon_end_bands(w->horizon);
    const float *ground = hd_ground_of(w->horizon).slopes;
    uint32_t unsettled = 0;
    for (uint32_t column = 0; column < w->sector.columns; column += LANES) {
        lanes over = widened(w->worker->sweep.over, w->tuning->terrain_coarseness, column);
        unsettled |= bits_of(below(load(ground + column), over));
    }
    w->sweep.settled = !unsettled;
    w->sweep.grounded = w->sweep.settled && !horizon_has_floor(w->horizon) && !w->sweep.reflected;
}

static void start_sweep(walk *w) {
    const hd_frame *frame = w->frame;
    const hd_world *world = frame->world;
    const hd_terrain_grid *grid = &world->terrain;
    if (hd_patch_count(grid) == 0) return;
    int axis = strip_axis(w);
    double sign = strips_go_forward(w) ? 1 : -1, reach = frame->frustum.near_reach;
    bool hides = w->tuning->terrain && hd_sector_is_upright(&w->sector);
    bool reflected = frame->eye_class == HD_REFLECTED;
    bool over = frame->eye_class == HD_OVER_GROUND || reflected;
    bool clipped = !reflected && (w->sector.orthographic || isinf(reach));
    hd_plane near_plane = frame->frustum.planes[HD_NEAR_PLANE];
    hd_vector normal = hd_in_sector(&w->sector, near_plane.normal);
    w->sweep = (terrain_sweep){
        .near_plane = {(float)normal.x, (float)normal.y, (float)normal.z,
                       (float)-near_plane.offset},
        .first_depth = sign * (grid->origin[axis] - frame->frustum.eye[axis]),
        .depth_step = sign * grid->cell[axis],
        .lines_per_metre = 1 / grid->cell[axis],
        .column_cells =
            w->column_width * (float)(1U << w->tuning->terrain_coarseness) / grid->cell[1 - axis],
        .least_distance = hd_distance_to_ground(world, &frame->frustum),
        // Start beyond an ordinary near face. Any other is dealt with line by line.
        .start = w->sector.orthographic ? -reach : hd_max(clipped || reflected ? 0 : reach, 0.01),
        .least_crest =
            (float)(crest_part_of_margin * w->tuning->terrain_error_metres / hd_crest_unit(grid)),
        .crest_for_each_metre = (float)(w->tuning->crest_radians / hd_crest_unit(grid)),
        .hides = hides,
        .clipped = hides && clipped,
        .reflected = reflected,
        .two_sided = frame->eye_class == HD_NEAR_GROUND,
        .settled = over || !hides,
        .grounded = hides && over && !reflected,
    };
    push_strip(w, (hd_strip){world->pyramid.top_level, 0, {0, 1}});
    if (!hides) return;
    hd_sweep_room *room = &w->worker->sweep;
    fill_columns(room->ground, swept_columns(w), -HD_UNBOUNDED);
    fill_columns(room->given[HD_BOTTOM], swept_columns(w), HD_UNBOUNDED);
    fill_columns(room->given[HD_TOP], swept_columns(w), -HD_UNBOUNDED);
    fill_columns(room->under, swept_columns(w), -HD_UNBOUNDED);
    fill_columns(room->over, swept_columns(w), over ? -HD_UNBOUNDED : HD_UNBOUNDED);
}

// The cells over which a line of a strip is worth reading.
static hd_index_run cells_for_line(const hd_tested_strip *strip, int32_t line) {
    if (line == strip->near_line || line == strip->far_line ||
        (uint32_t)line % strip->usual_stride == 0)
        return strip->live;
    uint32_t halvings = strip->level - hd_lowest_bit((uint32_t)line);
    return strip->crests[hd_minu(halvings - 1, HD_CRESTS - 1)];
}

static hd_index_run raise_to_bound(const walk *w, const hd_tested_strip *strip, int32_t line,
                                   hd_bound bound, float *slopes) {
    line_samples samples = empty_line(w, 0);
    if (!read_line(w, line, level_for(w, strip, line, bound), cells_for_line(strip, line),
                   line_depth(w, line), bound, &samples)) {
        return (hd_index_run){0, 0};
    }
    thin_line(w, &samples);
    return raise_to_line(&samples, slopes);
}

// The least slope of a line of sight that has risen through the water by `depth`, in any column.
static float slope_of_water(const walk *w, double depth) {
    const float *water = w->sweep.near_plane;
    double aside = fabsf(water[ACROSS]) * w->sector.widest;
    double slope = (aside - water[DEPTH] - water[3] / depth) / water[RISE];
    return (float)(slope + 0x1p-20 * (1 + fabs(slope)));
}

// Hands the horizon a band in eight of the sweep's columns. Most lie within what it has had.
LANES_INLINE void give_band(walk *w, uint32_t first, lanes bottom, lanes top) {
    hd_sweep_room *room = &w->worker->sweep;
    float *bottoms = room->given[HD_BOTTOM], *tops = room->given[HD_TOP];
    lanes old_bottom = load(bottoms + first), old_top = load(tops + first);
    mask news = both(below(bottom, top), either(below(bottom, old_bottom), below(old_top, top)));
    if (!bits_of(news)) return;
    mask touching = both(at_most(bottom, old_top), at_most(old_bottom, top));
    bottom = choose(touching, least(bottom, old_bottom), bottom);
    top = choose(touching, greatest(top, old_top), top);
    store(bottoms + first, choose(news, bottom, old_bottom));
    store(tops + first, choose(news, top, old_top));
    uint32_t coarseness = w->tuning->terrain_coarseness, end = (first + LANES) << coarseness;
    for (uint32_t column = first << coarseness; column < end; column += LANES)
        horizon_add_band(w->horizon, column, widened(bottoms, coarseness, column),
                         widened(tops, coarseness, column));
    w->sweep.banded = true;
}

// The general step, which hides a band of slopes in each column.
static void sweep_line_as_bands(walk *w, const hd_tested_strip *strip, int32_t line) {
    hd_sweep_room *room = &w->worker->sweep;
    float *lower = w->sweep.two_sided ? room->under : room->line[0], *upper = room->line[1];
    if (!w->sweep.two_sided) fill_columns(lower, swept_columns(w), -HD_UNBOUNDED);
    raise_to_bound(w, strip, line, HD_LOWER_BOUND, lower);
    if (!w->sweep.reflected || !w->sweep.settled) {
        fill_columns(upper, swept_columns(w), -HD_UNBOUNDED);
        raise_to_bound(w, strip, line, HD_UPPER_BOUND, upper);
        for (uint32_t i = 0; i < swept_columns(w); i += LANES)
            store(room->over + i, least(load(room->over + i), negate(load(upper + i))));
    }
    lanes started =
        splat(w->sweep.reflected ? slope_of_water(w, line_depth(w, line)) : -HD_UNBOUNDED);
    for (uint32_t i = 0; i < swept_columns(w); i += LANES)
        give_band(w, i, greatest(load(room->over + i), started), load(lower + i));
    w->sweep.banded |= !w->sweep.settled; // `over` may have fallen far enough
}

// Moves on from the strip's `near_line` to `line`.
static void sweep_line(walk *w, const hd_tested_strip *strip, int32_t line) {
    terrain_sweep *sweep = &w->sweep;
    if (strip->rims.end) {
        hd_terrain_strip part = {w->frame->world, &w->frame->frustum,       w->tuning,
                                 &w->sector,      {strip->near_line, line}, strip->rims,
                                 sweep->clipped};
        if (hd_raise_to_rims(&part, w->worker->sweep.over)) {
            sweep->two_sided = false;
            take_stock(w);
        }
    }
    if (line_depth(w, line) <= sweep->start) return;
    if (sweep->grounded) {
        sweep->raised = join_runs(
            sweep->raised, raise_to_bound(w, strip, line, HD_LOWER_BOUND, w->worker->sweep.ground));
    } else {
        sweep_line_as_bands(w, strip, line);
    }
    w->counts.terrain_lines++;
}

// Sweeps the lines of a strip that the walk has passed, and returns whether that was all of them.
static bool sweep_strip(walk *w, hd_tested_strip *strip) {
    const bool forward = strips_go_forward(w);
    const int32_t stride = (int32_t)strip->least_stride;
    const uint32_t edge = forward ? 0 : w->frame->world->terrain.cells[strip_axis(w)];
    while (strip->near_line != strip->far_line) {
        int32_t from = strip->near_line;
        int32_t line = forward ? (from | (stride - 1)) + 1 : (from - 1) & -stride;
        if (forward ? line > strip->far_line : line < strip->far_line) line = strip->far_line;
        if (line_depth(w, line) > w->depth) return false;
        // No strip has the terrain's near edge for its far line.
        if ((uint32_t)from == edge) sweep_line(w, strip, from);
        sweep_line(w, strip, line);
        strip->near_line = line;
    }
    return true;
}

// Sweeps a line inside the row of cells that the walk has reached, so that a wall which stands
// there meets the ground. Either diagonal may sag below the straight blend of the row's two lines.
static void sweep_between_lines(walk *w, const hd_tested_strip *strip) {
    int32_t near_line = strip->near_line, far_line = near_line + (strips_go_forward(w) ? 1 : -1);
    float part = (float)((line_depth(w, far_line) - w->depth) * w->sweep.lines_per_metre);
    if (strip->usual_stride > 1 || strip->rims.end || !(part > 0.01F && part < 0.99F) ||
        w->depth <= w->sweep.start + 0.01) {
        return;
    }
    line_samples blend = empty_line(w, 0), other = empty_line(w, 1);
    if (!read_line(w, far_line, 0, strip->live, w->depth, HD_LOWER_BOUND, &blend) ||
        !read_line(w, near_line, 0, strip->live, w->depth, HD_LOWER_BOUND, &other) ||
        blend.step > widest_step) {
        return;
    }

    float last_twist = 0;
    for (uint32_t i = 0; i < blend.count; i++) {
        float climb = other.slopes[i] - blend.slopes[i];
        float twist =
            i + 1 < blend.count ? fabsf(other.slopes[i + 1] - blend.slopes[i + 1] - climb) : 0;
        blend.slopes[i] += part * climb - part * (1 - part) * hd_maxf(twist, last_twist);
        last_twist = twist;
    }
    w->sweep.raised = join_runs(w->sweep.raised, raise_to_line(&blend, w->worker->sweep.ground));
}

// Sweeps every line that the walk has passed.
static void sweep_terrain(walk *w) {
    terrain_sweep *sweep = &w->sweep;
    for (; sweep->swept_count != sweep->tested_count; sweep->swept_count++) {
        hd_tested_strip *strip = tested_strip(w, sweep->swept_count);
        if (sweep_strip(w, strip)) continue;
        if (sweep->grounded && horizon_has_spans(w->horizon)) sweep_between_lines(w, strip);
        break;
    }
    take_swept_ground(w);
    if (sweep->banded) take_stock(w);
    horizon_commit_floor(w->horizon);
    sweep->banded = false;
}

// A guess at how fast the terrain under a box raises the horizon, metre for metre.
static inline float ground_climb_at(const walk *w, const hd_box *world_box) {
    if (!w->sweep.hides) return 0;
    return w->tuning->climb_part * hd_relief_at(w->frame->world, world_box);
}

#endif
