// A tile's patch of terrain, laid out for sweeping along grid lines.
#ifndef HD_WORLD_TERRAIN_GROUND_H
#define HD_WORLD_TERRAIN_GROUND_H

#include "tree/wide.h"

#include <hulldown/shapes.h>

enum {
    HD_MAX_TILE_CELLS = 64,
    HD_MAX_GROUND_LEVELS = 7, // level log2(tile_cells) has one cell
    HD_GROUND_PACKETS = 2,    // the patch is boxed in 4 x 4 parts
};

// Where the terrain's samples lie. All zero if there is no terrain.
typedef struct hd_terrain_grid {
    double origin[3];
    double cell[2];
    uint32_t cells[2];   // samples less one, along x and y
    uint32_t tiles[2];   // along x and y
    uint32_t tile_shift; // log2(tile_cells)
} hd_terrain_grid;

// Every 2^level-th grid line that crosses one axis, with every 2^level-th sample along it. With
// `n = (tile_cells >> level) + 1`, line i starts at `heights[i * n]`, and there are n lines.
//
// Level 0 is the samples. At a coarser level they are lowered just enough that the straight pieces
// between them never rise above the real line. A height is NaN if a piece that ends at it has a
// missing sample, or lies beyond the terrain's edge while the height's own place does too.
// Where the terrain's edge cuts a piece, its outer height is NaN and its inner one is sound.
typedef struct hd_ground_lines {
    float *heights; // in metres above the terrain's origin; readable for HD_WIDTH past the end
    float sag;      // the most that a real line rises above these pieces
} hd_ground_lines;

typedef struct hd_ground {
    uint32_t column, row; // its place among the terrain's tiles
    uint32_t cells[2];    // along x and y: tile_cells, or fewer at the terrain's far edges
    // `lines[0]` have constant x and run along y. `lines[1]` have constant y and run along x, so
    // `lines[1][0].heights` is the patch row by row.
    hd_ground_lines lines[2][HD_MAX_GROUND_LEVELS];
    // Bit j of `open[axis][i]` is set if the cell between lines i and i + 1 of that axis, and
    // samples j and j + 1 along them, is a hole: cut by the user, or with a missing corner.
    uint64_t open[2][HD_MAX_TILE_CELLS];
    uint64_t cut[HD_MAX_TILE_CELLS]; // the user's holes alone, laid out as `open[1]`
    bool has_holes;
    float lowest, highest; // of its samples; lowest > highest if all are missing

    // Boxes round the parts that have any solid cell, from the tile's origin. Part i is lane
    // i % HD_WIDTH of packet i / HD_WIDTH.
    hd_grid grid;
    hd_packet packets[HD_GROUND_PACKETS];
    uint32_t packet_count;
} hd_ground;

// The size of a patch's block.
size_t hd_ground_bytes(const hd_terrain_grid *terrain);

// A patch with every sample missing and nothing cut, or null for lack of memory. It is one block.
hd_ground *hd_ground_create(const hd_allocator *allocator, const hd_terrain_grid *terrain,
                            uint32_t column, uint32_t row);

// One row of the patch's samples.
static inline float *hd_ground_row(const hd_ground *ground, const hd_terrain_grid *terrain,
                                   uint32_t row) {
    return ground->lines[1][0].heights + (size_t)row * ((1U << terrain->tile_shift) + 1);
}

// Works out the lines, the holes and the range of heights from the samples and `cut`.
void hd_ground_derive(hd_ground *ground, const hd_terrain_grid *terrain);

// The patch's box in world space. With no sample, it lies at the height of the terrain's origin.
hd_box hd_ground_bounds(const hd_ground *ground, const hd_terrain_grid *terrain);

// Boxes the parts of a derived patch, for a tile whose floats count from `origin`.
void hd_ground_box_parts(hd_ground *ground, const hd_terrain_grid *terrain, const double origin[3]);

#endif
