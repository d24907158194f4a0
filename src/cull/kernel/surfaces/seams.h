// Seams: the edges that two clusters share.
//
// Neither cluster covers the cells that such an edge touches. So each adds its winding there to a
// second sum, and the later one takes the earlier one's copy of the edge back. What is left is the
// bound for the two as one mesh, with no crack. That is exact only if both have the very same ends.
// A rim's ends are the same floats in both. The ends of a border are moved to shared joints.
#ifndef HD_CULL_KERNEL_SURFACES_SEAMS_H
#define HD_CULL_KERNEL_SURFACES_SEAMS_H

#include "cull/kernel/surfaces/contour.h"

enum {
    // A rim's slot holds the rest of its number, and the direction in which it has been drawn.
    MOST_RIMS = 127 * HD_RIM_SLOTS,
    JOINT_PROBES = 8
};

// About a degree, which is more than the two clusters can disagree by.
static const float clearly_turned = 0.015F;

// Numbers an instance's rims after those before it.
static void number_rims(hd_drawing *drawing, hd_surface_instance *instance) {
    uint32_t first = instance->first_rim = drawing->rim_count;
    drawing->rim_count = hd_minu(first + instance->surface->rim_count, MOST_RIMS);
    if (first < HD_RIM_SLOTS)
        memset(drawing->work->rims + first, 0, hd_minu(drawing->rim_count, HD_RIM_SLOTS) - first);
}

// The joint at a point, which is made if need be. Zero if there is no room. Joints are never
// forgotten, so a point always gets the same answer.
static inline uint32_t joint_at(hd_drawing *drawing, const double point[3]) {
    hd_surface_work *work = drawing->work;
    double reach = drawing->lens.joint_metres;
    for (uint32_t i = 0, slot = hd_hash_of_place(point); i < JOINT_PROBES; i++, slot++) {
        uint16_t *number = &work->joint_slots[slot % HD_JOINT_SLOTS];
        if (*number == 0) {
            if (drawing->joint_count == HD_MAX_JOINTS) return 0;
            work->joints[++drawing->joint_count] = (hd_joint){{point[0], point[1], point[2]}, {0}};
            return *number = (uint16_t)drawing->joint_count;
        }
        hd_vector apart = hd_sub(hd_vector_of(work->joints[*number].point), hd_vector_of(point));
        if (hd_dot(apart, apart) <= reach * reach) return *number;
    }
    return 0;
}

// Moves a vertex to its joint. It is placed again, in doubles, so that two surfaces meet as well
// far off as near.
static inline void join_vertex(hd_drawing *drawing, const posed_cluster *cluster, uint32_t vertex) {
    hd_cluster_vertices *vertices = &drawing->work->vertices;
    float *const *own = cluster->parts.coordinate;
    double point[3];
    for (int k = 0; k < 3; k++) {
        const double *row = cluster->instance->exact[k];
        point[k] =
            row[0] * own[0][vertex] + row[1] * own[1][vertex] + row[2] * own[2][vertex] + row[3];
    }
    uint32_t joint = vertices->joint[vertex] = (uint16_t)joint_at(drawing, point);
    if (!joint) return;
    const double *shared = drawing->work->joints[joint].point;
    for (int k = 0; k < 3; k++) vertices->point[k][vertex] = (float)shared[k];
    // The error must be the same for all that share the joint. The lens allows for the move.
    vertices->error[vertex] =
        (float)(0x1p-21 * (fabs(shared[0]) + fabs(shared[1]) + fabs(shared[2])));
}

// Joins the vertices of a contour that lie on a border. The contour is closed, so each of them
// starts some edge, if the edges are taken the way that their weights say.
static void join_vertices(hd_drawing *drawing, const posed_cluster *cluster,
                          const hd_contour *contour) {
    hd_surface_work *work = drawing->work;
    if (drawing->joint_count == 0) memset(work->joint_slots, 0, sizeof work->joint_slots);
    uint32_t wanted[HD_MAX_CONTOUR + 1], count = 0;
    for (uint32_t i = 0; i < contour->count; i++) {
        wanted[count] = contour->weight[i] > 0 ? contour->from[i] : contour->to[i];
        count += wanted[count] < cluster->head->border_vertex_count;
    }
    for (uint32_t i = 0; i < count; i++) join_vertex(drawing, cluster, wanted[i]);
}

