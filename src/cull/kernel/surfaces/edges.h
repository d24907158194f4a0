// Drawing a contour, as a lower bound on its winding number all over each cell.
//
// The winding at a point is the sum, over the edges that pass under it, of their weights: positive
// for those that run rightward. In one column, an edge touches a run of rows, and adds at least:
//
//                            under the run    in it               over it
//     if it crosses          0                min(weight, 0)      weight
//     if it starts here      0                -|weight|           0
//     ...and runs downward   0                0                   0
//
// An edge crosses a column if just one of its ends is surely to the left of all of it. That is
// decided once for each vertex, so that the edges of a closed contour always cancel. A vertex that
// is in doubt counts as on the right. If in truth it is on the left, imagine both its edges carried
// on rightward from it: that changes no winding, and stays within the rows that they touch.
//
// A downward edge has the covered side on its right, so going right across it never loses.
//
// So each edge puts two steps in each column, and one running sum up the columns finds the bound.
#ifndef HD_CULL_KERNEL_SURFACES_EDGES_H
#define HD_CULL_KERNEL_SURFACES_EDGES_H

#include "cull/kernel/walk.h"

enum {
    SEAM_STEP = 256, // a winding's upper byte counts the seams that touch its cell
    STEP_BIAS = 1024 // keeps a step positive
};

// A cell's place is rounded by 2^-24 of up to 1,024 columns in each of a few sums.
static const float least_margin_cells = 0x1p-9F;

// Eight edges, each thickened into the hull of a box round each end. An edge's margin shrinks with
// its inverse depth, which is linear along it, so that hull holds all that the true edge can touch.
typedef struct thick_edges {
    // The rows from `line[0][0] + line[0][1] * column` to the same of `line[1]`, within `limit`.
    float line[2][2][LANES], limit[2][LANES];
    float crossed[2][LANES];        // the columns above the first, and up to the second
    float first[LANES], end[LANES]; // the columns that it touches
    // If it starts here, and if it crosses: the bits of a word of hd_step_queue's `steps`. Its
    // upper half has the bias, so that it is no NaN.
    float steps[2][LANES];
    uint32_t seams; // a bit for each seam that reaches the rows of the buffer
} thick_edges;

typedef struct edge_end {
    lanes place[2], margin[2];
} edge_end;

LANES_INLINE edge_end load_ends(const hd_drawing *drawing, int side, uint32_t first) {
    lanes margin = load(drawing->work->ends[side][2] + first);
    edge_end end;
    for (int i = 0; i < 2; i++) {
        end.place[i] = load(drawing->work->ends[side][i] + first);
        end.margin[i] = mul_add(margin, splat(drawing->lens.spread[i]), splat(least_margin_cells));
    }
    return end;
}

LANES_INLINE edge_end choose_end(mask test, edge_end yes, edge_end no) {
    for (int i = 0; i < 2; i++) {
        no.place[i] = choose(test, yes.place[i], no.place[i]);
        no.margin[i] = choose(test, yes.margin[i], no.margin[i]);
    }
    return no;
}

// More than the rounding of a line between two values, anywhere in the buffer.
LANES_INLINE lanes rounding_between(lanes a, lanes b) {
    return mul(add(greatest(magnitude(a), magnitude(b)), splat(1024)), splat(0x1p-20F));
}

LANES_INLINE void find_rows(const hd_depth_buffer *buffer, edge_end a, edge_end b,
                            thick_edges *edges) {
    // The part of the way along an edge at which it first touches column c, and at which it last
    // does, is `start + rate * c`. If it is too nearly upright to tell, those are 0 and 1.
    lanes rate[2], start[2], slack = rounding_between(a.place[0], b.place[0]);
    for (int last = 0; last < 2; last++) {
        lanes sign = splat(last ? -1 : 1);
        lanes from = mul_add(a.margin[0], sign, a.place[0]),
              run = sub(mul_add(b.margin[0], sign, b.place[0]), from);
        mask leans = below(slack, run);
        rate[last] = choose(leans, divide(splat(1), greatest(run, slack)), splat(0));
        lanes side = last ? add(splat(1), slack) : negate(slack);
        start[last] = choose(leans, mul(sub(side, from), rate[last]), splat((float)last));
    }
    slack = rounding_between(a.place[1], b.place[1]);
    for (int top = 0; top < 2; top++) {
        // Round outward: the run ends after the last row that is touched.
        lanes sign = splat(top ? 1 : -1), beyond = mul_add(slack, sign, splat((float)top));
        lanes from = add(mul_add(a.margin[1], sign, a.place[1]), beyond);
        lanes to = add(mul_add(b.margin[1], sign, b.place[1]), beyond), rise = sub(to, from);
        mask at_last = top ? below(from, to) : below(to, from);
        store(edges->line[top][0], mul_add(rise, choose(at_last, start[1], start[0]), from));
        store(edges->line[top][1], mul(rise, choose(at_last, rate[1], rate[0])));
        store(edges->limit[top],
              clamp(choose(at_last, to, from), splat(0), splat((float)buffer->rows)));
    }
}

