// Beams from brushes that look large, with their exact outlines.
//
// A beam waits until the walk has passed its brush, and a deep one enters the horizon in slices.
// Until then the largest are also kept as exact beams, which hide what columns and layers cannot:
// things just under a roof, or close behind a wall that runs away.
#ifndef HD_CULL_KERNEL_BRUSHES_OUTLINES_H
#define HD_CULL_KERNEL_BRUSHES_OUTLINES_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/brushes/budget.h"
#include "cull/kernel/brushes/sections.h"
#include "cull/kernel/queries/snapshots.h"
#include "geometry/aabb.h"

// In an orthographic view.
static inline float thinnest_slice(const walk *w) {
    return w->tuning->slice_depth * w->apparent_distance * orthographic_slice_part;
}

static float next_slice(const walk *w, const hd_waiting_beam *waiting, float depth) {
    float next = w->sector.orthographic
                     ? depth + waiting->stride
                     : hd_maxf(depth, nearest_slice_metres) * (1 + w->tuning->slice_depth);
    return hd_minf(next, waiting->beam.farthest);
}

// The place for an exact beam of this area: a free one, or that of the smallest. Null if neither.
static hd_exact_beam *place_for_beam(const walk *w, hd_exact_beam *beams, uint32_t *count,
                                     float area) {
    hd_exact_beam *smallest = beams;
    if (*count < hd_minu(w->tuning->brush_budget, HD_MAX_EXACT_BEAMS)) return &beams[(*count)++];
    for (hd_exact_beam *beam = beams; beam < beams + *count; beam++)
        smallest = beam->area < smallest->area ? beam : smallest;
    return smallest->area < area ? smallest : NULL;
}

static void offer_exact_beam(walk *w, const hd_waiting_beam *waiting, bool merges) {
    const hd_beam *beam = &waiting->beam;
    if (beam->plane_count > HD_MAX_EXACT_PLANES) return;
    // Every box pays for each, so past the nearest brushes only large ones are kept.
    float distance = w->sector.orthographic ? 1 : waiting->low[DEPTH];
    float width = waiting->high[ACROSS] - waiting->low[ACROSS];
    if (!is_early(w) && width < w->casting.large_width * distance) return;
    box_lanes box;
    for (int i = 0; i < 3; i++) {
        box.low[i] = splat(waiting->low[i]);
        box.high[i] = splat(waiting->high[i]);
    }
    screen_bounds screen = project(w, &box);
    box_test test;
    begin_box_test(w, &box, &screen, 0, 1, &test);
    float first = first_of(to_float(test.rects.runs.first)),
          end = first_of(to_float(test.rects.runs.end));
    float top = first_of(test.rects.top);
    float height = top - hd_maxf(first_of(screen.bottom), w->sector.lowest_slope);
    float area = (end - first) * hd_minf(height, 1e9F);
    hd_exact_beam *exact = test.in_view ? place_for_beam(w, w->brushes->exact_beams,
                                                         &w->casting.exact_beam_count, area)
                                        : NULL;
    if (!exact) return;

    exact->last_depth = merges ? beam->farthest : HD_UNBOUNDED;
    exact->first_column = first;
    exact->end_column = end;
    exact->top = top;
    exact->area = area;
    exact->plane_count = beam->plane_count;
    for (uint32_t i = 0; i < beam->plane_count; i++) {
        for (int k = 0; k < 4; k++)
            exact->planes[i][k] = w->brushes->planes.parts[k][beam->first_plane + i];
    }
    w->casting.has_new_exact_beam = true;
    if (w->record) {
        hd_exact_beam *kept =
            place_for_beam(w, recorded_beams(w->record), &w->record->beam_count, area);
        if (kept) *kept = *exact;
    }
    const hd_observer *observer = w->frame->observer;
    if (observer) observer->beam(observer->context, &w->brushes->occluder);
}

static void drop_merged_exact_beams(walk *w) {
    hd_exact_beam *beams = w->brushes->exact_beams;
    for (uint32_t i = w->casting.exact_beam_count; i-- > 0;) {
        if (beams[i].last_depth < w->depth) beams[i] = beams[--w->casting.exact_beam_count];
    }
}

// Closes the gaps in the pool of planes if it is full. False if there is still no room for a beam.
static bool make_room_for_beam(walk *w) {
    hd_plane_pool *pool = &w->brushes->planes;
    if (w->casting.beam_count == 0) pool->count = 0;
    if (pool->count > HD_PLANE_POOL_ROOM - HD_MAX_BEAM_PLANES && w->casting.pool_has_gaps) {
        w->casting.pool_has_gaps = false;
        pool->count = 0;
        for (uint32_t i = 0; i < w->casting.beam_count; i++) {
            hd_beam *beam = &w->brushes->beams[i].beam;
            for (int k = 0; k < 4 && beam->first_plane != pool->count; k++) {
                memmove(pool->parts[k] + pool->count, pool->parts[k] + beam->first_plane,
                        beam->plane_count * sizeof(float));
            }
            beam->first_plane = pool->count;
            pool->count += beam->plane_count;
        }
    }
    return pool->count <= HD_PLANE_POOL_ROOM - HD_MAX_BEAM_PLANES &&
           w->casting.beam_count < HD_MAX_WAITING_BEAMS;
}

