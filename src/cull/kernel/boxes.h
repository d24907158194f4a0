// The test at the heart of a frame: eight boxes against the frustum, the horizon and the beams.
//
// It comes in two halves, begin_box_test() and showing_lanes() in occlusion.h, which the walk runs
// as two loops over a batch. In one loop the chain from a box to its verdict is too long for a
// processor to overlap.
#ifndef HD_CULL_KERNEL_BOXES_H
#define HD_CULL_KERNEL_BOXES_H

#include "cull/kernel/horizon/horizon.h"
#include "cull/kernel/projection.h"

// What the first half of the test hands to the second.
typedef struct box_test {
    screen_rects rects;
    int_lanes layers;
    uint32_t in_view; // a bit for each lane that the frustum and the sector leave
} box_test;

LANES_INLINE box_lanes load_boxes(const walk *w, const hd_placement *placement,
                                  const hd_boxes *boxes) {
    const uint16_t *corners = (const uint16_t *)boxes->corner;
    box_lanes box;
    for (int axis = 0; axis < 3; axis++) {
        lanes step = splat(placement->step[axis]);
        box.low[axis] =
            mul_add(load_u16(corners + w->rows[0][axis]), step, splat(placement->low[axis]));
        box.high[axis] =
            mul_add(load_u16(corners + w->rows[1][axis]), step, splat(placement->high[axis]));
    }
    return box;
}

// Boxes from the eye, by corner, world axis and lane, each rounded to the nearest float. They grow
// by the same margin that a placement has.
LANES_INLINE box_lanes load_float_boxes(const walk *w, float corners[2][3][LANES]) {
    const hd_frustum *frustum = &w->frame->frustum;
    box_lanes box;
    lanes reach = splat(1);
    for (int i = 0; i < 3; i++) {
        lanes low = load(corners[0][w->sector.axis[i]]), high = load(corners[1][w->sector.axis[i]]);
        bool flipped = i == DEPTH && w->sector.sign < 0;
        box.low[i] = flipped ? negate(high) : low;
        box.high[i] = flipped ? negate(low) : high;
        reach = add(reach, greatest(negate(low), high));
    }
    if (frustum->orthographic) reach = mul_add(reach, splat(4), splat((float)frustum->near_reach));
    lanes margin = mul(reach, splat(BOX_MARGIN));
    for (int i = 0; i < 3; i++) {
        box.low[i] = sub(box.low[i], margin);
        box.high[i] = add(box.high[i], margin);
    }
    return box;
}

// The least value of a plane over each box.
LANES_INLINE lanes least_clearance(const float plane[4], const box_lanes *box) {
    lanes sum = splat(plane[3]);
    for (int axis = 0; axis < 3; axis++) {
        sum = add(sum, least(mul(box->low[axis], splat(plane[axis])),
                             mul(box->high[axis], splat(plane[axis]))));
    }
    return sum;
}

// The layer of each depth, or `layer` if that is later.
LANES_INLINE int_lanes layers_from(const hd_sector *sector, uint32_t layer, lanes depth) {
    lanes start = as_float(splat_int((sector->layer_base + layer) << sector->layer_shift));
    lanes scaled = mul_add(depth, splat(sector->layer_scale), splat(sector->layer_bias));
    int_lanes bits = as_int(clamp(scaled, start, splat(sector->layer_limit)));
    return sub_int(shift_right(bits, sector->layer_shift), splat_int(sector->layer_base));
}

