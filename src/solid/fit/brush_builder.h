// Gathering convex point sets into an hd_brush_set.
#ifndef HD_SOLID_FIT_BRUSH_BUILDER_H
#define HD_SOLID_FIT_BRUSH_BUILDER_H

#include "solid/bsp/polygon.h"

#include <hulldown/solid_brushes.h>

// All zero is an empty one.
typedef struct hd_brush_builder {
    HD_LIST(hd_brush) brushes; // with counts, but no pointers yet
    HD_LIST(double) points;
    hd_indices triangles;
} hd_brush_builder;

// Adds the hull of `points`, which count from `origin`, unless it is no thicker than `tolerance`.
hd_status hd_brush_builder_add(const hd_allocator *allocator, hd_brush_builder *builder,
                               hd_contour points, hd_vector origin, double tolerance);

// Copies the builder into one block, and fills the set's `brushes`, `count` and `allocator`.
hd_status hd_brush_builder_pack(const hd_allocator *allocator, const hd_brush_builder *builder,
                                hd_brush_set *set);

void hd_brush_builder_release(const hd_allocator *allocator, hd_brush_builder *builder);

// Checks what both calls that make brushes take, and clears `set`.
hd_status hd_check_brush_request(uint32_t wanted, uint32_t limit, hd_brush_set *set,
                                 hd_error *error);

#endif
