// Convex shapes, and where a line passes through them, in double precision.
#ifndef HD_ORACLE_SHAPE_H
#define HD_ORACLE_SHAPE_H

#include "lens.h"
#include "support/random.h"

typedef enum shape_kind {
    SHAPE_BOX,
    SHAPE_SPHERE,
    SHAPE_CYLINDER,
    SHAPE_HULL
} shape_kind;

typedef struct hull hull;
typedef struct placement placement;

typedef struct shape {
    hd_box box;       // in the shape's own space; it also gives a sphere's or a cylinder's size
    hull *hull;       // for SHAPE_HULL
    placement *place; // null if its own space is the world's
    shape_kind kind;
    hd_up up;
} shape;

// These copy what they are given.
shape shape_of_brush(const hd_brush *brush, hd_up up);
shape shape_of_sphere(const hd_sphere *sphere);

// An instance of `model`, which must outlive it.
shape shape_placed(const shape *model, const hd_transform *transform);

void shape_release(shape *solid);

// A box in world space that encloses the shape.
hd_box shape_bounds(const shape *solid);

// Where the whole line of `line` enters and leaves the shape grown by `margin`. False if it misses.
bool shape_span(const shape *solid, const ray *line, double margin, double span[2]);

// A point of the shape, in world space. Rising `index` gives its corners, then points on its edges,
// then points anywhere.
void shape_point(const shape *solid, uint32_t index, rng *random, double point[3]);

#endif
