// The test at the heart of a frame: eight boxes against the frustum, the horizon and the beams.
//
// It comes in two halves, look_at_boxes() and showing_lanes(), which the walk runs as two loops
// over a batch. In one loop the chain from a box to its verdict is too long for a processor to
// overlap.
#ifndef HD_CULL_KERNEL_BOXES_H
#define HD_CULL_KERNEL_BOXES_H

#include "cull/kernel/floor.h"

// Eight boxes as they look on the sector's face.
typedef struct box_looks {
    lanes nearest;     // the depth of the nearest point that is in the sector
    lanes scale[2];    // perspective: the inverses of that and of the farthest depth
    lanes left, right; // bearings
    lanes bottom, top; // slopes
} box_looks;

// What the first half of the test hands to the second.
typedef struct sighting {
    column_runs query;
    lanes bottom, top;
    int_lanes layers;
    uint32_t in_view; // a bit for each lane that the frustum and the sector leave
} sighting;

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

LANES_INLINE box_looks project_in_perspective(const hd_sector *sector, const box_lanes *box) {
    // A box that reaches round the eye enters the sector no nearer than its side edges allow.
    lanes aside = greatest(box->low[ACROSS], negate(box->high[ACROSS]));
    box_looks looks;
    looks.nearest = greatest(greatest(box->low[DEPTH], splat(1e-9F)),
                             mul(aside, splat(sector->inverse_widest)));
    lanes to_near = looks.scale[0] = divide(splat(1), looks.nearest);
    lanes to_far = looks.scale[1] = divide(splat(1), greatest(box->high[DEPTH], splat(1e-9F)));
    looks.left = least(mul(box->low[ACROSS], to_near), mul(box->low[ACROSS], to_far));
    looks.right = greatest(mul(box->high[ACROSS], to_near), mul(box->high[ACROSS], to_far));
    looks.bottom = least(mul(box->low[RISE], to_near), mul(box->low[RISE], to_far));
    looks.top = greatest(mul(box->high[RISE], to_near), mul(box->high[RISE], to_far));
    return looks;
}

LANES_INLINE box_looks project_orthographically(const hd_sector *sector, const box_lanes *box) {
    lanes low[2], high[2];
    for (int i = 0; i < 2; i++) {
        lanes lean = splat(sector->lean[i]);
        lanes at_near = mul(box->low[DEPTH], lean), at_far = mul(box->high[DEPTH], lean);
        low[i] = sub(box->low[ACROSS + i], greatest(at_near, at_far));
        high[i] = sub(box->high[ACROSS + i], least(at_near, at_far));
    }
    return (box_looks){box->low[DEPTH], {splat(1), splat(1)}, low[0], high[0], low[1], high[1]};
}

LANES_INLINE box_looks project_on(const hd_sector *sector, const box_lanes *box) {
    return sector->orthographic ? project_orthographically(sector, box)
                                : project_in_perspective(sector, box);
}

LANES_INLINE box_looks project(const walk *w, const box_lanes *box) {
    return project_on(&w->sector, box);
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
    int_lanes bits = as_int(clamp(scaled, start, splat(sector->layer_ceiling)));
    return sub_int(shift_right(bits, sector->layer_shift), splat_int(sector->layer_base));
}

