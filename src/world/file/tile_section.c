// A tile in a file. Of its ground, only the samples and the cuts are saved.
#include "base/bits.h"
#include "base/memory.h"
#include "world/fault.h"
#include "world/file/sections.h"
#include "world/terrain/terrain.h"

enum {
    HAS_GROUND = 1,
    HAS_KINDS = 2,
    HAS_TRUNKS = 4,
    HAS_BRUSHES = 8,
    PLACED_BRUSH_BYTES = 52
};

static const hd_record kind_record = {sizeof(uint16_t), {{0, 2, 1}}};
static const hd_record offset_record = {sizeof(uint32_t), {{0, 4, 1}}};
static const hd_record trunk_record = {sizeof(hd_trunk),
                                       {{offsetof(hd_trunk, x), 4, 1},
                                        {offsetof(hd_trunk, y), 4, 1},
                                        {offsetof(hd_trunk, radius), 4, 1},
                                        {offsetof(hd_trunk, bottom), 4, 1},
                                        {offsetof(hd_trunk, top), 4, 1}}};

// The place of a shape among the world's. Their count, or more, if it is the tile's own.
static size_t place_in_world(const hd_tile *tile, const hd_shape *shape) {
    return ((uintptr_t)shape - (uintptr_t)tile->world->shapes) / sizeof *shape;
}

static uint32_t placed_count(const hd_tile *tile) {
    return tile->first_brush ? tile->first_brush[tile->tree.slot_count] : 0;
}

hd_status hd_borrow_shapes(const hd_tile *tile, hd_borrowed_shapes *borrowed) {
    const hd_world *world = tile->world;
    *borrowed =
        (hd_borrowed_shapes){HD_NEW_ZEROED(&world->allocator, uint32_t, world->shape_count), 0};
    if (!borrowed->numbers) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < placed_count(tile); i++) {
        size_t place = place_in_world(tile, tile->brushes[i].shape);
        if (place < world->shape_count) borrowed->numbers[place] = true;
    }
    for (uint32_t i = 0; i < world->shape_count; i++) {
        borrowed->numbers[i] = borrowed->numbers[i] ? borrowed->count++ : HD_NOT_BORROWED;
    }
    return HD_OK;
}

static void put_brushes(hd_writer *writer, const hd_tile *tile,
                        const hd_borrowed_shapes *borrowed) {
    const hd_world *world = tile->world;
    hd_put_u32(writer, (borrowed ? borrowed->count : 0) + tile->shape_count);
    for (uint32_t i = 0; borrowed && i < world->shape_count; i++) {
        if (borrowed->numbers[i] != HD_NOT_BORROWED) hd_put_shape(writer, &world->shapes[i]);
    }
    for (uint32_t i = 0; i < tile->shape_count; i++) hd_put_shape(writer, &tile->shapes[i]);

    hd_put(writer, tile->first_brush, 4, (size_t)tile->tree.slot_count + 1);
    uint32_t first_own = borrowed ? borrowed->count : world->shape_count;
    for (uint32_t i = 0; i < placed_count(tile); i++) {
        const hd_placed_brush *brush = &tile->brushes[i];
        size_t place = place_in_world(tile, brush->shape);
        if (place >= world->shape_count) {
            hd_put_u32(writer, first_own + (uint32_t)(brush->shape - tile->shapes));
        } else {
            hd_put_u32(writer, borrowed ? borrowed->numbers[place] : (uint32_t)place);
        }
        hd_put(writer, brush->rows, 4, 12);
    }
}

void hd_put_tile(hd_writer *writer, const hd_tile *tile, const hd_borrowed_shapes *borrowed) {
    uint32_t count = tile->tree.slot_count;
    hd_put(writer, tile->origin, 8, 3);
    hd_put_u32(writer, (tile->ground ? HAS_GROUND : 0U) | (tile->kinds ? HAS_KINDS : 0U) |
                           (tile->trunks ? HAS_TRUNKS : 0U) | (tile->brushes ? HAS_BRUSHES : 0U));
    if (tile->ground) hd_put_ground(writer, tile->ground, &tile->world->terrain);
    hd_put_tree(writer, &tile->tree);
    hd_put(writer, tile->ids, 4, count);
    hd_put(writer, tile->listed, 8, hd_words_for(count));
    if (tile->kinds) hd_put_records(writer, &kind_record, tile->kinds, count);
    if (tile->trunks) hd_put_records(writer, &trunk_record, tile->trunks, count);
    if (tile->brushes) put_brushes(writer, tile, borrowed);
}

