// The tree gives each gathered item a slot. All else that is known of it is laid out in that order.
#include "base/bits.h"
#include "base/memory.h"
#include "world/objects/filling.h"

static hd_status lay_out_objects(const hd_filling *fill) {
    hd_object_tree *objects = fill->objects;
    HD_TRY(hd_object_tree_reserve_slots(objects));
    bool has_brush_ids = false;
    for (uint32_t slot = 0; slot < fill->count; slot++) {
        const hd_reading *read = &fill->readings[fill->item_of_slot[slot]];
        objects->ids[slot] = read->kind == HD_MIXED_KINDS ? HD_NO_ID : read->id;
        has_brush_ids |= objects->ids[slot] != read->id;
        hd_set_bit(objects->enabled, slot, read->enabled);
    }
    if (has_brush_ids) HD_TRY(hd_object_tree_reserve_brush_ids(objects));
    for (uint32_t slot = 0; has_brush_ids && slot < fill->count; slot++) {
        objects->all_ids[slot] = fill->readings[fill->item_of_slot[slot]].id;
    }
    objects->kind = fill->readings[0].kind;
    for (uint32_t item = 0; item < fill->count; item++) {
        if (fill->readings[item].kind != objects->kind) objects->kind = HD_MIXED_KINDS;
    }
    if (objects->kind != HD_MIXED_KINDS) return HD_OK;
    HD_TRY(hd_object_tree_reserve_kinds(objects));
    for (uint32_t slot = 0; slot < fill->count; slot++) {
        uint16_t kind = fill->readings[fill->item_of_slot[slot]].kind;
        objects->kinds[slot] = kind == HD_MIXED_KINDS ? 0 : kind;
    }
    return HD_OK;
}

static uint32_t tile_of(const hd_filling *fill, uint32_t item) {
    return fill->entries->tile_of[hd_item_number(fill, item)];
}

static const hd_ground *ground_of(const hd_filling *fill, uint32_t item) {
    return fill->entries->tiles[tile_of(fill, item)]->ground;
}

// The highest bit in which the Morton codes of two patches differ names the border between the
// largest blocks that part them.
static hd_border border_before(const hd_filling *fill, uint32_t item) {
    const hd_terrain_grid *grid = &fill->objects->world->terrain;
    const hd_ground *low = ground_of(fill, item - 1), *high = ground_of(fill, item);
    uint64_t differing = hd_interleave_bits(low->column ^ high->column, low->row ^ high->row);
    uint16_t level = 0;
    while (differing >> level > 1) level++;
    uint16_t axis = level % 2;
    uint32_t patch = (axis ? high->row : high->column) >> level / 2 << level / 2;
    double place = grid->origin[axis] + (double)(patch << grid->tile_shift) * grid->cell[axis];
    return (hd_border){item, level, axis, (float)(place - fill->objects->origin[axis])};
}

static uint32_t find_borders(const hd_filling *fill) {
    uint32_t count = 0;
    for (uint32_t item = 1; item < fill->count; item++) {
        if (tile_of(fill, item) != tile_of(fill, item - 1))
            fill->borders[count++] = border_before(fill, item);
    }
    return count;
}

static hd_status lay_out_owners(const hd_filling *fill, uint32_t count) {
    hd_object_tree *objects = fill->objects;
    HD_TRY(hd_object_tree_reserve_owners(objects, count));
    for (uint32_t slot = 0, owner = 0, last = 0; slot < fill->count; slot++) {
        uint32_t tile = tile_of(fill, fill->item_of_slot[slot]);
        if (slot > 0 && tile == last) continue;
        objects->owners[owner] = fill->entries->tiles[tile];
        objects->owner_edges[owner++] = slot;
        last = tile;
    }
    objects->owner_edges[count] = fill->count;
    return HD_OK;
}

