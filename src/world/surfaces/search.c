#include "world/surfaces/search.h"

#include "world/boxes.h"
#include "world/space.h"

typedef struct descent {
    const hd_triangle_search *search;
    const hd_stored_surface *surface;
    hd_transform placement; // to the search's origin
    bool mirrored;
} descent;

static void visit_cluster(const descent *job, const hd_surface_cluster *cluster) {
    hd_cluster_parts parts = hd_parts_of(cluster);
    hd_vector points[HD_CLUSTER_ITEMS];
    for (uint32_t i = 0; i < cluster->vertex_count; i++) {
        const double own[3] = {parts.coordinate[0][i], parts.coordinate[1][i],
                               parts.coordinate[2][i]};
        double placed[3];
        hd_transform_point(&job->placement, own, placed);
        points[i] = hd_vector_of(placed);
    }
    for (uint32_t i = 0; i < cluster->triangle_count; i++) {
        const uint8_t *corner = parts.triangles[i].corner;
        const hd_vector corners[3] = {points[corner[0]], points[corner[1 + job->mirrored]],
                                      points[corner[2 - job->mirrored]]};
        job->search->visit(job->search->context, corners,
                           cluster->two_sided >> parts.triangles[i].face & 1);
    }
}

static void visit_node(const descent *job, const hd_surface_node *node) {
    for (uint32_t lane = 0; lane < HD_WIDTH && node->piece_size[lane] > 0; lane++) {
        hd_box own = hd_box_in_world((const double[3]){0, 0, 0}, &job->surface->grid,
                                     hd_lane_box(&node->boxes, lane));
        hd_box box = hd_transform_box(&job->placement, &own);
        if (!job->search->wants(job->search->context, hd_aabb_of_box(&box))) continue;
        if (node->child[lane] & HD_LEAF) {
            visit_cluster(job, hd_cluster_at(job->surface, node->child[lane]));
        } else {
            visit_node(job, &job->surface->nodes[node->child[lane]]);
        }
    }
}

void hd_search_surface(const hd_placed_surface *placed, const hd_triangle_search *search) {
    descent job = {search, placed->surface, placed->placement,
                   hd_handedness(&placed->placement) < 0};
    double(*rows)[4] = job.placement.rows;
    for (int axis = 0; axis < 3; axis++) rows[axis][3] -= search->origin[axis];
    visit_node(&job, placed->surface->nodes);
}
