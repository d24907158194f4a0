// Testing the walk's boxes against surfaces, and the horizon with them. A test draws the clusters
// that it needs: see drawing.h.
//
// A box that is not open at its top is taken as a rectangle at its nearest depth. A strip of cells
// that leaves some of that open gets a closer look, column by column: at the box's true outline and
// depth, and at what the horizon hides there.
#ifndef HD_CULL_KERNEL_SURFACES_TESTS_H
#define HD_CULL_KERNEL_SURFACES_TESTS_H

#include "cull/kernel/horizon/horizon.h"
#include "cull/kernel/surfaces/drawing.h"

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

// False if the box is too near to hide in this strip.
LANES_INLINE bool demand_of(const walk *w, const sector_box *box, hd_cell_rect rect, uint32_t strip,
                            strip_demand *demand) {
    if (rect.columns[1] - rect.columns[0] < least_outline_columns) {
        if (rect.nearness == HD_NEAREST) return false;
        *demand = (strip_demand){splat_shorts(0), splat_shorts(HD_MAX_ROWS),
                                 needed_for_rect(rect, strip)};
        return true;
    }
    column_outline halves[2];
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t column = strip * SHORTS + i * LANES;
        halves[i] = outline_of(&w->drawing.buffer, &w->sector, box, column);
        if (w->tuning->terrain || w->tuning->merging) trim_to_horizon(w, column, &halves[i]);
    }
    return find_demand(&w->drawing.buffer, halves, rect, strip, demand);
}

// Tries to close each of a box's open cells in a strip, and gives up at the first that stays open.
static bool close_strip(walk *w, const sector_box *box, hd_cell_rect rect, uint32_t strip) {
    strip_demand demand;
    if (!demand_of(w, box, rect, strip, &demand)) return false;
    int16_t needed[SHORTS];
    store_shorts(needed, demand.needed);
    const int16_t *cells = cell_at(&w->drawing.buffer, strip * SHORTS, 0);
    for (int32_t row = rect.rows[1]; row >= rect.rows[0];) {
        shorts here = splat_shorts((int16_t)row);
        shorts wanted = unless(above_shorts(here, demand.top),
                               unless(above_shorts(demand.bottom, here), demand.needed));
        shorts open = above_shorts(wanted, load_shorts(cells + (ptrdiff_t)row * SHORTS));
        if (!any_of_shorts(open)) {
            row--;
            continue;
        }
        uint32_t lane = first_of_shorts(open);
        if (!close_cell(w, (uint16_t)(strip * SHORTS + lane), (uint16_t)row,
                        (int16_t)(needed[lane] - 1)))
            return false;
    }
    return true;
}

LANES_INLINE bool close_box(walk *w, const sector_box *box, hd_cell_rect rect) {
    for (uint32_t strip = rect.columns[0] / SHORTS; strip <= rect.columns[1] / SHORTS; strip++) {
        int32_t top = top_of_opening(&w->drawing.buffer, strip, rect);
        if (top < 0) continue;
        hd_cell_rect open = rect;
        open.rows[1] = (uint16_t)top;
        if (!close_strip(w, box, open, strip)) return false;
    }
    return true;
}

// About the highest slope that surfaces cover, at the two ends of each rectangle.
LANES_INLINE lanes surface_tops(const walk *w, const screen_rects *rects) {
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    const float *tops = w->drawing.work->strip_tops;
    const lanes per_column = splat((float)buffer->strips / (w->last_column + 1.5F));
    return greatest(gather(tops, round_down(mul(to_float(rects->runs.first), per_column))),
                    gather(tops, round_down(mul(to_float(rects->runs.end), per_column))));
}

// Those of `wanted` whose highest point, midway across, stays in the open. Most boxes that show do
// so there, and this is far quicker than looking at all their cells.
LANES_INLINE uint32_t lanes_with_open_tops(walk *w, const screen_bounds *screen, uint32_t wanted) {
    screen_bounds point = *screen;
    point.left = point.right = mul(add(screen->left, screen->right), splat(0.5F));
    point.bottom = point.top = least(screen->top, splat(w->sector.highest_slope));
    if (w->tuning->terrain || w->tuning->merging)
        wanted &= ~horizon_hides_points(w->horizon, columns_of(w, point.left), point.top, wanted);
    cell_rects cells;
    find_cell_rects(&w->drawing.buffer, &w->sector, &point, &cells);
    uint32_t open = 0;
    for (; wanted; wanted &= wanted - 1) {
        uint32_t lane = hd_lowest_bit(wanted);
        bool stays_open = cells.nearness[lane] < HD_NEAREST &&
                          !close_cell(w, (uint16_t)cells.columns[0][lane],
                                      (uint16_t)cells.rows[1][lane], (int16_t)cells.nearness[lane]);
        open |= (uint32_t)stays_open << lane;
    }
    return open;
}

// Those of `showing` that surfaces do not hide. No box is nearer than the walk's depth.
static uint32_t lanes_past_surfaces(walk *w, const box_lanes *box, const screen_rects *rects,
                                    uint32_t showing) {
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    limit_waiting(w, hd_count_bits(showing));
    screen_bounds screen = project(w, box), open = screen;
    uint32_t wanted = showing & ~lanes_with_open_tops(w, &screen, showing);
    if (!wanted) return showing;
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
        bool hidden = close_box(w, &(sector_box){&boxes, lane}, cell_rect_in(&cells, lane));
        showing &= ~((uint32_t)hidden << lane);
    }
    return showing;
}

#endif