// Occluders that have shrunk by the eye's radius hide all within that distance of what they seem to
// hide: see reuse/region.h. So a box's top and bottom may each come in by it, as long as they stay
// in view.
LANES_INLINE void draw_in_by_radius(const walk *w, const box_lanes *box,
                                    const screen_bounds *screen, screen_rects *rects) {
    const float lowest = w->sector.lowest_slope;
    // Less than the radius by more than these sums round.
    lanes by = splat(0.99F * w->tuning->eye_radius);
    lanes high = sub(box->high[RISE], by), low = add(box->low[RISE], by);
    lanes top = greatest(mul(high, screen->scale[0]), mul(high, screen->scale[1]));
    lanes bottom = least(mul(low, screen->scale[0]), mul(low, screen->scale[1]));
    rects->top = least(rects->top, greatest(top, splat(lowest + 1e-5F * (1 + fabsf(lowest)))));
    rects->bottom = least(greatest(rects->bottom, bottom), rects->top);
}

// `planes` has a bit for each plane of the frustum that the boxes may cross.
LANES_INLINE void begin_box_test(const walk *w, const box_lanes *box, const screen_bounds *screen,
                                 uint32_t planes, uint32_t present, box_test *test) {
    const hd_sector *sector = &w->sector;
    lanes left = columns_of(w, screen->left), right = columns_of(w, screen->right);
    // Take in a little more than the sector, where a brush may close a seam on its very edge.
    lanes beyond = greatest(negate(right), sub(left, splat(w->last_column + 1)));
    mask inside =
        at_most(beyond, mul(screen->scale[0], splat(w->seam_reach * sector->column_scale)));
    inside = both(inside, at_most(screen->nearest, add(box->high[DEPTH], splat(w->seam_reach))));
    // The planes face outward, so a box is outside where even its least clearance is positive.
    for (; planes; planes &= planes - 1) {
        inside =
            both(inside, at_most(least_clearance(w->planes[hd_lowest_bit(planes)], box), splat(0)));
    }
    test->in_view = present & bits_of(inside);
    test->rects.runs = horizon_runs(w->horizon, left, right);
    test->rects.bottom = greatest(screen->bottom, splat(sector->lowest_slope));
    test->rects.top = least(screen->top, splat(sector->highest_slope));
    if (w->tuning->eye_radius > 0) draw_in_by_radius(w, box, screen, &test->rects);
    test->layers = layers_from(sector, w->layer, screen->nearest);
}

// No less than the distance from the eye to any point of each box.
LANES_INLINE lanes reach_of(const box_lanes *box) {
    lanes reach = splat(0);
    for (int axis = 0; axis < 3; axis++)
        reach = add(reach, greatest(negate(box->low[axis]), box->high[axis]));
    return reach;
}

// Those of `wanted` that one of some exact beams hides. The boxes span the columns from `first` to
// `end`, and rise to the slope `top`.
LANES_INLINE uint32_t inside_beams(const hd_exact_beam *beams, uint32_t count, const box_lanes *box,
                                   int_lanes first, int_lanes end, lanes top, uint32_t wanted) {
    uint32_t hidden = 0;
    for (const hd_exact_beam *beam = beams; beam < beams + count; beam++) {
        mask within = both(at_most(splat(beam->first_column), to_float(first)),
                           at_most(to_float(end), splat(beam->end_column)));
        uint32_t inside = wanted & ~hidden & bits_of(both(within, at_most(top, splat(beam->top))));
        for (uint32_t k = 0; inside && k < beam->plane_count; k++) {
            inside &= bits_of(below(splat(0), least_clearance(beam->planes[k], box)));
        }
        hidden |= inside;
    }
    return hidden;
}

LANES_INLINE uint32_t hidden_by_beams(const walk *w, const box_lanes *box, const box_test *test,
                                      uint32_t wanted) {
    return inside_beams(w->brushes->exact_beams, w->casting.exact_beam_count, box,
                        test->rects.runs.first, test->rects.runs.end, test->rects.top, wanted);
}

// The boxes that rise over the ground, or lie in a gap. `ground` tells about how high that
// stands before each.
LANES_INLINE uint32_t lanes_over_ground(const walk *w, const box_test *test, lanes *ground) {
    return horizon_past_ground(w->horizon, &test->rects, test->in_view, ground);
}

#endif
