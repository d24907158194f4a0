// Filling a contour: summing its steps up each strip, and giving the cells that it covers a depth.
#ifndef HD_CULL_KERNEL_SURFACES_FILL_H
#define HD_CULL_KERNEL_SURFACES_FILL_H

#include "cull/kernel/surfaces/contour.h"
#include "cull/kernel/surfaces/steps.h"
#include "cull/lanes/shorts.h"

_Static_assert((int)SHORTS == (int)HD_STRIP_COLUMNS, "a row of a strip is one vector");

// A cluster lies before its farthest vertex, and before a plane. A cell takes the nearer of the
// two, so a long triangle needs no splitting, and what stands just behind a wall is hidden.
typedef struct backdrop {
    int16_t least; // the nearness of that vertex
    float start;   // the plane's, in cell (0, 0), at the corner where it is farthest
    float rate[2]; // what each column adds to that, and each row
} backdrop;

// The cluster's normal in the sector, pointing away from the eye. No part is above 1, or it is
// zero.
static inline void find_backdrop_normal(const walk *w, const posed_cluster *cluster,
                                        float normal[3]) {
    const hd_cluster_vertices *vertices = &w->drawing.work->vertices;
    const float *own = cluster->head->normal;
    const float forward[3] = {1, w->sector.lean[0], w->sector.lean[1]};
    float away = 0, longest = 1e-20F;
    for (int i = 0; i < 3; i++) {
        const float *row = cluster->instance->normals[i];
        normal[i] = row[0] * own[0] + row[1] * own[1] + row[2] * own[2];
        away += normal[i] * (w->sector.orthographic ? forward[i] : vertices->point[i][0]);
        longest = hd_maxf(longest, fabsf(normal[i]));
    }
    float scale = (away < 0 ? -1.0F : 1.0F) / longest;
    for (int i = 0; i < 3; i++) normal[i] *= scale;
}

// The plane is where the product with `normal` is `offset`. Gives its nearness at a bearing and a
// slope of zero, and what a unit of each adds. False unless every eye is well before it.
static inline bool find_plane_nearness(const walk *w, const float normal[3], double offset,
                                       double nearness[3]) {
    const hd_sector *sector = &w->sector;
    if (!sector->orthographic) {
        for (int i = 0; i < 3; i++)
            nearness[i] = normal[i] * (HD_NEARNESS_METRES / hd_max(offset, 1e-3));
        return offset > 1e-3 + 2 * w->drawing.lens.radius;
    }
    const float *by_depth = w->drawing.buffer.nearness;
    double closing =
        normal[0] + (double)normal[1] * sector->lean[0] + (double)normal[2] * sector->lean[1];
    double rate = by_depth[1] / hd_max(closing, 1e-3);
    nearness[0] = by_depth[0] + offset * rate;
    for (int i = 1; i < 3; i++) nearness[i] = -normal[i] * rate;
    return closing > 1e-3;
}

// From the vertices as they are before any clipping. Every rounding goes toward the far side.
LANES_INLINE backdrop find_backdrop(const walk *w, const posed_cluster *cluster) {
    const hd_cluster_vertices *vertices = &w->drawing.work->vertices;
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    float normal[3];
    find_backdrop_normal(w, cluster, normal);
    lanes farthest = splat(-HD_UNBOUNDED), offset = farthest;
    for (uint32_t first = 0; first < vertices->count; first += LANES) {
        // The normal is at most 1.74 long, and the product rounds by less than the error again.
        lanes error = load(vertices->error + first), along = mul(error, splat(4));
        for (int i = 0; i < 3; i++)
            along = mul_add(load(vertices->point[i] + first), splat(normal[i]), along);
        offset = greatest(offset, along);
        farthest =
            greatest(farthest, mul_add(error, splat(2), load(vertices->point[DEPTH] + first)));
    }
    backdrop found = {.least = hd_nearness_at(buffer, &w->sector, greatest_lane(farthest))};
    double plane[3];
    if (!find_plane_nearness(w, normal, greatest_lane(offset), plane)) return found;

    double start = plane[0] + plane[1] * buffer->left + plane[2] * buffer->bottom,
           size = fabs(start);
    for (int i = 0; i < 2; i++) {
        found.rate[i] = (float)(plane[1 + i] / buffer->scale[i]);
        start += hd_minf(found.rate[i], 0);
        size += fabsf(found.rate[i]) * (HD_MAX_ROWS + 1);
    }
    found.start = (float)(start - 0x1p-20 * size - 0.01);
    return found;
}

