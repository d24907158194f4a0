// Clipping a contour to the near plane, and to what lies before the sector's face.
#ifndef HD_CULL_KERNEL_SURFACES_CLIPPING_H
#define HD_CULL_KERNEL_SURFACES_CLIPPING_H

#include "cull/kernel/surfaces/contour.h"

// A cluster whose vertices are far off is set back by this many times their error, if that is more
// than the lens's setback.
static const float setback_in_errors = 32;

// In perspective, no vertex that is drawn is nearer than this.
static inline float least_depth_for(const hd_surface_lens *lens, float setback) {
    float start = setback - lens->near_plane[3];
    return lens->least_depth_part > 0 ? start * lens->least_depth_part : start;
}

LANES_INLINE lanes clearance_of(const hd_cluster_vertices *vertices, uint32_t first,
                                const float plane[4]) {
    lanes sum = splat(plane[3]);
    for (int i = 0; i < 3; i++)
        sum = mul_add(load(vertices->point[i] + first), splat(plane[i]), sum);
    return sum;
}

LANES_INLINE bool needs_clipping(const hd_surface_lens *lens, const hd_cluster_vertices *vertices) {
    const lanes least_depth = splat(least_depth_for(lens, lens->setback));
    uint32_t near = 0;
    for (uint32_t first = 0; first < vertices->count; first += LANES) {
        lanes doubt = mul(load(vertices->error + first), splat(setback_in_errors));
        near |= bits_of(at_most(clearance_of(vertices, first, lens->near_plane),
                                greatest(doubt, splat(lens->setback))));
        if (lens->least_depth_part > 0)
            near |= bits_of(
                at_most(load(vertices->point[DEPTH] + first), greatest(doubt, least_depth)));
    }
    return near != 0;
}

// The spare lanes of the last eight vertices must hold numbers.
static void fill_last_lanes(hd_cluster_vertices *vertices) {
    for (int i = 0; i < 3; i++)
        store(vertices->point[i] + vertices->count, splat(vertices->point[i][0]));
    store(vertices->error + vertices->count, splat(0));
}

// Returns whether any vertex is behind the plane.
static bool find_clearances(hd_cluster_vertices *vertices, const float plane[4], float setback) {
    uint32_t behind = 0;
    for (uint32_t first = 0; first < vertices->count; first += LANES) {
        lanes clearance = sub(clearance_of(vertices, first, plane), splat(setback));
        store(vertices->clearance + first, clearance);
        behind |= bits_of(below(clearance, splat(0)));
    }
    return behind != 0;
}

// Adds the point where an edge meets the plane. It depends on the two ends alone, so every face and
// every cluster that has the edge gets the same one.
static uint32_t cut_edge(hd_cluster_vertices *vertices, uint32_t inside, uint32_t outside) {
    uint32_t cut = vertices->count++;
    double ahead = vertices->clearance[inside],
           part = ahead / (ahead - vertices->clearance[outside]);
    for (int i = 0; i < 3; i++) {
        double from = vertices->point[i][inside];
        vertices->point[i][cut] = (float)(from + part * (vertices->point[i][outside] - from));
    }
    // The clearances were rounded too, so the cut may lie a little off the plane.
    vertices->error[cut] = 2 * (vertices->error[inside] + vertices->error[outside]);
    return cut;
}

static void add_edge(hd_contour *contour, uint32_t from, uint32_t to, float weight) {
    contour->from[contour->count] = from;
    contour->to[contour->count] = to;
    contour->weight[contour->count] = weight;
    contour->source[contour->count++] = HD_CLUSTER_ITEMS;
}

// Drops the edges that are behind the plane, and shortens those that cross it.
static void cut_contour(hd_cluster_vertices *vertices, hd_contour *contour) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < contour->count; i++) {
        uint32_t from = contour->from[i], to = contour->to[i];
        bool from_out = vertices->clearance[from] < 0, to_out = vertices->clearance[to] < 0;
        if (from_out && to_out) continue;
        contour->from[kept] = from_out ? cut_edge(vertices, to, from) : from;
        contour->to[kept] = to_out ? cut_edge(vertices, from, to) : to;
        contour->weight[kept] = contour->weight[i];
        contour->source[kept++] = contour->source[i];
    }
    contour->count = kept;
}

// Adds the line along which the plane cuts each chosen triangle. False if there are too many.
static bool close_along_triangles(const posed_cluster *cluster, hd_cluster_vertices *vertices,
                                  hd_contour *contour) {
    for (uint32_t i = 0; i < cluster->head->triangle_count; i++) {
        hd_cluster_triangle triangle = cluster->parts.triangles[i];
        uint32_t out = 0, ends[2] = {0, 0};
        for (uint32_t k = 0; k < 3; k++)
            out |= (uint32_t)(vertices->clearance[triangle.corner[k]] < 0) << k;
        if (out == 0 || out == 7 || sign_of_face(cluster, triangle.face) == 0) continue;
        if (contour->count >= HD_MAX_CONTOUR) return false;
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t next = (k + 1) % 3, here = triangle.corner[k], there = triangle.corner[next];
            if ((out >> k & 1) < (out >> next & 1)) ends[0] = cut_edge(vertices, here, there);
            if ((out >> k & 1) > (out >> next & 1)) ends[1] = cut_edge(vertices, there, here);
        }
        add_edge(contour, ends[0], ends[1], sign_of_face(cluster, triangle.face));
    }
    return true;
}

// Joins each new cut to the first. What is left of the second plane beyond the near plane is convex
// and out of view, so any way across it winds round a line of sight as the true way would.
static void close_through_first_cut(uint32_t first_cut, hd_contour *contour) {
    for (uint32_t i = 0, count = contour->count; i < count; i++) {
        if (contour->to[i] > first_cut)
            add_edge(contour, contour->to[i], first_cut, contour->weight[i]);
        if (contour->from[i] > first_cut)
            add_edge(contour, first_cut, contour->from[i], contour->weight[i]);
    }
}

// Sets `*least_depth` to what it has clipped to. False if the contour has grown too long.
static bool clip_contour(const hd_surface_lens *lens, posed_cluster *cluster,
                         hd_cluster_vertices *vertices, hd_contour *contour, float *least_depth) {
    float setback = lens->setback;
    for (uint32_t i = 0; i < vertices->count; i++)
        setback =
            hd_maxf(setback, setback_in_errors * vertices->error[i] + lens->play - lens->radius);
    // A neighbour with another setback would cut a shared edge at another point.
    cluster->has_seams = setback == lens->setback;
    *least_depth = least_depth_for(lens, setback);
    if (find_clearances(vertices, lens->near_plane, setback)) {
        cut_contour(vertices, contour);
        if (!close_along_triangles(cluster, vertices, contour)) return false;
        fill_last_lanes(vertices);
    }
    if (lens->least_depth_part > 0 &&
        find_clearances(vertices, (const float[]){1, 0, 0, 0}, *least_depth)) {
        uint32_t first_cut = vertices->count;
        cut_contour(vertices, contour);
        close_through_first_cut(first_cut, contour);
        fill_last_lanes(vertices);
    }
    return true;
}

#endif
