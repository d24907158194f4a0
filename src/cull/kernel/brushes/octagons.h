// Beams from brushes that look small, eight at a time and whatever their shapes.
//
// A brush's core is at most 16 of its corners. Projected, those that lie farthest in eight
// directions make an octagon inside its outline. The diagonals are those of its bounding rectangle,
// so a thin trunk fits as well as a round rock. A corner may serve several directions:
//
//          NW,N ___ NE              N,NW,NE
//              /   \                  /\                 top:     W, NW, N, NE, E
//          W  |     |  E             /  \                bottom:  W, SW, S, SE, E
//              \___/           W,SW /____\ E,SE,S
//            SW    SE,S
//
// Each chain is a path of points of the brush from its left end to its right end. So whatever
// rounding does to their order, what is under all the top's lines and over all the bottom's is
// inside the brush.
#ifndef HD_CULL_KERNEL_BRUSHES_OCTAGONS_H
#define HD_CULL_KERNEL_BRUSHES_OCTAGONS_H

#include "cull/kernel/brushes/outlines.h"

// Covers the floats of a corner, or of its place on the face, as a part of the terms' sizes.
static const float octagon_margin = 0x1p-20F;
// A side that is narrower than this, in columns, is left out, and the octagon shrinks by as much.
static const float narrowest_side = 1.0F / 512;

// Eight candidates in the sector's axes. In an orthographic view they are sheared, so that across
// and rise are bearing and slope.
typedef struct brush_lanes {
    const hd_shape *shapes[LANES];
    lanes rows[3][4];
    lanes diagonal; // of a box round each
    lanes error;    // the farthest that rounding may move a corner along any axis
    mask clear;     // of the near plane
    mask too_small; // for the view's `min_brush_radians`
} brush_lanes;

typedef struct point_lanes {
    lanes x, y; // bearing and slope
} point_lanes;

// The projected cores of eight brushes.
typedef struct core_lanes {
    point_lanes corners[HD_CORE_CORNERS];
    uint32_t count; // the most of any
    lanes counts;   // of each
    point_lanes west, east, south, north;
    lanes nearest, farthest;
} core_lanes;

// From the world's axes to the sector's.
LANES_INLINE void turn_into_sector(const walk *w, lanes rows[3][4], brush_lanes *brushes) {
    const hd_sector *sector = &w->sector;
    for (int k = 0; k < 4; k++) {
        lanes depth = brushes->rows[DEPTH][k] =
            mul(rows[sector->axis[DEPTH]][k], splat(sector->sign));
        for (int i = ACROSS; i <= RISE; i++) {
            brushes->rows[i][k] = rows[sector->axis[i]][k];
            if (sector->orthographic)
                brushes->rows[i][k] =
                    mul_add(depth, splat(-sector->lean[i - 1]), brushes->rows[i][k]);
        }
    }
    if (sector->orthographic)
        brushes->error =
            mul(brushes->error, splat(1 + fabsf(sector->lean[0]) + fabsf(sector->lean[1])));
}

LANES_INLINE void load_brushes(const walk *w, const hd_candidate *candidates,
                               brush_lanes *brushes) {
    const float *placements[LANES], *offsets[LANES], *sizes[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        brushes->shapes[lane] = candidates[lane].brush->shape;
        placements[lane] = (const float *)candidates[lane].brush->rows;
        offsets[lane] = candidates[lane].offset;
        sizes[lane] = brushes->shapes[lane]->size;
    }
    lanes rows[3][4], offset[4], size[4], reach = splat(0), squared = splat(0), gaps = splat(0);
    load_transposed(offsets, 0, offset);
    load_transposed(sizes, 0, size);
    hd_plane near_plane = w->frame->frustum.planes[HD_NEAR_PLANE];
    lanes clearance = splat((float)hd_clamp(-near_plane.offset, -HD_UNBOUNDED, HD_UNBOUNDED));
    for (int i = 0; i < 3; i++) {
        load_transposed(placements, 4 * (size_t)i, rows[i]);
        reach = add(reach, add(magnitude(rows[i][3]), magnitude(offset[i])));
        rows[i][3] = add(rows[i][3], offset[i]);
        clearance = mul_add(rows[i][3], splat((float)hd_along(near_plane.normal, i)), clearance);
        lanes side = mul(magnitude(rows[i][0]), size[0]);
        for (int k = 1; k < 3; k++) side = mul_add(magnitude(rows[i][k]), size[k], side);
        squared = mul_add(side, side, squared);
        lanes gap = greatest(mul_add(side, splat(-0.5F), magnitude(rows[i][3])), splat(0));
        gaps = mul_add(gap, gap, gaps);
    }
    brushes->diagonal = square_root(squared);
    brushes->error = mul_add(add(reach, brushes->diagonal), splat(octagon_margin), offset[3]);

    // A shape's origin lies in its box, so no point of it is farther from there than the diagonal.
    lanes distance = square_root(gaps),
          radius = mul_add(brushes->error, splat(4), brushes->diagonal);
    brushes->clear = below(radius, clearance);
    if (w->sector.orthographic) {
        distance = splat(w->apparent_distance);
    } else {
        float near_reach = (float)hd_min(w->frame->frustum.near_reach, HD_UNBOUNDED);
        brushes->clear = either(brushes->clear, below(add(radius, splat(near_reach)), distance));
    }
    brushes->too_small = below(mul(brushes->diagonal, splat(w->casting.diagonal_range)), distance);
    turn_into_sector(w, rows, brushes);
}

