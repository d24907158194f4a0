#include "world/terrain/terrain.h"

#include "base/bits.h"
#include "base/float_state.h"
#include "world/fault.h"

#include <float.h>

enum {
    DEFAULT_TILE_CELLS = 32
};

static hd_status check_size(const hd_terrain *terrain, hd_error *error) {
    if (terrain->columns < 2 || terrain->rows < 2) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "terrain has %u columns and %u rows; it needs at least 2 of each",
                       terrain->columns, terrain->rows);
    }
    if (terrain->columns > HD_MAX_TERRAIN_SIDE || terrain->rows > HD_MAX_TERRAIN_SIDE) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "terrain has %u columns and %u rows; the most is %u of each",
                       terrain->columns, terrain->rows, HD_MAX_TERRAIN_SIDE);
    }
    if (terrain->holes && !terrain->heights && !terrain->heights16) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "terrain.holes is given without heights");
    }
    for (int axis = 0; axis < 2; axis++) {
        if (terrain->cell[axis] >= HD_MIN_TERRAIN_CELL && isfinite(terrain->cell[axis])) continue;
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "terrain.cell[%d] is %g; expected a length in metres, of at least %g", axis,
                       terrain->cell[axis], HD_MIN_TERRAIN_CELL);
    }
    return HD_OK;
}

static hd_status take_height_scale(const hd_terrain *terrain, hd_terrain_grid *grid,
                                   hd_error *error) {
    float scale = terrain->height_scale;
    if (terrain->heights || (scale == 0 && !terrain->heights16)) return HD_OK;
    if (!(scale >= FLT_MIN) || !hd_height_is_sound(grid, scale * UINT16_MAX)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "terrain.height_scale is %g; expected the metres in one unit of heights16: "
                       "more than 0, and small enough to stay within 1e9 m",
                       (double)scale);
    }
    grid->height_scale = scale;
    return HD_OK;
}

static hd_status cut_into_tiles(uint32_t tile_cells, hd_terrain_grid *grid, hd_error *error) {
    if (tile_cells == 0) tile_cells = DEFAULT_TILE_CELLS;
    grid->tile_shift = hd_highest_bit(tile_cells);
    if (tile_cells != 1U << grid->tile_shift || grid->tile_shift < HD_LEAST_TILE_SHIFT ||
        grid->tile_shift > HD_GREATEST_TILE_SHIFT) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "terrain.tile_cells is %u; expected 8, 16, 32, 64, 128 or 256", tile_cells);
    }
    for (int axis = 0; axis < 2; axis++) {
        grid->tiles[axis] = (grid->cells[axis] + tile_cells - 1) / tile_cells;
    }
    if ((uint64_t)grid->tiles[0] * grid->tiles[1] > HD_MAX_TILES) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "terrain would have %u x %u tiles; the most is HD_MAX_TILES, %u",
                       grid->tiles[0], grid->tiles[1], HD_MAX_TILES);
    }
    return HD_OK;
}

hd_status hd_terrain_grid_of(const hd_terrain *terrain, hd_up up, hd_terrain_grid *grid,
                             hd_error *error) {
    *grid = (hd_terrain_grid){0};
    if (!terrain->heights && !terrain->heights16 && !terrain->columns && !terrain->rows)
        return HD_OK;
    HD_TRY(check_size(terrain, error));
    HD_CHECK(error, hd_fault_of_coordinates(terrain->origin, 3), "%s", "terrain.origin");
    hd_turn_point(up, terrain->origin, grid->origin);
    for (int axis = 0; axis < 2; axis++) {
        grid->cell[axis] = terrain->cell[axis];
        grid->cells[axis] = (axis ? terrain->rows : terrain->columns) - 1;
        double far_edge = grid->origin[axis] + grid->cells[axis] * grid->cell[axis];
        HD_CHECK(error, hd_fault_of_coordinates(&far_edge, 1), "%s", "terrain");
    }
    HD_TRY(take_height_scale(terrain, grid, error));
    return cut_into_tiles(terrain->tile_cells, grid, error);
}

hd_terrain hd_terrain_of_grid(const hd_terrain_grid *grid, hd_up up) {
    if (hd_patch_count(grid) == 0) return (hd_terrain){0};
    hd_terrain terrain = {.columns = grid->cells[0] + 1,
                          .rows = grid->cells[1] + 1,
                          .cell = {grid->cell[0], grid->cell[1]},
                          .tile_cells = 1U << grid->tile_shift,
                          .height_scale = grid->height_scale};
    hd_turn_point(up, grid->origin, terrain.origin);
    return terrain;
}

