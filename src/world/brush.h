// Brushes as a world stores them. Inside the library z is always up: a world with y up has y and z
// swapped on the way in and on the way out.
#ifndef HD_WORLD_BRUSH_H
#define HD_WORLD_BRUSH_H

#include <hulldown/shapes.h>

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
} hd_shape;

// A shape in its place. All boxes share one cube, and all cylinders one prism.
typedef struct hd_placed_brush {
    const hd_shape *shape;
    float rows[3][4]; // from the shape's space to its owner's. Singular for a flat box.
} hd_placed_brush;

#endif