// One corner of each of eight cores. One that has run out of corners gives its last again.
LANES_INLINE void load_corners(const brush_lanes *brushes, bool alike, uint32_t index,
                               lanes corner[4]) {
    if (alike) {
        for (int k = 0; k < 3; k++) corner[k] = splat(brushes->shapes[0]->core[index][k]);
        return;
    }
    const float *corners[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        const hd_shape *shape = brushes->shapes[lane];
        corners[lane] = shape->core[hd_minu(index, shape->core_count - 1)];
    }
    load_transposed(corners, 0, corner);
}

LANES_INLINE point_lanes choose_points(mask test, point_lanes yes, point_lanes no) {
    return (point_lanes){choose(test, yes.x, no.x), choose(test, yes.y, no.y)};
}

LANES_INLINE void project_cores(const walk *w, const brush_lanes *brushes, core_lanes *cores) {
    bool alike = true;
    uint32_t count = 0;
    float counts[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        counts[lane] = (float)brushes->shapes[lane]->core_count;
        alike &= brushes->shapes[lane] == brushes->shapes[0];
        count = hd_maxu(count, brushes->shapes[lane]->core_count);
    }
    lanes high = splat(HD_UNBOUNDED), low = splat(-HD_UNBOUNDED), nearest = high, farthest = low;
    point_lanes west = {high, high}, south = west, east = {low, low}, north = east;
    for (uint32_t i = 0; i < count; i++) {
        lanes corner[4], at[3];
        load_corners(brushes, alike, i, corner);
        for (int axis = 0; axis < 3; axis++) {
            const lanes *row = brushes->rows[axis];
            at[axis] = add(mul_add(row[0], corner[0], mul(row[1], corner[1])),
                           mul_add(row[2], corner[2], row[3]));
        }
        nearest = least(nearest, at[DEPTH]);
        farthest = greatest(farthest, at[DEPTH]);
        lanes scale =
            w->sector.orthographic ? splat(1) : divide(splat(1), greatest(at[DEPTH], splat(1e-3F)));
        point_lanes point = cores->corners[i] =
            (point_lanes){mul(at[ACROSS], scale), mul(at[RISE], scale)};
        west =
            (point_lanes){least(west.x, point.x), choose(below(point.x, west.x), point.y, west.y)};
        east = (point_lanes){greatest(east.x, point.x),
                             choose(below(east.x, point.x), point.y, east.y)};
        south = (point_lanes){choose(below(point.y, south.y), point.x, south.x),
                              least(south.y, point.y)};
        north = (point_lanes){choose(below(north.y, point.y), point.x, north.x),
                              greatest(north.y, point.y)};
    }
    cores->count = count;
    cores->counts = load(counts);
    cores->west = west, cores->east = east, cores->south = south, cores->north = north;
    cores->nearest = sub(nearest, brushes->error);
    cores->farthest = add(farthest, brushes->error);
}

// The corners that lie farthest each way along a diagonal that rises by 1 for each `run`.
LANES_INLINE void find_diagonal_ends(const core_lanes *cores, lanes run, point_lanes *western,
                                     point_lanes *eastern) {
    point_lanes west = cores->corners[0], east = west;
    lanes lowest = mul_add(west.y, run, west.x), highest = lowest;
    for (uint32_t i = 1; i < cores->count; i++) {
        point_lanes point = cores->corners[i];
        lanes along = mul_add(point.y, run, point.x);
        west = choose_points(below(along, lowest), point, west);
        east = choose_points(below(highest, along), point, east);
        lowest = least(lowest, along);
        highest = greatest(highest, along);
    }
    *western = west;
    *eastern = east;
}

