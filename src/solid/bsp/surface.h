// A mesh made ready for building: checked, centred, welded and wound one way.
#ifndef HD_SOLID_BSP_SURFACE_H
#define HD_SOLID_BSP_SURFACE_H

#include "solid/bsp/polygon.h"

// The thinnest that planes may be, as a part of a solid's size.
#define HD_LEAST_THICKNESS 1e-10

// A triangle of the mesh, and how it counts toward the inside. A component is a set of triangles
// that are connected by edges that only two share.
typedef struct hd_face {
    uint32_t points[3]; // welded
    uint32_t source;
    uint32_t component; // the index of its component's first triangle
    bool two_sided;     // the mesh has it wound both ways
    bool see_through;   // in every copy
    bool closed;        // its component has no open edge
    bool card;          // its component is a small sheet that stands free, such as a leaf
    uint8_t rim;        // bit k: its component ends at the edge from corner k to the next
} hd_face;

typedef struct hd_surface_mesh {
    hd_vector origin; // the middle of the mesh. All points count from here.
    hd_aabb bounds;
    double thickness;
    HD_LIST(hd_vector) points;
    HD_LIST(hd_face) triangles; // each once, without those that have two corners the same
} hd_surface_mesh;

// A see-through triangle, a card and a sheet with two faces have no inside.
static inline bool hd_face_encloses(const hd_face *face) {
    return !face->see_through && !face->card && (!face->two_sided || face->closed);
}

static inline void hd_face_flip(hd_face *face) {
    uint32_t point = face->points[1];
    face->points[1] = face->points[2];
    face->points[2] = point;
    face->rim = (uint8_t)(face->rim >> 2 | (face->rim & 2) | (face->rim & 1) << 2);
}

static inline hd_contour hd_face_contour(const hd_surface_mesh *surface, const hd_face *face,
                                         hd_vector corners[3]) {
    for (int i = 0; i < 3; i++) corners[i] = surface->points.items[face->points[i]];
    return (hd_contour){corners, 3};
}

// A needle's plane is mostly rounding, and its neighbours cover for it.
static inline bool hd_face_is_needle(const hd_surface_mesh *surface, const hd_face *face) {
    hd_vector corners[3];
    return hd_contour_width(hd_face_contour(surface, face, corners)) < surface->thickness / 16;
}

// Refuses planes that are too thick for a solid of this size.
hd_status hd_check_thickness(double wanted, double size, hd_error *error);

// Zero `thickness` chooses one. Release the surface whether or not it fails.
hd_status hd_surface_read(const hd_allocator *allocator, const hd_mesh *mesh, double thickness,
                          hd_surface_mesh *surface, hd_error *error);

// Turns each triangle the way that most of its component faces, and finds the components.
hd_status hd_surface_orient(const hd_allocator *allocator, hd_surface_mesh *surface);

// Sets `card`, once the components are found.
hd_status hd_surface_find_cards(const hd_allocator *allocator, hd_surface_mesh *surface);

// Lists the rims of the triangles that enclose, as polygons of two corners.
hd_status hd_surface_open_edges(const hd_allocator *allocator, const hd_surface_mesh *surface,
                                hd_fragments *edges);

// Lists the triangles that have area and that `wanted` accepts.
hd_status hd_surface_polygons(const hd_allocator *allocator, const hd_surface_mesh *surface,
                              bool (*wanted)(const hd_face *), hd_fragments *polygons);

void hd_surface_release(const hd_allocator *allocator, hd_surface_mesh *surface);

#endif
