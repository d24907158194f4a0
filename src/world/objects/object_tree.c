#include "world/objects/object_tree.h"

#include "base/error.h"
#include "base/memory.h"
#include "world/objects/top_tree.h"
#include "world/world.h"

#include <string.h>

enum {
    ID_PADDING = 16,
    BIT_SETS = 5,
    BLOCKS = 17
};

// Every block that a tree holds from its own allocator, but for its index's.
static void list_blocks(hd_object_tree *objects, void *blocks[BLOCKS]) {
    uint32_t *all_ids = objects->all_ids != objects->ids ? objects->all_ids : NULL;
    void *const all[BLOCKS] = {all_ids,
                               objects->tree.nodes,
                               objects->tree.packets,
                               objects->tree.splits,
                               objects->ids,
                               objects->kinds,
                               objects->owner_edges,
                               objects->trunks,
                               objects->first_brush,
                               objects->brushes,
                               objects->rows.rows,
                               objects->enabled,
                               objects->owners,
                               objects->shapes,
                               objects->distinct_kinds,
                               objects->proxy_switches.runs,
                               objects};
    memcpy(blocks, all, sizeof all);
}

hd_object_tree *hd_object_tree_begin(const hd_world *world, const hd_allocator *allocator) {
    hd_object_tree *objects = HD_NEW(allocator, hd_object_tree, 1);
    if (objects) {
        *objects = (hd_object_tree){
            .world = world, .allocator = allocator, .initial_index = HD_NOT_INITIAL};
    }
    return objects;
}

void hd_object_tree_destroy(hd_object_tree *objects) {
    if (!objects) return;
    bool entered = objects->keys_entered && !objects->world->arena.closing;
    (entered ? hd_id_directory_strike : hd_object_tree_free)(objects);
}

void hd_object_tree_free(hd_object_tree *objects) {
    hd_atomic_add((uint32_t *)&objects->world->tombstone_count, 0U - objects->removed_count);
    const hd_allocator *allocator = objects->allocator;
    for (uint32_t i = 0; i < objects->shape_count; i++) {
        hd_release(&objects->world->allocator, objects->shapes[i].corners);
    }
    hd_slot_surfaces_release(&objects->world->allocator, &objects->surfaces);
    hd_release(&objects->world->allocator, objects->spare_node);
    hd_id_index_release(allocator, &objects->own_ids);
    void *blocks[BLOCKS];
    list_blocks(objects, blocks);
    for (int i = 0; i < BLOCKS; i++) hd_release(allocator, blocks[i]);
}

bool hd_object_tree_let_go(hd_object_tree *objects, uint32_t count) {
    bool last = hd_atomic_add(&objects->holder_count, 0U - count) == count;
    if (last) hd_object_tree_destroy(objects);
    return last;
}

hd_status hd_object_tree_reserve_slots(hd_object_tree *objects) {
    size_t words = hd_words_for(objects->tree.slot_count);
    size_t id_count = words * 64 + ID_PADDING;
    objects->all_ids = objects->ids = HD_NEW(objects->allocator, uint32_t, id_count);
    objects->enabled = HD_NEW_ZEROED(objects->allocator, uint64_t, BIT_SETS * (words + 1));
    if (!objects->ids || !objects->enabled) return HD_ERROR_MEMORY;
    objects->present = objects->enabled + words + 1;
    objects->listed = objects->present + words + 1;
    objects->casting = objects->listed + words + 1;
    objects->removed = objects->casting + words + 1;
    for (size_t i = objects->tree.slot_count; i < id_count; i++) objects->ids[i] = HD_NO_ID;
    return HD_OK;
}

hd_status hd_object_tree_reserve_brush_ids(hd_object_tree *objects) {
    objects->all_ids = HD_NEW(objects->allocator, uint32_t, objects->tree.slot_count);
    if (!objects->all_ids) return HD_ERROR_MEMORY;
    memcpy(objects->all_ids, objects->ids, objects->tree.slot_count * sizeof *objects->ids);
    return HD_OK;
}

hd_status hd_object_tree_reserve_owners(hd_object_tree *objects, uint32_t count) {
    objects->owner_count = count;
    objects->owners = HD_NEW(objects->allocator, hd_tile *, count);
    objects->owner_edges = HD_NEW(objects->allocator, uint32_t, (size_t)count + 1);
    return objects->owners && objects->owner_edges ? HD_OK : HD_ERROR_MEMORY;
}

hd_status hd_object_tree_reserve_kinds(hd_object_tree *objects) {
    objects->kind = HD_MIXED_KINDS;
    objects->kinds =
        HD_NEW_ZEROED(objects->allocator, uint16_t, (size_t)objects->tree.slot_count + HD_WIDTH);
    return objects->kinds ? HD_OK : HD_ERROR_MEMORY;
}

