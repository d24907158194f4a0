// Building one tile from its descriptor.
#include "base/float_state.h"
#include "base/memory.h"
#include "world/fault.h"
#include "world/objects/tile_trees.h"
#include "world/terrain/terrain.h"

// Checks the patch that `desc` names, and gives its place among the terrain's samples.
static hd_status locate_patch(const hd_terrain_grid *grid, const hd_tile_desc *desc,
                              hd_terrain_edit *samples, hd_error *error) {
    if (!desc->heights && !desc->heights16) {
        if (!desc->holes) return HD_OK;
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "holes is given without heights");
    }
    if (desc->column >= grid->tiles[0] || desc->row >= grid->tiles[1]) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "column is %u and row is %u, but the world's terrain has %u x %u tiles",
                       desc->column, desc->row, grid->tiles[0], grid->tiles[1]);
    }
    *samples = (hd_terrain_edit){.column = desc->column << grid->tile_shift,
                                 .row = desc->row << grid->tile_shift,
                                 .columns = hd_patch_samples(grid, 0, desc->column),
                                 .rows = hd_patch_samples(grid, 1, desc->row),
                                 .heights = desc->heights,
                                 .row_stride = desc->row_stride,
                                 .holes = desc->holes,
                                 .heights16 = desc->heights16,
                                 .flip_rows = desc->flip_rows};
    return hd_samples_check(grid, samples, "", error);
}

static hd_status build(hd_tile *tile, const hd_tile_desc *desc, const hd_terrain_edit *samples,
                       hd_source *source) {
    hd_error *error = desc->error;
    HD_TRY(hd_source_open(source, &tile->world->allocator, error));
    if (hd_has_heights(samples))
        HD_TRY(hd_tile_lay_ground(tile, samples, desc->column, desc->row, error));
    return hd_build_tile_trees(tile, source, error);
}

static hd_status create(const hd_world *world, const hd_tile_desc *desc, hd_tile **tile) {
    if (tile) *tile = NULL;
    if (!desc) return HD_ERROR_ARGUMENT;
    if (!world || !tile) {
        return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "%s is null", world ? "tile" : "world");
    }
    hd_terrain_edit samples = {0};
    hd_source source = {.first_batch = &desc->objects,
                        .batches = desc->batches,
                        .batch_count = desc->batch_count,
                        .brushes = desc->brushes,
                        .brush_ids = desc->brush_ids,
                        .brush_count = desc->brush_count,
                        .surfaces = desc->surfaces,
                        .surface_ids = desc->surface_ids,
                        .surface_count = desc->surface_count};
    HD_TRY(locate_patch(&world->terrain, desc, &samples, desc->error));
    HD_TRY(hd_source_check(&source, desc->error));

    hd_tile *made = hd_tile_begin(world, HD_USERS_TILE);
    if (!made) return hd_name_shortage(desc->error, HD_ERROR_MEMORY, "a tile");
    hd_status status = build(made, desc, &samples, &source);
    hd_release(&world->allocator, source.batch_ends);
    if (status == HD_OK) {
        *tile = made;
    } else {
        hd_tile_destroy(made);
    }
    return status;
}

hd_status hd_tile_create(const hd_world *world, const hd_tile_desc *desc, hd_tile **tile) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, create(world, desc, tile));
}
