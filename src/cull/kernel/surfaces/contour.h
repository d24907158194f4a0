// Finding the contour of a cluster: the border of the faces that are turned toward the eye.
//
// Take any set of triangles. The winding number of its border round a line of sight is the count of
// fronts that the line crosses, less that of backs. So where it is positive, something that is
// drawn is in the way. Any choice of faces is safe, and only the vertices need care. A two-sided
// face that is seen from behind counts as turned over.
#ifndef HD_CULL_KERNEL_SURFACES_CONTOUR_H
#define HD_CULL_KERNEL_SURFACES_CONTOUR_H

#include "cull/kernel/walk.h"

// The cluster at hand.
typedef struct posed_cluster {
    const hd_surface_instance *instance;
    const hd_surface_cluster *head;
    hd_cluster_parts parts;
    // By face: 1 for a front, -1 for a back that is drawn, and 0 for any other and for HD_NO_FACE.
    int32_t sign[HD_CLUSTER_FACES + LANES];
    bool has_seams; // its rims and borders may cancel those of others
} posed_cluster;

// False if none is chosen.
LANES_INLINE bool choose_faces(posed_cluster *cluster) {
    const hd_cluster_parts *parts = &cluster->parts;
    const float *viewer = cluster->instance->viewer;
    uint32_t count = cluster->head->face_count, two_sided = cluster->head->two_sided, chosen = 0;
    for (uint32_t first = 0; first < count; first += LANES) {
        lanes height = splat(0);
        for (int axis = 0; axis < 3; axis++) {
            lanes normal = sub(load_u16(parts->normal[axis] + first), splat(HD_NORMAL_ZERO));
            height = mul_add(normal, splat(viewer[axis]), height);
        }
        mask front = below(viewer[3] != 0 ? load(parts->offset + first) : splat(0), height);
        lanes back = splat(0);
        if (two_sided)
            back = choose(lanes_with_bits(two_sided >> first & ALL_LANES), splat(1), back);
        // Conversions take no negative numbers.
        int_lanes sign = round_down(choose(front, splat(2), sub(splat(1), back)));
        store_int((uint32_t *)cluster->sign + first, sub_int(sign, splat_int(1)));
        chosen |= bits_of(front) & first_lanes(count - first);
    }
    cluster->sign[HD_NO_FACE] = 0;
    return chosen || two_sided;
}

// Lists the edges that have a different sign on each side.
LANES_INLINE void list_contour(const posed_cluster *cluster, hd_contour *contour) {
    const hd_cluster_edge *edges = cluster->parts.edges;
    uint32_t count = 0;
    for (uint32_t i = 0, end = cluster->head->edge_count; i < end; i++) {
        contour->source[count] = i;
        count += cluster->sign[edges[i].left] != cluster->sign[edges[i].right];
    }
    for (uint32_t i = 0; i < count; i++) {
        hd_cluster_edge edge = edges[contour->source[i]];
        contour->from[i] = edge.from;
        contour->to[i] = edge.to;
        contour->weight[i] = (float)(cluster->sign[edge.left] - cluster->sign[edge.right]);
    }
    contour->count = count;
}

// Puts the vertices in the sector. The spare lanes of the last eight repeat the first vertex.
LANES_INLINE void place_vertices(const posed_cluster *cluster, hd_cluster_vertices *vertices) {
    const hd_surface_instance *instance = cluster->instance;
    uint32_t count = vertices->count = cluster->head->vertex_count;
    for (uint32_t first = 0; first < count; first += LANES) {
        mask present = below(lane_numbers(), splat((float)(count - first)));
        lanes own[3], distance = splat(0);
        for (int axis = 0; axis < 3; axis++) {
            const float *values = cluster->parts.coordinate[axis];
            own[axis] = sub(choose(present, load(values + first), splat(values[0])),
                            splat(instance->base[axis]));
            distance = add(distance, magnitude(own[axis]));
        }
        for (int i = 0; i < 3; i++) {
            lanes sum = splat(instance->rows[i][3]);
            for (int axis = 0; axis < 3; axis++)
                sum = mul_add(own[axis], splat(instance->rows[i][axis]), sum);
            store(vertices->point[i] + first, sum);
        }
        store(vertices->error + first,
              mul_add(distance, splat(instance->error_rate), splat(instance->error)));
    }
}

// Finds the cells of the vertices. Those that are not beyond `least_depth` get nonsense.
LANES_INLINE void project_vertices(const walk *w, float least_depth,
                                   hd_cluster_vertices *vertices) {
    const hd_depth_buffer *buffer = &w->drawing.buffer;
    const float corner[2] = {buffer->left, buffer->bottom};
    for (uint32_t first = 0; first < vertices->count; first += LANES) {
        lanes depth = load(vertices->point[DEPTH] + first), scale = splat(1);
        if (!w->sector.orthographic) scale = divide(scale, greatest(depth, splat(least_depth)));
        for (int i = 0; i < 2; i++) {
            lanes aside = load(vertices->point[ACROSS + i] + first);
            lanes place = w->sector.orthographic ? sub(aside, mul(depth, splat(w->sector.lean[i])))
                                                 : mul(aside, scale);
            store(vertices->cell[i] + first,
                  mul(sub(place, splat(corner[i])), splat(buffer->scale[i])));
        }
        // Projecting rounds as placing did, so the error doubles. A line of sight from another eye
        // of the ball passes within its radius of this one.
        lanes error = mul_add(load(vertices->error + first), splat(2), splat(w->drawing.lens.play));
        store(vertices->margin + first, mul(error, scale));
    }
}

#endif
