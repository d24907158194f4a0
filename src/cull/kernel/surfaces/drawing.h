// Which clusters are drawn, and when: only on demand.
//
// The nodes and clusters of an entered surface wait, each with the rectangle of cells that it might
// cover. When the test of a box finds an open cell, what waits before that cell is drawn until it
// closes. So little is drawn that has no box behind it, or that nearer clusters have hidden. Each
// cell has its own depth, so any order is safe.
#ifndef HD_CULL_KERNEL_SURFACES_DRAWING_H
#define HD_CULL_KERNEL_SURFACES_DRAWING_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/surfaces/cells.h"
#include "cull/kernel/surfaces/cluster.h"
#include "cull/kernel/surfaces/waiting.h"

static void start_drawing(walk *w, float zoom) {
    hd_drawing *drawing = &w->drawing;
    const hd_tuning *tuning = w->tuning;
    drawing->work = w->worker->surfaces;
    drawing->buffer = hd_plan_depth_buffer(&w->sector, tuning, w->frame->sector_count);
    drawing->buffer.cells = w->record ? w->record->surfaces.cells : drawing->work->cells;
    drawing->lens = hd_surface_lens_of(&w->frame->frustum, &w->sector, tuning, &drawing->buffer);
    drawing->least_radians = tuning->least_piece_radians / zoom;
    drawing->large_radians = large_piece * drawing->least_radians;
    // The clusters on a sector's edges count in its neighbours too.
    float share = hd_minf(w->sector.share + 0.15F, 1);
    drawing->radians_per_cluster = drawing->least_radians / (tuning->cheap_clusters * share);
    drawing->cluster_budget = (uint32_t)(tuning->cluster_budget * share);
}

// The boxes round a node's children, in the sector. They decide only what is drawn.
LANES_INLINE box_lanes load_cluster_boxes(const hd_surface_instance *instance,
                                          const hd_surface_node *node) {
    const hd_grid *grid = &instance->surface->grid;
    lanes middle[3], half[3];
    for (int axis = 0; axis < 3; axis++) {
        lanes low = load_u16(node->boxes.corner[0][axis]),
              high = load_u16(node->boxes.corner[1][axis]);
        lanes step = splat(grid->step[axis] / 2);
        middle[axis] = mul_add(add(low, high), step, splat(grid->low[axis] - instance->base[axis]));
        half[axis] = mul(sub(high, low), step);
    }
    box_lanes box;
    for (int i = 0; i < 3; i++) {
        lanes centre = splat(instance->rows[i][3]), reach = splat(1e-3F);
        for (int axis = 0; axis < 3; axis++) {
            centre = mul_add(middle[axis], splat(instance->rows[i][axis]), centre);
            reach = mul_add(half[axis], splat(fabsf(instance->rows[i][axis])), reach);
        }
        box.low[i] = sub(centre, reach);
        box.high[i] = add(centre, reach);
    }
    return box;
}

// What a length in each box is divided by to give about the angle that it looks.
LANES_INLINE lanes apparent_distances(const walk *w, const box_lanes *box) {
    if (w->sector.orthographic) return splat(w->apparent_distance);
    lanes sum = splat(1e-6F);
    for (int i = 0; i < 3; i++) {
        lanes gap = clamp(splat(0), box->low[i], box->high[i]);
        sum = mul_add(gap, gap, sum);
    }
    return square_root(sum);
}

static inline const void *child_of(const hd_stored_surface *surface, uint32_t child) {
    return child & HD_LEAF ? (const void *)hd_cluster_at(surface, child) : &surface->nodes[child];
}

static void open_surface_node(walk *w, uint32_t number, const hd_surface_node *node) {
    hd_drawing *drawing = &w->drawing;
    const hd_surface_instance *instance = &drawing->work->instances[number];
    box_lanes box = load_cluster_boxes(instance, node);
    lanes size = mul(load(node->piece_size), splat(instance->scale));
    lanes radians = divide(size, apparent_distances(w, &box));
    uint32_t showing = bits_of(below(splat(drawing->least_radians), radians));
    if (!showing) return;
    screen_bounds screen = project(w, &box);
    box_test test;
    begin_box_test(w, &box, &screen, first_lanes(w->plane_count), showing, &test);
    showing = test.in_view;
    if (!showing || drawing->waiting_count > HD_MAX_WAITING_CLUSTERS - LANES) return;

    if (!drawing->buffer.in_use) clear_cells(w);
    cell_rects rects;
    find_cell_rects(&drawing->buffer, &w->sector, &screen, &rects);
    float sizes[LANES];
    uint32_t far_nearness[LANES];
    store(sizes, radians);
    store_int(far_nearness, round_down(least(mul(screen.scale[1], splat(HD_NEARNESS_METRES)),
                                             splat(HD_NEAREST))));
    drawing->backlog += hd_count_bits(showing);
    for (; showing; showing &= showing - 1) {
        uint32_t lane = hd_lowest_bit(showing);
        prefetch_bytes(child_of(instance->surface, node->child[lane]), sizeof *node);
        put_waiting(&drawing->work->waiting, drawing->waiting_count++,
                    (hd_waiting_child){node->child[lane], sizes[lane], (uint16_t)number,
                                       (int16_t)far_nearness[lane]},
                    cell_rect_in(&rects, lane));
    }
    end_waiting(drawing);
}

