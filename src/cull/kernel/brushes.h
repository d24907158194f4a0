// Beams from brushes of any convex shape.
#ifndef HD_CULL_KERNEL_BRUSHES_H
#define HD_CULL_KERNEL_BRUSHES_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/leaning.h"
#include "cull/kernel/ration.h"
#include "cull/kernel/slivers.h"
#include "cull/outline.h"

enum {
    ORTHOGRAPHIC_SLICES = 16
};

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
                                  column_range columns, weld weld) {
    if (!(from < to) || columns.first > columns.last) return;
    double start[2], gradient[2];
    for (int chain = HD_BOTTOM; chain <= HD_TOP; chain++) {
        // The outline is convex, so it holds the chord between any two of its points.
        double end = hd_outline_at(outline, chain, to);
        start[chain] = hd_outline_at(outline, chain, from);
        gradient[chain] = (end - start[chain]) / (to - from);
        // Carried on to the column's edges, a steep chord would leave nothing.
        if (fabs(gradient[chain]) * w->sector.column_scale > HD_STEEP_SIDE) {
            start[chain] = chain == HD_TOP ? hd_min(start[chain], end) : hd_max(start[chain], end);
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
            merge_sliver(w->horizon, (uint32_t)column, sliver, weld);
        }
    }
}

// The slivers of the part of an outline from `left` to the next column's edge...
static void merge_left_side(const walk *w, const hd_outline *outline, double left) {
    weld weld = weld_at(w, (float)left);
    merge_outline_slivers(w, outline, left, floor(left) + 1,
                          columns_beside(w, left - weld.columns, left), weld);
}

// ...and from the last column's edge to `right`.
static void merge_right_side(const walk *w, const hd_outline *outline, double right) {
    weld weld = weld_at(w, (float)right);
    double edge = ceil(right) - 1;
    merge_outline_slivers(w, outline, edge, right, columns_beside(w, edge, right + weld.columns),
                          weld);
}

static void merge_outline(const walk *w, const hd_outline *outline) {
    // Round inward: only the columns that it covers from edge to edge get spans.
    double left = outline->left, right = outline->right, first = floor(left) + 1,
           end = ceil(right) - 1;
    if (first > end) {
        weld weld = weld_at(w, (float)left);
        merge_outline_slivers(w, outline, left, right,
                              columns_beside(w, left - weld.columns, right + weld.columns), weld);
        return;
    }

    float weld_slope = weld_width(w);
    uint32_t stop = (uint32_t)hd_clamp(end, 0, w->sector.columns);
    for (uint32_t column = (uint32_t)hd_max(first, 0) / LANES * LANES; column < stop;
         column += LANES) {
        lanes from = add(splat((float)column), lane_numbers()), to = add(from, splat(1));
        mask whole = both(at_most(splat((float)first), from), at_most(to, splat((float)end)));
        span_lanes span = {{chain_at(outline, HD_BOTTOM, from), chain_at(outline, HD_BOTTOM, to)},
                           {chain_at(outline, HD_TOP, from), chain_at(outline, HD_TOP, to)}};
        merge_spans(w->horizon, column, span, whole, weld_slope);
    }
    merge_left_side(w, outline, left);
    merge_right_side(w, outline, right);
    merge_leaning_sides(w, outline);
    double left_shoulder = hd_max(outline->shoulders[0], left),
           right_shoulder = hd_min(outline->shoulders[1], right);
    if (right_shoulder - left_shoulder < 1) return; // it comes to a point
    if (left_shoulder > left) merge_left_side(w, outline, left_shoulder);
    if (right_shoulder < right) merge_right_side(w, outline, right_shoulder);
}

// In an orthographic view. It is what a perspective one would use a quarter of the way in.
static double thinnest_slice(const walk *w) {
    return w->tuning->slice_depth * w->apparent_distance / 4;
}

static double next_slice(const walk *w, const hd_waiting_brush *brush, double depth) {
    double next = w->sector.orthographic ? depth + brush->stride
                                         : hd_max(depth, 0.1) * (1 + w->tuning->slice_depth);
    return hd_min(next, brush->farthest);
}

// `bounds` encloses the caster. Returns null if there is no room.
static hd_waiting_brush *add_waiting_brush(walk *w, const hd_caster *caster, const hd_box *bounds) {
    if (w->brush_count == HD_MAX_WAITING_BRUSHES) return NULL;
    hd_waiting_brush *brush = &w->worker->brushes[w->brush_count++];
    brush->caster = *caster;
    put_box_in_sector(&w->sector, bounds, brush->low, brush->high);
    brush->due = brush->farthest =
        brush->high[DEPTH] + 2 * caster->error + 0x1p-22 * fabsf(brush->high[DEPTH]);
    return brush;
}

