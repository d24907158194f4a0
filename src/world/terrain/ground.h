// A tile's patch of terrain: its samples, and the holes that the user has cut.
#ifndef HD_WORLD_TERRAIN_GROUND_H
#define HD_WORLD_TERRAIN_GROUND_H

#include "base/bits.h"

#include <hulldown/shapes.h>

#include <math.h>

enum {
    HD_LEAST_TILE_SHIFT = 3,
    HD_GREATEST_TILE_SHIFT = 8,
};

// Where the terrain's samples lie. All zero if there is no terrain.
typedef struct hd_terrain_grid {
    double origin[3];
    double cell[2];
    uint32_t cells[2];   // samples less one, along x and y
    uint32_t tiles[2];   // along x and y
    uint32_t tile_shift; // log2(tile_cells)
    float height_scale;  // metres for each unit of a 16-bit sample; zero if samples are floats
} hd_terrain_grid;

// One block: this, then a bit for each cell of a whole tile, then `tile_cells + 1` rows of as many
// samples. A patch at the terrain's far edges uses only some of each.
typedef struct hd_ground {
    uint32_t column, row; // its place among the terrain's tiles
    uint32_t cells[2];    // along x and y: tile_cells, or fewer at the terrain's far edges
} hd_ground;

// The size of a patch's block.
size_t hd_ground_bytes(const hd_terrain_grid *grid);

// A patch with every sample zero and nothing cut, or null for lack of memory.
hd_ground *hd_ground_create(const hd_allocator *allocator, const hd_terrain_grid *grid,
                            uint32_t column, uint32_t row);

static inline size_t hd_sample_size(const hd_terrain_grid *grid) {
    return grid->height_scale != 0 ? sizeof(uint16_t) : sizeof(float);
}

// A bit set, by hd_ground_cell().
static inline uint64_t *hd_ground_cuts(const hd_ground *ground) {
    return (uint64_t *)(ground + 1);
}

static inline uint32_t hd_ground_cell(const hd_terrain_grid *grid, uint32_t x, uint32_t y) {
    return (y << grid->tile_shift) + x;
}

// One row of the patch's samples, as the user gave them.
static inline void *hd_ground_row(const hd_ground *ground, const hd_terrain_grid *grid,
                                  uint32_t y) {
    size_t side = (size_t)1 << grid->tile_shift;
    return (char *)(hd_ground_cuts(ground) + side * side / 64) +
           y * (side + 1) * hd_sample_size(grid);
}

// In metres above the terrain's origin. NaN if the sample is missing.
static inline float hd_ground_height(const hd_ground *ground, const hd_terrain_grid *grid,
                                     uint32_t x, uint32_t y) {
    const void *row = hd_ground_row(ground, grid, y);
    return grid->height_scale != 0 ? (float)((const uint16_t *)row)[x] * grid->height_scale
                                   : ((const float *)row)[x];
}

// Gives the heights of a cell's corners, by y and then x, and whether the cell is solid: not cut,
// and with no corner missing.
static inline bool hd_ground_corners(const hd_ground *ground, const hd_terrain_grid *grid,
                                     uint32_t x, uint32_t y, double heights[2][2]) {
    for (uint32_t i = 0; i < 4; i++)
        heights[i / 2][i % 2] = hd_ground_height(ground, grid, x + i % 2, y + i / 2);
    return !hd_bit(hd_ground_cuts(ground), hd_ground_cell(grid, x, y)) &&
           !isnan(heights[0][0] + heights[0][1] + heights[1][0] + heights[1][1]);
}

// Reads `count` heights from the sample at `x` and `y` on. Each is `step` samples along `axis` from
// the last.
void hd_ground_read(const hd_ground *ground, const hd_terrain_grid *grid, uint32_t x, uint32_t y,
                    int axis, uint32_t step, uint32_t count, float *heights);

// The patch's box in world space. With no sample, it lies at the height of the terrain's origin.
hd_box hd_ground_bounds(const hd_ground *ground, const hd_terrain_grid *grid);

// From a box in samples and heights to world space.
static inline hd_box hd_grid_box_in_world(const hd_terrain_grid *grid, hd_box box) {
    for (int axis = 0; axis < 3; axis++) {
        double unit = axis < 2 ? grid->cell[axis] : 1;
        box.min[axis] = grid->origin[axis] + box.min[axis] * unit;
        box.max[axis] = grid->origin[axis] + box.max[axis] * unit;
    }
    return box;
}

// The samples from `first` to `last`, along x and y.
typedef struct hd_grid_rect {
    uint32_t first[2], last[2];
} hd_grid_rect;

static inline hd_grid_rect hd_patch_rect(const hd_terrain_grid *grid, uint32_t column,
                                         uint32_t row) {
    hd_grid_rect rect;
    for (int axis = 0; axis < 2; axis++) {
        rect.first[axis] = (axis ? row : column) << grid->tile_shift;
        uint32_t last = rect.first[axis] + (1U << grid->tile_shift);
        rect.last[axis] = last < grid->cells[axis] ? last : grid->cells[axis];
    }
    return rect;
}

#endif
