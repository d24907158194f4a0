// Triangles with no structure, and reading them from the user's buffers.
#ifndef HD_WORLD_SURFACES_SOUP_H
#define HD_WORLD_SURFACES_SOUP_H

#include "world/surfaces/surface.h"

typedef struct hd_triangle {
    uint32_t corner[3];
    uint32_t two_sided; // 0 or 1
} hd_triangle;

typedef struct hd_soup {
    float (*points)[3];
    hd_triangle *triangles;
    uint32_t point_count, triangle_count;
    // As in hd_stored_surface.
    double origin[3];
    float rounding, scale;
} hd_soup;

// Makes room, and leaves the counts at zero. Release the soup whether or not it fails.
hd_status hd_soup_reserve(const hd_allocator *allocator, size_t points, size_t triangles,
                          hd_soup *soup);

// Adds the floats nearest to `point`, which stands for `truth`, and returns their index. Raises the
// soup's `rounding` to how far they are from that.
uint32_t hd_soup_add_point(hd_soup *soup, const double point[3], const double truth[3]);

// Copies the triangles that hide from some checked surfaces, into the library's axes.
hd_status hd_soup_read(const hd_allocator *allocator, hd_up up, const hd_surface_desc *parts,
                       uint32_t count, hd_soup *soup);

// Makes equal points one, drops what is then unused, degenerate or repeated, and puts the rest in
// an order of their own, in which neighbours lie close. Only equal points are welded, because the
// weld distance is each view's own.
hd_status hd_soup_weld(const hd_allocator *allocator, hd_soup *soup);

void hd_soup_release(const hd_allocator *allocator, hd_soup *soup);

// hd_surface_create() for a soup, which it welds.
hd_status hd_surface_from_soup(const hd_allocator *allocator, hd_soup *soup,
                               hd_stored_surface **surface);

#endif
