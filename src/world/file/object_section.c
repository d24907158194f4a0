// An object tree in a file.
#include "base/memory.h"
#include "world/fault.h"
#include "world/file/sections.h"
#include "world/objects/slot_copy.h"

// The parts of a tree. In version 1, where a tile was one tree, the first bit meant its ground.
enum {
    IS_GUEST = 1,
    HAD_GROUND = 1,
    HAS_KINDS = 2,
    HAS_TRUNKS = 4,
    HAS_BRUSHES = 8,
    HAS_BRUSH_IDS = 16,
    HAS_PROXY_SWITCHES = 32,
    HAS_SURFACES = 64,
    PLACED_BRUSH_BYTES = 52
};

static const hd_record offset_record = {sizeof(uint32_t), {{0, 4, 1}}};
static const hd_record trunk_record = {sizeof(hd_trunk),
                                       {{offsetof(hd_trunk, x), 4, 1},
                                        {offsetof(hd_trunk, y), 4, 1},
                                        {offsetof(hd_trunk, radius), 4, 1},
                                        {offsetof(hd_trunk, bottom), 4, 1},
                                        {offsetof(hd_trunk, top), 4, 1}}};

static const hd_record proxy_switch_record = {
    sizeof(hd_proxy_switch_run),
    {{offsetof(hd_proxy_switch_run, spheres), 8, 8}, {offsetof(hd_proxy_switch_run, end), 4, 1}}};

static uint32_t placed_count(const hd_object_tree *objects) {
    return objects->first_brush ? objects->first_brush[objects->tree.slot_count] : 0;
}

hd_status hd_borrow_shapes(const hd_object_tree *objects, hd_borrowed_shapes *borrowed) {
    const hd_world *world = objects->world;
    *borrowed =
        (hd_borrowed_shapes){HD_NEW_ZEROED(&world->allocator, uint32_t, world->shape_count), 0};
    if (!borrowed->numbers) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < placed_count(objects); i++) {
        size_t place = hd_place_among_shared_shapes(world, objects->brushes[i].shape);
        if (place < world->shape_count) borrowed->numbers[place] = true;
    }
    for (uint32_t i = 0; i < world->shape_count; i++) {
        borrowed->numbers[i] = borrowed->numbers[i] ? borrowed->count++ : HD_NOT_BORROWED;
    }
    return HD_OK;
}

static void put_brushes(hd_writer *writer, const hd_object_tree *objects,
                        const hd_borrowed_shapes *borrowed) {
    const hd_world *world = objects->world;
    hd_put_u32(writer, (borrowed ? borrowed->count : 0) + objects->shape_count);
    for (uint32_t i = 0; borrowed && i < world->shape_count; i++) {
        if (borrowed->numbers[i] != HD_NOT_BORROWED) hd_put_shape(writer, &world->shapes[i]);
    }
    for (uint32_t i = 0; i < objects->shape_count; i++) hd_put_shape(writer, &objects->shapes[i]);

    hd_put(writer, objects->first_brush, 4, (size_t)objects->tree.slot_count + 1);
    uint32_t first_own = borrowed ? borrowed->count : world->shape_count + world->added_shape_count;
    for (uint32_t i = 0; i < placed_count(objects); i++) {
        const hd_placed_brush *brush = &objects->brushes[i];
        size_t place = hd_place_among_shared_shapes(world, brush->shape);
        if (place >= world->shape_count) {
            hd_put_u32(writer, first_own + (uint32_t)(brush->shape - objects->shapes));
        } else {
            hd_put_u32(writer, borrowed ? borrowed->numbers[place] : (uint32_t)place);
        }
        hd_put(writer, brush->rows, 4, 12);
    }
}

