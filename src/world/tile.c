// A tile's life, from its descriptor to its end.
#include "world/tile.h"

#include "base/bits.h"
#include "base/memory.h"
#include "world/boxes.h"
#include "world/fault.h"
#include "world/objects/slots.h"
#include "world/terrain/terrain.h"
#include "world/tile_tree.h"

enum {
    ID_PADDING = 16,
    TILE_BLOCKS = 13
};

// Every block that a tile holds, but for its shapes' and its index's.
static void list_blocks(hd_tile *tile, void *blocks[TILE_BLOCKS]) {
    void *const all[TILE_BLOCKS] = {tile->ground,
                                    tile->tree.nodes,
                                    tile->tree.packets,
                                    tile->tree.spheres,
                                    tile->tree.splits,
                                    tile->ids,
                                    tile->kinds,
                                    tile->listed,
                                    tile->trunks,
                                    tile->first_brush,
                                    tile->brushes,
                                    tile->shapes,
                                    tile};
    memcpy(blocks, all, sizeof all);
}

hd_tile *hd_tile_begin(const hd_world *world, const hd_allocator *allocator) {
    hd_tile *tile = HD_NEW(allocator, hd_tile, 1);
    if (tile)
        *tile = (hd_tile){.tree.grid.step = {1, 1, 1},
                          .world = world,
                          .allocator = allocator,
                          .founder = HD_NOT_A_FOUNDER};
    return tile;
}

void hd_tile_destroy(hd_tile *tile) {
    if (!tile || tile->attached) return;
    const hd_allocator *allocator = tile->allocator;
    for (uint32_t i = 0; i < tile->shape_count; i++) {
        hd_release(&tile->world->allocator, tile->shapes[i].corners);
    }
    hd_id_index_release(allocator, &tile->own_ids);
    void *blocks[TILE_BLOCKS];
    list_blocks(tile, blocks);
    for (int i = 0; i < TILE_BLOCKS; i++) hd_release(allocator, blocks[i]);
}

hd_status hd_tile_reserve_slots(hd_tile *tile) {
    const hd_allocator *allocator = tile->allocator;
    size_t words = hd_words_for(tile->tree.slot_count);
    size_t id_count = words * 64 + ID_PADDING;
    tile->ids = HD_NEW(allocator, uint32_t, id_count);
    tile->listed = HD_NEW_ZEROED(allocator, uint64_t, 2 * (words + 1));
    if (!tile->ids || !tile->listed) return HD_ERROR_MEMORY;
    tile->casting = tile->listed + words + 1;
    for (size_t i = tile->tree.slot_count; i < id_count; i++) tile->ids[i] = HD_NO_ID;
    return HD_OK;
}

static hd_box bounds_of(const hd_tile *tile) {
    const hd_wide_tree *tree = &tile->tree;
    if (!tree->slot_count) return hd_box_of_points(tile->origin, 1);
    return hd_box_in_world(tile->origin, &tree->grid,
                           hd_join_lanes(&tree->nodes->boxes, tree->nodes->count));
}

// Also sets `casting`: a free brush is always switched on.
static void count_slots(hd_tile *tile) {
    uint32_t count = tile->tree.slot_count;
    uint32_t objects = 0;
    uint32_t trunks = 0;
    for (uint32_t first = 0; first < count; first += 64) {
        uint64_t free_brushes = 0;
        uint64_t solid = 0;
        for (uint32_t bit = 0; bit < 64 && first + bit < count; bit++) {
            uint32_t slot = first + bit;
            objects += tile->ids[slot] != HD_NO_ID;
            trunks += tile->trunks && tile->trunks[slot].radius > 0;
            free_brushes |= (uint64_t)(tile->ids[slot] == HD_NO_ID) << bit;
            solid |= (uint64_t)hd_slot_has_brushes(tile, slot) << bit;
        }
        tile->casting[first / 64] = solid & (tile->listed[first / 64] | free_brushes);
    }
    tile->object_count = objects;
    tile->brush_count = trunks + (tile->first_brush ? tile->first_brush[count] : 0);
}

static uint64_t kind_set_of(const hd_tile *tile) {
    if (!tile->kinds) return 1;
    uint64_t set = 0;
    for (const uint16_t *kind = tile->kinds; kind < tile->kinds + tile->tree.slot_count; kind++)
        set |= (uint64_t)1 << (*kind < HD_OTHER_KINDS ? *kind : HD_OTHER_KINDS);
    return set;
}

void hd_tile_finish(hd_tile *tile) {
    count_slots(tile);
    tile->kind_set = kind_set_of(tile);
    tile->bounds = bounds_of(tile);
    tile->key = hd_tile_key(tile);
    if (tile->tree.slot_count) {
        tile->trunk_width = tile->tree.nodes->trunk_width;
        tile->brush_width = tile->tree.nodes->brush_width;
        if (tile->trunks) tile->stand = hd_stand_of(&tile->tree, tile->trunks);
    }
    void *blocks[TILE_BLOCKS];
    list_blocks(tile, blocks);
    for (int i = 0; i < TILE_BLOCKS; i++) tile->bytes += hd_block_size(blocks[i]);
    for (uint32_t i = 0; i < tile->shape_count; i++) {
        tile->bytes += hd_block_size(tile->shapes[i].corners);
    }
}

hd_status hd_tile_index_ids(hd_tile *tile) {
    HD_TRY(hd_id_index_build(tile->allocator, &tile, 1, &tile->own_ids));
    tile->bytes += hd_id_index_bytes(&tile->own_ids);
    return HD_OK;
}

// Checks the patch that `desc` names, and gives its place among the terrain's samples.
static hd_status locate_patch(const hd_terrain_grid *grid, const hd_tile_desc *desc,
                              hd_terrain_edit *samples, hd_error *error) {
    if (!desc->heights) {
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
                                 .holes = desc->holes};
    return hd_samples_check_stride(samples, "row_stride", error);
}

static hd_status build(hd_tile *tile, const hd_tile_desc *desc, const hd_terrain_edit *samples,
                       hd_source *source) {
    hd_error *error = desc->error;
    HD_TRY(hd_source_open(source, &tile->world->allocator, error));
    for (uint32_t number = 0; number < source->object_count; number++) {
        hd_box bounds;
        HD_TRY(
            hd_entry_check(tile->world, source, hd_source_entry(source, number), &bounds, error));
    }
    if (desc->heights) HD_TRY(hd_tile_lay_ground(tile, samples, desc->column, desc->row, error));
    HD_TRY(
        hd_tile_fill(tile, &tile->world->allocator, source, NULL, hd_source_count(source), error));
    hd_tile_finish(tile);
    return hd_name_shortage(error, hd_tile_index_ids(tile), "a tile");
}

hd_status hd_tile_create(const hd_world *world, const hd_tile_desc *desc, hd_tile **tile) {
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
                        .brush_count = desc->brush_count};
    HD_TRY(locate_patch(&world->terrain, desc, &samples, desc->error));
    HD_TRY(hd_source_check(&source, desc->error));

    hd_tile *made = hd_tile_begin(world, &world->allocator);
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
