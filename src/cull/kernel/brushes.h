// Beams from brushes of any convex shape.
#ifndef HD_CULL_KERNEL_BRUSHES_H
#define HD_CULL_KERNEL_BRUSHES_H

#include "cull/kernel/slivers.h"
#include "cull/outline.h"

// Each slice of a brush reaches this much deeper than the last. Thinner slices hide more of what is
// close behind a wall that runs away from the eye, and draw its outline more often.
static const double slice_ratio = 1.12;
enum {
    ORTHOGRAPHIC_SLICES = 16
};
// A sliver's bottom or top that is steeper than this is not carried on to the column's edges.
static const double steepest_sliver = 4;

// The slopes of an outline's bottom or top at eight column edges.
LANES_INLINE lanes chain_at(const hd_outline *outline, int chain, lanes edges) {
    lanes slope = splat(chain == HD_TOP ? HD_UNBOUNDED : -HD_UNBOUNDED);
    for (uint32_t i = 0; i < outline->side_count[chain]; i++) {
        const hd_side *side = &outline->sides[chain][i];
        lanes here =
            mul_add(sub(edges, splat(side->column)), splat(side->gradient), splat(side->slope));
        slope = chain == HD_TOP ? least(slope, here) : greatest(slope, here);
    }
    return slope;
}

// Gives each of `columns` the part of an outline from `from` to `to`, at most a column wide.
static void merge_outline_slivers(const walk *w, const hd_outline *outline, double from, double to,
                                  column_range columns) {
    if (!(from < to) || columns.first > columns.last) return;
    double start[2], gradient[2];
    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        // The outline is convex, so it holds the chord between any two of its points.
        double end = hd_outline_at(outline, chain, to);
        start[chain] = hd_outline_at(outline, chain, from);
        gradient[chain] = (end - start[chain]) / (to - from);
        if (fabs(gradient[chain]) * w->sector.column_scale > steepest_sliver) {
            start[chain] =
                chain == HD_TOP ? hd_least(start[chain], end) : hd_greatest(start[chain], end);
            gradient[chain] = 0;
        }
    }
    for (int32_t column = columns.first; column <= columns.last; column++) {
        hd_sliver sliver = {.from = (float)(from - column),
                            .to = (float)(to - column),
                            .nearest = (float)outline->nearest,
                            .farthest = (float)outline->farthest};
        for (int edge = 0; edge < 2; edge++) {
            sliver.bottom[edge] =
                (float)(start[HD_BOTTOM] + gradient[HD_BOTTOM] * (column + edge - from));
            sliver.top[edge] = (float)(start[HD_TOP] + gradient[HD_TOP] * (column + edge - from));
        }
        if (sliver.bottom[0] < sliver.top[0] && sliver.bottom[1] < sliver.top[1]) {
            merge_sliver(w->horizon, (uint32_t)column, sliver, weld_of(w));
        }
    }
}

static void merge_outline(const walk *w, const hd_outline *outline) {
    // Round inward: only the columns that it covers from edge to edge get spans.
    double left = outline->left, right = outline->right, first = floor(left) + 1,
           end = ceil(right) - 1;
    weld weld = weld_of(w);
    if (first > end) {
        merge_outline_slivers(w, outline, left, right,
                              columns_beside(w, left - weld.columns, right + weld.columns));
        return;
    }

    uint32_t stop = (uint32_t)hd_clamp(end, 0, w->sector.columns);
    for (uint32_t column = (uint32_t)hd_greatest(first, 0) / LANES * LANES; column < stop;
         column += LANES) {
        lanes from = add(splat((float)column), lane_numbers()), to = add(from, splat(1));
        mask whole = both(at_most(splat((float)first), from), at_most(to, splat((float)end)));
        span_lanes span = {{chain_at(outline, HD_BOTTOM, from), chain_at(outline, HD_BOTTOM, to)},
                           {chain_at(outline, HD_TOP, from), chain_at(outline, HD_TOP, to)}};
        merge_spans(w->horizon, column, span, whole, weld.slope);
    }
    merge_outline_slivers(w, outline, left, first,
                          columns_beside(w, left - weld.columns, first - 0.5));
    merge_outline_slivers(w, outline, end, right, columns_beside(w, end, right + weld.columns));
}

static double next_slice(const walk *w, const hd_waiting_brush *brush, double depth) {
    double next =
        w->sector.orthographic ? depth + brush->stride : hd_greatest(depth, 0.1) * slice_ratio;
    return hd_least(next, brush->farthest);
}

static void queue_occluder(walk *w, const hd_caster *caster, const hd_occluder *occluder) {
    hd_outline outline;
    if (w->brush_count == HD_MAX_WAITING_BRUSHES ||
        !hd_outline_of(occluder, caster->error, &w->sector, HD_UNBOUNDED, &outline)) {
        return;
    }
    int axis = w->sector.axis[DEPTH];
    double nearest = w->sector.sign > 0 ? occluder->bounds.min[axis] : -occluder->bounds.max[axis];
    hd_waiting_brush *brush = &w->worker->brushes[w->brush_count++];
    brush->caster = *caster;
    brush->farthest = outline.farthest + 2 * caster->error;
    brush->stride = (outline.farthest - nearest) / ORTHOGRAPHIC_SLICES;
    brush->due = next_slice(w, brush, nearest);
}

// Lets a brush that has been seen cast a beam, if it is worth its cost.
static void queue_brush(walk *w, hd_caster caster) {
    if (w->budget == 0) return;
    const hd_frustum *frustum = &w->frame->frustum;
    hd_occluder whole;
    hd_occluder_of(&caster, frustum, &whole);
    double width =
        hd_length(hd_sub(hd_vector_of(whole.bounds.max), hd_vector_of(whole.bounds.min)));
    double distance = hd_apparent_distance(frustum, hd_box_distance(&whole.bounds));
    if (width * w->brush_range < distance) return;
    w->budget--;
    w->counts.brush_beams++;

    if (!hd_near_plane_cuts(&caster, &whole, frustum)) {
        queue_occluder(w, &caster, &whole);
        return;
    }
    // A prism's faces lie inside its cylinder, where a line of sight that has come in sees nothing.
    if (caster.shape->cylinder) return;
    hd_faces faces;
    hd_faces_of(&caster, &whole, frustum, &faces);
    for (uint32_t i = 0; i < caster.shape->plane_count; i++) {
        if (!faces.toward_eye[i]) continue;
        hd_occluder face;
        caster.face = (int)i;
        hd_occluder_of(&caster, frustum, &face);
        queue_occluder(w, &caster, &face);
    }
}

static void merge_brushes_due(walk *w) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < w->brush_count; i++) {
        hd_waiting_brush *brush = &w->worker->brushes[i];
        if (brush->due <= w->depth) {
            hd_occluder occluder;
            hd_outline outline;
            hd_occluder_of(&brush->caster, &w->frame->frustum, &occluder);
            if (hd_outline_of(&occluder, brush->caster.error, &w->sector, w->depth, &outline)) {
                merge_outline(w, &outline);
            }
            if (brush->farthest <= w->depth) continue;
            brush->due = next_slice(w, brush, w->depth);
        }
        if (kept != i) w->worker->brushes[kept] = *brush;
        kept++;
    }
    w->brush_count = kept;
}

#endif