void hd_put_objects(hd_writer *writer, const hd_object_tree *objects, const uint32_t *tile_numbers,
                    const hd_borrowed_shapes *borrowed) {
    uint32_t count = objects->tree.slot_count;
    hd_put(writer, objects->origin, 8, 3);
    hd_put_u32(writer, (objects->is_guest ? IS_GUEST : 0U) | (objects->kinds ? HAS_KINDS : 0U) |
                           (objects->trunks ? HAS_TRUNKS : 0U) |
                           (objects->brushes ? HAS_BRUSHES : 0U) |
                           (objects->all_ids != objects->ids ? HAS_BRUSH_IDS : 0U) |
                           (objects->proxy_switches.runs ? HAS_PROXY_SWITCHES : 0U) |
                           (objects->surfaces.count ? HAS_SURFACES : 0U));
    hd_put_tree(writer, &objects->tree);
    hd_put(writer, objects->ids, 4, count);
    for (uint32_t slot = 0; objects->all_ids != objects->ids && slot < count; slot++) {
        if (objects->ids[slot] == HD_NO_ID) hd_put_u32(writer, objects->all_ids[slot]);
    }
    hd_put(writer, objects->enabled, 8, hd_words_for(count));
    hd_put(writer, objects->kinds ? objects->kinds : &objects->kind, 2, objects->kinds ? count : 1);
    if (objects->trunks) hd_put_records(writer, &trunk_record, objects->trunks, count);
    if (objects->brushes) {
        put_brushes(writer, objects, borrowed);
        hd_put(writer, &objects->brush_drift, 4, 1);
    }
    if (objects->proxy_switches.runs) {
        hd_put_u32(writer, objects->proxy_switches.count);
        hd_put_records(writer, &proxy_switch_record, objects->proxy_switches.runs,
                       objects->proxy_switches.count);
    }
    if (objects->surfaces.count) hd_put_slot_surfaces(writer, objects, borrowed != NULL);
    hd_put_u32(writer, objects->owner_count);
    for (uint32_t i = 0; i < objects->owner_count; i++) {
        hd_put_u32(writer, tile_numbers ? tile_numbers[objects->owners[i]->index] : 0);
    }
    hd_put(writer, objects->owner_edges, 4, (size_t)objects->owner_count + 1);
}

static hd_status get_ids(hd_reader *reader, hd_object_tree *objects, uint32_t version,
                         uint32_t parts, hd_error *error) {
    uint32_t count = objects->tree.slot_count;
    if (!hd_has(reader, 4, count)) return HD_ERROR_FORMAT;
    HD_TRY(hd_object_tree_reserve_slots(objects));
    hd_get(reader, objects->ids, 4, count);
    if (parts & HAS_BRUSH_IDS) {
        HD_TRY(hd_object_tree_reserve_brush_ids(objects));
        for (uint32_t slot = 0; slot < count; slot++) {
            if (objects->ids[slot] == HD_NO_ID) objects->all_ids[slot] = hd_get_u32(reader);
        }
    }
    hd_get(reader, objects->enabled, 8, hd_words_for(count));
    // The ids past the last slot are HD_NO_ID too. Version 1 left a free brush's bit clear.
    for (uint32_t slot = 0; slot < hd_words_for(count) * 64; slot++) {
        if (objects->ids[slot] != HD_NO_ID) continue;
        objects->has_free_brushes |= slot < count;
        if (slot < count && objects->all_ids[slot] != HD_NO_ID) continue;
        HD_REQUIRE(error, hd_bit(objects->enabled, slot) == (slot < count && version > 1),
                   "a slot's switch");
        hd_set_bit(objects->enabled, slot, slot < count);
    }
    return HD_OK;
}

static hd_status get_kinds(hd_reader *reader, hd_object_tree *objects, hd_error *error) {
    uint32_t count = objects->tree.slot_count;
    HD_TRY(hd_object_tree_reserve_kinds(objects));
    hd_get(reader, objects->kinds, 2, count);
    int sound = 1;
    for (uint32_t slot = 0; slot < count; slot++) sound &= objects->kinds[slot] < HD_MAX_KINDS;
    HD_REQUIRE(error, sound, "a kind");
    return HD_OK;
}

