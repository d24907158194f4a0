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

// Each of these notes that an edge is drawn, and returns its `seam`. `forward` is whether the
// winding is greater on its left.

static inline float meet_rim(uint8_t *slots, uint32_t rim, bool forward) {
    if (rim >= MOST_RIMS) return 0;
    uint8_t *slot = &slots[rim % HD_RIM_SLOTS];
    uint32_t own = 2 + 2 * (rim / HD_RIM_SLOTS) + forward, first = *slot != (own ^ 1);
    *slot = (uint8_t)(own * first);
    return (float)(2 * (int32_t)first - 1);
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

// Turns an edge the way that both its clusters agree on.
static inline void turn_edge(hd_contour *contour, uint32_t i, bool turned) {
    uint32_t swap = (contour->from[i] ^ contour->to[i]) * turned;
    contour->from[i] ^= swap;
    contour->to[i] ^= swap;
    contour->weight[i] *= (float)(1 - 2 * turned);
}

// Fills the contour's `seam`. The contour must then be drawn, since later ones take back what it
// has noted.
static void meet_seams(hd_drawing *drawing, const posed_cluster *cluster,
                       const hd_cluster_vertices *vertices, hd_contour *contour) {
    const hd_surface_instance *instance = cluster->instance;
    const uint32_t count = contour->count, rims = cluster->has_seams ? cluster->head->rim_count : 0;
    const uint32_t shared =
        rims + (cluster->has_seams && instance->joins ? cluster->head->border_count : 0);
    const uint32_t *numbers = cluster->parts.rims, first_rim = instance->first_rim;
    uint8_t *slots = drawing->work->rims;
    uint32_t i = 0;
    for (; i < count && contour->source[i] < rims; i++) {
        uint32_t rim = numbers[contour->source[i]];
        turn_edge(contour, i, rim % 2);
        contour->seam[i] = meet_rim(slots, first_rim + rim / 2, contour->weight[i] > 0);
    }
    for (; i < count && contour->source[i] < shared; i++) {
        uint32_t edge = cluster->parts.edges[contour->source[i]];
        uint32_t from = vertices->joint[(uint8_t)(edge >> 8 * HD_FROM_VERTEX)],
                 to = vertices->joint[(uint8_t)(edge >> 8 * HD_TO_VERTEX)];
        bool forward = contour->weight[i] * instance->turn > 0;
        contour->seam[i] =
            meet_border(drawing->work->joints, forward ? from : to, forward ? to : from);
        turn_edge(contour, i, from > to);
    }
    for (; i < count; i += LANES) store(contour->seam + i, splat(0));
}

#endif
