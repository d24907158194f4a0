/// @file
/// The things that a cull lists, and the models that they share.
#ifndef HULLDOWN_OBJECTS_H
#define HULLDOWN_OBJECTS_H

#include "shapes.h"
#include "surface.h"

HD_BEGIN_DECLARATIONS

#define HD_NO_ID UINT32_MAX       ///< Stands for no object. No object may have it as its id.
#define HD_MAX_OBJECTS (1u << 28) ///< The most objects and free occluders in a world at once.
#define HD_MAX_KINDS 4096         ///< Every kind is below this.
#define HD_MAX_MODELS (1u << 20)  ///< The most models in a world.
#define HD_MAX_MODEL_BRUSHES 4096 ///< The most brushes in a model.

/// Bounds and occluders in a model's own space, shared by all its instances.
typedef struct hd_model {
    hd_box bounds;           ///< Encloses all that is drawn, unless `points` is given.
    const double *points;    ///< Optional: x, y and z of points whose convex hull encloses it.
    uint32_t point_count;    ///< The number of `points`.
    const hd_brush *brushes; ///< Solids inside what is drawn, at every level of detail.
    uint32_t brush_count;    ///< The number of `brushes`.
    /// The triangles that are drawn, such as one surface for each material. They must be drawn, or
    /// lie inside what is, at every level of detail. `bounds` grows to hold them.
    HD_ADDED(const hd_surface_desc *, surfaces);
    HD_ADDED(uint32_t, surface_count); ///< The number of `surfaces`.

    uint64_t reserved[2]; ///< Room for later releases. Zero.
} hd_model;

/// How the floats of a matrix lie in memory. A 4 x 4 must be affine.
typedef enum hd_matrix_layout {
    HD_MATRIX_ROWS_3X4 = 0, ///< 12 floats, with the position in floats 3, 7 and 11.
    HD_MATRIX_ROWS_4X4,     ///< 16 floats, with the position in floats 3, 7 and 11.
    HD_MATRIX_COLUMNS_3X4,  ///< 12 floats, with the position in floats 9, 10 and 11.
    HD_MATRIX_COLUMNS_4X4,  ///< 16 floats, with the position in floats 12, 13 and 14.
} hd_matrix_layout;

/// A batch of objects that stand still. Give exactly one of `bounds`, `spheres` and `transforms`,
/// in doubles or in floats. Every array has `count` entries. Strides are in bytes, and zero means
/// tightly packed. An array of floats takes the stride of the array that it stands in for.
typedef struct hd_objects {
    uint32_t count; ///< The number of objects.

    const hd_box *bounds;           ///< Objects as boxes.
    size_t bounds_stride;           ///< The stride of `bounds`.
    const hd_sphere *spheres;       ///< Objects as spheres.
    size_t spheres_stride;          ///< The stride of `spheres`.
    const hd_transform *transforms; ///< Objects as instances of the world's models.
    size_t transforms_stride;       ///< The stride of `transforms`.
    const uint32_t *models;         ///< Each instance's model. Null means model 0.
    size_t models_stride;           ///< The stride of `models`.

    const hd_cylinder *trunks; ///< Optional: a brush for each object, placed as `bounds` are.
    size_t trunks_stride;      ///< The stride of `trunks`.
    const bool *occludes;      ///< Whether each object may hide others. Null means all may.
    size_t occludes_stride;    ///< The stride of `occludes`.

    /// What a cull lists for each object. Null counts them from 0, on through later batches.
    const uint32_t *ids;
    size_t ids_stride;     ///< The stride of `ids`.
    const uint16_t *kinds; ///< Each object's index into a view's `kinds`. Null means kind 0.
    size_t kinds_stride;   ///< The stride of `kinds`.

    const float *float_bounds;     ///< `bounds` as six floats: the least corner, then the greatest.
    const float *float_spheres;    ///< `spheres` as four floats: the centre, then the radius.
    const float *float_transforms; ///< `transforms` as matrices of floats.
    const float *float_trunks;     ///< `trunks` as five floats: the base, radius and height.
    hd_matrix_layout matrix_layout; ///< The layout of `float_transforms`.
    double origin[3];               ///< The world position that all the batch's arrays count from.

    /// Optional, for the members of a group that has a proxy: each is listed only while the eye is
    /// in its sphere. The spheres are in world space, whatever `origin` is. A radius of zero is
    /// none.
    const hd_sphere *shown_within;
    size_t shown_within_stride; ///< The stride of `shown_within`.
    /// Optional, for proxies: each is listed only while the eye is not in its sphere. Give it the
    /// sphere of its members.
    const hd_sphere *shown_beyond;
    size_t shown_beyond_stride; ///< The stride of `shown_beyond`.

    uint64_t reserved[16]; ///< Room for later releases. Zero.
} hd_objects;

HD_END_DECLARATIONS

#endif