// Fills in the sides, each moved inward by `slack` in columns and in slope. Tells which
// octagons end in an upright side, as a wall does.
LANES_INLINE mask find_sides(const walk *w, const core_lanes *cores, point_lanes slack,
                             hd_octagons *octagons) {
    point_lanes chains[2][HD_CHAIN_SIDES + 1] = {
        {[0] = cores->west, [2] = cores->south, [4] = cores->east},
        {[0] = cores->west, [2] = cores->north, [4] = cores->east}};
    lanes run = divide(sub(cores->east.x, cores->west.x),
                       add(sub(cores->north.y, cores->south.y), splat(1e-9F)));
    find_diagonal_ends(cores, run, &chains[HD_BOTTOM][1], &chains[HD_TOP][3]);
    find_diagonal_ends(cores, negate(run), &chains[HD_TOP][1], &chains[HD_BOTTOM][3]);

    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        lanes outward = splat(chain == HD_TOP ? 1 : -1), from = columns_of(w, cores->west.x);
        for (int i = 0; i < HD_CHAIN_SIDES; i++) {
            lanes to = columns_of(w, chains[chain][i + 1].x), width = sub(to, from);
            mask counts = below(splat(narrowest_side), width);
            lanes gradient = divide(sub(chains[chain][i + 1].y, chains[chain][i].y),
                                    greatest(width, splat(narrowest_side)));
            // Round inward: take the line at the middle of a column, less what it falls to an edge.
            lanes middle = mul_add(gradient, sub(splat(0.5F), from), chains[chain][i].y);
            lanes fall = mul_add(magnitude(gradient), add(slack.x, splat(0.5F)), slack.y);
            store(octagons->slope[chain][i], choose(counts, sub(middle, mul(fall, outward)),
                                                    mul(outward, splat(HD_UNBOUNDED))));
            store(octagons->gradient[chain][i], choose(counts, gradient, splat(0)));
            from = to;
        }
    }

    lanes least_height = mul(sub(cores->north.y, cores->south.y), splat(wall_side_part));
    mask upright[2];
    for (int hand = HD_LEFT; hand <= HD_RIGHT; hand++) {
        point_lanes top = chains[HD_TOP][1 + 2 * hand], bottom = chains[HD_BOTTOM][1 + 2 * hand];
        lanes height = sub(top.y, bottom.y);
        upright[hand] = both(below(least_height, height),
                             below(magnitude(sub(top.x, bottom.x)), mul(height, splat(wall_lean))));
    }
    return either(upright[HD_LEFT], upright[HD_RIGHT]);
}

// Those of `wanted` that rise over the ground somewhere in their columns.
LANES_INLINE uint32_t octagons_showing(const walk *w, const hd_octagons *octagons,
                                       uint32_t wanted) {
    column_runs runs =
        horizon_runs(w->horizon, load(octagons->first), sub(load(octagons->end), splat(1)));
    return horizon_tops_showing(w->horizon, &runs, load(octagons->top), wanted);
}

// Adds the most that the eye's radius can move a point of each core on the face. A move of r at the
// depth d changes a bearing b by up to r sqrt(1 + b^2) / (d - r), and a slope likewise.
LANES_INLINE point_lanes widened_by_radius(const walk *w, const core_lanes *cores,
                                           point_lanes slack) {
    lanes radius = splat(w->tuning->eye_radius), one = splat(1);
    lanes angle = divide(mul(radius, splat(1 + 4 * octagon_margin)),
                         greatest(sub(cores->nearest, radius), splat(1e-3F)));
    lanes bearing = least(greatest(negate(cores->west.x), cores->east.x), splat(1e9F));
    lanes slope = least(greatest(negate(cores->south.y), cores->north.y), splat(1e9F));
    lanes across = mul(angle, square_root(mul_add(bearing, bearing, one)));
    return (point_lanes){mul_add(across, splat(w->sector.column_scale), slack.x),
                         mul_add(angle, square_root(mul_add(slope, slope, one)), slack.y)};
}

// Those that may leave a crack beside a neighbour. Two deep blocks that touch overlap on the face
// by the width of the side between them, so they need no seam unless that looks narrower than
// `near`. It then has its four corners at one end of the core. A flat brush has no other corners.
LANES_INLINE uint32_t lanes_with_thin_ends(const walk *w, const core_lanes *cores, lanes near) {
    lanes west = add(cores->west.x, near), east = sub(cores->east.x, near);
    lanes at_west = splat(0), at_east = splat(0);
    for (uint32_t i = 0; i < cores->count; i++) {
        lanes one = choose(below(splat((float)i), cores->counts), splat(1), splat(0));
        at_west = add(at_west, choose(below(cores->corners[i].x, west), one, splat(0)));
        at_east = add(at_east, choose(below(east, cores->corners[i].x), one, splat(0)));
    }
    mask is_sheet =
        either(below(splat(2), least(at_west, at_east)), below(cores->counts, splat(6)));
    mask is_wide =
        below(splat(block_over_wall * w->casting.wall_width), sub(cores->east.x, cores->west.x));
    return bits_of(either(is_sheet, both(is_wide, below(splat(2), greatest(at_west, at_east)))));
}

