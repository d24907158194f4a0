#include "cull/terrain/estimates.h"

#include "cull/numbers.h"

// The place of the block of one level that is nearest to a coordinate.
static uint32_t block_near(const hd_terrain_grid *grid, uint32_t level, int axis, double place) {
    double cell = (place - grid->origin[axis]) / grid->cell[axis];
    return (uint32_t)hd_clamp(cell, 0, grid->cells[axis] - 1) >> level;
}

double hd_distance_to_ground(const hd_world *world, const hd_frustum *frustum) {
    const hd_pyramid *pyramid = &world->pyramid;
    const hd_terrain_grid *grid = &world->terrain;
    // A block under the eye vouches for no more than its own width.
    double distance = 0;
    for (uint32_t level = pyramid->top_level; level >= grid->tile_shift; level--) {
        uint32_t x = block_near(grid, level, 0, frustum->eye[0]);
        uint32_t y = block_near(grid, level, 1, frustum->eye[1]);
        if (!hd_block_flags(pyramid, level, x, y)) break;
        hd_box box = hd_block_bounds(pyramid, grid, level, x, y);
        box = hd_box_from_eye(frustum, &box);
        double width = level == pyramid->top_level ? HD_UNBOUNDED : hd_box_side(&box, 0);
        distance = hd_max(distance, hd_min(hd_box_distance(&box), width));
    }
    return distance;
}

float hd_relief_at(const hd_world *world, const hd_box *box) {
    enum {
        USUAL_LEVEL = 5
    };
    const hd_pyramid *pyramid = &world->pyramid;
    const hd_terrain_grid *grid = &world->terrain;
    uint32_t level = hd_minu(hd_maxu(USUAL_LEVEL, pyramid->first_block_level), pyramid->top_level);
    double cell = (grid->cell[0] + grid->cell[1]) / 2;
    double side = hd_max(hd_box_side(box, 0), hd_box_side(box, 1));
    while (level < pyramid->top_level && cell * (2U << level) < side) level++;
    const hd_blocks *blocks = &pyramid->blocks[1][level];
    size_t index = (size_t)block_near(grid, level, 1, hd_box_middle(box, 1)) * blocks->across +
                   block_near(grid, level, 0, hd_box_middle(box, 0));
    return (float)hd_clamp((blocks->high[index] - blocks->low[index]) / (cell * (1U << level)), 0,
                           1);
}
