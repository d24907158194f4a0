// How many times a mesh winds round a point: 1 inside a closed one, 0 outside, and in between near
// its openings.
#ifndef HD_SOLID_BSP_WINDING_H
#define HD_SOLID_BSP_WINDING_H

#include "solid/bsp/dipoles.h"
#include "solid/bsp/surface.h"

// It points into itself, so it must stay where it is built.
typedef struct hd_winding {
    hd_fragments triangles, open_edges;
    hd_bvh triangle_bvh, edge_bvh;
    hd_vector doubt; // a ray that passes this near an edge tells nothing
    uint64_t steps;  // the boxes and triangles that have been summed so far
    hd_dipole_tree dipoles;
} hd_winding;

// Also turns the closed parts of `surface` that are inside out. Release it whether or not it fails.
hd_status hd_winding_build(const hd_allocator *allocator, hd_surface_mesh *surface,
                           hd_winding *winding);

void hd_winding_release(const hd_allocator *allocator, hd_winding *winding);

// Whether the sums so far have taken more steps than any model of this size should. Triangles that
// are long, and cross each other, make every sum take them all.
static inline bool hd_winding_is_spent(const hd_winding *winding) {
    // Rays are many more steps than dipoles on a dense model, but far cheaper ones.
    uint64_t each = winding->open_edges.list.count > 0 ? 3000 : 10000;
    return winding->steps > 100000000 + each * winding->triangles.list.count;
}

// Within about 0.01, and exact near one half unless the mesh has very many open edges.
double hd_winding_at(hd_winding *winding, hd_vector point);

// Whether an open edge passes within `distance` of a point. Only they make the number vary.
bool hd_winding_is_open_near(const hd_winding *winding, hd_vector point, double distance);

#endif