// `planes` has a bit for each plane of the frustum that the boxes may cross.
LANES_INLINE void look_at_boxes(const walk *w, const box_lanes *box, const box_looks *looks,
                                uint32_t planes, uint32_t present, sighting *seen) {
    const hd_sector *sector = &w->sector;
    lanes left = mul(sub(looks->left, splat(sector->left)), splat(sector->column_scale));
    lanes right = mul(sub(looks->right, splat(sector->left)), splat(sector->column_scale));
    // Take in a little more than the sector, where a brush may close a seam on its very edge.
    lanes beyond = greatest(negate(right), sub(left, splat(w->last_column + 1)));
    mask inside = at_most(beyond, mul(looks->scale[0], splat(w->seam_reach)));
    inside = both(
        inside, at_most(looks->nearest, add(box->high[DEPTH], splat(2 * w->tuning->weld_metres))));
    // The planes face outward, so a box is outside where even its least clearance is positive.
    for (; planes; planes &= planes - 1) {
        inside =
            both(inside, at_most(least_clearance(w->planes[hd_lowest_bit(planes)], box), splat(0)));
    }
    seen->in_view = present & bits_of(inside);
    seen->query = runs_between(w, left, right);
    seen->bottom = greatest(looks->bottom, splat(sector->lowest_slope));
    seen->top = least(looks->top, splat(sector->highest_slope));
    seen->layers = layers_from(sector, w->layer, looks->nearest);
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

LANES_INLINE uint32_t hidden_by_beams(const walk *w, const box_lanes *box, const sighting *seen,
                                      uint32_t wanted) {
    return inside_beams(w->brushes->exact_beams, w->casting.exact_beam_count, box,
                        seen->query.first, seen->query.end, seen->top, wanted);
}

// The boxes that rise over the ground, or reach under its floor. `ground` tells about how high that
// stands before each.
LANES_INLINE uint32_t lanes_over_ground(const walk *w, const sighting *seen, lanes *ground) {
    lanes parts[2];
    look_up_ground(w->horizon, &seen->query, seen->in_view, seen->top, parts);
    *ground = greatest(parts[0], parts[1]);
    mask showing = below(least(parts[0], parts[1]), seen->top);
    if (w->horizon->floored &&
        seen->in_view & bits_of(below(seen->bottom, splat(w->horizon->highest_floor)))) {
        lanes floor = look_up_floor(w->horizon, &seen->query, seen->in_view);
        showing = either(showing, below(seen->bottom, floor));
        *ground = choose(below(seen->top, floor), splat(w->sector.lowest_slope), *ground);
    }
    return seen->in_view & bits_of(showing);
}

// Whether anything but the ground may hide a box. On open terrain, nothing does.
LANES_INLINE bool has_more_than_ground(const walk *w) {
    return w->horizon->floating || w->casting.exact_beam_count;
}

// Those of `showing` that floating spans do not hide.
static uint32_t lanes_past_spans(const walk *w, const sighting *seen, uint32_t showing) {
    const hd_horizon *horizon = w->horizon;
    // A box needs a closer look only if some span starts under it, and its first column has
    // something over it.
    lanes lintel = extreme_at_ends((const float *)horizon->lintel, MINIMA, &seen->query);
    uint32_t under_spans =
        showing & (bits_of(at_most(lintel, seen->bottom)) | seen->query.long_runs);
    if (!under_spans) return showing;
    lanes highest = greatest(gather(horizon->ceiling, seen->query.first),
                             gather(horizon->ground[0], seen->query.first));
    under_spans &= bits_of(at_most(seen->top, highest));

    uint32_t first[LANES], end[LANES];
    float bottom[LANES], top[LANES];
    store_int(first, seen->query.first);
    store_int(end, seen->query.end);
    store(bottom, seen->bottom);
    store(top, seen->top);
    for (; under_spans; under_spans &= under_spans - 1) {
        uint32_t lane = hd_lowest_bit(under_spans);
        bool hidden = spans_hide(horizon, first[lane], end[lane] - 1, bottom[lane], top[lane]);
        showing &= ~((uint32_t)hidden << lane);
    }
    return showing;
}

// Those of `showing` that neither floating spans nor exact beams hide.
static uint32_t lanes_past_brushes(const walk *w, const box_lanes *box, const sighting *seen,
                                   uint32_t showing) {
    if (w->horizon->floating) showing = lanes_past_spans(w, seen, showing);
    return showing & ~hidden_by_beams(w, box, seen, showing);
}

LANES_INLINE uint32_t showing_lanes(const walk *w, const hd_placement *placement,
                                    const hd_boxes *boxes, const sighting *seen, lanes *ground) {
    uint32_t showing = lanes_over_ground(w, seen, ground);
    if (!has_more_than_ground(w) || !showing) return showing;
    if (w->horizon->floating) {
        // Spans stand in for the ground, unless they pass over the box.
        mask reached = below(gather(w->horizon->lintel[0], seen->query.first), seen->top);
        *ground = choose(reached, greatest(*ground, gather(w->horizon->ceiling, seen->query.first)),
                         *ground);
    }
    box_lanes box = load_boxes(w, placement, boxes);
    return lanes_past_brushes(w, &box, seen, showing);
}

#endif
