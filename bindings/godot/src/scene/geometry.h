// A copy of the triangles that the renderer draws for a mesh, or of an Occluder3D's.
#pragma once

#include "engine/engine.h"

/// One level of detail of a surface.
typedef struct level {
    uint32_t *indices;
    uint32_t triangle_count;
    float error; ///< Godot draws the last level whose error is too small to see. The first has 0.
} level;

typedef struct surface {
    float *positions;
    uint32_t vertex_count;
    level *levels;
    uint32_t level_count; ///< Zero if it is not made of sound triangles.
} surface;

typedef struct geometry {
    surface *surfaces;
    uint32_t surface_count;
    double *corners; ///< Of an occluder that is convex, which then has no surfaces.
    uint32_t corner_count;
} geometry;

/// Call it on the render thread. It reads back from the GPU, so it is slow.
geometry geometry_of_mesh(gd_rid mesh, uint32_t surface_count);

geometry geometry_of_occluder(gd_object occluder);

void geometry_free(geometry *g);
