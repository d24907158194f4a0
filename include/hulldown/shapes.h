/// @file
/// Boxes, spheres, cylinders, transforms and brushes. Lengths are in metres.
#ifndef HULLDOWN_SHAPES_H
#define HULLDOWN_SHAPES_H

#include "base.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_COORDINATE 1e9       ///< The farthest that anything may lie from the origin.
#define HD_MAX_BRUSH_POINTS 4096    ///< The most points that may describe one brush or model.
#define HD_MAX_BRUSH_CORNERS 128    ///< The most corners, and faces, that a brush's hull may have.
#define HD_MAX_BRUSH_TRIANGLES 8192 ///< The most triangles that may come with a brush.

/// Which axis points up. Either handedness works with either.
typedef enum hd_up {
    HD_UP_Z = 0, ///< The ground spans x and y.
    HD_UP_Y,     ///< The ground spans x and z.
} hd_up;

/// An axis-aligned box. It may be flat, or a single point.
typedef struct hd_box {
    double min[3]; ///< The least corner.
    double max[3]; ///< The greatest corner.
} hd_box;

/// A ball.
typedef struct hd_sphere {
    double centre[3]; ///< Its centre.
    double radius;    ///< Zero or more.
} hd_sphere;

/// A solid cylinder along the up axis.
typedef struct hd_cylinder {
    double base[3]; ///< The centre of its lower end.
    double radius;  ///< Zero means no cylinder.
    double height;  ///< From the lower end to the upper.
} hd_cylinder;

/// An affine map from a model to the world. It may scale, shear and mirror.
typedef struct hd_transform {
    double rows[3][4]; ///< `world[i] = dot(rows[i], {x, y, z, 1})`.
} hd_transform;

/// Which fields describe a brush.
typedef enum hd_brush_shape {
    HD_BRUSH_BOX = 0,  ///< `box`.
    HD_BRUSH_CYLINDER, ///< `cylinder`.
    HD_BRUSH_POINTS,   ///< The convex hull of `points`.
} hd_brush_shape;

/// A convex solid that lies inside something opaque, and so hides what is behind it. A flat one,
/// such as a single quad, hides from both sides.
typedef struct hd_brush {
    hd_brush_shape shape; ///< Which of the fields below count.
    hd_box box;           ///< For HD_BRUSH_BOX.
    hd_cylinder cylinder; ///< For HD_BRUSH_CYLINDER.
    const double *points; ///< For HD_BRUSH_POINTS: x, y and z of each point.
    uint32_t point_count; ///< The number of `points`.
    /// Optional: the faces of the mesh that `points` came from, as three indices each, wound either
    /// way. With them, a mesh that is not convex, or is an open solid, is refused. Without, the
    /// hull is taken on trust.
    const uint32_t *triangles;
    uint32_t triangle_count; ///< The number of `triangles`.
    /// It fills a guess at a model's inside, as those of hd_brushes_from_mesh() do. A model that
    /// has surfaces leaves such brushes out, since its triangles say exactly what it hides.
    HD_ADDED(bool, guessed);

    uint64_t reserved[1]; ///< Room for later releases. Zero.
} hd_brush;

/// Checks one brush as a world would, so that a loader can report it under its own name.
/// `allocator` and `error` may be null.
HD_API hd_status hd_brush_check(const hd_brush *brush, const hd_allocator *allocator,
                                hd_error *error);

HD_END_DECLARATIONS

#endif
