// Which triangles of a welded soup are neighbours. Half-edge `3 * t + k` runs from corner k of
// triangle t to the next corner.
#ifndef HD_WORLD_SURFACES_ADJACENCY_H
#define HD_WORLD_SURFACES_ADJACENCY_H

#include "base/list.h"
#include "geometry/vector.h"
#include "world/surfaces/soup.h"

typedef struct hd_adjacency {
    const hd_soup *soup;
    uint32_t *twin; // by half-edge: the one that runs back along it, or HD_NONE on a border
    // By triangle:
    float (*normal)[3]; // of unit length, or zero
    float *area;
    uint32_t *piece;   // the first of all the triangles that it is connected to
    float *piece_size; // about how wide those are together
} hd_adjacency;

// Release it whether or not it fails.
hd_status hd_find_adjacency(const hd_allocator *allocator, const hd_soup *soup, hd_adjacency *mesh);

void hd_adjacency_release(const hd_allocator *allocator, hd_adjacency *mesh);

static inline uint32_t hd_edge_start(const hd_soup *soup, uint32_t edge) {
    return soup->triangles[edge / 3].corner[edge % 3];
}

static inline uint32_t hd_edge_end(const hd_soup *soup, uint32_t edge) {
    return soup->triangles[edge / 3].corner[(edge + 1) % 3];
}

static inline hd_vector hd_corner_of(const hd_soup *soup, uint32_t triangle, uint32_t corner) {
    return hd_vector_of_floats(soup->points[soup->triangles[triangle].corner[corner]]);
}

static inline hd_vector hd_normal_of(const hd_adjacency *mesh, uint32_t triangle) {
    return hd_vector_of_floats(mesh->normal[triangle]);
}

#endif