static void queue_in_slices(walk *w, const hd_caster *caster, const hd_occluder *occluder) {
    hd_outline outline;
    if (!hd_outline_of(occluder, caster->error, &w->sector, HD_UNBOUNDED, &outline)) return;
    hd_waiting_brush *brush = add_waiting_brush(w, caster, &occluder->bounds);
    if (!brush) return;
    // The back of a deep brush adds nothing to its outline.
    brush->farthest = outline.farthest + 2 * caster->error;
    brush->stride =
        hd_max((outline.farthest - brush->low[DEPTH]) / ORTHOGRAPHIC_SLICES, thinnest_slice(w));
    brush->due = next_slice(w, brush, brush->low[DEPTH]);
}

static void queue_near_brush(walk *w, hd_caster caster) {
    const hd_frustum *frustum = &w->frame->frustum;
    hd_occluder whole;
    hd_occluder_of(&caster, frustum, &whole);
    if (!hd_near_plane_cuts(&caster, &whole, frustum)) {
        queue_in_slices(w, &caster, &whole);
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
        queue_in_slices(w, &caster, &face);
    }
}

// Most brushes are small for their distance. They need no slices, and the near plane is far from
// them.
static bool enters_whole(const walk *w, const hd_caster *caster, const hd_box *bounds,
                         double distance, double width) {
    const hd_frustum *frustum = &w->frame->frustum;
    double thickness = hd_box_side(bounds, w->sector.axis[DEPTH]);
    if (!frustum->orthographic)
        return thickness < w->tuning->slice_depth * distance && distance > 2 * frustum->near_reach;
    return thickness < thinnest_slice(w) &&
           hd_least_clearance(frustum->planes[HD_NEAR_PLANE], bounds) > width + caster->error;
}

// Lets a brush that has been seen cast a beam, if it is worth its cost.
static void queue_brush(walk *w, const hd_caster *caster) {
    if (w->budget == 0) return;
    const hd_frustum *frustum = &w->frame->frustum;
    hd_box bounds;
    hd_caster_bounds(caster, &bounds);
    double width = hd_length(hd_sub(hd_vector_of(bounds.max), hd_vector_of(bounds.min)));
    double distance = hd_box_distance(&bounds);
    bool too_small = width * w->brush_range * w->ration < hd_apparent_distance(frustum, distance);
    bool overlooked = frustum->orthographic ? frustum->forward.z < 0 : bounds.max[2] < 0;
    spend_on_beams(w, too_small ? cost_of_a_refusal : 1, overlooked);
    if (too_small) return;
    w->budget--;
    w->counts.brush_beams++;

    if (enters_whole(w, caster, &bounds, distance, width)) {
        add_waiting_brush(w, caster, &bounds);
    } else {
        queue_near_brush(w, *caster);
    }
}

// Which of some waiting brushes could still add to the horizon. By now, many that showed cannot.
static uint32_t brushes_showing(const walk *w, const uint32_t *indices, uint32_t count) {
    float corners[2][3][LANES];
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const hd_waiting_brush *brush = &w->worker->brushes[indices[lane < count ? lane : 0]];
        for (int i = 0; i < 3; i++) {
            corners[0][i][lane] = brush->low[i];
            corners[1][i][lane] = brush->high[i];
        }
    }
    box_lanes box;
    for (int i = 0; i < 3; i++) {
        box.low[i] = load(corners[0][i]);
        box.high[i] = load(corners[1][i]);
    }
    box_looks looks = project(w, &box);
    sighting seen;
    look_at_boxes(w, &box, &looks, 0, first_lanes(count), &seen);
    lanes ground;
    uint32_t showing = lanes_over_ground(w, &seen, &ground);
    return w->horizon->floating ? lanes_past_spans(w, &box, &seen, showing) : showing;
}

static void merge_slice(const walk *w, hd_waiting_brush *brush) {
    hd_occluder occluder;
    hd_outline outline;
    hd_occluder_of(&brush->caster, &w->frame->frustum, &occluder);
    if (hd_outline_of(&occluder, brush->caster.error, &w->sector, w->depth, &outline))
        merge_outline(w, &outline);
    brush->due = brush->farthest <= w->depth ? HD_UNBOUNDED : next_slice(w, brush, w->depth);
}

static void merge_brushes_due(walk *w) {
    hd_waiting_brush *brushes = w->worker->brushes;
    for (uint32_t next = 0; next < w->brush_count;) {
        uint32_t due[LANES], count = 0;
        for (; count < LANES && next < w->brush_count; next++) {
            due[count] = next;
            count += brushes[next].due <= w->depth;
        }
        uint32_t showing = count ? brushes_showing(w, due, count) : 0;
        for (uint32_t lane = 0; lane < count; lane++) {
            brushes[due[lane]].due = HD_UNBOUNDED;
            if (showing >> lane & 1) merge_slice(w, &brushes[due[lane]]);
        }
    }
    // Those that are done make way.
    for (uint32_t i = w->brush_count; i-- > 0;) {
        if (brushes[i].due == HD_UNBOUNDED) brushes[i] = brushes[--w->brush_count];
    }
}

#endif
