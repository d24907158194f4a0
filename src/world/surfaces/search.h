// Finding the triangles of a surface by where they are, for rays, sweeps and pictures.
#ifndef HD_WORLD_SURFACES_SEARCH_H
#define HD_WORLD_SURFACES_SEARCH_H

#include "geometry/aabb.h"
#include "world/surfaces/surface.h"

// All in the library's axes, and counted from `origin` in the world.
typedef struct hd_triangle_search {
    double origin[3];
    // Whether anything in a box is of interest. It is asked anew as the search goes on, so it may
    // grow stricter.
    bool (*wants)(void *context, hd_aabb box);
    // The front is the side that cross(b - a, c - a) points to, in a mirrored instance too.
    void (*visit)(void *context, const hd_vector corners[3], bool two_sided);
    void *context;
} hd_triangle_search;

// Visits the triangles of every cluster whose box is wanted.
void hd_search_surface(const hd_placed_surface *placed, const hd_triangle_search *search);

#endif
