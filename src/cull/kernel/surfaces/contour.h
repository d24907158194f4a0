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
    uint32_t fronts, backs; // a bit for each face that is chosen
    bool has_seams;         // its rims and borders may cancel those of others
} posed_cluster;

// False if none is chosen.
LANES_INLINE bool choose_faces(posed_cluster *cluster) {
    const hd_cluster_parts *parts = &cluster->parts;
    const float *viewer = cluster->instance->viewer;
    uint32_t count = cluster->head->face_count, fronts = 0;
    for (uint32_t first = 0; first < count; first += LANES) {
        lanes height = splat(0);
        for (int axis = 0; axis < 3; axis++) {
            lanes normal = sub(load_u16(parts->normal[axis] + first), splat(HD_NORMAL_ZERO));
            height = mul_add(normal, splat(viewer[axis]), height);
        }
        mask front = below(viewer[3] != 0 ? load(parts->offset + first) : splat(0), height);
        fronts |= (bits_of(front) & first_lanes(count - first)) << first;
    }
    cluster->fronts = fronts;
    cluster->backs = cluster->head->two_sided & ~fronts;
    return cluster->fronts || cluster->backs;
}

// 1 for a front, -1 for a back that is drawn, and 0 for any other.
static inline float sign_of_face(const posed_cluster *cluster, uint32_t face) {
    return (float)(cluster->fronts >> face & 1) - (float)(cluster->backs >> face & 1);
}

// The same, and 0 for HD_NO_FACE.
LANES_INLINE lanes signs_of_faces(const posed_cluster *cluster, int_lanes faces) {
    lanes sign = to_float(bits_at(cluster->fronts, faces));
    return cluster->backs ? sub(sign, to_float(bits_at(cluster->backs, faces))) : sign;
}

LANES_INLINE int_lanes byte_of(int_lanes words, int byte) {
    return shift_right(shift_left(words, 24 - 8 * byte), 24);
}

// Lists the edges that have a different sign on each side.
LANES_INLINE void list_contour(const posed_cluster *cluster, hd_contour *contour) {
    uint32_t count = 0;
    int_lanes source = round_down(lane_numbers());
    for (uint32_t first = 0, end = cluster->head->edge_count; first < end; first += LANES) {
        int_lanes edges = load_int(cluster->parts.edges + first);
        lanes weight = sub(signs_of_faces(cluster, byte_of(edges, HD_LEFT_FACE)),
                           signs_of_faces(cluster, byte_of(edges, HD_RIGHT_FACE)));
        uint32_t listed = bits_of(below(splat(0), magnitude(weight))) & first_lanes(end - first);
        store_packed(contour->from + count, byte_of(edges, HD_FROM_VERTEX), listed);
        store_packed(contour->to + count, byte_of(edges, HD_TO_VERTEX), listed);
        store_packed((uint32_t *)contour->weight + count, as_int(weight), listed);
        store_packed(contour->source + count, source, listed);
        source = add_int(source, splat_int(LANES));
        count += hd_count_bits(listed);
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