// Lets the beam in the next free place wait. It first enters the horizon at the depth `due`.
static void start_waiting(walk *w, float due) {
    hd_waiting_beam *waiting = &w->brushes->beams[w->casting.beam_count++];
    waiting->due = due;
    waiting->merged[HD_LEFT] = waiting->merged[HD_RIGHT] = 0;
    w->casting.next_beam_due = hd_minf(w->casting.next_beam_due, due);
}

// For one face of the worker's occluder, or for HD_WHOLE_BRUSH.
static void queue_beam(walk *w, int face, bool merges) {
    hd_brush_work *work = w->brushes;
    if (!make_room_for_beam(w)) return;
    hd_waiting_beam *waiting = &work->beams[w->casting.beam_count];
    if (!hd_beam_of(&work->occluder, face, &w->frame->frustum, &w->sector, &work->planes,
                    &waiting->beam))
        return;
    put_box_in_sector(&w->sector, &work->occluder.bounds, waiting->low, waiting->high);
    offer_exact_beam(w, waiting, merges);
    w->casting.pool_has_gaps |= !merges;
    if (!merges) return;

    float near_side = waiting->low[DEPTH];
    waiting->stride =
        hd_maxf((waiting->beam.farthest - near_side) / most_orthographic_slices, thinnest_slice(w));
    start_waiting(w, next_slice(w, waiting, hd_maxf(near_side, (float)w->depth)));
}

static void queue_patch(walk *w, const hd_patch *patch, double error) {
    hd_brush_work *work = w->brushes;
    if (!make_room_for_beam(w)) return;
    hd_waiting_beam *waiting = &work->beams[w->casting.beam_count];
    if (!hd_beam_of_loop(patch->corners, HD_PATCH_CORNERS, error, &w->frame->frustum, &w->sector,
                         &work->planes, &waiting->beam))
        return;
    hd_aabb around = hd_aabb_of(patch->corners, HD_PATCH_CORNERS);
    hd_box bounds;
    hd_vector_store(around.min, bounds.min);
    hd_vector_store(around.max, bounds.max);
    put_box_in_sector(&w->sector, &bounds, waiting->low, waiting->high);
    start_waiting(w, waiting->beam.farthest);
}

static void patch_seams_with(walk *w, const hd_posed_brush *neighbour) {
    const hd_frustum *frustum = &w->frame->frustum;
    hd_brush_work *work = w->brushes;
    work->neighbour.posed = *neighbour;
    hd_occluder_finish(&work->neighbour, frustum, work->occluder.sight);
    hd_patch patches[HD_MAX_PATCHES];
    uint32_t count = hd_find_patches(&work->occluder, &work->neighbour, frustum->radius,
                                     w->tuning->weld_metres, patches);
    w->casting.patch_work += count ? seam_found_cost : seam_missed_cost;
    for (uint32_t i = 0; i < count; i++)
        queue_patch(w, &patches[i], hd_max(neighbour->error, work->occluder.posed.error));
}

// Patches the seams of the worker's occluder with the latest outlines, and joins those.
static void patch_seams(walk *w) {
    if (w->casting.patch_work > w->tuning->exact_work * w->sector.share) return;
    hd_brush_work *work = w->brushes;
    const hd_box *bounds = &work->occluder.bounds;
    float weld = w->tuning->weld_metres, (*others)[3][HD_MAX_NEIGHBOURS] = work->neighbour_bounds;
    uint32_t count = hd_minu(w->casting.neighbour_count, HD_MAX_NEIGHBOURS);
    uint32_t tries_left = most_neighbours_tried;
    for (uint32_t first = 0; first < count; first += LANES) {
        lanes gap = splat(0);
        for (int i = 0; i < 3; i++) {
            gap = greatest(gap, sub(load(others[0][i] + first), splat((float)bounds->max[i])));
            gap = greatest(gap, sub(splat((float)bounds->min[i]), load(others[1][i] + first)));
        }
        uint32_t near = bits_of(at_most(gap, splat(weld))) & first_lanes(count - first);
        for (; near && tries_left; near &= near - 1, tries_left--)
            patch_seams_with(w, &work->neighbours[first + hd_lowest_bit(near)]);
    }
    uint32_t place = w->casting.neighbour_count++ % HD_MAX_NEIGHBOURS;
    work->neighbours[place] = work->occluder.posed;
    for (int i = 0; i < 3; i++) {
        others[0][i][place] = (float)bounds->min[i];
        others[1][i][place] = (float)bounds->max[i];
    }
}

