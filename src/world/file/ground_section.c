// A tile's ground in a file: its place, its samples row by row, then each row's holes in whole
// 64-bit words. The pyramid is worked out again on loading.
#include "world/fault.h"
#include "world/file/sections.h"
#include "world/terrain/terrain.h"

// The cuts of up to 64 cells of a row, from `x` on.
static uint64_t cuts_from(const hd_ground *ground, const hd_terrain_grid *grid, uint32_t x,
                          uint32_t y) {
    uint32_t cell = hd_ground_cell(grid, x, y), count = hd_minu(1U << grid->tile_shift, 64);
    return hd_ground_cuts(ground)[cell / 64] >> cell % 64 & UINT64_MAX >> (64 - count);
}

void hd_put_ground(hd_writer *writer, const hd_ground *ground, const hd_terrain_grid *grid) {
    hd_put_u32(writer, ground->column);
    hd_put_u32(writer, ground->row);
    for (uint32_t y = 0; y <= ground->cells[1]; y++)
        hd_put(writer, hd_ground_row(ground, grid, y), hd_sample_size(grid), ground->cells[0] + 1);
    for (uint32_t y = 0; y < ground->cells[1]; y++) {
        for (uint32_t x = 0; x < ground->cells[0]; x += 64)
            hd_put_u64(writer, cuts_from(ground, grid, x, y));
    }
}

hd_status hd_get_ground(hd_reader *reader, hd_tile *tile, hd_error *error) {
    const hd_terrain_grid *grid = &tile->world->terrain;
    uint32_t column = hd_get_u32(reader);
    uint32_t row = hd_get_u32(reader);
    HD_REQUIRE(error, column < grid->tiles[0] && row < grid->tiles[1], "the patch's place");
    hd_ground *ground = tile->ground = hd_ground_create(tile->allocator, grid, column, row);
    if (!ground) return HD_ERROR_MEMORY;
    for (uint32_t y = 0; y <= ground->cells[1]; y++) {
        hd_get(reader, hd_ground_row(ground, grid, y), hd_sample_size(grid), ground->cells[0] + 1);
        bool sound = true;
        for (uint32_t x = 0; x <= ground->cells[0]; x++)
            sound &= hd_height_is_sound(grid, hd_ground_height(ground, grid, x, y));
        HD_REQUIRE(error, sound, "a height");
    }
    for (uint32_t y = 0; y < ground->cells[1]; y++) {
        for (uint32_t x = 0; x < ground->cells[0]; x += 64) {
            uint64_t cuts = hd_get_u64(reader);
            uint32_t cell = hd_ground_cell(grid, x, y), count = hd_minu(ground->cells[0] - x, 64);
            HD_REQUIRE(error, cuts >> (count - 1) <= 1, "a row of holes");
            hd_ground_cuts(ground)[cell / 64] |= cuts << cell % 64;
        }
    }
    return HD_OK;
}