static hd_status list_kinds(hd_object_tree *objects) {
    uint64_t found[HD_MAX_KINDS / 64] = {0};
    for (uint32_t slot = 0; slot < objects->tree.slot_count; slot++) {
        if (objects->ids[slot] == HD_NO_ID) {
            objects->has_free_brushes = true;
        } else {
            hd_set_bit(found, objects->kinds[slot], true);
        }
    }
    uint32_t count = 0;
    for (uint32_t word = 0; word < HD_MAX_KINDS / 64; word++) count += hd_count_bits(found[word]);
    objects->distinct_kinds = HD_NEW(objects->allocator, uint16_t, count);
    if (!objects->distinct_kinds) return HD_ERROR_MEMORY;
    for (uint32_t word = 0; word < HD_MAX_KINDS / 64; word++) {
        for (uint64_t bits = found[word]; bits; bits &= bits - 1) {
            objects->distinct_kinds[objects->distinct_kind_count++] =
                (uint16_t)(word * 64 + hd_lowest_bit(bits));
        }
    }
    return HD_OK;
}

// Blocks double in width and then in height, as the partition halves them.
static void find_block(hd_object_tree *objects) {
    const hd_ground *first = objects->owners[0]->ground;
    uint32_t differing[2] = {0, 0}, size[2] = {1, 1};
    for (uint32_t i = 0; i < objects->owner_count; i++) {
        const hd_ground *ground = objects->owners[i]->ground;
        if (!ground) return;
        differing[0] |= ground->column ^ first->column;
        differing[1] |= ground->row ^ first->row;
    }
    while (differing[0] >= size[0] || differing[1] >= size[1]) size[size[0] > size[1]] *= 2;
    for (int axis = 0; axis < 2; axis++) {
        objects->first_tile[axis] = (axis ? first->row : first->column) & ~(size[axis] - 1);
        objects->end_tile[axis] = objects->first_tile[axis] + size[axis];
    }
}

hd_status hd_object_tree_finish(hd_object_tree *objects) {
    if (objects->kinds) HD_TRY(list_kinds(objects));
    objects->spare_node = HD_NEW(&objects->world->allocator, hd_top_node, 1);
    if (!objects->spare_node) return HD_ERROR_MEMORY;

    const hd_node *root = objects->tree.nodes;
    objects->bounds = hd_box_in_world(objects->origin, &objects->tree.grid,
                                      hd_join_lanes(&root->boxes, root->count));
    objects->trunk_width = root->trunk_width;
    objects->brush_width = root->brush_width;
    if (objects->first_brush) {
        objects->brush_sizes =
            hd_measure_brushes(objects->brushes, objects->first_brush[objects->tree.slot_count]);
        HD_TRY(hd_find_brush_rows(objects->allocator, &objects->world->allocator, objects->brushes,
                                  objects->first_brush, objects->tree.slot_count,
                                  objects->brush_drift, &objects->rows));
    }
    objects->is_worlds_own = hd_is_worlds_own(objects->owners[0]);
    find_block(objects);
    HD_TRY(hd_find_assemblies(&objects->world->allocator, &objects->surfaces,
                              objects->tree.slot_count, objects->origin));
    hd_slot_surfaces_measure(&objects->surfaces, &objects->tree);
    hd_proxy_switches_measure(&objects->proxy_switches, &objects->tree, objects->origin);
    hd_set_bit_run(objects->present, 0, objects->tree.slot_count);
    for (uint32_t word = 0; word < hd_words_for(objects->tree.slot_count); word++) {
        hd_object_tree_refresh_bits(objects, word, UINT64_MAX);
    }

    void *blocks[BLOCKS];
    list_blocks(objects, blocks);
    objects->bytes =
        hd_block_size(objects->spare_node) + hd_slot_surfaces_bytes(&objects->surfaces);
    for (int i = 0; i < BLOCKS; i++) objects->bytes += hd_block_size(blocks[i]);
    for (uint32_t i = 0; i < objects->shape_count; i++) {
        objects->bytes += hd_block_size(objects->shapes[i].corners);
    }
    return HD_OK;
}

hd_status hd_object_tree_index_ids(hd_object_tree *objects) {
    HD_TRY(hd_id_index_build(objects->allocator, &objects, 1, &objects->own_ids));
    objects->bytes += hd_id_index_bytes(&objects->own_ids);
    return HD_OK;
}

void hd_object_tree_refresh_bits(hd_object_tree *objects, uint32_t word, uint64_t changed) {
    uint64_t live = objects->enabled[word] & objects->present[word] & changed;
    uint64_t listed = live, casting = 0;
    if (objects->trunks || objects->first_brush || objects->has_free_brushes) {
        for (uint64_t bits = live; bits; bits &= bits - 1) {
            uint32_t bit = hd_lowest_bit(bits), slot = word * 64 + bit;
            listed ^= (uint64_t)(objects->ids[slot] == HD_NO_ID) << bit;
            casting |= (uint64_t)(hd_slot_brush_count(objects, slot) > 0) << bit;
        }
    }
    objects->listed[word] = (objects->listed[word] & ~changed) | listed;
    objects->casting[word] = (objects->casting[word] & ~changed) | casting;
}

void hd_object_tree_set_owner(hd_object_tree *objects, uint32_t owner, hd_tile *tile) {
    objects->owners[owner] = tile;
    if (objects->owner_count == 1) return;
    uint32_t first = objects->owner_edges[owner], end = objects->owner_edges[owner + 1];
    (tile ? hd_set_bit_run : hd_clear_bit_run)(objects->present, first, end);
    for (uint32_t word = first / 64; word < hd_words_for(end); word++) {
        objects->present[word] &= ~objects->removed[word];
        hd_object_tree_refresh_bits(objects, word, UINT64_MAX);
    }
}