// `weight` is for the way from `a` to `b`.
LANES_INLINE void find_steps(edge_end a, edge_end b, lanes weight, lanes seam, thick_edges *edges) {
    // The second copy of a seam is drawn as the negative of the first, whose weight was opposite.
    lanes sign = choose(below(seam, splat(0)), splat(-1), splat(1));
    weight = mul(weight, sign);
    lanes touch = mul(magnitude(seam), splat(SEAM_STEP));
    lanes size = magnitude(weight);
    lanes doubt = add(add(a.margin[1], b.margin[1]), rounding_between(a.place[1], b.place[1]));
    size =
        choose(below(mul(size, doubt), mul(weight, sub(a.place[1], b.place[1]))), splat(0), size);
    const lanes heights[2][2] = {{negate(size), size},
                                 {least(weight, splat(0)), greatest(weight, splat(0))}};
    for (int crosses = 0; crosses < 2; crosses++) {
        int_lanes steps[2];
        for (int i = 0; i < 2; i++) {
            lanes height = mul_add(heights[crosses][i], sign, i ? negate(touch) : touch);
            steps[i] = round_down(add(height, splat(STEP_BIAS)));
        }
        int_lanes lower = shift_right(shift_left(sub_int(steps[0], splat_int(STEP_BIAS)), 16), 16);
        store(edges->steps[crosses], as_float(add_int(lower, shift_left(steps[1], 16))));
    }
}

// False if none of the eight edges from `first` on touches any column.
LANES_INLINE bool thicken_edges(const hd_drawing *drawing, uint32_t first, float turn,
                                thick_edges *edges) {
    const hd_contour *contour = &drawing->work->contour;
    edge_end from = load_ends(drawing, 0, first), to = load_ends(drawing, 1, first);
    mask leftward = below(add(to.place[0], to.margin[0]), add(from.place[0], from.margin[0]));
    edge_end a = choose_end(leftward, to, from), b = choose_end(leftward, from, to);
    lanes columns = splat((float)(drawing->buffer.strips * HD_STRIP_COLUMNS));
    lanes left = least(sub(a.place[0], a.margin[0]), sub(b.place[0], b.margin[0]));
    lanes right = add(b.place[0], b.margin[0]);
    mask inside = both(both(at_most(splat(0), right), below(left, columns)),
                       below(lane_numbers(), splat((float)(contour->count - first))));
    if (!bits_of(inside)) return false;

    store(edges->crossed[0], add(a.place[0], a.margin[0]));
    store(edges->crossed[1], right);
    left = to_float(round_down(clamp(left, splat(0), columns)));
    right = to_float(round_down(clamp(add(right, splat(1)), splat(0), columns)));
    store(edges->first, choose(inside, left, columns));
    store(edges->end, choose(inside, right, splat(0)));
    find_rows(&drawing->buffer, a, b, edges);
    edges->seams = bits_of(both(below(splat(0), magnitude(load(contour->seam + first))),
                                below(to_float(round_down(load(edges->limit[0]))),
                                      to_float(round_down(load(edges->limit[1]))))));
    find_steps(a, b,
               mul(load(contour->weight + first), choose(leftward, splat(-turn), splat(turn))),
               load(contour->seam + first), edges);
    return true;
}

// Plain copies are quicker than gathering. Zeros fill the last eight.
static inline void copy_ends(const hd_cluster_vertices *vertices, hd_contour *contour,
                             hd_edge_ends ends[2]) {
    const uint32_t count = contour->count;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t vertex[2] = {contour->from[i], contour->to[i]};
        for (int side = 0; side < 2; side++) {
            ends[side][0][i] = vertices->cell[0][vertex[side]];
            ends[side][1][i] = vertices->cell[1][vertex[side]];
            ends[side][2][i] = vertices->margin[vertex[side]];
        }
    }
    for (int i = 0; i < 6; i++) store(ends[i / 3][i % 3] + count, splat(0));
    store(contour->weight + count, splat(0));
    store(contour->seam + count, splat(0));
}

#endif
