// Testing the walk's boxes against the surfaces that it has drawn, and the horizon's ground with
// them.
#ifndef HD_CULL_KERNEL_SURFACES_TESTS_H
#define HD_CULL_KERNEL_SURFACES_TESTS_H

#include "cull/kernel/horizon/horizon.h"
#include "cull/kernel/surfaces/cells.h"

// The horizon's ground under each of eight columns of cells, in rows.
LANES_INLINE lanes ground_in_rows(const walk *w, uint32_t first_column) {
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    const float width = w->sector.column_scale / buffer->scale[0];
    // The two kinds of column start at the same bearing. Round outward.
    lanes left = mul(add(lane_numbers(), splat((float)first_column)), splat(width));
    column_runs runs =
        horizon_runs(w->horizon, sub(left, splat(0.01F)), add(left, splat(width + 0.01F)));
    lanes ground = horizon_least_ground(w->horizon, &runs, ALL_LANES, splat(buffer->bottom));
    lanes row =
        mul_add(sub(ground, splat(buffer->bottom)), splat(buffer->scale[1]), splat(-0.001F));
    return clamp(row, splat(0), splat((float)buffer->rows));
}

LANES_INLINE shorts ground_rows_of(const walk *w, uint32_t strip) {
    hd_surface_work *work = w->drawing.work;
    int16_t *rows = work->ground_rows + (size_t)strip * SHORTS;
    if (work->ground_layers[strip] != w->layer) {
        uint32_t found[SHORTS];
        for (uint32_t i = 0; i < SHORTS; i += LANES)
            store_int(found + i, round_down(ground_in_rows(w, strip * SHORTS + i)));
        for (int i = 0; i < SHORTS; i++) rows[i] = (int16_t)found[i];
        work->ground_layers[strip] = w->layer;
    }
    return load_shorts(rows);
}

// As cells_hide(), but a cell may be under the ground instead.
static bool cells_or_ground_hide(const walk *w, hd_cell_rect rect) {
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    if (rect.nearness == HD_NEAREST) return false;
    for (uint32_t strip = rect.columns[0] / SHORTS; strip <= rect.columns[1] / SHORTS; strip++) {
        if (!strip_shows(buffer, strip, rect)) continue;
        const int16_t *cells = buffer->cells + (size_t)strip * buffer->strip_size;
        const shorts ground = ground_rows_of(w, strip);
        shorts needed =
            where(columns_in_rect(rect, strip), splat_shorts((int16_t)(rect.nearness + 1)));
        for (int32_t row = rect.rows[1]; row >= rect.rows[0]; row--) {
            needed = unless(above_shorts(ground, splat_shorts((int16_t)row)), needed);
            if (any_of_shorts(above_shorts(needed, load_shorts(cells + (ptrdiff_t)row * SHORTS))))
                return false;
        }
    }
    return true;
}

// For a box that is no nearer than the walk's depth.
LANES_INLINE bool surfaces_hide(const walk *w, hd_cell_rect rect) {
    return w->tuning->terrain || w->tuning->merging ? cells_or_ground_hide(w, rect)
                                                    : cells_hide(&w->drawing.buffer, rect);
}

// About the highest slope that surfaces cover, at the two ends of each rectangle.
LANES_INLINE lanes surface_tops(const walk *w, const screen_rects *rects) {
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    const float *tops = w->drawing.work->strip_tops;
    const lanes per_column = splat((float)buffer->strips / (w->last_column + 1.5F));
    return greatest(gather(tops, round_down(mul(to_float(rects->runs.first), per_column))),
                    gather(tops, round_down(mul(to_float(rects->runs.end), per_column))));
}

// Those of `showing` that surfaces do not hide.
static uint32_t lanes_past_surfaces(const walk *w, const box_lanes *box, uint32_t showing) {
    screen_bounds screen = project(w, box);
    cell_rects rects;
    find_cell_rects(&w->drawing.buffer, &w->sector, &screen, &rects);
    for (uint32_t rest = showing; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest);
        showing &= ~((uint32_t)surfaces_hide(w, cell_rect_in(&rects, lane)) << lane);
    }
    return showing;
}

#endif
