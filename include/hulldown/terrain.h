/// @file
/// The ground: a grid of heights that hides things with nothing to author.
#ifndef HULLDOWN_TERRAIN_H
#define HULLDOWN_TERRAIN_H

#include "base.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_TERRAIN_SIDE (1u << 20) ///< The most samples along either side of a terrain.
#define HD_MAX_TILES (1u << 22)        ///< The most tiles in a terrain or in a world.
#define HD_MIN_TERRAIN_CELL 1e-6       ///< The least distance between samples.

/// A sheet with no sides and no underside. Each cell may be drawn with either diagonal.
/// Columns advance along x, and rows along the other level axis.
typedef struct hd_terrain {
    /// `rows` rows of `columns` samples. NaN is a missing sample: its four cells are holes.
    /// Null with a size given declares a grid whose tiles are attached later.
    const float *heights;
    size_t row_stride; ///< Bytes from one row of `heights` to the next. Zero means packed.
    uint32_t columns;  ///< Samples in a row: at least 2, or 0 for no terrain.
    uint32_t rows;     ///< Rows of samples: at least 2, or 0 for no terrain.
    double cell[2];    ///< Metres from one column to the next, and from one row to the next.
    double origin[3];  ///< Where the first sample would lie if its height were 0.
    /// Optional: `rows - 1` packed rows of `columns - 1` cells, true for a hole.
    const bool *holes;
    /// Cells along a tile's side: a power of two from 8 to 256. Zero means 32.
    uint32_t tile_cells;
    /// In place of `heights`: samples that the world keeps as they are, in half the memory. None
    /// is missing. Each stands `height_scale` times its value above `origin`.
    const uint16_t *heights16;
    /// Metres for each unit of `heights16`. With no heights at all, it declares a grid of those.
    float height_scale;
    /// The arrays hold the last row first, as an image with north at its top does. Row 0 still
    /// lies at `origin`.
    bool flip_rows;

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_terrain;

/// New heights or holes for a rectangle of a terrain.
typedef struct hd_terrain_edit {
    uint32_t column;      ///< The first sample's column.
    uint32_t row;         ///< The first sample's row.
    uint32_t columns;     ///< The rectangle's width in samples.
    uint32_t rows;        ///< Its height in samples.
    const float *heights; ///< `rows` rows of `columns` samples. Null leaves the heights alone.
    size_t row_stride;    ///< Bytes from one row of `heights` to the next. Zero means packed.
    /// `rows - 1` packed rows of `columns - 1` cells. Null leaves the holes alone.
    const bool *holes;
    const uint16_t *heights16; ///< In place of `heights`, for a terrain with a `height_scale`.
    bool flip_rows;            ///< The arrays hold the rectangle's last row first.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_terrain_edit;

HD_END_DECLARATIONS

#endif
