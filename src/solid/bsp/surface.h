// A mesh made ready for building: checked, centred, welded and wound one way.
#ifndef HD_SOLID_BSP_SURFACE_H
#define HD_SOLID_BSP_SURFACE_H

#include "solid/bsp/polygon.h"

// The thinnest that planes may be, as a part of a solid's size.
#define HD_LEAST_THICKNESS 1e-10

// How a triangle counts toward the inside.
typedef struct hd_wrap {
    uint32_t points[3]; // welded
    uint32_t source;
    uint32_t patch;   // the first of the triangles that it reaches over edges that only two share
    bool two_sided;   // the mesh has it wound both ways
    bool see_through; // in every copy
    bool closed;      // its patch has no open edge
    bool card;        // its patch is a small sheet that stands free, such as a leaf
    uint8_t rim;      // bit k: its patch ends at the edge from corner k to the next
} hd_wrap;

typedef struct hd_surface_mesh {
    hd_vector origin; // the middle of the mesh. All points count from here.
    hd_extent extent;
    double thickness;
    HD_LIST(hd_vector) points;
    HD_LIST(hd_wrap) triangles; // each once, without those that have two corners the same
} hd_surface_mesh;

// A see-through triangle, a card and a sheet with two faces have no inside.
static inline bool hd_wrap_encloses(const hd_wrap *wrap) {
    return !wrap->see_through && !wrap->card && (!wrap->two_sided || wrap->closed);
}

static inline void hd_wrap_flip(hd_wrap *wrap) {
    uint32_t point = wrap->points[1];
    wrap->points[1] = wrap->points[2];
    wrap->points[2] = point;
    wrap->rim = (uint8_t)(wrap->rim >> 2 | (wrap->rim & 2) | (wrap->rim & 1) << 2);
}

static inline hd_outline hd_wrap_outline(const hd_surface_mesh *surface, const hd_wrap *wrap,
                                         hd_vector corners[3]) {
    for (int i = 0; i < 3; i++) corners[i] = surface->points.items[wrap->points[i]];
    return (hd_outline){corners, 3};
}

// A needle's plane is mostly rounding, and its neighbours cover for it.
static inline bool hd_wrap_is_needle(const hd_surface_mesh *surface, const hd_wrap *wrap) {
    hd_vector corners[3];
    return hd_outline_width(hd_wrap_outline(surface, wrap, corners)) < surface->thickness / 16;
}

// Refuses planes that are too thick for a solid of this size.
hd_status hd_check_thickness(double wanted, double size, hd_error *error);

// Zero `thickness` chooses one. Release the surface whether or not it fails.
hd_status hd_surface_read(const hd_allocator *allocator, const hd_mesh *mesh, double thickness,
                          hd_surface_mesh *surface, hd_error *error);

// Turns each triangle the way that most of its patch faces, and finds the patches.
hd_status hd_surface_orient(const hd_allocator *allocator, hd_surface_mesh *surface);

// Sets `card`, once the patches are found.
hd_status hd_surface_find_cards(const hd_allocator *allocator, hd_surface_mesh *surface);

// Lists the rims of the triangles that enclose, as polygons of two corners.
hd_status hd_surface_open_edges(const hd_allocator *allocator, const hd_surface_mesh *surface,
                                hd_pieces *edges);

// Lists the triangles that have area and that `wanted` accepts.
hd_status hd_surface_polygons(const hd_allocator *allocator, const hd_surface_mesh *surface,
                              bool (*wanted)(const hd_wrap *), hd_pieces *polygons);

void hd_surface_release(const hd_allocator *allocator, hd_surface_mesh *surface);

#endif
