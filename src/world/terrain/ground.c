#include "world/terrain/ground.h"

#include "base/memory.h"
#include "base/scalar.h"

#include <string.h>

size_t hd_ground_bytes(const hd_terrain_grid *grid) {
    size_t side = (size_t)1 << grid->tile_shift;
    return sizeof(hd_ground) + side * side / 8 + (side + 1) * (side + 1) * hd_sample_size(grid);
}

hd_ground *hd_ground_create(const hd_allocator *allocator, const hd_terrain_grid *grid,
                            uint32_t column, uint32_t row) {
    hd_ground *ground = hd_allocate_zeroed(allocator, 1, hd_ground_bytes(grid));
    if (!ground) return NULL;
    hd_grid_rect patch = hd_patch_rect(grid, column, row);
    *ground =
        (hd_ground){column, row, {patch.last[0] - patch.first[0], patch.last[1] - patch.first[1]}};
    return ground;
}

void hd_ground_read(const hd_ground *ground, const hd_terrain_grid *grid, uint32_t x, uint32_t y,
                    int axis, uint32_t step, uint32_t count, float *heights) {
    size_t stride = axis ? step * (((size_t)1 << grid->tile_shift) + 1) : step;
    const float scale = grid->height_scale;
    if (scale != 0) {
        const uint16_t *samples = (const uint16_t *)hd_ground_row(ground, grid, y) + x;
        for (size_t i = 0; i < count; i++) heights[i] = (float)samples[i * stride] * scale;
    } else if (stride == 1) {
        memcpy(heights, (const float *)hd_ground_row(ground, grid, y) + x, count * sizeof *heights);
    } else {
        const float *samples = (const float *)hd_ground_row(ground, grid, y) + x;
        for (size_t i = 0; i < count; i++) heights[i] = samples[i * stride];
    }
}

hd_box hd_ground_bounds(const hd_ground *ground, const hd_terrain_grid *grid) {
    float low = INFINITY, high = -INFINITY;
    for (uint32_t y = 0; y <= ground->cells[1]; y++) {
        for (uint32_t x = 0; x <= ground->cells[0]; x++) {
            float height = hd_ground_height(ground, grid, x, y);
            low = hd_minf(height, low);
            high = hd_maxf(height, high);
        }
    }
    if (low > high) low = high = 0;
    hd_grid_rect patch = hd_patch_rect(grid, ground->column, ground->row);
    return hd_grid_box_in_world(grid, (hd_box){{patch.first[0], patch.first[1], low},
                                               {patch.last[0], patch.last[1], high}});
}