// What each column of a strip adds to the nearness of the one where the plane is nearest.
LANES_INLINE shorts find_column_nearness(float rate) {
    int_lanes added[2];
    for (int half = 0; half < 2; half++) {
        lanes apart = magnitude(
            add(lane_numbers(), splat((float)(half * LANES - (rate > 0 ? SHORTS - 1 : 0)))));
        lanes fall = mul_add(apart, splat(fabsf(rate)), splat(0.999F));
        added[half] = sub_int(splat_int(0), round_down(least(fall, splat(HD_NEAREST))));
    }
    return narrow(added[0], added[1]);
}

// A run of rows in one strip.
typedef struct strip_run {
    size_t cell; // the first
    uint32_t rows;
    shorts least, by_column;
    const uint32_t *by_row;
} strip_run;

LANES_INLINE shorts nearness_in(const strip_run *run, uint32_t row) {
    return greatest_shorts(run->least,
                           add_shorts(splat_shorts((int16_t)run->by_row[row]), run->by_column));
}

LANES_INLINE void fill_run(hd_surface_work *work, int16_t *cells, const strip_run *run) {
    const shorts zero = splat_shorts(0);
    shorts winding = zero;
    size_t at = run->cell;
    for (uint32_t row = 0; row < run->rows; row++, at += SHORTS) {
        winding = add_shorts(winding, load_shorts(work->steps + at));
        store_shorts(work->steps + at, zero);
        shorts covered = where(above_shorts(winding, zero), nearness_in(run, row));
        store_shorts(cells + at, greatest_shorts(load_shorts(cells + at), covered));
    }
}

// Where a seam touches a cell, its verdict comes from the sum of all the clusters whose seams have,
// at the depth of the farthest. One sum for every cell would be as safe, but the corner of each
// outline leaves -1 in a cell, which would cancel the wall behind it.
LANES_INLINE void fill_run_with_seams(hd_surface_work *work, int16_t *cells, const strip_run *run) {
    const shorts zero = splat_shorts(0), half = splat_shorts(SEAM_STEP / 2),
                 nearest = splat_shorts(HD_NEAREST);
    shorts sum = half; // so that the lower byte is never negative
    size_t at = run->cell;
    for (uint32_t row = 0; row < run->rows; row++, at += SHORTS) {
        sum = add_shorts(sum, load_shorts(work->steps + at));
        store_shorts(work->steps + at, zero);
        shorts touched = above_shorts(sum, splat_shorts(SEAM_STEP - 1)),
               nearness = nearness_in(run, row);
        shorts own =
            add_shorts(where(splat_shorts(SEAM_STEP - 1), sum), splat_shorts(-SEAM_STEP / 2));
        shorts shared = add_shorts(load_shorts(work->seam_windings + at), where(touched, own));
        shorts farness = greatest_shorts(load_shorts(work->seam_farness + at),
                                         where(touched, unless(nearness, nearest)));
        store_shorts(work->seam_windings + at, shared);
        store_shorts(work->seam_farness + at, farness);
        shorts covered =
            greatest_shorts(unless(touched, where(above_shorts(own, zero), nearness)),
                            where(above_shorts(shared, zero), unless(farness, nearest)));
        store_shorts(cells + at, greatest_shorts(load_shorts(cells + at), covered));
    }
}

LANES_INLINE void forget_step_rows(hd_surface_work *work, uint32_t strip) {
    store(work->step_rows[strip][0], splat(HD_MAX_ROWS));
    store(work->step_rows[strip][1], splat(0));
}

static void clear_seams(hd_drawing *drawing, uint32_t strip) {
    size_t size = drawing->buffer.strip_size, first = strip * size;
    memset(drawing->work->seam_windings + first, 0, size * sizeof(int16_t));
    memset(drawing->work->seam_farness + first, 0, size * sizeof(int16_t));
    drawing->seam_strips |= (uint64_t)1 << strip;
}

