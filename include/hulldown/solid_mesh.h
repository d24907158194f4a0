/// @file
/// Triangle meshes, as solids and brushes are made from them.
#ifndef HULLDOWN_SOLID_MESH_H
#define HULLDOWN_SOLID_MESH_H

#include "shapes.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_MESH_TRIANGLES (1u << 20) ///< The most triangles in a mesh.

/// Triangles in any axes and units, counter-clockwise from outside. Give exactly one of `points`
/// and `float_points`. Degenerate, repeated and flipped triangles are fine.
typedef struct hd_mesh {
    const double *points;      ///< x, y and z of each point.
    const float *float_points; ///< The same, straight from a vertex buffer.
    size_t points_stride;      ///< Bytes from one point to the next. Zero means packed.
    uint32_t point_count;      ///< The number of points.
    const uint32_t *triangles; ///< Three indices for each. Null takes the points in threes.
    uint32_t triangle_count;   ///< The number of triangles.
    /// Optional: true for each triangle with a cut-out or transparent material. It hides nothing.
    const bool *see_through;

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_mesh;

HD_END_DECLARATIONS

#endif
