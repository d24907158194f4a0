// Tiles coming into a world and leaving it. Neither takes longer in a larger world.
#include "world/attach.h"

#include "base/float_state.h"
#include "base/memory.h"
#include "world/fault.h"
#include "world/terrain/terrain.h"

void hd_world_refresh_bounds(hd_world *world) {
    hd_box bounds = hd_terrain_bounds(world);
    if (world->tree_count) {
        hd_box objects = hd_top_lane_bounds(&world->top_tree.root, 0);
        hd_box_join(&bounds, &objects);
    }
    world->bounds = bounds.min[0] <= bounds.max[0] ? bounds : (hd_box){{0}, {0}};
}

void hd_world_add_tree(hd_world *world, hd_object_tree *objects) {
    objects->index = world->tree_count++;
    world->trees[objects->index] = objects;
    world->tile_bytes += objects->bytes;
    world->surface_count += objects->surfaces.held.count;
    objects->has_buried = hd_seems_buried(world, objects);
    hd_top_tree_add(&world->top_tree, objects);
    hd_id_directory_note_added(world, objects);
    if (objects->initial_index != HD_NOT_INITIAL)
        world->ids.trees[objects->initial_index] = objects;
}

void hd_world_remove_tree(hd_world *world, hd_object_tree *objects) {
    hd_object_tree *last = world->trees[--world->tree_count];
    last->index = objects->index;
    world->trees[last->index] = last;
    world->tile_bytes -= objects->bytes;
    world->surface_count -= objects->surfaces.held.count;
    hd_top_tree_remove(&world->top_tree, objects);
    hd_id_directory_note_removed(world, objects);
    if (objects->initial_index != HD_NOT_INITIAL) world->ids.trees[objects->initial_index] = NULL;
}

static hd_tile **patch_of(hd_world *world, const hd_ground *ground) {
    return &world->patches[ground->row * world->terrain.tiles[0] + ground->column];
}

static void count_in(hd_world *world, hd_tile *tile, uint32_t index) {
    tile->attached = true;
    tile->index = index;
    if (tile->ground) *patch_of(world, tile->ground) = tile;
    world->slot_count += tile->slot_count;
    world->object_count += tile->object_count;
    world->brush_count += tile->brush_count;
    world->tile_bytes += hd_tile_bytes(tile);
}

void hd_world_add_tile(hd_world *world, hd_tile *tile) {
    world->tiles[world->tile_count] = tile;
    count_in(world, tile, world->tile_count++);
}

void hd_world_remove_tile(hd_world *world, hd_tile *tile) {
    hd_tile *last = world->tiles[--world->tile_count];
    last->index = tile->index;
    world->tiles[last->index] = last;
    tile->attached = false;
    if (tile->ground) *patch_of(world, tile->ground) = NULL;
    world->slot_count -= tile->slot_count;
    world->object_count -= tile->object_count;
    world->brush_count -= tile->brush_count;
    world->tile_bytes -= hd_tile_bytes(tile);
}

// Making a large world's views anew takes milliseconds. So they start with a little more capacity
// than the user asked for, which serves until edits have changed a good part of it.
static void leave_headroom(hd_world *world, uint32_t tree_count) {
    hd_capacity *capacity = &world->capacity;
    world->limit = *capacity;
    capacity->tiles += hd_spare_tiles(*capacity);
    capacity->objects += capacity->objects / 64;
    // An overflow tree or two for each.
    world->tree_capacity = 3 * tree_count + hd_tree_quota(capacity->tiles, capacity->objects);
}

static hd_status add_initial_trees(hd_world *world, const hd_new_trees *trees) {
    leave_headroom(world, trees->count);
    world->trees = HD_NEW(&world->allocator, hd_object_tree *, world->tree_capacity);
    if (!world->trees) return HD_ERROR_MEMORY;
    HD_TRY(hd_id_index_build(&world->arena.allocator, trees->items, trees->count, &world->ids));
    HD_TRY(hd_share_out_trees(trees));
    for (uint32_t i = 0; i < trees->count; i++) {
        hd_object_tree *objects = trees->items[i];
        objects->initial_index = i;
        objects->attached_count = objects->owner_count;
        if (objects->owner_count > 1) world->shared_slot_count += objects->tree.slot_count;
        hd_world_add_tree(world, objects);
    }
    return HD_OK;
}

