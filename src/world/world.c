// A world's memory, and what can be asked of it.
#include "world/world.h"

#include "base/bits.h"
#include "base/float_state.h"
#include "base/memory.h"
#include "world/attach.h"
#include "world/fault.h"
#include "world/terrain/terrain.h"

#include <string.h>

enum {
    DEFAULT_MOVERS = 1024,
    // The room in a world whose terrain is still to come. Each view pays 4 bytes for an object, and
    // the world about 35 for a tile.
    STREAMED_OBJECTS = 1 << 22,
    STREAMED_TILES = 4096,
    SPARE_TILE_BYTES = 2048, // for the padding of its blocks
    WORLD_BLOCKS = 8
};

// Every block that a world holds, but for its tiles', its models', its shapes' and its index's.
static void list_blocks(const hd_world *world, void *blocks[WORLD_BLOCKS]) {
    void *const all[WORLD_BLOCKS] = {world->outgrown_models.items,
                                     world->models,
                                     world->shapes,
                                     world->attachment,
                                     world->tiles,
                                     world->patches,
                                     world->trees,
                                     (hd_world *)world};
    memcpy(blocks, all, sizeof all);
}

hd_world *hd_world_begin(const hd_allocator *allocator, hd_up up, hd_pairing pairing,
                         const hd_terrain_grid *terrain) {
    hd_world *world = HD_NEW(allocator, hd_world, 1);
    if (!world) return NULL;
    *world = (hd_world){.allocator = *allocator, .up = up, .pairing = pairing, .terrain = *terrain};
    return world;
}

void hd_world_destroy(hd_world *world) {
    if (!world) return;
    const hd_allocator allocator = world->allocator;
    world->arena.closing = true;
    hd_top_tree_release(&allocator, &world->top_tree);
    for (uint32_t i = 0; i < world->tile_count; i++) {
        if (!world->tiles[i]) continue;
        world->tiles[i]->attached = false;
        hd_tile_destroy(world->tiles[i]);
    }
    for (uint32_t i = 0; i < world->model_count; i++)
        hd_model_release(&allocator, &world->models[i]);
    for (uint32_t i = 0; i < world->outgrown_models.count; i++) {
        hd_release(&allocator, world->outgrown_models.items[i]);
    }
    for (uint32_t i = 0; i < world->shape_count; i++) {
        hd_release(&allocator, world->shapes[i].corners);
    }
    hd_id_index_release(&world->arena.allocator, &world->ids);
    hd_id_directory_release(world);
    hd_terrain_release(world);
    hd_movers_release(&allocator, &world->movers);
    hd_huge_page_arena_close(&world->arena);
    void *blocks[WORLD_BLOCKS];
    list_blocks(world, blocks);
    for (int i = 0; i < WORLD_BLOCKS; i++) hd_release(&allocator, blocks[i]);
}

static size_t count_bytes(const hd_world *world) {
    size_t bytes = world->tile_bytes + hd_id_index_bytes(&world->ids) +
                   hd_id_directory_bytes(world) + hd_terrain_bytes(world) +
                   hd_movers_bytes(&world->movers);
    for (uint32_t i = 0; i < world->model_count; i++) bytes += hd_model_bytes(&world->models[i]);
    for (uint32_t i = 0; i < world->outgrown_models.count; i++) {
        bytes += hd_block_size(world->outgrown_models.items[i]);
    }
    for (uint32_t i = 0; i < world->shape_count; i++) {
        bytes += hd_block_size(world->shapes[i].corners);
    }
    void *blocks[WORLD_BLOCKS];
    list_blocks(world, blocks);
    for (int i = 0; i < WORLD_BLOCKS; i++) bytes += hd_block_size(blocks[i]);
    return bytes;
}

static hd_status check_at_most(const char *field, uint32_t value, uint32_t most, hd_error *error) {
    if (value <= most) return HD_OK;
    return HD_FAIL(error, HD_ERROR_LIMIT, "capacity.%s is %u; the most is %u", field, value, most);
}

hd_status hd_capacity_check(const hd_allocator *allocator, const hd_capacity *capacity,
                            hd_error *error) {
    if (allocator->release && !allocator->allocate) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "allocator.release is given without allocate");
    }
    HD_TRY(check_at_most("objects", capacity->objects, HD_MAX_OBJECTS, error));
    HD_TRY(check_at_most("tiles", capacity->tiles, HD_MAX_TILES, error));
    return check_at_most("movers", capacity->movers, HD_MAX_MOVERS, error);
}

hd_capacity hd_capacity_with_defaults(hd_capacity capacity, bool streamed) {
    if (!capacity.movers) capacity.movers = DEFAULT_MOVERS;
    if (streamed && !capacity.objects) capacity.objects = STREAMED_OBJECTS;
    if (streamed && !capacity.tiles) capacity.tiles = STREAMED_TILES;
    return capacity;
}