// Lets those of eight cores that are `wanted` wait as octagons, if they add to the horizon. Returns
// those that need an exact outline after all, since they may meet a neighbour in a seam.
LANES_INLINE uint32_t queue_octagons(walk *w, const core_lanes *cores, lanes error,
                                     uint32_t wanted) {
    if (w->casting.octagon_count == HD_MAX_WAITING_OCTAGONS) return 0;
    hd_octagons *octagons = &w->brushes->octagons[w->casting.octagon_count];
    // A corner that is off in depth is off in bearing and slope too, the more so far from the axis.
    lanes off = splat(octagon_margin);
    off = add(off, w->sector.orthographic ? error
                                          : divide(error, greatest(cores->nearest, splat(1e-3F))));
    lanes widest = add(greatest(negate(cores->west.x), cores->east.x), splat(w->sector.widest));
    lanes steepest = greatest(negate(cores->south.y), cores->north.y);
    lanes per_size = w->sector.orthographic ? splat(octagon_margin) : off;
    point_lanes slack = {mul_add(mul_add(widest, per_size, off), splat(w->sector.column_scale),
                                 splat(HD_CHAIN_SIDES * narrowest_side)),
                         mul_add(steepest, per_size, off)};
    if (w->tuning->eye_radius > 0) slack = widened_by_radius(w, cores, slack);

    // Round inward: only the columns that it covers from edge to edge.
    lanes columns = splat((float)w->sector.columns);
    lanes left = add(add(columns_of(w, cores->west.x), slack.x), splat(1));
    lanes right = sub(columns_of(w, cores->east.x), slack.x);
    lanes first = to_float(round_down(clamp(left, splat(0), columns)));
    lanes end = to_float(round_down(clamp(right, splat(0), columns)));
    store(octagons->first, first);
    store(octagons->end, end);
    store(octagons->top, least(cores->north.y, splat(w->sector.highest_slope)));
    store(octagons->farthest, add(cores->farthest, splat(w->tuning->eye_radius)));
    uint32_t filling = bits_of(below(first, end));
    uint32_t showing = octagons_showing(w, octagons, wanted & filling);
    // A wall that only just reaches into the sector fills no column, but may close a seam in one.
    uint32_t wide = bits_of(below(splat(w->casting.wall_width), sub(cores->east.x, cores->west.x)));
    uint32_t walls = wide & (showing | (wanted & ~filling));
    if (walls) {
        lanes near =
            mul(mul_add(slack.x, splat(2), splat(thin_end_columns)), splat(w->column_width));
        walls &= lanes_with_thin_ends(w, cores, near);
    }
    if (!(showing | walls)) return 0;
    walls &= bits_of(find_sides(w, cores, slack, octagons));
    w->brushes->octagon_lanes[w->casting.octagon_count] = (uint8_t)(showing & ~walls);
    w->casting.octagon_count += (showing & ~walls) != 0;
    return walls;
}

// The brushes that an octagon will not do for: those that are wide, deep or at the near plane.
LANES_INLINE uint32_t lanes_for_outlines(const walk *w, const brush_lanes *brushes,
                                         const core_lanes *cores) {
    lanes room = sub(cores->nearest, splat(1e-3F + 2 * w->tuning->eye_radius));
    lanes slice = w->sector.orthographic ? splat(thinnest_slice(w))
                                         : mul(room, splat(w->tuning->slice_depth));
    mask small = both(below(sub(cores->farthest, cores->nearest), slice),
                      below(sub(cores->east.x, cores->west.x), splat(w->casting.large_width)));
    return ALL_LANES & ~bits_of(both(small, brushes->clear));
}