// Whether the face beyond a rim is clearly turned the other way. Nothing will take such a rim back,
// so in the second sum it would only cancel the seams of whatever is behind it.
static inline bool is_silhouette(const posed_cluster *cluster, uint32_t rim) {
    const float *viewer = cluster->instance->viewer;
    hd_cluster_edge edge = cluster->parts.edges[rim];
    float height = 0, distance = 0;
    for (int axis = 0; axis < 3; axis++) {
        float way = viewer[axis] - viewer[3] * cluster->parts.coordinate[axis][edge.from];
        height += way * cluster->parts.rims[rim].normal[axis];
        distance += fabsf(way);
    }
    return height * (float)cluster->sign[edge.left] < -clearly_turned * INT8_MAX * distance;
}

// Each of these notes that an edge is drawn, and returns its `seam`. `forward` is whether the
// winding is greater on its left.

static inline float meet_rim(hd_drawing *drawing, uint32_t rim, bool forward) {
    if (rim >= MOST_RIMS) return 0;
    uint8_t *slot = &drawing->work->rims[rim % HD_RIM_SLOTS];
    uint32_t own = 2 + 2 * (rim / HD_RIM_SLOTS) + forward;
    bool second = *slot == (own ^ 1);
    *slot = (uint8_t)(second ? 0 : own);
    return second ? -1 : 1;
}

static inline float meet_border(hd_joint *joints, uint32_t from, uint32_t to) {
    if (!from || !to || from == to) return 0;
    uint16_t *back = joints[to].pending, *own = joints[from].pending;
    for (int i = 0; i < 4; i++) {
        if (back[i] != from) continue;
        back[i] = 0;
        return -1;
    }
    for (int i = 3; i > 0; i--) own[i] = own[i - 1];
    own[0] = (uint16_t)to;
    return 1;
}

// Fills the contour's `seam`, and turns each shared edge the way that both its clusters agree on.
// The contour must then be drawn, since later ones take back what it has noted.
static void meet_seams(hd_drawing *drawing, const posed_cluster *cluster,
                       const hd_cluster_vertices *vertices, hd_contour *contour) {
    uint32_t rims = cluster->has_seams ? cluster->head->rim_count : 0, i = 0;
    uint32_t shared =
        rims + (cluster->has_seams && cluster->instance->joins ? cluster->head->border_count : 0);
    for (; i < contour->count && contour->source[i] < shared; i++) {
        uint32_t source = contour->source[i];
        bool turned;
        if (source < rims) {
            uint32_t rim = cluster->parts.rims[source].number;
            turned = rim % 2;
            contour->seam[i] = is_silhouette(cluster, source)
                                   ? 0
                                   : meet_rim(drawing, cluster->instance->first_rim + rim / 2,
                                              (contour->weight[i] > 0) != turned);
        } else {
            hd_cluster_edge edge = cluster->parts.edges[source];
            uint32_t from = vertices->joint[edge.from], to = vertices->joint[edge.to];
            bool forward = contour->weight[i] * cluster->instance->turn > 0;
            turned = from > to;
            contour->seam[i] =
                meet_border(drawing->work->joints, forward ? from : to, forward ? to : from);
        }
        uint32_t swap = turned ? contour->from[i] ^ contour->to[i] : 0;
        contour->from[i] ^= swap;
        contour->to[i] ^= swap;
        contour->weight[i] *= (float)(1 - 2 * turned);
    }
    for (uint32_t rest = i; rest < contour->count; rest += LANES)
        store(contour->seam + rest, splat(0));
}

#endif