hd_status hd_world_reserve(hd_world *world, hd_capacity capacity, uint32_t tile_count,
                           uint32_t slot_count, uint64_t slot_bytes, hd_error *error) {
    if (tile_count > HD_MAX_TILES) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "the terrain and the objects off it need %u tiles; the most is %u",
                       tile_count, HD_MAX_TILES);
    }
    if (capacity.tiles < tile_count) capacity.tiles = tile_count;
    if (capacity.objects < slot_count) capacity.objects = slot_count;
    world->capacity = capacity;

    const hd_allocator *allocator = &world->allocator;
    world->tiles = HD_NEW_ZEROED(allocator, hd_tile *, capacity.tiles + hd_spare_tiles(capacity));
    world->patches = HD_NEW_ZEROED(allocator, hd_tile *, hd_patch_count(&world->terrain));
    if (!world->tiles || !world->patches) {
        return hd_name_shortage(error, HD_ERROR_MEMORY, "the tiles");
    }
    world->tile_count = tile_count;
    HD_TRY(hd_name_shortage(error, hd_terrain_reserve(world), "the terrain"));
    uint64_t tile_bytes = SPARE_TILE_BYTES + hd_ground_bytes(&world->terrain);
    hd_huge_page_arena_open(&world->arena, allocator, slot_bytes + tile_count * tile_bytes);
    return hd_name_shortage(error, hd_movers_reserve(allocator, capacity.movers, &world->movers),
                            "the movers");
}

const hd_error *hd_world_error(const hd_world *world) {
    static const hd_error no_world = {HD_ERROR_ARGUMENT, "world is null"};
    return world ? &world->error : &no_world;
}

hd_world_info hd_world_describe(const hd_world *world) {
    if (!world) return (hd_world_info){0};
    return (hd_world_info){.objects = world->object_count,
                           .brushes = world->brush_count < UINT32_MAX ? (uint32_t)world->brush_count
                                                                      : UINT32_MAX,
                           .movers = world->movers.count,
                           .tiles = world->tile_count,
                           .tile_columns = world->terrain.tiles[0],
                           .tile_rows = world->terrain.tiles[1],
                           .terrain = hd_terrain_of_grid(&world->terrain, world->up),
                           .bounds = hd_turn_box(world->up, &world->bounds),
                           .up = world->up,
                           .capacity = world->limit,
                           .bytes = count_bytes(world),
                           .surfaces = world->surface_count};
}

bool hd_world_visit_id(const hd_world *world, uint32_t id, hd_id_visitor *visit, void *context) {
    bool found = hd_id_index_visit(&world->ids, id, visit, context);
    return hd_id_directory_visit(world, id, visit, context) || found;
}

static void switch_slot(void *context, hd_object_tree *objects, uint32_t slot) {
    hd_set_bit(objects->enabled, slot, *(const bool *)context);
    hd_object_tree_refresh_bits(objects, slot / 64, (uint64_t)1 << slot % 64);
}

bool hd_world_switch(hd_world *world, uint32_t id, bool enabled) {
    return hd_world_visit_id(world, id, switch_slot, &enabled);
}

hd_status hd_world_enable(hd_world *world, uint32_t id, bool enabled) {
    if (!world) return HD_ERROR_ARGUMENT;
    bool found = hd_world_switch(world, id, enabled);
    world->revision += found;
    if (found) return HD_OK;
    return HD_FAIL(&world->error, HD_ERROR_NOT_FOUND,
                   "no static object in an attached tile has the id %u", id);
}

// The visitor runs under the host's own floating-point settings.
static void visit_packet(const hd_object_tree *objects, const hd_packet *packet,
                         hd_object_visitor *visit, void *context) {
    hd_box boxes[HD_WIDTH];
    hd_float_state host = hd_float_enter();
    for (uint32_t lane = 0; lane < packet->count; lane++) {
        hd_box box = hd_lane_bounds(objects, &packet->boxes, lane);
        boxes[lane] = hd_turn_box(objects->world->up, &box);
    }
    hd_float_leave(host, HD_OK);
    for (uint32_t lane = 0; lane < packet->count; lane++) {
        uint32_t slot = packet->first + lane;
        if (!hd_bit(objects->listed, slot)) continue;
        visit(context, objects->ids[slot], hd_slot_kind(objects, slot), &boxes[lane]);
    }
}

void hd_world_visit(const hd_world *world, hd_object_visitor *visit, void *context) {
    if (!world || !visit) return;
    for (uint32_t i = 0; i < world->tree_count; i++) {
        const hd_object_tree *objects = world->trees[i];
        for (uint32_t k = 0; k < objects->tree.packet_count; k++) {
            visit_packet(objects, &objects->tree.packets[k], visit, context);
        }
    }
}
