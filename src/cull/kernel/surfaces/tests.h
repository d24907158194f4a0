// Testing the walk's boxes against the surfaces that it has drawn, and the horizon with them.
//
// A box is first taken as a rectangle at its nearest depth. A strip of cells that leaves some of
// that open gets a closer look, column by column: at the box's true outline and depth, and at what
// the horizon hides there.
#ifndef HD_CULL_KERNEL_SURFACES_TESTS_H
#define HD_CULL_KERNEL_SURFACES_TESTS_H

#include "cull/kernel/horizon/horizon.h"
#include "cull/kernel/surfaces/cells.h"

// The horizon's columns under eight columns of cells. Both kinds start at the same bearing.
LANES_INLINE column_runs horizon_runs_under(const walk *w, uint32_t first_column) {
    const float width = w->sector.column_scale / w->drawing.buffer.scale[0];
    lanes left = mul(add(lane_numbers(), splat((float)first_column)), splat(width));
    return horizon_runs(w->horizon, sub(left, splat(0.01F)), add(left, splat(width + 0.01F)));
}

// Takes from an outline what the horizon hides: the rows under its ground, and the whole of each
// column that its spans hide.
LANES_INLINE void trim_to_horizon(const walk *w, uint32_t first_column, column_outline *outline) {
    screen_rects rects = {horizon_runs_under(w, first_column), outline->bottom, outline->top};
    lanes ground = horizon_least_ground(w->horizon, &rects.runs, ALL_LANES, outline->bottom);
    uint32_t open = bits_of(below(ground, outline->top));
    if (horizon_has_spans(w->horizon)) open = horizon_past_spans(w->horizon, &rects, open);
    outline->bottom = greatest(outline->bottom, ground);
    outline->present = both(outline->present, lanes_with_bits(open));
}

static bool outline_shows(const walk *w, const sector_box *box, hd_cell_rect rect, uint32_t strip) {
    column_outline halves[2];
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t column = strip * SHORTS + i * LANES;
        halves[i] = outline_of(&w->drawing.buffer, &w->sector, box, column);
        if (w->tuning->terrain || w->tuning->merging) trim_to_horizon(w, column, &halves[i]);
    }
    return outline_shows_in_strip(&w->drawing.buffer, halves, rect, strip);
}

// About the highest slope that surfaces cover, at the two ends of each rectangle.
LANES_INLINE lanes surface_tops(const walk *w, const screen_rects *rects) {
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    const float *tops = w->drawing.work->strip_tops;
    const lanes per_column = splat((float)buffer->strips / (w->last_column + 1.5F));
    return greatest(gather(tops, round_down(mul(to_float(rects->runs.first), per_column))),
                    gather(tops, round_down(mul(to_float(rects->runs.end), per_column))));
}

// Those of `showing` that surfaces do not hide. No box is nearer than the walk's depth.
static uint32_t lanes_past_surfaces(const walk *w, const box_lanes *box, const screen_rects *rects,
                                    uint32_t showing) {
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    // Most boxes in the open rise over all that has been drawn.
    uint32_t wanted =
        showing & bits_of(at_most(rects->top, add(surface_tops(w, rects), splat(1e-4F))));
    if (!wanted) return showing;
    screen_bounds screen = project(w, box), open = screen;
    if (w->tuning->terrain || w->tuning->merging) {
        lanes ground = horizon_least_ground(w->horizon, &rects->runs, wanted, screen.bottom);
        open.bottom = clamp(ground, screen.bottom, screen.top);
    }
    cell_rects cells;
    wanted &= find_cell_rects(buffer, &w->sector, &open, &cells);
    sector_boxes boxes;
    store_boxes(&boxes, box, &screen);
    for (; wanted; wanted &= wanted - 1) {
        uint32_t lane = hd_lowest_bit(wanted);
        hd_cell_rect rect = cell_rect_in(&cells, lane);
        bool wide = rect.columns[1] - rect.columns[0] >= least_outline_columns;
        uint32_t strip = rect.columns[0] / SHORTS, last = rect.columns[1] / SHORTS;
        while (strip <= last &&
               (!strip_shows(buffer, strip, rect) ||
                (wide && !outline_shows(w, &(sector_box){&boxes, lane}, rect, strip))))
            strip++;
        showing &= ~((uint32_t)(strip > last) << lane);
    }
    return showing;
}

#endif