static hd_status lay_out_brushes(const hd_filling *fill) {
    hd_object_tree *objects = fill->objects;
    const hd_allocator *allocator = objects->allocator;
    if (fill->trunk_count) {
        objects->trunks = HD_NEW(allocator, hd_trunk, fill->count);
        if (!objects->trunks) return HD_ERROR_MEMORY;
        for (uint32_t slot = 0; slot < fill->count; slot++) {
            objects->trunks[slot] = fill->trunks[fill->item_of_slot[slot]];
        }
    }
    if (fill->brush_count == 0) return HD_OK;
    objects->first_brush = HD_NEW(allocator, uint32_t, fill->count + 1);
    objects->brushes = HD_NEW(allocator, hd_placed_brush, fill->brush_count);
    if (!objects->first_brush || !objects->brushes) return HD_ERROR_MEMORY;
    uint32_t laid = objects->first_brush[0] = 0;
    for (uint32_t slot = 0; slot < fill->count; slot++) {
        const uint32_t *first = &fill->first_brush[fill->item_of_slot[slot]];
        for (uint32_t i = first[0]; i < first[1]; i++) objects->brushes[laid++] = fill->brushes[i];
        objects->first_brush[slot + 1] = laid;
    }
    return HD_OK;
}

static hd_status lay_out_surface(const hd_filling *fill, uint32_t slot, hd_entry entry) {
    const hd_world *world = fill->objects->world;
    hd_placed_surface placed = {0};
    hd_stored_surface *made = NULL;
    if (entry.tree) {
        placed = *hd_surface_in_slot(&entry.tree->surfaces, entry.index);
    } else if (entry.batch) {
        hd_transform transform = hd_entry_transform(world->up, entry);
        placed = hd_surface_place(hd_surface_of_model(world, entry), &transform);
    } else {
        const hd_surface_desc *desc = &fill->source->surfaces[entry.index];
        HD_TRY(hd_surface_create(&world->allocator, world->up, desc, 1, 1, &made));
        if (!made) return HD_OK;
        placed = hd_surface_place(made, NULL);
    }
    hd_status status =
        hd_slot_surfaces_add(&world->allocator, &fill->objects->surfaces, slot, &placed);
    hd_surface_let_go(&world->allocator, made);
    return status;
}

static hd_status lay_out_surfaces(const hd_filling *fill) {
    hd_object_tree *objects = fill->objects;
    HD_TRY(hd_slot_surfaces_reserve(&objects->world->allocator, fill->count, fill->surface_count,
                                    &objects->surfaces));
    for (uint32_t slot = 0; slot < fill->count; slot++) {
        hd_entry entry =
            hd_source_entry(fill->source, hd_item_number(fill, fill->item_of_slot[slot]));
        if (hd_may_have_surface(fill, entry)) HD_TRY(lay_out_surface(fill, slot, entry));
    }
    return HD_OK;
}

static hd_status lay_out_proxy_switches(const hd_filling *fill) {
    hd_object_tree *objects = fill->objects;
    hd_proxy_switch *by_slot = HD_NEW(fill->scratch, hd_proxy_switch, fill->count);
    if (!by_slot) return HD_ERROR_MEMORY;
    for (uint32_t slot = 0; slot < fill->count; slot++) {
        hd_entry entry =
            hd_source_entry(fill->source, hd_item_number(fill, fill->item_of_slot[slot]));
        by_slot[slot] = hd_entry_proxy_switch(objects->world->up, entry);
    }
    hd_status status = hd_proxy_switches_create(objects->allocator, by_slot, fill->count,
                                                &objects->proxy_switches);
    hd_release(fill->scratch, by_slot);
    return status;
}

hd_status hd_arrange(hd_filling *fill) {
    hd_object_tree *objects = fill->objects;
    const hd_tree_input input = {fill->items, fill->count, fill->borders, find_borders(fill),
                                 objects->world->pairing == HD_PAIRING_HULL};
    HD_TRY(hd_wide_tree_build(objects->allocator, fill->scratch, &input, &objects->tree,
                              fill->item_of_slot));
    HD_TRY(lay_out_objects(fill));
    HD_TRY(lay_out_owners(fill, input.border_count + 1));
    HD_TRY(lay_out_brushes(fill));
    if (fill->surface_count) HD_TRY(lay_out_surfaces(fill));
    if (fill->may_have_switch) HD_TRY(lay_out_proxy_switches(fill));
    return hd_object_tree_finish(objects);
}
