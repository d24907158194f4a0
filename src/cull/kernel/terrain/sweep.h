// Beams from the terrain: a sweep outward along its grid lines.
//
// Like Lloyd and Egbert ("Horizon Occlusion Culling for Real-time Rendering of Hierarchical
// Terrains", 2002), it builds a horizon from front to back and tests the terrain against it.
//
// Heights along a grid line are the same whichever diagonal a renderer gives each cell. A line of
// sight that is over the sheet at one line and under it at a later one has gone through it, unless
// it found an opening. Any choice of lines is safe, so they thin out with distance.
//
// So each line raises the ground. The lines of sight that may not have been over the sheet have
// gaps in it, which the near face and each opening make. One column, from the side:
//
//                           c
//                 a        /\          at     ground   gaps
//     eye o      /\       o  \         a      0.1      none: the hole at b is hidden
//         ______/  \_  __/    \        c      0.3      0.18 to 0.2, for the hole in its face
//                     b
//
// Lines of sight in a gap may come out of the hill's back. The sweep keeps a slope for each column,
// `over`, above which all are over the sheet: an opening raises it to its rim, and a line lowers it
// to its own upper bound. What lies between that and a later line closes.
#ifndef HD_CULL_KERNEL_TERRAIN_SWEEP_H
#define HD_CULL_KERNEL_TERRAIN_SWEEP_H

#include "cull/kernel/terrain/rims.h"
#include "cull/kernel/terrain/strips.h"
#include "cull/terrain/estimates.h"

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
    level = hd_maxu(level, strip->drawn_level);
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

// No steeper line of sight starts under the sheet, in the columns from `first` up to `end`.
static float highest_buried_start(const walk *w, uint32_t first, uint32_t end) {
    const hd_frame *frame = w->frame;
    if (frame->eye_class == HD_OVER_GROUND || w->sweep.reflected) return -HD_UNBOUNDED;
    if (frame->eye_class == HD_ANYWHERE_ELSE) return HD_UNBOUNDED;
    float slope =
        hd_highest_buried_start(frame->world, &frame->frustum, w->tuning, &w->sector, first, end);
    return slope < w->sector.highest_slope ? slope : HD_UNBOUNDED;
}

// Gives a gap to the lines of sight that may start under the sheet. On a hillside, one side of the
// near face dips deeper than the other, so each of several runs of columns gets its own.
static void start_gaps(walk *w) {
    enum {
        RUNS = 8
    };
    const uint32_t coarseness = w->tuning->terrain_coarseness, columns = swept_columns(w);
    const uint32_t step = (columns / LANES + RUNS - 1) / RUNS * LANES;
    w->sweep.grounded = w->sweep.two_sided;
    for (uint32_t first = 0; first < columns; first += step) {
        uint32_t end = hd_minu(first + step, columns);
        float over = highest_buried_start(w, first << coarseness, end << coarseness);
        fill_columns(w->worker->sweep.over + first, end - first, over);
        w->sweep.doubtful |= over > w->sector.lowest_slope;
        w->sweep.grounded |= over < 0;
        // In a reflection, a line of sight starts only once it has risen through the water.
        if (w->sweep.reflected) over = HD_UNBOUNDED;
        if (over > w->sector.lowest_slope)
            horizon_open_gap(w->horizon, first << coarseness, end << coarseness, -HD_UNBOUNDED,
                             over);
    }
}

static uint32_t level_for_radius(const walk *w, double cell) {
    double reach = w->tuning->eye_radius * sqrt(1.001 + w->sector.widest * w->sector.widest);
    return hd_highest_bit((uint32_t)hd_clamp(2 * reach / cell, 1, 2 * HD_MAX_TERRAIN_SIDE));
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
        .start = w->sector.orthographic
                     ? -reach
                     : hd_max(clipped || reflected ? 0 : reach, 0.01 + 2 * w->tuning->eye_radius),
        .least_crest =
            (float)(crest_part_of_margin * w->tuning->terrain_error_metres / hd_crest_unit(grid)),
        .crest_for_each_metre = (float)(w->tuning->crest_radians / hd_crest_unit(grid)),
        .least_level = level_for_radius(w, grid->cell[1 - axis]),
        .hides = hides,
        .clipped = hides && clipped,
        .reflected = reflected,
        .two_sided = frame->eye_class == HD_NEAR_GROUND,
    };
    push_strip(w, (hd_strip){world->pyramid.top_level, 0, {0, 1}});
    if (!hides) return;
    fill_columns(w->worker->sweep.ground, swept_columns(w), -HD_UNBOUNDED);
    start_gaps(w);
}

