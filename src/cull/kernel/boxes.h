// The test at the heart of a frame: eight boxes against the frustum, the horizon and the beams.
#ifndef HD_CULL_KERNEL_BOXES_H
#define HD_CULL_KERNEL_BOXES_H

#include "cull/kernel/spans.h"

// Eight boxes as they look on the sector's face.
typedef struct box_looks {
    lanes nearest;     // the depth of the nearest point that is in the sector
    lanes scale[2];    // perspective: the inverses of that and of the farthest depth
    lanes left, right; // bearings
    lanes bottom, top; // slopes
    lanes ground;      // about how high the horizon stands before them
} box_looks;

typedef struct verdict {
    uint32_t in_view; // a bit for each lane that the frustum and the sector leave
    uint32_t showing; // and for those of them that nothing hides
} verdict;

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

LANES_INLINE box_looks look_in_perspective(const walk *w, const box_lanes *box) {
    // A box that reaches round the eye enters the sector no nearer than its side edges allow.
    lanes aside = greatest(box->low[ACROSS], negate(box->high[ACROSS]));
    box_looks looks;
    looks.nearest =
        greatest(greatest(box->low[DEPTH], mul(aside, splat(w->inverse_widest))), splat(1e-9F));
    lanes near = looks.scale[0] = divide(splat(1), looks.nearest);
    lanes far = looks.scale[1] = divide(splat(1), greatest(box->high[DEPTH], looks.nearest));
    looks.left = least(mul(box->low[ACROSS], near), mul(box->low[ACROSS], far));
    looks.right = greatest(mul(box->high[ACROSS], near), mul(box->high[ACROSS], far));
    looks.bottom = least(mul(box->low[RISE], near), mul(box->low[RISE], far));
    looks.top = greatest(mul(box->high[RISE], near), mul(box->high[RISE], far));
    return looks;
}

LANES_INLINE box_looks look_orthographically(const walk *w, const box_lanes *box) {
    lanes low[2], high[2];
    for (int i = 0; i < 2; i++) {
        lanes near = mul(box->low[DEPTH], splat(w->sector.lean[i])),
              far = mul(box->high[DEPTH], splat(w->sector.lean[i]));
        low[i] = sub(box->low[ACROSS + i], greatest(near, far));
        high[i] = sub(box->high[ACROSS + i], least(near, far));
    }
    return (box_looks){box->low[DEPTH], {splat(1), splat(1)}, low[0], high[0], low[1], high[1],
                       splat(0)};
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

// `w->planes` face outward, so a box is outside where even its least clearance is positive.
LANES_INLINE mask inside_planes(const walk *w, const box_lanes *box, uint32_t planes, mask inside) {
    for (; planes; planes &= planes - 1) {
        inside =
            both(inside, at_most(least_clearance(w->planes[hd_lowest_bit(planes)], box), splat(0)));
    }
    return inside;
}

LANES_INLINE uint32_t hidden_by_beams(const walk *w, const box_lanes *box, uint32_t candidates) {
    lanes reach = splat(0);
    for (int axis = 0; axis < 3; axis++)
        reach = add(reach, greatest(negate(box->low[axis]), box->high[axis]));
    uint32_t hidden = 0;
    for (uint32_t i = 0; i < w->beam_count; i++) {
        const sector_beam *beam = &w->beams[i];
        lanes needed = mul(reach, splat(beam->tilt));
        uint32_t inside = candidates & ~hidden;
        for (uint32_t k = 0; inside && k < beam->plane_count; k++) {
            inside &= bits_of(below(needed, least_clearance(beam->planes[k], box)));
        }
        hidden |= inside;
    }
    return hidden;
}

LANES_INLINE uint32_t hidden_by_spans(const hd_horizon *horizon, int_lanes first, int_lanes last,
                                      lanes bottom, lanes top, uint32_t candidates) {
    candidates &= bits_of(at_most(top, gather(horizon->ceiling, first)));
    if (!candidates) return 0;
    uint32_t firsts[LANES], lasts[LANES], hidden = 0;
    float bottoms[LANES], tops[LANES];
    store_int(firsts, first);
    store_int(lasts, last);
    store(bottoms, bottom);
    store(tops, top);
    for (; candidates; candidates &= candidates - 1) {
        uint32_t lane = hd_lowest_bit(candidates);
        hidden |=
            (uint32_t)spans_hide(horizon, firsts[lane], lasts[lane], bottoms[lane], tops[lane])
            << lane;
    }
    return hidden;
}

// Projects eight boxes, and finds their columns and which of them are in view.
LANES_INLINE uint32_t look_at_boxes(const walk *w, const box_lanes *box, uint32_t planes,
                                    box_looks *looks) {
    const hd_sector *sector = &w->sector;
    *looks = sector->orthographic ? look_orthographically(w, box) : look_in_perspective(w, box);
    looks->left = mul(sub(looks->left, splat(sector->left)), splat(sector->column_scale));
    looks->right = mul(sub(looks->right, splat(sector->left)), splat(sector->column_scale));
    mask inside =
        both(at_most(splat(0), looks->right), at_most(looks->left, splat((float)sector->columns)));
    inside = both(inside, at_most(looks->nearest, box->high[DEPTH]));
    return bits_of(inside_planes(w, box, planes, inside));
}

LANES_INLINE verdict test_boxes(const walk *w, const box_lanes *box, uint32_t planes,
                                uint32_t present, box_looks *looks) {
    verdict result = {.in_view = present & look_at_boxes(w, box, planes, looks)};

    // Round outward: a box is in every column that it touches.
    lanes last_column = splat((float)w->sector.columns - 1),
          left = clamp(looks->left, splat(0), last_column);
    int_lanes first = round_down(left), last = round_down(clamp(looks->right, left, last_column));
    lanes top = least(looks->top, splat(w->sector.highest_slope)), parts[2];
    look_up_ground(w->horizon, first, last, parts);
    looks->ground = greatest(parts[0], parts[1]);
    result.showing = result.in_view & bits_of(below(least(parts[0], parts[1]), top));

    if (w->horizon->floating)
        result.showing &=
            ~hidden_by_spans(w->horizon, first, last, looks->bottom, top, result.showing);
    if (w->beam_count) result.showing &= ~hidden_by_beams(w, box, result.showing);
    return result;
}

// The layer of each depth, or this layer if that is later.
LANES_INLINE int_lanes layers_of(const walk *w, lanes depth) {
    const hd_sector *sector = &w->sector;
    lanes start = as_float(splat_int((sector->layer_base + w->layer) << sector->layer_shift));
    lanes scaled = mul_add(depth, splat(sector->layer_scale), splat(sector->layer_bias));
    int_lanes bits = as_int(clamp(scaled, start, splat(sector->layer_ceiling)));
    return sub_int(shift_right(bits, sector->layer_shift), splat_int(sector->layer_base));
}

#endif
