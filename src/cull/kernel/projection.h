// Projecting eight boxes onto a sector's face.
#ifndef HD_CULL_KERNEL_PROJECTION_H
#define HD_CULL_KERNEL_PROJECTION_H

#include "cull/kernel/walk.h"

// Eight boxes as they look on the sector's face.
typedef struct screen_bounds {
    lanes nearest;     // the depth of the nearest point that is in the sector
    lanes scale[2];    // perspective: the inverses of that and of the farthest depth
    lanes left, right; // bearings
    lanes bottom, top; // slopes
} screen_bounds;

LANES_INLINE screen_bounds project_in_perspective(const hd_sector *sector, const box_lanes *box) {
    // A box that reaches round the eye enters the sector no nearer than its side edges allow.
    lanes aside = greatest(box->low[ACROSS], negate(box->high[ACROSS]));
    screen_bounds screen;
    screen.nearest = greatest(greatest(box->low[DEPTH], splat(1e-9F)),
                              mul(aside, splat(sector->inverse_widest)));
    lanes to_near = screen.scale[0] = divide(splat(1), screen.nearest);
    lanes to_far = screen.scale[1] = divide(splat(1), greatest(box->high[DEPTH], splat(1e-9F)));
    screen.left = least(mul(box->low[ACROSS], to_near), mul(box->low[ACROSS], to_far));
    screen.right = greatest(mul(box->high[ACROSS], to_near), mul(box->high[ACROSS], to_far));
    screen.bottom = least(mul(box->low[RISE], to_near), mul(box->low[RISE], to_far));
    screen.top = greatest(mul(box->high[RISE], to_near), mul(box->high[RISE], to_far));
    return screen;
}

LANES_INLINE screen_bounds project_orthographically(const hd_sector *sector, const box_lanes *box) {
    lanes low[2], high[2];
    for (int i = 0; i < 2; i++) {
        lanes lean = splat(sector->lean[i]);
        lanes at_near = mul(box->low[DEPTH], lean), at_far = mul(box->high[DEPTH], lean);
        low[i] = sub(box->low[ACROSS + i], greatest(at_near, at_far));
        high[i] = sub(box->high[ACROSS + i], least(at_near, at_far));
    }
    return (screen_bounds){box->low[DEPTH], {splat(1), splat(1)}, low[0], high[0], low[1], high[1]};
}

LANES_INLINE screen_bounds project_on(const hd_sector *sector, const box_lanes *box) {
    return sector->orthographic ? project_orthographically(sector, box)
                                : project_in_perspective(sector, box);
}

LANES_INLINE screen_bounds project(const walk *w, const box_lanes *box) {
    return project_on(&w->sector, box);
}

LANES_INLINE lanes columns_of(const walk *w, lanes bearing) {
    return mul(sub(bearing, splat(w->sector.left)), splat(w->sector.column_scale));
}

#endif