// Draws a cluster, or lets a node's children wait in its stead.
static void draw_child(walk *w, hd_waiting_child taken) {
    if (taken.radians <= w->drawing.least_radians) return;
    const hd_surface_instance *instance = &w->drawing.work->instances[taken.instance];
    if (taken.child & HD_LEAF) {
        draw_cluster(w, instance, hd_cluster_at(instance->surface, taken.child));
    } else {
        open_surface_node(w, taken.instance, &instance->surface->nodes[taken.child]);
    }
}

// A guess at whether a cluster could give a cell more than its `nearness`: see `backdrop`. The
// ground under a box and the wall behind it both start nearer than it does, and cannot.
static inline bool may_close(const walk *w, const hd_waiting_child *waiting, hd_cell_rect cell) {
    if (waiting->far_nearness > cell.nearness || !(waiting->child & HD_LEAF)) return true;
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    const hd_surface_instance *instance = &w->drawing.work->instances[waiting->instance];
    const hd_surface_cluster *head = hd_cluster_at(instance->surface, waiting->child);
    const float sight[3] = {1, buffer->left + ((float)cell.columns[0] + 0.5F) / buffer->scale[0],
                            buffer->bottom + ((float)cell.rows[0] + 0.5F) / buffer->scale[1]};
    // Products with the cluster's normal: the eye's, and what a metre of depth adds to it.
    float eye = 0, rate = 0;
    for (int i = 0; i < 3; i++) {
        const float *row = instance->normals[i], *normal = head->normal;
        eye += normal[i] * instance->viewer[i];
        rate += sight[i] * (row[0] * normal[0] + row[1] * normal[1] + row[2] * normal[2]);
    }
    rate *= instance->normal_scale;
    float way = rate > 0 ? head->slab[1] - eye : eye - head->slab[0]; // to the slab's far side
    return way >= 0 && way * (float)cell.nearness <= fabsf(rate) * HD_NEARNESS_METRES;
}

// Draws what may cover an open cell, until the cell holds more than `nearness`. False if it never
// does.
LANES_INLINE bool close_cell(walk *w, uint16_t column, uint16_t row, int16_t nearness) {
    hd_drawing *drawing = &w->drawing;
    const hd_cell_rect wanted = {{column, column}, {row, row}, nearness};
    const int16_t *cell = cell_at(&drawing->buffer, column, row);
    for (uint32_t place = 0; *cell <= nearness;) {
        place = find_waiting(drawing, place, wanted);
        if (place >= drawing->waiting_count) return false;
        if (may_close(w, &drawing->work->waiting.children[place], wanted)) {
            draw_child(w, take_waiting(drawing, place));
        } else {
            place++;
        }
    }
    return true;
}

// Draws all that starts nearer than `nearness` and is not hidden, in passes that each reach a
// little farther.
static void draw_all_before(walk *w, int nearness) {
    hd_drawing *drawing = &w->drawing;
    hd_cell_rect all = {{0, INT16_MAX}, {0, INT16_MAX}, HD_NEAREST};
    while (drawing->waiting_count && all.nearness > nearness) {
        all.nearness = (int16_t)hd_maxu((uint32_t)all.nearness * 7 / 8, (uint32_t)nearness);
        for (uint32_t place = 0;
             (place = find_waiting(drawing, place, all)) < drawing->waiting_count;) {
            hd_cell_rect rect = waiting_rect(&drawing->work->waiting, place);
            hd_waiting_child taken = take_waiting(drawing, place);
            if (!cells_hide(&drawing->buffer, rect)) draw_child(w, taken);
        }
    }
}

// Every test searches all that waits, and in the end that costs more than drawing it would.
static inline void limit_waiting(walk *w, uint32_t tests) {
    hd_drawing *drawing = &w->drawing;
    drawing->backlog += tests;
    if (drawing->backlog < longest_backlog) return;
    double depth = hd_layer_depth(&w->sector, w->layer + 1);
    draw_all_before(w, hd_nearness_at(&drawing->buffer, &w->sector, depth));
    drawing->backlog = 0;
}

#endif
