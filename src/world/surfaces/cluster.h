// A cluster: a few neighbouring faces of a surface, which a frame draws in one go.
//
// A face is a run of triangles that lie nearly in one plane. Only the edges between faces are kept,
// since only those can be on a contour. An edge runs as its left face has it: counter-clockwise
// round that face's front.
#ifndef HD_WORLD_SURFACES_CLUSTER_H
#define HD_WORLD_SURFACES_CLUSTER_H

#include <stdint.h>

enum {
    HD_CLUSTER_FACES = 32,
    HD_NO_FACE = HD_CLUSTER_FACES, // on the right of a rim or a border
    HD_CLUSTER_ITEMS = 255,        // the most vertices, the most edges and the most triangles
    HD_NORMAL_ZERO = 32768,        // a face's normal is its three numbers, each less this
    HD_CLUSTER_SLACK_WORDS = 16    // are readable past the last cluster
};

// The arrays of hd_cluster_parts follow it.
typedef struct hd_surface_cluster {
    float normal[3];    // about the mean of its faces'
    float slab[2];      // the least and the greatest product of that with a vertex
    uint32_t two_sided; // a bit for each face
    uint32_t panels;    // and for each that is a large part of the whole surface: see assembly.h
    uint8_t vertex_count, face_count, edge_count, triangle_count;
    // The first edges are rims, which it shares with another cluster. Borders come next: these have
    // no other side in this surface, and may meet another surface's.
    uint8_t rim_count, border_count;
    uint8_t border_vertex_count; // the first so many lie on a border, here or in another cluster
    uint8_t spare;
} hd_surface_cluster;

// The bytes of an edge's word, from the lowest.
enum {
    HD_FROM_VERTEX,
    HD_TO_VERTEX,
    HD_LEFT_FACE,
    HD_RIGHT_FACE
};

typedef struct hd_cluster_triangle {
    uint8_t corner[3], face;
} hd_cluster_triangle;

typedef struct hd_cluster_parts {
    float *coordinate[3];
    // A point is in front of a face, roughly, if its product with the normal is above the offset.
    float *offset;
    uint16_t *normal[3];
    uint32_t *rims; // twice each one's number in the surface, plus 1 in the second of its clusters
    uint32_t *edges;
    hd_cluster_triangle *triangles;
    uint32_t *end;
} hd_cluster_parts;

static inline hd_cluster_parts hd_parts_of(const hd_surface_cluster *cluster) {
    hd_cluster_parts parts;
    uint32_t vertices = cluster->vertex_count, faces = cluster->face_count;
    parts.coordinate[0] = (float *)(cluster + 1);
    parts.coordinate[1] = parts.coordinate[0] + vertices;
    parts.coordinate[2] = parts.coordinate[1] + vertices;
    parts.offset = parts.coordinate[2] + vertices;
    parts.normal[0] = (uint16_t *)(parts.offset + faces);
    parts.normal[1] = parts.normal[0] + faces;
    parts.normal[2] = parts.normal[1] + faces;
    parts.rims = (uint32_t *)(parts.normal[2] + faces + faces % 2);
    parts.edges = parts.rims + cluster->rim_count;
    parts.triangles = (hd_cluster_triangle *)(parts.edges + cluster->edge_count);
    parts.end = (uint32_t *)(parts.triangles + cluster->triangle_count);
    return parts;
}

#endif
