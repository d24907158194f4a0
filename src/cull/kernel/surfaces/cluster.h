// Drawing one cluster, from its faces to the cells that it covers.
#ifndef HD_CULL_KERNEL_SURFACES_CLUSTER_H
#define HD_CULL_KERNEL_SURFACES_CLUSTER_H

#include "cull/kernel/surfaces/clipping.h"
#include "cull/kernel/surfaces/fill.h"
#include "cull/kernel/surfaces/seams.h"

enum {
    USUAL_CLUSTER_BYTES = 768
};

static float weigh_contour(const hd_contour *contour) {
    float sum = 0;
    for (uint32_t i = 0; i < contour->count; i++) sum += fabsf(contour->weight[i]);
    return sum;
}

static inline void spend_cluster(hd_drawing *drawing) {
    float raised =
        hd_minf(drawing->least_radians + drawing->radians_per_cluster, drawing->large_radians);
    drawing->least_radians = --drawing->cluster_budget ? raised : HD_UNBOUNDED;
}

static void draw_cluster(walk *w, const hd_surface_instance *instance,
                         const hd_surface_cluster *head) {
    prefetch_bytes(head, USUAL_CLUSTER_BYTES);
    hd_drawing *drawing = &w->drawing;
    hd_cluster_vertices *vertices = &drawing->work->vertices;
    hd_contour *contour = &drawing->work->contour;
    posed_cluster cluster;
    cluster.instance = instance;
    cluster.head = head;
    cluster.parts = hd_parts_of(head);
    cluster.has_seams = true;
    if (!choose_faces(&cluster)) return;
    list_contour(&cluster, contour);
    if (contour->count > HD_MAX_CONTOUR) return;

    place_vertices(&cluster, vertices);
    backdrop behind = find_backdrop(w, &cluster);
    if (instance->joins && head->border_vertex_count) join_vertices(drawing, &cluster, contour);
    float least_depth = least_depth_for(&drawing->lens, drawing->lens.setback);
    if (needs_clipping(&drawing->lens, vertices) &&
        !clip_contour(&drawing->lens, &cluster, vertices, contour, &least_depth))
        return;
    if (contour->count == 0 ||
        (2 * contour->count > HD_MAX_CONTOUR && weigh_contour(contour) > HD_MAX_CONTOUR))
        return;

    project_vertices(w, least_depth / 2, vertices);
    meet_seams(drawing, &cluster, vertices, contour);
    fill_contour(drawing, behind, draw_contour(drawing, instance->turn));
    w->counts.clusters++;
    const hd_observer *observer = w->frame->observer;
    if (observer) observer->cluster(observer->context, &w->sector, drawing->work);
    spend_cluster(drawing);
}

#endif
