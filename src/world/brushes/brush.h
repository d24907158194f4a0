// Brushes as a world stores them. Inside the library z is always up: a world with y up has y and z
// swapped on the way in and on the way out.
#ifndef HD_WORLD_BRUSHES_BRUSH_H
#define HD_WORLD_BRUSHES_BRUSH_H

#include "base/scalar.h"

#include <hulldown/shapes.h>
#include <math.h>

enum {
    HD_CORE_CORNERS = 16
};

// A corner pair of a shape, with the two faces that meet there.
typedef struct hd_shape_edge {
    uint8_t corner[2];
    uint8_t face[2];
} hd_shape_edge;

// A convex polyhedron in its own space. Coplanar triangles are one face. A flat shape has two
// faces, back to back, which meet at every edge.
typedef struct hd_shape {
    float (*corners)[3];
    float (*planes)[4]; // one for each face: inside is dot(plane, {x, y, z, 1}) <= 0; unit normals
    hd_shape_edge *edges;
    uint32_t corner_count;
    uint32_t plane_count;
    uint32_t edge_count;
    // The shape is a prism inscribed in the cylinder of radius 1 round z, from z = 0 to 1. Where a
    // placement keeps that cylinder upright and round, a frame may use the cylinder itself.
    bool cylinder;
    hd_box bounds; // of its corners
    float size[4]; // the sides of `bounds`, and a spare float
    // Up to HD_CORE_CORNERS of its corners, which stand for it where it looks small. A float past
    // the last is readable.
    float (*core)[3];
    uint32_t core_count;
} hd_shape;

// A shape in its place. All boxes share one cube, and all cylinders one prism.
typedef struct hd_placed_brush {
    const hd_shape *shape;
    float rows[3][4]; // from the shape's space to its owner's. Singular for a flat box.
} hd_placed_brush;

// The same in full precision, as it is kept until its tile's origin is known.
typedef struct hd_exact_brush {
    const hd_shape *shape; // null for a line or a point, which hides nothing
    hd_transform placement;
} hd_exact_brush;

// Checks a field named `brushes`, short of finding their hulls.
hd_status hd_brushes_check(const hd_brush *brushes, uint32_t count, hd_error *error);

// How many of `brushes` may need a shape of their own.
uint32_t hd_brushes_with_points(const hd_brush *brushes, uint32_t count);

// The box round a brush whose fields are sound.
hd_box hd_brush_bounds(hd_up up, const hd_brush *brush);

// Gives a brush whose fields are sound its shape and its place. A box or a cylinder takes one of
// `shared`, the world's shapes. Points take `own`, which holds memory only if `exact` points to it.
hd_status hd_brush_prepare(const hd_allocator *allocator, hd_up up, const hd_brush *brush,
                           const hd_shape *shared, hd_shape *own, hd_exact_brush *exact,
                           hd_error *error);

// The placement that takes the shared prism to `cylinder`.
hd_transform hd_cylinder_placement(hd_up up, const hd_cylinder *cylinder);

// `brush` in floats that count from `origin`.
hd_placed_brush hd_brush_place(const hd_exact_brush *brush, const double origin[3]);

// How far the floats of a shape and of its placement may have moved a corner.
static inline double hd_brush_rounding(const hd_placed_brush *brush) {
    const hd_box *bounds = &brush->shape->bounds;
    double reach[3], worst = 0;
    for (int k = 0; k < 3; k++) reach[k] = hd_max(-bounds->min[k], bounds->max[k]);
    for (int i = 0; i < 3; i++) {
        const float *row = brush->rows[i];
        double turned =
            fabsf(row[0]) * reach[0] + fabsf(row[1]) * reach[1] + fabsf(row[2]) * reach[2];
        worst = hd_max(worst, 2 * turned + fabsf(row[3]));
    }
    // The relative error of one float, with room for the three axes to add up.
    return worst * 0x1p-23;
}

// For the mean thickness of some brushes. In whole metres, so that any order gives the same sum.
typedef struct hd_thickness_sum {
    uint32_t count, metres;
} hd_thickness_sum;

// Of the three sides of a brush, the middle one is its girth and the least its thickness.
typedef struct hd_brush_sizes {
    float greatest_girth;
    hd_thickness_sum thickness;
} hd_brush_sizes;

hd_brush_sizes hd_measure_brushes(const hd_placed_brush *brushes, uint32_t count);

// The diagonal of a box round `brush`.
float hd_brush_width(const hd_exact_brush *brush);

#endif