static hd_status get_trunks(hd_reader *reader, hd_object_tree *objects, hd_error *error) {
    uint32_t count = objects->tree.slot_count;
    objects->trunks = hd_get_array(reader, objects->allocator, &trunk_record, count);
    if (!objects->trunks) return hd_array_failure(reader);
    int sound = 1;
    for (uint32_t slot = 0; slot < count; slot++) {
        hd_trunk trunk = objects->trunks[slot];
        float size =
            fabsf(trunk.x) + fabsf(trunk.y) + trunk.radius + fabsf(trunk.bottom) + fabsf(trunk.top);
        sound &= (size <= HD_SAVED_REACH) & (trunk.radius >= 0) & (trunk.bottom <= trunk.top);
    }
    HD_REQUIRE(error, sound, "a trunk");
    return HD_OK;
}

static hd_status get_brushes(hd_reader *reader, hd_object_tree *objects, uint32_t shared_count,
                             hd_error *error) {
    const hd_allocator *allocator = objects->allocator;
    uint32_t slots = objects->tree.slot_count;
    HD_TRY(hd_get_shapes(reader, objects->world, allocator, &objects->shapes, &objects->shape_count,
                         error));
    objects->first_brush = hd_get_array(reader, allocator, &offset_record, (size_t)slots + 1);
    if (!objects->first_brush) return hd_array_failure(reader);
    uint32_t count = placed_count(objects);
    int sound = objects->first_brush[0] == 0 && count > 0 && count <= HD_MAX_OBJECTS;
    for (uint32_t i = 0; i < slots; i++)
        sound &= objects->first_brush[i] <= objects->first_brush[i + 1];
    HD_REQUIRE(error, sound && hd_has(reader, PLACED_BRUSH_BYTES, count), "a run of brushes");

    objects->brushes = HD_NEW(allocator, hd_placed_brush, count);
    if (!objects->brushes) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        hd_placed_brush *brush = &objects->brushes[i];
        uint32_t shape = hd_get_u32(reader);
        HD_REQUIRE(error, shape < (uint64_t)shared_count + objects->shape_count, "a brush's shape");
        brush->shape = shape < shared_count ? &objects->world->shapes[shape]
                                            : &objects->shapes[shape - shared_count];
        hd_get(reader, brush->rows, 4, 12);
        for (int axis = 0; axis < 3; axis++) sound &= hd_within_reach(brush->rows[axis], 4);
    }
    HD_REQUIRE(error, sound, "a brush's place");
    return HD_OK;
}

static hd_status get_proxy_switches(hd_reader *reader, hd_object_tree *objects, hd_error *error) {
    uint32_t count = hd_get_u32(reader), end = 0;
    HD_REQUIRE(error, count - 1 < objects->tree.slot_count, "the count of proxies' spheres");
    hd_proxy_switch_run *runs =
        hd_get_array(reader, objects->allocator, &proxy_switch_record, count);
    if (!runs) return hd_array_failure(reader);
    objects->proxy_switches = (hd_proxy_switches){.runs = runs, .count = count};
    for (uint32_t i = 0; i < count; end = runs[i++].end) {
        const hd_proxy_switch *spheres = &runs[i].spheres;
        HD_REQUIRE(error,
                   runs[i].end > end && !hd_fault_of_sphere(&spheres->within) &&
                       !hd_fault_of_sphere(&spheres->beyond),
                   "a proxy's sphere");
    }
    HD_REQUIRE(error, end == objects->tree.slot_count, "the last run of proxies' spheres");
    return HD_OK;
}

static hd_status get_owners(hd_reader *reader, hd_object_tree *objects,
                            const hd_object_context *context, hd_error *error) {
    uint32_t count = hd_get_u32(reader), slots = objects->tree.slot_count;
    HD_REQUIRE(error, count - 1 < hd_minu(slots, context->tile_count), "the count of owners");
    HD_TRY(hd_object_tree_reserve_owners(objects, count));
    for (uint32_t i = 0; i < count; i++) {
        uint32_t number = hd_get_u32(reader);
        HD_REQUIRE(error,
                   number < context->tile_count && (count == 1 || context->tiles[number]->ground),
                   "an owner");
        objects->owners[i] = context->tiles[number];
    }
    const uint32_t *edges = objects->owner_edges;
    hd_get(reader, objects->owner_edges, 4, (size_t)count + 1);
    int sound = edges[0] == 0 && edges[count] == slots;
    for (uint32_t i = 0; i < count; i++) sound &= edges[i] < edges[i + 1];
    HD_REQUIRE(error, sound, "an owner's run of slots");
    return HD_OK;
}

