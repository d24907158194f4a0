// Triangle meshes in a sketch's coordinates. Each goes to the library in a random one of the forms
// that it takes: with or without indices, in either winding, with any stride and origin.
#ifndef HD_PROMISE_SURFACE_MESH_H
#define HD_PROMISE_SURFACE_MESH_H

#include "sketch.h"

enum {
    MESH_TRIANGLES = 8192
};

// Fronts run counter-clockwise.
typedef struct mesh {
    xyz corners[MESH_TRIANGLES][3];
    uint8_t sides[MESH_TRIANGLES];
    uint32_t count;
    xyz origin;          // for a model: where the corners count from
    hd_sides next_sides; // of the triangles that are added from now on
} mesh;

// An empty mesh, which lasts until the next call.
mesh *mesh_begin(hd_sides sides);

// `from + times * step`.
xyz along(xyz from, xyz step, double times);

void mesh_triangle(mesh *shape, xyz a, xyz b, xyz c);

// Tells where the point (u, v) of the unit square lies.
typedef xyz patch(const void *context, double u, double v);

// A grid of quads. Its front is the side from which u runs to the right and v up.
void mesh_patch(mesh *shape, patch *place, const void *context, uint32_t columns, uint32_t rows);

// The same for a parallelogram.
void mesh_panel(mesh *shape, xyz corner, xyz right, xyz up, uint32_t columns, uint32_t rows);

// A panel in the plane `low.y`, whose front faces -y.
void mesh_wall(mesh *shape, xyz low, xyz high, uint32_t cuts);

// Six panels that face outward.
void mesh_box(mesh *shape, xyz low, xyz high, uint32_t cuts);

// Turns the triangles from `first` on to face the other way.
void mesh_reverse(mesh *shape, uint32_t first);

// Adds the mesh as a free surface.
void sketch_surface(sketch *plan, const mesh *shape);

// Adds a model, whose axes are the sketch's, and returns its index.
uint32_t sketch_mesh_model(sketch *plan, const mesh *shape);

// Adds an instance, with the model's origin and axes where they are given in the sketch.
thing *sketch_instance(sketch *plan, uint32_t model, xyz origin, const xyz axes[3]);

// Adds the mesh where it is. The sketch's seed makes it free, or an instance of a model of its own.
void sketch_mesh(sketch *plan, const mesh *shape);

#endif