// The direction of an orthographic sector's lines of sight, in the world's axes.
static hd_vector sight_of(const hd_sector *sector) {
    double sight[3];
    for (int i = 0; i < 3; i++) sight[sector->axis[i]] = i ? sector->lean[i - 1] : sector->sign;
    return hd_vector_of(sight);
}

// Lets the `posed` brush of the worker's occluder cast a beam with its exact outline.
static void queue_outline(walk *w) {
    const hd_frustum *frustum = &w->frame->frustum;
    hd_occluder *occluder = &w->brushes->occluder;
    hd_occluder_finish(occluder, frustum, sight_of(&w->sector));
    if (w->tuning->least_diagonal_radians > 0 &&
        hd_box_diagonal(&occluder->bounds) * w->casting.diagonal_range <
            hd_apparent_distance(frustum, hd_box_distance(&occluder->bounds)))
        return;
    // One that the budget has no room for may still be an exact beam.
    bool merges = w->casting.brushes_left > 0;
    count_beams(w, merges);
    spend(w, HD_OUTLINE_COST);
    if (!hd_near_plane_cuts(occluder, frustum)) {
        queue_beam(w, HD_WHOLE_BRUSH, merges);
        if (merges && frustum->radius > 0 && w->tuning->weld_metres > 0) patch_seams(w);
        return;
    }
    if (frustum->wide) return; // each of its eyes cuts the faces in another place
    // A prism's faces lie inside its cylinder, where a line of sight that has come in sees nothing.
    const hd_shape *shape = occluder->posed.shape;
    for (uint32_t i = 0; i < shape->plane_count && !shape->cylinder; i++) {
        if (occluder->front[i]) queue_beam(w, (int)i, merges);
    }
}

// Which of some waiting beams could still add to the horizon. By now, many that showed cannot.
static uint32_t beams_showing(const walk *w, const uint32_t *indices, uint32_t count) {
    const float *lows[LANES], *highs[LANES];
    for (uint32_t lane = 0; lane < LANES; lane++) {
        const hd_waiting_beam *waiting = &w->brushes->beams[indices[lane < count ? lane : 0]];
        lows[lane] = waiting->low;
        highs[lane] = waiting->high;
    }
    lanes low[4], high[4];
    load_transposed(lows, 0, low);
    load_transposed(highs, 0, high);
    box_lanes box = {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
    screen_bounds screen = project(w, &box);
    box_test test;
    begin_box_test(w, &box, &screen, 0, first_lanes(count), &test);
    lanes ground;
    uint32_t showing = lanes_over_ground(w, &test, &ground);
    return horizon_has_spans(w->horizon) ? horizon_past_spans(w->horizon, &test.rects, showing)
                                         : showing;
}

static void merge_slice(walk *w, hd_waiting_beam *waiting) {
    hd_section *section = &w->brushes->section;
    bool ahead = w->sector.orthographic || w->depth > 0;
    if (ahead && section_of(w, &waiting->beam, section)) merge_section(w, section, waiting->merged);
    waiting->due =
        waiting->beam.farthest <= w->depth ? HD_UNBOUNDED : next_slice(w, waiting, (float)w->depth);
}

// Lets each waiting beam that has front faces enter at the walk's next depth, as far as that goes.
static void call_for_slices(walk *w) {
    for (uint32_t i = 0; i < w->casting.beam_count; i++) {
        hd_waiting_beam *waiting = &w->brushes->beams[i];
        if (waiting->beam.side_count == waiting->beam.plane_count) continue;
        waiting->due = hd_minf(waiting->due, waiting->low[DEPTH]);
        w->casting.next_beam_due = hd_minf(w->casting.next_beam_due, waiting->due);
    }
}

static void merge_outlines_due(walk *w) {
    hd_waiting_beam *beams = w->brushes->beams;
    hd_casting *casting = &w->casting;
    if (w->depth < casting->next_beam_due) return;
    for (uint32_t next = 0; next < casting->beam_count;) {
        uint32_t due[LANES], count = 0;
        for (; count < LANES && next < casting->beam_count; next++) {
            due[count] = next;
            count += beams[next].due <= w->depth;
        }
        uint32_t showing = count ? beams_showing(w, due, count) : 0;
        for (uint32_t lane = 0; lane < count; lane++) {
            beams[due[lane]].due = HD_UNBOUNDED;
            if (showing >> lane & 1) merge_slice(w, &beams[due[lane]]);
        }
    }
    // Those that are done make way. The rest keep their order, which is that of their planes.
    uint32_t kept = 0;
    casting->next_beam_due = HD_UNBOUNDED;
    for (uint32_t i = 0; i < casting->beam_count; i++) {
        casting->next_beam_due = hd_minf(casting->next_beam_due, beams[i].due);
        beams[kept] = beams[i];
        kept += beams[i].due < HD_UNBOUNDED;
    }
    casting->pool_has_gaps |= kept < casting->beam_count;
    casting->beam_count = kept;
}

#endif