hd_status hd_samples_check(const hd_terrain_grid *grid, const hd_terrain_edit *samples,
                           const char *prefix, hd_error *error) {
    if (!hd_has_heights(samples)) return HD_OK;
    if (samples->heights && samples->heights16) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%sheights and heights16 are both given", prefix);
    }
    if (hd_given_sample_size(samples) != hd_sample_size(grid)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s%s", prefix,
                       samples->heights
                           ? "heights is given, but the terrain holds 16 bits; give heights16"
                           : "heights16 is given, but the terrain holds floats; give heights");
    }
    size_t row_size = samples->columns * hd_sample_size(grid);
    if (samples->row_stride == 0 || samples->row_stride >= row_size) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "%srow_stride is %zu bytes, but one row takes %zu",
                   prefix, samples->row_stride, row_size);
}

static hd_grid_rect rect_of(const hd_terrain_edit *samples) {
    return (hd_grid_rect){
        {samples->column, samples->row},
        {samples->column + samples->columns - 1, samples->row + samples->rows - 1}};
}

static hd_grid_rect patch_rect(const hd_ground *ground, const hd_terrain_grid *grid) {
    return hd_patch_rect(grid, ground->column, ground->row);
}

static hd_grid_rect overlap(hd_grid_rect a, hd_grid_rect b) {
    for (int axis = 0; axis < 2; axis++) {
        if (b.first[axis] > a.first[axis]) a.first[axis] = b.first[axis];
        if (b.last[axis] < a.last[axis]) a.last[axis] = b.last[axis];
    }
    return a;
}

static hd_status check_heights(const hd_terrain_grid *grid, const hd_terrain_edit *samples,
                               hd_grid_rect part, hd_error *error) {
    // Any 16 bits are sound, since their scale is.
    for (uint32_t y = part.first[1]; samples->heights && y <= part.last[1]; y++) {
        for (uint32_t x = part.first[0]; x <= part.last[0]; x++) {
            float height = hd_sample_at(samples, 0, x - samples->column, y - samples->row);
            if (hd_height_is_sound(grid, height)) continue;
            return HD_FAIL(error, isinf(height) ? HD_ERROR_ARGUMENT : HD_ERROR_LIMIT,
                           "heights has %g for the terrain's column %u, row %u; expected a height "
                           "within 1e9 m, or NaN for a missing sample",
                           height, x, y);
        }
    }
    return HD_OK;
}

static void copy_samples(hd_ground *ground, const hd_terrain_grid *grid,
                         const hd_terrain_edit *samples) {
    hd_grid_rect patch = patch_rect(ground, grid);
    hd_grid_rect part = overlap(patch, rect_of(samples));
    if (part.first[0] > part.last[0]) return;
    size_t size = hd_sample_size(grid), count = part.last[0] + 1 - part.first[0];
    for (uint32_t y = part.first[1]; hd_has_heights(samples) && y <= part.last[1]; y++) {
        void *row = (char *)hd_ground_row(ground, grid, y - patch.first[1]) +
                    (part.first[0] - patch.first[0]) * size;
        memcpy(row, hd_sample_address(samples, part.first[0] - samples->column, y - samples->row),
               count * size);
        // One quiet NaN stands for all, so that equal worlds are saved as equal bytes.
        float *heights = row;
        for (size_t x = 0; samples->heights && x < count; x++)
            heights[x] = isnan(heights[x]) ? NAN : heights[x];
    }
    for (uint32_t y = part.first[1]; samples->holes && y < part.last[1]; y++) {
        const bool *holes = hd_holes_in_row(samples, y - samples->row);
        for (uint32_t x = part.first[0]; x < part.last[0]; x++) {
            hd_set_bit(hd_ground_cuts(ground),
                       hd_ground_cell(grid, x - patch.first[0], y - patch.first[1]),
                       holes[x - samples->column]);
        }
    }
}

hd_status hd_tile_lay_ground(hd_tile *tile, const hd_terrain_edit *samples, uint32_t column,
                             uint32_t row, hd_error *error) {
    const hd_terrain_grid *grid = &tile->world->terrain;
    tile->ground = hd_ground_create(tile->allocator, grid, column, row);
    if (!tile->ground) return hd_name_shortage(error, HD_ERROR_MEMORY, "the terrain");
    HD_TRY(check_heights(grid, samples, patch_rect(tile->ground, grid), error));
    copy_samples(tile->ground, grid, samples);
    return HD_OK;
}