static hd_status get_objects(hd_reader *reader, hd_tile *tile, hd_error *error) {
    uint32_t count = tile->tree.slot_count;
    HD_TRY(hd_tile_reserve_slots(tile));
    hd_get(reader, tile->ids, 4, count);
    hd_get(reader, tile->listed, 8, hd_words_for(count));
    // The ids past the last slot are HD_NO_ID too.
    for (uint32_t slot = 0; slot < hd_words_for(count) * 64; slot++) {
        HD_REQUIRE(error, tile->ids[slot] != HD_NO_ID || !hd_bit(tile->listed, slot),
                   "a slot's switch");
    }
    return HD_OK;
}

static hd_status get_kinds(hd_reader *reader, hd_tile *tile, hd_error *error) {
    uint32_t count = tile->tree.slot_count;
    tile->kinds = hd_get_array(reader, tile->allocator, &kind_record, count);
    if (!tile->kinds) return hd_array_failure(reader);
    int sound = 1;
    for (uint32_t slot = 0; slot < count; slot++) sound &= tile->kinds[slot] < HD_MAX_KINDS;
    HD_REQUIRE(error, sound, "a kind");
    return HD_OK;
}

static hd_status get_trunks(hd_reader *reader, hd_tile *tile, hd_error *error) {
    uint32_t count = tile->tree.slot_count;
    tile->trunks = hd_get_array(reader, tile->allocator, &trunk_record, count);
    if (!tile->trunks) return hd_array_failure(reader);
    int sound = 1;
    for (uint32_t slot = 0; slot < count; slot++) {
        hd_trunk trunk = tile->trunks[slot];
        float size =
            fabsf(trunk.x) + fabsf(trunk.y) + trunk.radius + fabsf(trunk.bottom) + fabsf(trunk.top);
        sound &= (size <= HD_SAVED_REACH) & (trunk.radius >= 0) & (trunk.bottom <= trunk.top);
    }
    HD_REQUIRE(error, sound, "a trunk");
    return HD_OK;
}

static hd_status get_brushes(hd_reader *reader, hd_tile *tile, uint32_t shared_count,
                             hd_error *error) {
    const hd_allocator *allocator = tile->allocator;
    uint32_t slots = tile->tree.slot_count;
    HD_TRY(hd_get_shapes(reader, tile->world, allocator, &tile->shapes, &tile->shape_count, error));
    tile->first_brush = hd_get_array(reader, allocator, &offset_record, (size_t)slots + 1);
    if (!tile->first_brush) return hd_array_failure(reader);
    uint32_t count = placed_count(tile);
    int sound = tile->first_brush[0] == 0 && count > 0 && count <= HD_MAX_OBJECTS;
    for (uint32_t i = 0; i < slots; i++) sound &= tile->first_brush[i] <= tile->first_brush[i + 1];
    HD_REQUIRE(error, sound && hd_has(reader, PLACED_BRUSH_BYTES, count), "a run of brushes");

    tile->brushes = HD_NEW(allocator, hd_placed_brush, count);
    if (!tile->brushes) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        hd_placed_brush *brush = &tile->brushes[i];
        uint32_t shape = hd_get_u32(reader);
        HD_REQUIRE(error, shape < (uint64_t)shared_count + tile->shape_count, "a brush's shape");
        brush->shape = shape < shared_count ? &tile->world->shapes[shape]
                                            : &tile->shapes[shape - shared_count];
        hd_get(reader, brush->rows, 4, 12);
        for (int axis = 0; axis < 3; axis++) sound &= hd_within_reach(brush->rows[axis], 4);
    }
    HD_REQUIRE(error, sound, "a brush's place");
    return HD_OK;
}

hd_status hd_get_tile(hd_reader *reader, hd_tile *tile, uint32_t shared_count, hd_error *error) {
    hd_get(reader, tile->origin, 8, 3);
    HD_REQUIRE(error, !hd_fault_of_coordinates(tile->origin, 3), "the tile's origin");
    uint32_t parts = hd_get_u32(reader);
    HD_REQUIRE(error, parts < 2 * HAS_BRUSHES, "the tile's list of parts");
    if (parts & HAS_GROUND) HD_TRY(hd_get_ground(reader, tile, 1, error));
    HD_TRY(hd_get_tree(reader, tile->allocator, &tile->tree, error));
    HD_TRY(get_objects(reader, tile, error));
    if (parts & HAS_KINDS) HD_TRY(get_kinds(reader, tile, error));
    if (parts & HAS_TRUNKS) HD_TRY(get_trunks(reader, tile, error));
    if (parts & HAS_BRUSHES) HD_TRY(get_brushes(reader, tile, shared_count, error));
    hd_tile_finish(tile);
    return HD_OK;
}