// Those of `wanted` that may add to the horizon, or close a seam at the sector's edge. An object
// that shows often has pieces that do not.
LANES_INLINE uint32_t cores_showing(const walk *w, const core_lanes *cores, uint32_t wanted) {
    lanes reach =
        divide(splat(w->seam_reach * w->sector.column_scale),
               w->sector.orthographic ? splat(1) : greatest(cores->nearest, splat(1e-3F)));
    lanes left = sub(columns_of(w, cores->west.x), reach);
    lanes right = add(columns_of(w, cores->east.x), reach);
    mask inside = both(at_most(splat(0), right), at_most(left, splat(w->last_column + 1)));
    column_runs runs = horizon_runs(w->horizon, left, right);
    uint32_t showing =
        horizon_tops_showing(w->horizon, &runs, cores->north.y, wanted & bits_of(inside));
    // What reaches behind the eye has no bounds on the face.
    return showing |
           (w->sector.orthographic ? 0 : wanted & bits_of(below(cores->nearest, splat(1e-3F))));
}

static void queue_candidate_outline(walk *w, const hd_candidate *candidate) {
    hd_posed_brush *posed = &w->brushes->occluder.posed;
    hd_pose_brush(&w->frame->frustum, candidate->origin, candidate->brush, posed);
    posed->error += candidate->offset[3];
    queue_outline(w);
}

static void take_eight_candidates(walk *w, const hd_candidate *candidates, uint32_t present) {
    brush_lanes brushes;
    core_lanes cores;
    load_brushes(w, candidates, &brushes);
    present &= ~bits_of(brushes.too_small);
    if (!present) return;
    project_cores(w, &brushes, &cores);

    while (hd_count_bits(present) > w->casting.brushes_left) present &= present - 1;
    uint32_t exact = present & lanes_for_outlines(w, &brushes, &cores);
    uint32_t small = present & ~exact;
    if (exact) exact = cores_showing(w, &cores, exact);
    if (small) exact |= queue_octagons(w, &cores, brushes.error, small);
    count_beams(w, hd_count_bits(small & ~exact));
    for (; exact; exact &= exact - 1) queue_candidate_outline(w, &candidates[hd_lowest_bit(exact)]);
}

// Turns the candidates into octagons and outlines that wait for the walk to pass them.
static void take_candidates(walk *w) {
    hd_candidate *candidates = w->brushes->candidates;
    uint32_t count = w->casting.candidate_count;
    for (uint32_t i = count; i % LANES; i++) candidates[i] = candidates[count - 1];
    for (uint32_t i = 0; i < count && w->casting.brushes_left; i += LANES)
        take_eight_candidates(w, candidates + i, first_lanes(count - i));
    w->casting.candidate_count = 0;
}

LANES_INLINE lanes octagon_chain_at(const hd_octagons *octagons, uint32_t lane, int chain,
                                    lanes columns) {
    lanes lines[HD_CHAIN_SIDES];
    for (int i = 0; i < HD_CHAIN_SIDES; i++) {
        lines[i] = mul_add(columns, splat(octagons->gradient[chain][i][lane]),
                           splat(octagons->slope[chain][i][lane]));
    }
    return chain == HD_TOP ? least(least(lines[0], lines[1]), least(lines[2], lines[3]))
                           : greatest(greatest(lines[0], lines[1]), greatest(lines[2], lines[3]));
}

static inline void merge_octagon(const walk *w, const hd_octagons *octagons, uint32_t lane) {
    uint32_t first = (uint32_t)(int32_t)octagons->first[lane];
    uint32_t end = (uint32_t)(int32_t)octagons->end[lane];
    bool over_terrain = terrain_will_rise(w);
    for (uint32_t column = first - first % LANES; column < end; column += LANES) {
        lanes columns = add(splat((float)column), lane_numbers());
        mask within = both(at_most(splat(octagons->first[lane]), columns),
                           below(columns, splat(octagons->end[lane])));
        horizon_add_level_spans(
            w->horizon, column, octagon_chain_at(octagons, lane, HD_BOTTOM, columns),
            octagon_chain_at(octagons, lane, HD_TOP, columns), within, over_terrain);
    }
}

static void merge_octagons_due(walk *w) {
    hd_brush_work *work = w->brushes;
    for (uint32_t i = w->casting.octagon_count; i-- > 0;) {
        const hd_octagons *octagons = &work->octagons[i];
        uint32_t due = work->octagon_lanes[i] &
                       bits_of(below(load(octagons->farthest), splat((float)w->depth)));
        if (!due) continue;
        for (uint32_t bits = octagons_showing(w, octagons, due); bits; bits &= bits - 1)
            merge_octagon(w, octagons, hd_lowest_bit(bits));
        work->octagon_lanes[i] &= (uint8_t)~due;
        if (work->octagon_lanes[i]) continue;
        uint32_t last = --w->casting.octagon_count;
        if (i == last) continue;
        work->octagons[i] = work->octagons[last];
        work->octagon_lanes[i] = work->octagon_lanes[last];
    }
}

#endif
