// The nodes and clusters that wait to be drawn, in no order. They are searched sixteen at a time.
#ifndef HD_CULL_KERNEL_SURFACES_WAITING_H
#define HD_CULL_KERNEL_SURFACES_WAITING_H

#include "cull/kernel/walk.h"
#include "cull/lanes/shorts.h"

static inline void put_waiting(hd_waiting *waiting, uint32_t place, hd_waiting_child child,
                               hd_cell_rect rect) {
    waiting->children[place] = child;
    for (int i = 0; i < 2; i++) {
        waiting->columns[i][place] = (int16_t)rect.columns[i];
        waiting->rows[i][place] = (int16_t)rect.rows[i];
    }
    waiting->nearness[place] = rect.nearness;
}

static inline hd_cell_rect waiting_rect(const hd_waiting *waiting, uint32_t place) {
    return (hd_cell_rect){
        {(uint16_t)waiting->columns[0][place], (uint16_t)waiting->columns[1][place]},
        {(uint16_t)waiting->rows[0][place], (uint16_t)waiting->rows[1][place]},
        waiting->nearness[place]};
}

// A search reads on past the last, and must find nothing there.
LANES_INLINE void end_waiting(hd_drawing *drawing) {
    store_shorts(drawing->work->waiting.nearness + drawing->waiting_count, splat_shorts(0));
}

// The last one takes its place.
static inline hd_waiting_child take_waiting(hd_drawing *drawing, uint32_t place) {
    hd_waiting *waiting = &drawing->work->waiting;
    hd_waiting_child taken = waiting->children[place];
    uint32_t last = --drawing->waiting_count;
    put_waiting(waiting, place, waiting->children[last], waiting_rect(waiting, last));
    end_waiting(drawing);
    return taken;
}

// The first from `place` on that overlaps a rectangle and starts nearer than it. If there is none,
// the result is not below their count.
LANES_INLINE uint32_t find_waiting(const hd_drawing *drawing, uint32_t place, hd_cell_rect rect) {
    const hd_waiting *waiting = &drawing->work->waiting;
    const shorts left = splat_shorts((int16_t)rect.columns[0]),
                 right = splat_shorts((int16_t)rect.columns[1]),
                 bottom = splat_shorts((int16_t)rect.rows[0]),
                 top = splat_shorts((int16_t)rect.rows[1]);
    for (; place < drawing->waiting_count; place += SHORTS) {
        shorts found =
            above_shorts(load_shorts(waiting->nearness + place), splat_shorts(rect.nearness));
        found = unless(above_shorts(left, load_shorts(waiting->columns[1] + place)), found);
        found = unless(above_shorts(load_shorts(waiting->columns[0] + place), right), found);
        found = unless(above_shorts(bottom, load_shorts(waiting->rows[1] + place)), found);
        found = unless(above_shorts(load_shorts(waiting->rows[0] + place), top), found);
        if (any_of_shorts(found)) return place + first_of_shorts(found);
    }
    return place;
}

#endif
