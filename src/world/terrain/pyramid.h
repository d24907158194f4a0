// The whole terrain at every scale, in flat arrays that take no notice of tiles.
//
// Level k has a **block** for each square of 2^k cells, and a **line** for every 2^k-th grid line.
// Each entry depends only on the samples near it. So an edit costs what it touches, and the result
// is the same in whatever order tiles and edits came.
//
// Both are held twice, once for each axis that a walk may advance along, so that what it reads
// across that axis is contiguous. "Line i of axis 0" is the grid line with x = i.
#ifndef HD_WORLD_TERRAIN_PYRAMID_H
#define HD_WORLD_TERRAIN_PYRAMID_H

#include "world/terrain/ground.h"

enum {
    HD_TERRAIN_LEVELS = 21, // the last has one block over HD_MAX_TERRAIN_SIDE
    HD_PYRAMID_PADDING = 8, // every array is readable for this many entries past its end
    HD_CRESTS = 3,          // see hd_blocks
    HD_CREST_UNITS = 256,   // to a cell's width
};

// A block with no sample has this for its `low`, and the negative for its `high`.
#define HD_NO_HEIGHT 1e15F

enum {
    HD_BLOCK_SOLID = 1, // some cell in it is solid
    HD_BLOCK_RIM = 2,   // some cell in it is not, and has a corner that is not missing
    HD_BLOCK_VOID = 4,  // and some such cell lacks a corner or its tile, so that it has no bottom
};

// One level of blocks, by `along * across + the place across`.
typedef struct hd_blocks {
    float *low, *high; // of the samples in it and on its edges
    // How far the ground stands over the straight blend of the lines on either side: at the line
    // that halves the block, at those that quarter it, and at any finer one.
    uint16_t *crest[HD_CRESTS];
    uint8_t *flags;
    uint32_t along, across;
} hd_blocks;

// Which bound on the terrain a line gives. An upper bound is a lower bound of the terrain upside
// down, and is stored so.
typedef enum hd_bound {
    HD_LOWER_BOUND,
    HD_UPPER_BOUND
} hd_bound;

// One level of lines, each with every 2^level-th sample. These are lowered just enough that the
// straight pieces between them never rise above the real line. No piece with two ends that are not
// NaN has a missing sample.
typedef struct hd_lines {
    float *heights;
    uint32_t count, samples;
} hd_lines;

typedef struct hd_pyramid {
    const hd_ground **grounds; // as the world's `patches`
    uint64_t *solid_tiles;     // a bit for each of those with a solid cell
    uint32_t *attached[2];     // how many there are in each column, and in each row

    // Levels below these are not held. A frame reads finer lines from the tiles.
    uint32_t first_block_level, first_line_level[2]; // the latter by hd_bound
    uint32_t top_level;                              // has one block
    hd_blocks blocks[2][HD_TERRAIN_LEVELS];          // by axis and level
    hd_lines lines[2][2][HD_TERRAIN_LEVELS];         // by hd_bound, axis and level
    // Every line of axis 0, whole, as hd_read_line() gives it. In the tiles those run across the
    // rows, and take longest to read. It has no `heights` for a terrain that is large, or of 16
    // bits.
    hd_lines columns;
    void *memory; // one block, which holds all the arrays
} hd_pyramid;

// Null off the terrain, and where no tile is attached.
static inline const hd_ground *hd_ground_at(const hd_pyramid *pyramid, const hd_terrain_grid *grid,
                                            uint32_t column, uint32_t row) {
    bool inside = column < grid->tiles[0] && row < grid->tiles[1];
    return inside ? pyramid->grounds[row * grid->tiles[0] + column] : NULL;
}

// Reads `count` heights along a line of `axis`, `step` apart from sample `first` on. A sample is
// NaN if it is missing, or if no attached tile holds it.
void hd_read_line(const hd_pyramid *pyramid, const hd_terrain_grid *grid, int axis, uint32_t line,
                  uint32_t first, uint32_t step, uint32_t count, float *heights);

// As hd_ground_corners(), for any cell of the terrain. A cell of a missing tile is not solid, but
// may share corners with one that is attached.
bool hd_cell_corners(const hd_pyramid *pyramid, const hd_terrain_grid *grid, uint32_t x, uint32_t y,
                     double heights[2][2]);

// The flags of the block at `x` and `y` of a level. Zero off the terrain.
static inline uint32_t hd_block_flags(const hd_pyramid *pyramid, uint32_t level, uint32_t x,
                                      uint32_t y) {
    const hd_blocks *blocks = &pyramid->blocks[1][level];
    bool inside = x < blocks->across && y < blocks->along;
    return inside ? blocks->flags[(size_t)y * blocks->across + x] : 0;
}

// The box, in world space, of a block that has flags.
static inline hd_box hd_block_bounds(const hd_pyramid *pyramid, const hd_terrain_grid *grid,
                                     uint32_t level, uint32_t x, uint32_t y) {
    const hd_blocks *blocks = &pyramid->blocks[1][level];
    size_t index = (size_t)y * blocks->across + x;
    uint32_t right = (x + 1) << level, far = (y + 1) << level;
    return hd_grid_box_in_world(
        grid, (hd_box){{x << level, y << level, blocks->low[index]},
                       {right < grid->cells[0] ? right : grid->cells[0],
                        far < grid->cells[1] ? far : grid->cells[1], blocks->high[index]}});
}

// The metres in one unit of a crest.
static inline double hd_crest_unit(const hd_terrain_grid *grid) {
    return (grid->cell[0] + grid->cell[1]) / (2 * HD_CREST_UNITS);
}

// Works out the blocks of one level from `places.first` to `places.last`, from the level below.
void hd_derive_blocks(hd_pyramid *pyramid, const hd_terrain_grid *grid, uint32_t level,
                      hd_grid_rect places);

// The same for the lines of both axes and both bounds. A place is a sample of that level.
void hd_derive_lines(hd_pyramid *pyramid, const hd_terrain_grid *grid, uint32_t level,
                     hd_grid_rect places);

#endif