static hd_status get_head(hd_reader *reader, hd_object_tree *objects, uint32_t last_part,
                          uint32_t *parts, hd_error *error) {
    hd_get(reader, objects->origin, 8, 3);
    HD_REQUIRE(error, !hd_fault_of_coordinates(objects->origin, 3), "the objects' origin");
    *parts = hd_get_u32(reader);
    HD_REQUIRE(error, *parts < 2 * last_part, "the list of parts");
    return HD_OK;
}

// What both versions have, from the tree to the brushes.
static hd_status get_slots(hd_reader *reader, hd_object_tree *objects, uint32_t version,
                           uint32_t parts, uint32_t shared_count, hd_error *error) {
    HD_TRY(hd_get_tree(reader, objects->allocator, version, &objects->tree, error));
    HD_TRY(get_ids(reader, objects, version, parts, error));
    if (parts & HAS_KINDS) {
        HD_TRY(get_kinds(reader, objects, error));
    } else if (version > 1) {
        hd_get(reader, &objects->kind, 2, 1);
        HD_REQUIRE(error, objects->kind < HD_MAX_KINDS && !objects->has_free_brushes, "a kind");
    }
    if (parts & HAS_TRUNKS) HD_TRY(get_trunks(reader, objects, error));
    return parts & HAS_BRUSHES ? get_brushes(reader, objects, shared_count, error) : HD_OK;
}

hd_status hd_get_objects(hd_reader *reader, hd_object_tree *objects,
                         const hd_object_context *context, hd_error *error) {
    uint32_t parts;
    HD_TRY(get_head(reader, objects, HAS_SURFACES, &parts, error));
    objects->is_guest = parts & IS_GUEST;
    HD_TRY(get_slots(reader, objects, HD_FILE_VERSION, parts, context->shared_count, error));
    if (parts & HAS_BRUSHES) hd_get(reader, &objects->brush_drift, 4, 1);
    HD_REQUIRE(error, objects->brush_drift >= 0 && objects->brush_drift <= HD_SAVED_REACH,
               "the brushes' drift");
    if (parts & HAS_PROXY_SWITCHES) HD_TRY(get_proxy_switches(reader, objects, error));
    if (parts & HAS_SURFACES) HD_TRY(hd_get_slot_surfaces(reader, objects, error));
    HD_TRY(get_owners(reader, objects, context, error));
    return hd_object_tree_finish(objects);
}

hd_status hd_get_version_1_tile(hd_reader *reader, hd_tile *tile, hd_object_tree *objects,
                                uint32_t shared_count, hd_error *error) {
    uint32_t parts;
    HD_TRY(get_head(reader, objects, HAS_BRUSHES, &parts, error));
    if (parts & HAD_GROUND) HD_TRY(hd_get_ground(reader, tile, error));
    HD_TRY(get_slots(reader, objects, 1, parts, shared_count, error));
    for (uint32_t i = 0; i < objects->tree.packet_count; i++) {
        const hd_packet *packet = &objects->tree.packets[i];
        hd_box box = hd_box_in_world(objects->origin, &objects->tree.grid,
                                     hd_join_lanes(&packet->boxes, packet->count));
        for (int axis = 0; axis < 3; axis++) {
            // A build rounds boxes outward, and so perhaps a little past the limit.
            HD_REQUIRE(error, hd_max(-box.min[axis], box.max[axis]) <= 1.001 * HD_MAX_COORDINATE,
                       "a packet's box");
        }
    }
    return HD_OK;
}
