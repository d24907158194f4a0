/// @file
/// Surfaces: triangles that hide what is behind them, exactly as they are drawn.
#ifndef HULLDOWN_SURFACE_H
#define HULLDOWN_SURFACE_H

#include "base.h"

HD_BEGIN_DECLARATIONS

/// The most triangles in all the surfaces of one call, such as hd_world_create(). A model's count
/// once, however many instances it has.
#define HD_MAX_TRIANGLES (1u << 26)

/// The sides from which a triangle is drawn, and so hides.
typedef enum hd_sides {
    HD_SIDES_FRONT = 0, ///< One-sided: the renderer drops its back.
    HD_SIDES_BOTH,      ///< Two-sided.
    HD_SIDES_NONE,      ///< See-through, cut out or moved by a shader. It hides nothing.
} hd_sides;

/// A triangle mesh, straight from an engine's buffers. Any soup will do: open, self-crossing, not
/// manifold, or with degenerate triangles. The world keeps its own copy.
///
/// A front is the side from which the corners run counter-clockwise, in right-handed axes. As in
/// glTF, a transform that mirrors an instance keeps each front a front.
typedef struct hd_surface_desc {
    const float *positions;    ///< x, y and z of each vertex.
    size_t position_stride;    ///< Bytes from one vertex to the next. Zero means packed.
    uint32_t vertex_count;     ///< The number of vertices.
    uint32_t triangle_count;   ///< The number of triangles.
    const uint32_t *indices;   ///< Three for each triangle. With no indices, vertices go in threes.
    const uint16_t *indices16; ///< In place of `indices`.
    /// Fronts run clockwise in right-handed axes, or counter-clockwise in left-handed ones.
    bool clockwise;
    hd_sides sides;                ///< Of all the triangles, if `triangle_sides` is null.
    const uint8_t *triangle_sides; ///< Optional: an hd_sides for each triangle.
    double origin[3];              ///< Where `positions` count from, in the model or the world.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_surface_desc;

HD_END_DECLARATIONS

#endif