static hd_status check_seam(const hd_terrain_grid *grid, const hd_ground *ground,
                            const hd_ground *other, hd_error *error) {
    hd_grid_rect own = patch_rect(ground, grid);
    hd_grid_rect theirs = patch_rect(other, grid);
    hd_grid_rect seam = overlap(own, theirs);
    for (uint32_t y = seam.first[1]; y <= seam.last[1]; y++) {
        for (uint32_t x = seam.first[0]; x <= seam.last[0]; x++) {
            float here = hd_ground_height(ground, grid, x - own.first[0], y - own.first[1]);
            float there = hd_ground_height(other, grid, x - theirs.first[0], y - theirs.first[1]);
            if (here == there || (isnan(here) && isnan(there))) continue;
            return HD_FAIL(error, HD_ERROR_ARGUMENT,
                           "the tile has a height of %.9g at the terrain's column %u, row %u, but "
                           "its neighbour has %.9g; samples on an edge must be equal",
                           here, x, y, there);
        }
    }
    return HD_OK;
}

hd_status hd_patch_check_fit(const hd_world *world, const hd_ground *ground, hd_error *error) {
    if (hd_patch_at(world, ground->column, ground->row)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the patch at column %u, row %u already has a tile; detach that first",
                       ground->column, ground->row);
    }
    for (uint32_t i = 0; i < 9; i++) {
        // One before the first wraps round, and is off the terrain as one after the last is.
        const hd_tile *other =
            hd_patch_at(world, ground->column + i % 3 - 1, ground->row + i / 3 - 1);
        if (other) HD_TRY(check_seam(&world->terrain, ground, other->ground, error));
    }
    return HD_OK;
}

static hd_status check_edit(const hd_terrain_grid *grid, const hd_terrain_edit *edit,
                            hd_error *error) {
    if (!edit) return HD_FAIL(error, HD_ERROR_ARGUMENT, "edit is null");
    if (hd_patch_count(grid) == 0) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "the world has no terrain to edit");
    }
    if (edit->columns == 0 || edit->rows == 0 ||
        (uint64_t)edit->column + edit->columns > grid->cells[0] + 1 ||
        (uint64_t)edit->row + edit->rows > grid->cells[1] + 1) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "edit has %u x %u samples from column %u, row %u; expected at least one, "
                       "within the terrain's %u x %u",
                       edit->columns, edit->rows, edit->column, edit->row, grid->cells[0] + 1,
                       grid->cells[1] + 1);
    }
    HD_TRY(hd_samples_check(grid, edit, "edit.", error));
    return check_heights(grid, edit, rect_of(edit), error);
}

static hd_status edit_terrain(hd_world *world, const hd_terrain_edit *edit) {
    if (!world) return HD_ERROR_ARGUMENT;
    const hd_terrain_grid *grid = &world->terrain;
    HD_TRY(check_edit(grid, edit, &world->error));
    hd_grid_rect part = rect_of(edit);
    for (int axis = 0; axis < 2; axis++) {
        // The tile before shares a sample that lies on an edge.
        part.first[axis] = (part.first[axis] - (part.first[axis] > 0)) >> grid->tile_shift;
        part.last[axis] >>= grid->tile_shift;
    }
    for (uint32_t row = part.first[1]; row <= part.last[1]; row++) {
        for (uint32_t column = part.first[0]; column <= part.last[0]; column++) {
            hd_tile *tile = hd_patch_at(world, column, row);
            if (tile) copy_samples(tile->ground, grid, edit);
        }
    }
    hd_terrain_samples_changed(world, rect_of(edit));
    hd_world_refresh_bounds(world);
    world->revision++;
    return HD_OK;
}

hd_status hd_world_edit_terrain(hd_world *world, const hd_terrain_edit *edit) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, edit_terrain(world, edit));
}

void hd_world_read_heights(const hd_world *world, float *heights) {
    if (!world || !heights || hd_patch_count(&world->terrain) == 0) return;
    const hd_terrain_grid *grid = &world->terrain;
    uint32_t columns = grid->cells[0] + 1;
    hd_float_state host = hd_float_enter();
    for (uint32_t y = 0; y <= grid->cells[1]; y++)
        hd_read_line(&world->pyramid, grid, 1, y, 0, 1, columns, heights + (size_t)y * columns);
    hd_float_leave(host, HD_OK);
}