// The cells over which a line of a strip is worth reading.
static hd_index_run cells_for_line(const hd_tested_strip *strip, int32_t line) {
    if (line == strip->near_line || line == strip->far_line ||
        (uint32_t)line % strip->usual_stride == 0)
        return strip->live;
    uint32_t halvings = strip->level - hd_lowest_bit((uint32_t)line);
    return strip->crests[hd_minu(halvings - 1, HD_CRESTS - 1)];
}

// Raises `slopes` to a bound on some cells of a line, and returns the columns that it crosses.
static hd_index_run raise_to_bound(const walk *w, const hd_tested_strip *strip, int32_t line,
                                   hd_index_run cells, hd_bound bound, float *slopes) {
    line_samples samples = empty_line(w, 0);
    double depth = line_depth(w, line);
    if (!cells.end || !read_line(w, line, level_for(w, strip, line, bound),
                                 hd_maxu(strip->drawn_level, w->sweep.least_level), cells, depth,
                                 bound, &samples))
        return (hd_index_run){0, 0};
    thin_line(w, &samples);
    if (w->tuning->eye_radius > 0) shrink_line(w, depth, &samples);
    return raise_to_line(&samples, slopes);
}

// The least slope of a line of sight that has risen through the water by `depth`, in any column.
static float slope_of_water(const walk *w, double depth) {
    const float *water = w->sweep.near_plane;
    double aside = fabsf(water[ACROSS]) * w->sector.widest;
    double slope = (aside - water[DEPTH] - water[3] / depth) / water[RISE];
    return (float)(slope + 0x1p-20 * (1 + fabs(slope)));
}

// Closes the gaps between `over` and `under`, in a run of the sweep's columns.
static void close_gaps(walk *w, hd_index_run columns, const float *under, float started) {
    const uint32_t coarseness = w->tuning->terrain_coarseness;
    const float *over = w->worker->sweep.over;
    take_swept_ground(w); // the horizon must know how high its ground is
    for (uint32_t i = columns.first; i < columns.end; i += LANES) {
        if (!bits_of(below(load(over + i), load(under + i)))) continue;
        for (uint32_t column = i << coarseness; column < (i + LANES) << coarseness;
             column += LANES) {
            horizon_close_gaps(w->horizon, column,
                               greatest(widened(over, coarseness, column), splat(started)),
                               widened(under, coarseness, column));
        }
    }
}

// Finds which lines of sight in the gaps are over the sheet at a line.
static void lower_over(walk *w, const hd_tested_strip *strip, int32_t line) {
    hd_sweep_room *room = &w->worker->sweep;
    fill_columns(room->line, swept_columns(w), -HD_UNBOUNDED);
    hd_index_run columns = raise_to_bound(w, strip, line, strip->gaps, HD_UPPER_BOUND, room->line);
    for (uint32_t i = columns.first; i < columns.end; i += LANES)
        store(room->over + i, least(load(room->over + i), negate(load(room->line + i))));
}