// Leaves the steps clear.
static void fill_contour(hd_drawing *drawing, backdrop behind, touched_strips touched) {
    hd_surface_work *work = drawing->work;
    const hd_depth_buffer *buffer = &drawing->buffer;
    const float row_height = 1 / buffer->scale[1];
    uint32_t by_row[HD_MAX_ROWS + LANES];
    strip_run run = {.least = splat_shorts(behind.least),
                     .by_column = find_column_nearness(behind.rate[0]),
                     .by_row = by_row};
    for (uint64_t strips = touched.any; strips; strips &= strips - 1) {
        uint32_t strip = hd_lowest_bit(strips);
        uint32_t first = (uint32_t)least_lane(load(work->step_rows[strip][0]));
        uint32_t end = (uint32_t)greatest_lane(load(work->step_rows[strip][1]));
        forget_step_rows(work, strip);
        run.cell = (size_t)strip * buffer->strip_size + (size_t)first * SHORTS;
        run.rows = end - first;

        float column = (float)(strip * SHORTS + (behind.rate[0] > 0 ? SHORTS - 1 : 0));
        lanes start = splat(behind.start + behind.rate[0] * column);
        for (uint32_t row = 0; row < run.rows; row += LANES) {
            lanes nearness = mul_add(add(lane_numbers(), splat((float)(first + row))),
                                     splat(behind.rate[1]), start);
            store_int(by_row + row, round_down(clamp(nearness, splat(0), splat(HD_NEAREST))));
        }
        bool has_seams = touched.seams >> strip & 1;
        if (has_seams && !(drawing->seam_strips >> strip & 1)) clear_seams(drawing, strip);
        if (has_seams) {
            fill_run_with_seams(work, buffer->cells, &run);
        } else {
            fill_run(work, buffer->cells, &run);
        }
        store_shorts(work->steps + run.cell + (size_t)run.rows * SHORTS, splat_shorts(0));
        // The cells above the view are covered too.
        float top = end >= work->rows_in_view[strip] ? HD_UNBOUNDED
                                                     : buffer->bottom + (float)end * row_height;
        work->strip_tops[strip] = hd_maxf(work->strip_tops[strip], top);
    }
}

// Readies the buffer. The cells that are out of view count as covered, since nothing is drawn
// there, and a box that reaches them must not show for it.
static void clear_cells(walk *w) {
    hd_depth_buffer *buffer = &w->drawing.buffer;
    hd_surface_work *work = w->drawing.work;
    int16_t first[HD_MAX_STRIPS * SHORTS], end[HD_MAX_STRIPS * SHORTS];
    hd_find_rows_in_view(buffer, &w->sector, &w->frame->frustum, first, end);
    for (uint32_t strip = 0; strip < buffer->strips; strip++) {
        shorts lowest = load_shorts(first + (size_t)strip * SHORTS),
               limit = load_shorts(end + (size_t)strip * SHORTS);
        shorts row = splat_shorts(0);
        int16_t *cells = buffer->cells + (size_t)strip * buffer->strip_size;
        for (uint32_t i = 0; i < buffer->rows; i++, row = add_shorts(row, splat_shorts(1))) {
            shorts in_view = unless(above_shorts(lowest, row), above_shorts(limit, row));
            store_shorts(cells + (size_t)i * SHORTS, unless(in_view, splat_shorts(HD_NEAREST)));
        }
        forget_step_rows(work, strip);
        work->strip_tops[strip] = buffer->bottom;
        work->rows_in_view[strip] = hd_minu((uint32_t)end[(size_t)strip * SHORTS],
                                            (uint32_t)end[(size_t)strip * SHORTS + SHORTS - 1]);
    }
    // Memory that no frame has used is left untouched.
    uint32_t size = buffer->strips * buffer->strip_size, *clear = &w->worker->clear_steps;
    if (size > *clear) memset(work->steps + *clear, 0, (size - *clear) * sizeof *work->steps);
    *clear = hd_maxu(*clear, size);
    buffer->in_use = true;
}

#endif