hd_status hd_world_attach_initial(hd_world *world, const hd_new_trees *trees, const hd_jobs *jobs,
                                  hd_error *error) {
    HD_TRY(hd_name_shortage(error, add_initial_trees(world, trees), "the objects"));
    for (uint32_t i = 0; i < world->tile_count; i++) {
        hd_tile *tile = world->tiles[i];
        if (tile->ground) HD_TRY(hd_patch_check_fit(world, tile->ground, error));
        count_in(world, tile, i);
    }
    world->first_object_limit = world->limit.objects;
    size_t tombstones = world->limit.objects / 8; // as headroom too
    world->slot_capacity = world->capacity.objects + tombstones + world->shared_slot_count;
    world->edited_slot_count = world->slot_count;
    HD_TRY(hd_terrain_attach_initial(world, jobs));
    for (uint32_t i = 0; i < world->tree_count; i++)
        world->trees[i]->has_buried = hd_seems_buried(world, world->trees[i]);
    hd_world_refresh_bounds(world);
    hd_huge_page_arena_seal(&world->arena);
    return HD_OK;
}

static void take_note_of(hd_world *world, const hd_tile *tile) {
    if (tile->ground) hd_terrain_patch_changed(world, tile->ground->column, tile->ground->row);
    hd_world_refresh_bounds(world);
    world->revision++;
}

static hd_status check_owner(hd_world *world, const hd_tile *tile) {
    if (!tile) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "tile is null");
    if (tile->world == world) return HD_OK;
    return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "tile was made for another world");
}

static hd_status check_capacity(hd_world *world, const hd_tile *tile) {
    if (world->tile_count == world->limit.tiles) {
        return HD_FAIL(&world->error, HD_ERROR_LIMIT,
                       "the world is full with %u tiles; detach one, or raise capacity.tiles",
                       world->tile_count);
    }
    if (tile->slot_count > world->limit.objects - world->slot_count) {
        return HD_FAIL(&world->error, HD_ERROR_LIMIT,
                       "the tile has %u objects and free brushes, but the world has room for %u "
                       "more; detach a tile, or raise capacity.objects",
                       tile->slot_count, world->limit.objects - world->slot_count);
    }
    return HD_OK;
}

static hd_status attach(hd_world *world, hd_tile *tile) {
    if (!world) return HD_ERROR_ARGUMENT;
    HD_TRY(check_owner(world, tile));
    if (tile->attached)
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "tile is already attached");
    if (tile->ground) HD_TRY(hd_patch_check_fit(world, tile->ground, &world->error));
    HD_TRY(check_capacity(world, tile));

    hd_world_add_tile(world, tile);
    hd_tile_set_surplus(tile, 0);
    for (uint32_t i = 0; i < tile->share_count; i++) {
        hd_object_tree *objects = tile->shares[i].objects;
        hd_object_tree_set_owner(objects, tile->shares[i].owner, tile);
        if (objects->attached_count++ == 0) hd_world_add_tree(world, objects);
    }
    take_note_of(world, tile);
    return HD_OK;
}

static hd_status detach(hd_world *world, hd_tile *tile) {
    if (!world) return HD_ERROR_ARGUMENT;
    HD_TRY(check_owner(world, tile));
    if (!tile->attached) return HD_FAIL(&world->error, HD_ERROR_NOT_FOUND, "tile is not attached");

    hd_world_remove_tile(world, tile);
    uint32_t quota = hd_tree_quota(1, tile->slot_count);
    hd_tile_set_surplus(tile, tile->share_count > quota ? tile->share_count - quota : 0);
    for (uint32_t i = 0; i < tile->share_count; i++) {
        hd_object_tree *objects = tile->shares[i].objects;
        hd_object_tree_set_owner(objects, tile->shares[i].owner, NULL);
        if (--objects->attached_count == 0) hd_world_remove_tree(world, objects);
    }
    take_note_of(world, tile);
    return HD_OK;
}

hd_status hd_world_attach(hd_world *world, hd_tile *tile) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, attach(world, tile));
}

hd_status hd_world_detach(hd_world *world, hd_tile *tile) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, detach(world, tile));
}

hd_tile *hd_world_tile(hd_world *world, uint32_t column, uint32_t row) {
    return world ? hd_patch_at(world, column, row) : NULL;
}
