/// @file
/// Streaming: tiles that are built on any thread and attached between frames.
#ifndef HULLDOWN_TILE_H
#define HULLDOWN_TILE_H

#include "world.h"

HD_BEGIN_DECLARATIONS

/// A patch of terrain and the objects that stand on it. Either part may be absent.
typedef struct hd_tile hd_tile;

/// Describes a tile. Its objects may reach beyond its patch.
typedef struct hd_tile_desc {
    uint32_t column; ///< The patch's column among the terrain's tiles.
    uint32_t row;    ///< The patch's row among the terrain's tiles.
    /// The patch's samples: `tile_cells + 1` each way, fewer at the terrain's far edges. Those on
    /// an edge must equal the neighbour's. Null makes a tile with no terrain and no place in the
    /// grid.
    const float *heights;
    size_t row_stride;         ///< Bytes from one row of `heights` to the next. Zero means packed.
    const bool *holes;         ///< Optional: packed rows of the patch's cells, true for a hole.
    hd_objects objects;        ///< The first batch of objects. Give `ids`, to tell tiles apart.
    const hd_objects *batches; ///< Further batches.
    uint32_t batch_count;      ///< The number of `batches`.
    const hd_brush *brushes;   ///< Free brushes, in world space.
    uint32_t brush_count;      ///< The number of `brushes`.
    hd_error *error;           ///< Optional: receives the cause of a failure.
    const uint16_t *heights16; ///< In place of `heights`, for a terrain with a `height_scale`.
    bool flip_rows;            ///< The arrays hold the patch's last row first.
    const uint32_t *brush_ids; ///< Optional: an id for each of `brushes`, as in hd_world_desc.
    /// Free surfaces, in world space. They hide and are never listed.
    HD_ADDED(const hd_surface_desc *, surfaces);
    HD_ADDED(uint32_t, surface_count); ///< The number of `surfaces`.
    /// Optional: an id for each of `surfaces`, as `brush_ids` gives brushes theirs.
    HD_ADDED(const uint32_t *, surface_ids);

    uint64_t reserved[5]; ///< Room for later releases. Zero.
} hd_tile_desc;

/// Builds a tile for `world`. Safe on any thread, even while the world is culled or changed.
HD_API hd_status hd_tile_create(const hd_world *world, const hd_tile_desc *desc, hd_tile **tile);

/// Frees a tile that is not attached. Safe on any thread. Null is fine.
HD_API void hd_tile_destroy(hd_tile *tile);

/// Makes `tile` part of the world, which then owns it. Allocates nothing, and takes no longer for a
/// tile with more objects. Refused if its patch is taken, if a sample on its edge differs from a
/// neighbour's, or if the world's capacity is spent.
HD_API hd_status hd_world_attach(hd_world *world, hd_tile *tile);

/// Takes `tile` out of the world and hands it back. Where it lay, nothing is hidden.
HD_API hd_status hd_world_detach(hd_world *world, hd_tile *tile);

/// The attached tile that holds a patch of the terrain, or null.
HD_API hd_tile *hd_world_tile(hd_world *world, uint32_t column, uint32_t row);

HD_END_DECLARATIONS

#endif
