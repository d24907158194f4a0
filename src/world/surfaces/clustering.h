// Cutting a mesh into faces, and gathering those into clusters. Any cut at all is safe: it decides
// only how quickly and how tightly a frame draws the mesh.
#ifndef HD_WORLD_SURFACES_CLUSTERING_H
#define HD_WORLD_SURFACES_CLUSTERING_H

#include "geometry/aabb.h"
#include "world/surfaces/adjacency.h"

typedef struct hd_face {
    uint32_t first, count; // its triangles, in `triangles`
    uint32_t cluster;
    uint32_t place;           // among that cluster's faces
    float weighted_normal[3]; // the sum of its triangles' normals times their areas
    float centre[3];
} hd_face;

typedef struct hd_clustering {
    const hd_adjacency *mesh;
    uint32_t *triangles; // face by face
    uint32_t *face_of;   // by triangle
    HD_LIST(hd_face) faces;
    uint32_t *members; // the faces, cluster by cluster
    hd_indices ends;   // where each cluster ends among those
} hd_clustering;

// Release it whether or not it fails.
hd_status hd_find_clusters(const hd_allocator *allocator, const hd_adjacency *mesh,
                           hd_clustering *cut);

void hd_clustering_release(const hd_allocator *allocator, hd_clustering *cut);

#endif
