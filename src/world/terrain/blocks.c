// The pyramid's blocks: a min-max mipmap (Tevs, Ihrke and Seidel, "Maximum Mipmaps for Fast,
// Accurate, and Scalable Dynamic Height Field Rendering", 2008), with flags and crests.
#include "base/scalar.h"
#include "world/terrain/pyramid.h"

enum {
    SIDE = 1 << HD_CRESTS // a block is measured on a lattice of this many cells each way
};

typedef struct block {
    float low, high;
    uint16_t crest[HD_CRESTS];
    uint8_t flags;
} block;

// A block's samples at even steps, by y and then x. A block of few cells fills only a corner.
typedef struct lattice {
    float heights[SIDE + 1][SIDE + 1];
    uint32_t cells;
} lattice;

static void read_lattice(const hd_pyramid *pyramid, const hd_terrain_grid *grid, uint32_t level,
                         uint32_t x, uint32_t y, lattice *samples) {
    samples->cells = hd_minu(1U << level, SIDE);
    uint32_t step = (1U << level) / samples->cells, shift = grid->tile_shift;
    x <<= level;
    y <<= level;
    const hd_ground *ground = hd_ground_at(pyramid, grid, x >> shift, y >> shift);
    uint32_t left = x % (1U << shift), near = y % (1U << shift);
    bool in_one_tile = ground && left + (1U << level) <= ground->cells[0] &&
                       near + (1U << level) <= ground->cells[1];
    for (uint32_t i = 0; i <= samples->cells; i++) {
        float *row = samples->heights[i];
        if (in_one_tile) {
            hd_ground_read(ground, grid, left, near + i * step, 0, step, samples->cells + 1, row);
        } else {
            hd_read_line(pyramid, grid, 1, y + i * step, x, step, samples->cells + 1, row);
        }
    }
}

// How far a sample stands over the blend of two others, or over the one that is not missing.
static inline float excess(float before, float middle, float after) {
    float blend = (before + after) / 2;
    if (isnan(blend)) blend = isnan(before) ? after : before;
    return middle - blend;
}

// A line of sight may cross a ridge whichever way that runs, so both axes count.
static void measure_crests(const lattice *samples, const hd_terrain_grid *grid, block *made) {
    const float(*h)[SIDE + 1] = samples->heights;
    for (uint32_t i = 0, half = samples->cells / 2; half > 0; i++, half /= 2) {
        float most[2] = {0, 0};
        for (uint32_t at = half; at < samples->cells; at += 2 * half) {
            for (uint32_t k = 0; k <= samples->cells; k++) {
                most[0] = hd_maxf(excess(h[k][at - half], h[k][at], h[k][at + half]), most[0]);
                most[1] = hd_maxf(excess(h[at - half][k], h[at][k], h[at + half][k]), most[1]);
            }
        }
        double units = hd_maxf(most[0], most[1]) / hd_crest_unit(grid);
        made->crest[i] = (uint16_t)hd_min(units + 0.5, UINT16_MAX);
    }
}

// For a block whose lattice has all its samples.
static void measure_cells(const lattice *samples, const hd_pyramid *pyramid,
                          const hd_terrain_grid *grid, uint32_t left, uint32_t near, block *made) {
    const float(*h)[SIDE + 1] = samples->heights;
    bool missing = false;
    for (uint32_t y = 0; y <= samples->cells; y++) {
        float low = HD_NO_HEIGHT, high = -HD_NO_HEIGHT;
        for (uint32_t x = 0; x <= samples->cells; x++) {
            low = hd_minf(h[y][x], low);
            high = hd_maxf(h[y][x], high);
            missing |= isnan(h[y][x]) != 0;
        }
        made->low = hd_minf(low, made->low);
        made->high = hd_maxf(high, made->high);
    }
    if (made->low > made->high) return;
    uint32_t shift = grid->tile_shift, mask = (1U << shift) - 1;
    const hd_ground *ground = hd_ground_at(pyramid, grid, left >> shift, near >> shift);
    if (!ground) {
        made->flags = HD_BLOCK_RIM | HD_BLOCK_VOID;
        return;
    }
    uint32_t columns = hd_minu(samples->cells, grid->cells[0] - left), all = (1U << columns) - 1;
    for (uint32_t y = 0; y < samples->cells && near + y < grid->cells[1]; y++) {
        uint32_t cell = hd_ground_cell(grid, left & mask, (near & mask) + y);
        uint32_t open = (uint32_t)(hd_ground_cuts(ground)[cell / 64] >> cell % 64) & all;
        for (uint32_t x = 0; missing && x < columns; x++) {
            if (!isnan(h[y][x] + h[y][x + 1] + h[y + 1][x] + h[y + 1][x + 1])) continue;
            open |= 1U << x;
            made->flags |= HD_BLOCK_VOID;
        }
        if (open != all) made->flags |= HD_BLOCK_SOLID;
        if (open) made->flags |= HD_BLOCK_RIM;
    }
}

static block stored_block(const hd_blocks *blocks, uint32_t x, uint32_t y) {
    size_t index = (size_t)y * blocks->across + x;
    block found = {blocks->low[index], blocks->high[index], {0}, blocks->flags[index]};
    for (int i = 0; i < HD_CRESTS; i++) found.crest[i] = blocks->crest[i][index];
    return found;
}

static block measure(const hd_pyramid *pyramid, const hd_terrain_grid *grid, uint32_t level,
                     uint32_t x, uint32_t y) {
    block made = {.low = HD_NO_HEIGHT, .high = -HD_NO_HEIGHT};
    lattice samples;
    read_lattice(pyramid, grid, level, x, y, &samples);
    measure_crests(&samples, grid, &made);
    if (level <= HD_CRESTS) {
        measure_cells(&samples, pyramid, grid, x << level, y << level, &made);
        return made;
    }
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t below = level - 1, column = 2 * x + i % 2, row = 2 * y + i / 2;
        if (column << below >= grid->cells[0] || row << below >= grid->cells[1]) continue;
        block child = below < pyramid->first_block_level
                          ? measure(pyramid, grid, below, column, row)
                          : stored_block(&pyramid->blocks[1][below], column, row);
        made.low = hd_minf(child.low, made.low);
        made.high = hd_maxf(child.high, made.high);
        made.flags |= child.flags;
        for (uint32_t k = 0; k < HD_CRESTS; k++) {
            uint16_t *crest = &made.crest[hd_minu(k + 1, HD_CRESTS - 1)];
            *crest = (uint16_t)hd_maxu(*crest, child.crest[k]);
        }
    }
    return made;
}

static void store_block(const hd_blocks *blocks, uint32_t along, uint32_t across, block made) {
    size_t index = (size_t)along * blocks->across + across;
    blocks->low[index] = made.low;
    blocks->high[index] = made.high;
    for (int i = 0; i < HD_CRESTS; i++) blocks->crest[i][index] = made.crest[i];
    blocks->flags[index] = made.flags;
}

void hd_derive_blocks(hd_pyramid *pyramid, const hd_terrain_grid *grid, uint32_t level,
                      hd_grid_rect places) {
    const hd_blocks *columns = &pyramid->blocks[0][level], *rows = &pyramid->blocks[1][level];
    for (uint32_t x = places.first[0]; x <= places.last[0] && x < columns->along; x++) {
        for (uint32_t y = places.first[1]; y <= places.last[1] && y < rows->along; y++) {
            block made = measure(pyramid, grid, level, x, y);
            store_block(columns, x, y, made);
            store_block(rows, y, x, made);
        }
    }
}
