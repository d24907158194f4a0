// The walk of one sector, from near to far. Each file beside this that is named for an instruction
// set compiles it once.
//
// Depth is cut into layers. A beam enters the horizon only once the walk is past it, and a box is
// tested no later than the layer of its near side. So all that the horizon holds is nearer than all
// that is tested against it, whatever the order within a layer.
#ifndef HD_CULL_KERNEL_KERNEL_H
#define HD_CULL_KERNEL_KERNEL_H

#include "cull/kernel/filter.h"
#include "cull/kernel/guests.h"
#include "cull/kernel/ids.h"
#include "cull/kernel/kept.h"
#include "cull/kernel/movers.h"
#include "cull/kernel/nodes.h"
#include "cull/kernel/packets.h"
#include "cull/kernel/queries/depth_image.h"
#include "cull/kernel/shadows/casters.h"
#include "cull/kernel/shadows/receivers.h"
#include "cull/kernel/terrain/sweep.h"
#include "cull/kernel/top_nodes.h"

#include <assert.h>

// Faces meet at a slope of 1, and overlap a little.
static const float border_slope = 1.0001F;

static void put_in_sector(const hd_sector *sector, hd_plane side, double sign, float plane[4]) {
    hd_vector normal = hd_scale(hd_in_sector(sector, side.normal), sign);
    plane[0] = (float)normal.x;
    plane[1] = (float)normal.y;
    plane[2] = (float)normal.z;
    plane[3] = (float)hd_clamp(-sign * side.offset, -HD_UNBOUNDED, HD_UNBOUNDED);
}

static void take_planes(walk *w) {
    const hd_frustum *frustum = &w->frame->frustum;
    for (; w->plane_count < frustum->plane_count; w->plane_count++)
        put_in_sector(&w->sector, frustum->planes[w->plane_count], -1, w->planes[w->plane_count]);
    for (int side = 0; side < 2; side++) {
        if (!w->sector.bordered[side]) continue;
        float *border = w->planes[w->plane_count++];
        border[DEPTH] = -border_slope;
        border[RISE] = side ? 1 : -1;
    }
    for (uint32_t i = 0; i < w->plane_count; i++) {
        for (int part = 0; part < 4; part++) w->planes_by_part[part][i] = w->planes[i][part];
    }
}

static void start_walk(walk *w, const hd_frame *frame, const hd_sector *sector, hd_worker *worker) {
    const hd_frustum *frustum = &frame->frustum;
    double chord = hd_length(hd_sub(frustum->rays[0], frustum->rays[2]));
    float zoom = frustum->orthographic ? 1 : (float)hd_max(usual_chord / hd_max(chord, 1e-6), 1);
    const hd_tuning *tuning = &frame->tuning;
    *w = (walk){
        .frame = frame,
        .tuning = tuning,
        .sector = *sector,
        .worker = worker,
        .horizon = &worker->horizon,
        .record = frame->record ? &frame->record->sectors[sector - frame->sectors] : NULL,
        .last_column = (float)sector->columns - 1,
        .column_width = 1 / sector->column_scale,
        .seam_reach = tuning->merging ? 2 * (tuning->weld_metres + tuning->eye_radius) : 0,
        .accept_radians = tuning->accept_radians / zoom,
        .accept_waste = tuning->accept_waste,
        .waste_growth = tuning->accept_waste / (long_list * sector->share),
        .first_packets = (uint32_t)(tuning->first_packets * sector->share),
        .first_objects = (int32_t)tuning->first_objects,
        .apparent_distance = (float)hd_apparent_distance(frustum, 0),
    };
    take_planes(w);
    for (uint32_t side = 0; side < 2; side++) {
        for (int i = 0; i < 3; i++) {
            uint32_t corner = i == DEPTH && sector->sign < 0 ? 1 - side : side;
            w->rows[side][i] = (corner * 3 + (uint32_t)sector->axis[i]) * HD_WIDTH;
        }
    }
    horizon_reset(w->horizon, sector);
    start_sweep(w);
    start_casting(w, zoom);
    if (tuning->surfaces) start_drawing(w, zoom);
    if (w->record) start_record(w);
    start_ranging(w);
    enter_top_tree(w);
    if (tuning->with_movers) queue_movers(w);
}

static bool has_boxes(const walk *w) {
    const uint32_t *first = w->worker->queue.first[w->layer];
    return (first[HD_NODES] & first[HD_PACKETS] & first[HD_TOP_NODES] &
            w->worker->first_mover[w->layer]) != HD_NO_ENTRY ||
           has_strip_due(w);
}

static bool has_work_left(const walk *w) {
    // Occluders that have nothing left to hide still matter to an overlay, and to queries.
    if ((w->frame->observer || w->record) && has_beams_waiting(w))
        return w->layer < w->sector.layer_count;
    if (w->tuning->movers_only) return w->mover_count;
    return w->worker->queue.spare_count < w->worker->queue.capacity || w->mover_count ||
           has_ground_left(w);
}

static inline void commit_horizon(const walk *w) {
    horizon_commit(w->horizon);
#ifdef HD_VALIDATE
    // A fault stays for the rest of the sector, so some layers are enough.
    assert(w->layer % 8 != 0 || !horizon_fault(w->horizon));
#endif
}

static void cull_sector(const hd_frame *frame, const hd_sector *sector, hd_worker *worker) {
    walk w;
    start_walk(&w, frame, sector, worker);
    for (; has_work_left(&w); w.layer++) {
        // The terrain can catch up later. Brushes cannot: the weld is measured at their own depth.
        bool testing = has_boxes(&w), watched = snapshot_is_due(&w) || frame->observer;
        if (!testing && !watched && !has_beams_waiting(&w)) continue;
        raise_horizon(&w, hd_layer_depth(sector, w.layer));
        if (testing) commit_horizon(&w);
        if (snapshot_is_due(&w)) record_layer(&w);
        if (frame->observer)
            frame->observer->layer(frame->observer->context, sector, w.horizon, w.depth);
        if (!testing) continue;

        test_top_nodes(&w);
        for (bool more = true; more;) {
            more = test_nodes(&w);
            test_packets(&w);
        }
        test_movers(&w);
        test_ground(&w);
        if (w.held_count) take_second_looks(&w);
    }
    if (frame->tuning.movers_only) empty_queue(&worker->queue, w.layer);
    if (frame->observer || w.record) draw_all_before(&w, 0);
    if (frame->observer) frame->observer->end(frame->observer->context, sector);
    if (w.record) finish_record(&w);
    hd_add_counts(&w.counts, &worker->counts);
}

#define KERNEL_FOR(simd)                                                                           \
    {                                                                                              \
        simd, cull_sector, filter_tree, pack_marked, show_boxes, draw_depths, map_receivers,       \
            mark_casters, keep_objects, refine_run, gather_guests, part_by_plane, part_by_host     \
    }

#endif