// Sweeps a line that gaps pass through.
static hd_index_run sweep_line_in_gaps(walk *w, const hd_tested_strip *strip, int32_t line) {
    hd_sweep_room *room = &w->worker->sweep;
    fill_columns(room->line, swept_columns(w), -HD_UNBOUNDED);
    hd_index_run columns =
        raise_to_bound(w, strip, line, cells_for_line(strip, line), HD_LOWER_BOUND, room->line);
    float started = w->sweep.reflected ? slope_of_water(w, line_depth(w, line)) : -HD_UNBOUNDED;
    close_gaps(w, columns, room->line, started);

    // From under the sheet, a ground that hid nothing would only keep brushes from raising it.
    bool proven_only = w->frame->eye_class != HD_OVER_GROUND;
    uint32_t proven = 0;
    for (uint32_t i = columns.first; i < columns.end; i += LANES) {
        lanes slopes = load(room->line + i);
        mask hides = below(greatest(load(room->over + i), splat(started)), slopes);
        if (proven_only) slopes = choose(hides, slopes, splat(-HD_UNBOUNDED));
        store(room->ground + i, greatest(load(room->ground + i), slopes));
        proven |= bits_of(hides);
    }
    w->sweep.grounded |= proven != 0;
    return columns;
}

// The first multiple of `stride` after a strip's near line, or its far line if that is sooner.
static inline int32_t next_line(const walk *w, const hd_tested_strip *strip, uint32_t stride) {
    int32_t from = strip->near_line, step = (int32_t)stride;
    if (strips_go_forward(w))
        return (int32_t)hd_minu((uint32_t)(from | (step - 1)) + 1, (uint32_t)strip->far_line);
    return (int32_t)hd_maxu((uint32_t)((from - 1) & -step), (uint32_t)strip->far_line);
}

// Brings `over` and the gaps up to date, for the ground from a strip's near line to its next usual
// one.
static void follow_gaps(walk *w, hd_tested_strip *strip) {
    strip->searched_to = next_line(w, strip, strip->usual_stride);
    if (strip->gaps.end && w->sweep.doubtful && line_depth(w, strip->near_line) > w->sweep.start)
        lower_over(w, strip, strip->near_line);
    if (!strip->rims.end) return;
    take_swept_ground(w);
    open_rims(w, strip, strip->near_line, strip->searched_to);
}

static void sweep_line(walk *w, const hd_tested_strip *strip, int32_t line) {
    hd_sweep_room *room = &w->worker->sweep;
    bool in_gaps = strip->gaps.end && !w->sweep.two_sided;
    hd_index_run columns = in_gaps ? sweep_line_in_gaps(w, strip, line)
                                   : raise_to_bound(w, strip, line, cells_for_line(strip, line),
                                                    HD_LOWER_BOUND, room->ground);
    w->sweep.raised = join_runs(w->sweep.raised, columns);
    // While both sides hide, it does not matter whether a line of sight was over or under first.
    if (strip->gaps.end && w->sweep.two_sided) close_gaps(w, columns, room->ground, -HD_UNBOUNDED);
    w->counts.terrain_lines++;
}

// Sweeps the lines of a strip that the walk has passed, and returns whether that was all of them.
static bool sweep_strip(walk *w, hd_tested_strip *strip) {
    while (strip->near_line != strip->far_line) {
        int32_t line = next_line(w, strip, strip->least_stride);
        double depth = line_depth(w, line);
        // What the horizon hides must be hidden all round, as far as the eye's radius.
        if (depth + w->tuning->eye_radius > w->depth) return false;
        if (strip->near_line == strip->searched_to && (strip->rims.end || strip->gaps.end))
            follow_gaps(w, strip);
        w->sweep.stride = line - strip->near_line;
        if (depth > w->sweep.start) sweep_line(w, strip, line);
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
    if (!read_line(w, far_line, 0, 0, strip->live, w->depth, HD_LOWER_BOUND, &blend) ||
        !read_line(w, near_line, 0, 0, strip->live, w->depth, HD_LOWER_BOUND, &other) ||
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
        if (sweep->grounded && horizon_has_spans(w->horizon) && w->tuning->eye_radius == 0)
            sweep_between_lines(w, strip);
        break;
    }
    take_swept_ground(w);
}

// A guess at how fast the terrain under a box raises the horizon, metre for metre.
static inline float ground_climb_at(const walk *w, const hd_box *world_box) {
    if (!w->sweep.hides) return 0;
    return w->tuning->climb_part * hd_relief_at(w->frame->world, world_box);
}

#endif
