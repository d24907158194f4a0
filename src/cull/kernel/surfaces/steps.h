// Turning a contour's thick edges into steps of the winding: two in each column that one touches.
#ifndef HD_CULL_KERNEL_SURFACES_STEPS_H
#define HD_CULL_KERNEL_SURFACES_STEPS_H

#include "cull/kernel/surfaces/edges.h"

enum {
    STRIP_BITS = 4
};
_Static_assert(1 << STRIP_BITS == HD_STRIP_COLUMNS, "a shift finds a column's strip");

// The run of rows that each of eight edges touches in a column.
LANES_INLINE void rows_in_column(const lanes line[2][2], const lanes limit[2], lanes column,
                                 lanes rows[2]) {
    for (int i = 0; i < 2; i++)
        rows[i] = clamp(mul_add(column, line[i][1], line[i][0]), i ? rows[0] : limit[0], limit[1]);
}

// A bit for each strip that a contour touches, and for each that its seams do.
typedef struct touched_strips {
    uint64_t any, seams;
} touched_strips;

// Widens `step_rows` for each strip that the edges touch. Rounding keeps a line's rows in order,
// so those of its first and last columns there bound the rest.
LANES_INLINE void touch_strips(hd_surface_work *work, const thick_edges *edges,
                               touched_strips *strips) {
    const lanes first = load(edges->first), last = sub(load(edges->end), splat(1));
    const lanes line[2][2] = {{load(edges->line[0][0]), load(edges->line[0][1])},
                              {load(edges->line[1][0]), load(edges->line[1][1])}};
    const lanes limit[2] = {load(edges->limit[0]), load(edges->limit[1])};
    const uint32_t end = (uint32_t)greatest_lane(last) / HD_STRIP_COLUMNS + 1;
    for (uint32_t strip = (uint32_t)least_lane(first) / HD_STRIP_COLUMNS; strip < end; strip++) {
        lanes start = splat((float)(int32_t)(strip * HD_STRIP_COLUMNS)), left[2], right[2];
        lanes from = greatest(first, start),
              to = least(last, add(start, splat(HD_STRIP_COLUMNS - 1)));
        mask touches = at_most(from, to);
        rows_in_column(line, limit, from, left);
        rows_in_column(line, limit, to, right);
        float(*range)[LANES] = work->step_rows[strip];
        store(range[0],
              least(load(range[0]), choose(touches, least(left[0], right[0]), splat(HD_MAX_ROWS))));
        store(range[1],
              greatest(load(range[1]), choose(touches, greatest(left[1], right[1]), splat(0))));
        strips->any |= (uint64_t)(bits_of(touches) != 0) << strip;
        strips->seams |= (uint64_t)((bits_of(touches) & edges->seams) != 0) << strip;
    }
}

// Puts the two steps of an edge in a column at each of eight places in the queue.
LANES_INLINE void queue_columns(const hd_depth_buffer *buffer, const thick_edges *edges,
                                int_lanes edge, lanes column, hd_step_queue *queue,
                                uint32_t first) {
    const lanes line[2][2] = {{pick(edges->line[0][0], edge), pick(edges->line[0][1], edge)},
                              {pick(edges->line[1][0], edge), pick(edges->line[1][1], edge)}};
    const lanes limit[2] = {pick(edges->limit[0], edge), pick(edges->limit[1], edge)};
    lanes rows[2];
    rows_in_column(line, limit, column, rows);
    lanes strip = to_float(shift_right(round_down(column), STRIP_BITS));
    int_lanes cell =
        round_down(mul_add(strip, splat((float)(buffer->strip_size - HD_STRIP_COLUMNS)), column));
    for (int i = 0; i < 2; i++) {
        store_int(queue->cells[i] + first,
                  add_int(cell, shift_left(round_down(rows[i]), STRIP_BITS)));
    }
    mask crosses = both(below(pick(edges->crossed[0], edge), column),
                        at_most(column, pick(edges->crossed[1], edge)));
    lanes steps = choose(crosses, pick(edges->steps[1], edge), pick(edges->steps[0], edge));
    store_int(queue->steps + first, sub_int(as_int(steps), splat_int(STEP_BIAS << 16)));
}

// Queues the steps of the edges after the first `count`, and returns the new count. Most edges are
// short, so their columns are laid end to end, and each lane takes one.
LANES_INLINE uint32_t queue_steps(const hd_drawing *drawing, const thick_edges *edges,
                                  uint32_t count) {
    // What lies over the buffer changes none of it.
    mask reaches = below(load(edges->limit[0]), splat((float)drawing->buffer.rows));
    lanes length = greatest(sub(load(edges->end), load(edges->first)), splat(0));
    float lengths[LANES], starts[LANES], shifts[LANES], total = 0;
    store(lengths, choose(reaches, length, splat(0)));
    for (int i = 0; i < LANES; i++) {
        starts[i] = total;
        shifts[i] = edges->first[i] - total;
        total += lengths[i];
    }
    hd_step_queue *queue = &drawing->work->queue;
    const uint32_t end = count + (uint32_t)total;
    for (lanes place = lane_numbers(); count < end; count += LANES) {
        lanes last_begun = splat(0);
        for (int i = 1; i < LANES; i++)
            last_begun = choose(at_most(splat(starts[i]), place), splat((float)i), last_begun);
        const int_lanes edge = round_down(last_begun);
        queue_columns(&drawing->buffer, edges, edge, add(place, pick(shifts, edge)), queue, count);
        place = add(place, splat(LANES));
    }
    return end;
}

// One loop for all the edges, which a processor predicts far better than a short one for each.
static inline void take_steps(hd_surface_work *work, uint32_t count) {
    const hd_step_queue *queue = &work->queue;
    uint16_t *steps = (uint16_t *)work->steps;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t pair = queue->steps[i];
        for (int k = 0; k < 2; k++) {
            uint16_t *cell = &steps[queue->cells[k][i]];
            *cell = (uint16_t)(*cell + (pair >> 16 * k));
        }
    }
}

// Adds the contour to `steps` and `step_rows`.
static touched_strips draw_contour(const hd_drawing *drawing, float turn) {
    hd_surface_work *work = drawing->work;
    hd_contour *contour = &work->contour;
    copy_ends(&work->vertices, contour, work->ends);
    touched_strips strips = {0, 0};
    uint32_t queued = 0;
    for (uint32_t first = 0; first < contour->count; first += LANES) {
        thick_edges edges;
        if (!thicken_edges(drawing, first, turn, &edges)) continue;
        touch_strips(work, &edges, &strips);
        queued = queue_steps(drawing, &edges, queued);
        if (queued < HD_MAX_STEPS) continue;
        take_steps(work, queued);
        queued = 0;
    }
    take_steps(work, queued);
    return strips;
}

#endif
