/// @file
/// Brushes that nobody has to place: inside a model, or under a heightfield.
#ifndef HULLDOWN_SOLID_BRUSHES_H
#define HULLDOWN_SOLID_BRUSHES_H

#include "solid_mesh.h"
#include "terrain.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_MESH_BRUSHES 1024       ///< The most brushes that may be asked of a model.
#define HD_MAX_HILL_BRUSHES (1u << 20) ///< The most blocks that may be asked of a heightfield.

/// Brushes that a call has made, ready for hd_model or hd_world_desc. Each is HD_BRUSH_POINTS, with
/// triangles that are counter-clockwise from outside. They may overlap.
typedef struct hd_brush_set {
    hd_brush *brushes; ///< Those that hide most come first.
    uint32_t count;    ///< The number of `brushes`.
    double filled;     ///< An estimate of the part of the inside that they fill, from 0 to 1.
    /// Null if there are brushes. Otherwise a lasting sentence that says why there are none.
    const char *why_none;
    hd_allocator allocator; ///< What hd_brush_set_release() gives the memory back to.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_brush_set;

/// Describes the brushes wanted of a model.
typedef struct hd_mesh_brushes_desc {
    hd_mesh mesh;           ///< The model. It may leak, overlap itself and have no floor.
    uint32_t max_brushes;   ///< The most brushes to make. Zero means 16.
    hd_allocator allocator; ///< Serves the work and the result.
    hd_error *error;        ///< Optional: receives the cause of a failure.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_mesh_brushes_desc;

/// Fills a model with a few convex brushes, in its own axes and units. None reaches outside it, so
/// an arch or a gate stays open. A model with no inside, such as a sheet, gives HD_OK and a set
/// with `why_none`. The brushes are `guessed`: they may be wrong for an eye inside the model, so
/// prefer surfaces. On failure `*set` is all zero.
HD_API hd_status hd_brushes_from_mesh(const hd_mesh_brushes_desc *desc, hd_brush_set *set);

/// Describes the blocks wanted under a heightfield.
typedef struct hd_hill_brushes_desc {
    hd_terrain terrain;     ///< The heights, as a world takes them.
    hd_up up;               ///< The up axis.
    uint32_t max_brushes;   ///< The most blocks to make. Zero means 4,096.
    double margin_metres;   ///< How far below its samples the terrain may be drawn.
    hd_allocator allocator; ///< Serves the work and the result.
    hd_error *error;        ///< Optional: receives the cause of a failure.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_hill_brushes_desc;

/// Fits convex blocks under a heightfield, in world space, for a world that is given no heights.
/// They stay under the ground with either diagonal in each cell, and none lies under a hole. They
/// take the ground as solid, so they serve eyes that are above it. On failure `*set` is all zero.
HD_API hd_status hd_brushes_from_terrain(const hd_hill_brushes_desc *desc, hd_brush_set *set);

/// Frees a set's brushes and clears it. A set that is all zero is fine.
HD_API void hd_brush_set_release(hd_brush_set *set);

HD_END_DECLARATIONS

#endif
