#include "cull/terrain/heights.h"

#include "cull/numbers.h"

// The heights of a footprint that spans no more cells than this each way are read one by one.
enum {
    MOST_CELLS_READ = 3
};

static hd_grid_rect cells_under(const hd_terrain_grid *grid, const hd_box *box) {
    hd_grid_rect cells;
    for (int axis = 0; axis < 2; axis++) {
        double last = grid->cells[axis] - 1, per_metre = 1 / grid->cell[axis];
        cells.first[axis] =
            (uint32_t)hd_clamp((box->min[axis] - grid->origin[axis]) * per_metre, 0, last);
        cells.last[axis] =
            (uint32_t)hd_clamp((box->max[axis] - grid->origin[axis]) * per_metre, 0, last);
    }
    return cells;
}

static void take_cells(const hd_world *world, hd_grid_rect cells, hd_heights *found) {
    for (uint32_t y = cells.first[1]; y <= cells.last[1]; y++) {
        for (uint32_t x = cells.first[0]; x <= cells.last[0]; x++) {
            double corners[2][2];
            found->has_openings |=
                !hd_cell_corners(&world->pyramid, &world->terrain, x, y, corners);
            for (int i = 0; i < 4; i++) { // these pass over NaN
                found->low = hd_min(corners[i / 2][i % 2], found->low);
                found->high = hd_max(corners[i / 2][i % 2], found->high);
            }
        }
    }
}

static void take_blocks(const hd_blocks *blocks, uint32_t level, hd_grid_rect cells,
                        hd_heights *found) {
    for (uint32_t y = cells.first[1] >> level; y <= cells.last[1] >> level; y++) {
        for (uint32_t x = cells.first[0] >> level; x <= cells.last[0] >> level; x++) {
            size_t index = (size_t)y * blocks->across + x;
            found->low = hd_min(blocks->low[index], found->low);
            found->high = hd_max(blocks->high[index], found->high);
            found->has_openings |= blocks->flags[index] != HD_BLOCK_SOLID;
        }
    }
}

hd_heights hd_heights_over(const hd_world *world, const hd_box *box, uint32_t drawn_level) {
    const hd_pyramid *pyramid = &world->pyramid;
    hd_grid_rect cells = cells_under(&world->terrain, box);
    uint32_t span = 1 + hd_maxu(cells.last[0] - cells.first[0], cells.last[1] - cells.first[1]);
    hd_heights found = {HD_UNBOUNDED, -HD_UNBOUNDED, false};
    if (drawn_level == 0 && span <= MOST_CELLS_READ) {
        take_cells(world, cells, &found);
    } else {
        // At this level it lies in at most three blocks each way.
        uint32_t level = hd_maxu(hd_highest_bit(span), pyramid->first_block_level);
        level = hd_minu(hd_maxu(level, drawn_level), pyramid->top_level);
        take_blocks(&pyramid->blocks[1][level], level, cells, &found);
    }
    found.low += world->terrain.origin[2];
    found.high += world->terrain.origin[2];
    return found;
}

void hd_allow_for_lod(const hd_world *world, float lod_distance, const double eye[3], double radius,
                      hd_box *box) {
    if (lod_distance == 0) return;
    hd_box drawn =
        hd_block_bounds(&world->pyramid, &world->terrain, world->pyramid.top_level, 0, 0);
    // A block's own edge belongs to it, and not to its neighbour.
    for (int axis = 0; axis < 2; axis++) {
        double inset = hd_min(0x1p-16 * world->terrain.cell[axis], hd_box_side(box, axis) / 2);
        drawn.min[axis] = box->min[axis] + inset;
        drawn.max[axis] = box->max[axis] - inset;
    }
    // The level follows from the heights, and they from the level. Each round is safe, and closer.
    for (int round = 0; round < 2; round++) {
        double squared = 0;
        for (int i = 0; i < 3; i++) {
            double reach = hd_max(eye[i] - drawn.min[i], drawn.max[i] - eye[i]);
            squared += reach * reach;
        }
        uint32_t level = hd_drawn_level(lod_distance, sqrt(squared) + radius);
        if (level == 0) return;
        hd_heights heights = hd_heights_over(world, &drawn, level);
        drawn.min[2] = hd_min(heights.low, box->min[2]);
        drawn.max[2] = hd_max(heights.high, box->max[2]);
    }
    box->min[2] = drawn.min[2];
    box->max[2] = drawn.max[2];
}
