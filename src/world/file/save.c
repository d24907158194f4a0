// Saving worlds and single tiles.
#include <hulldown/file.h>

#include "base/float_state.h"
#include "base/memory.h"
#include "world/edit/insertion.h"
#include "world/file/sections.h"
#include "world/objects/rebuild_list.h"
#include "world/terrain/terrain.h"

const hd_archive_kind hd_world_archive = {'W', "world", HD_FILE_VERSION};
const hd_archive_kind hd_tile_archive = {'T', "tile", HD_FILE_VERSION};

const hd_record hd_terrain_record = {sizeof(hd_terrain),
                                     {{offsetof(hd_terrain, columns), 4, 1},
                                      {offsetof(hd_terrain, rows), 4, 1},
                                      {offsetof(hd_terrain, tile_cells), 4, 1},
                                      {offsetof(hd_terrain, cell), 8, 2},
                                      {offsetof(hd_terrain, origin), 8, 3}}};

const hd_record hd_capacity_record = {sizeof(hd_capacity),
                                      {{offsetof(hd_capacity, objects), 4, 1},
                                       {offsetof(hd_capacity, tiles), 4, 1},
                                       {offsetof(hd_capacity, movers), 4, 1}}};

static void put_space(hd_writer *writer, hd_up up, const hd_terrain_grid *grid) {
    hd_put_u32(writer, (uint32_t)up);
    hd_terrain terrain = hd_terrain_of_grid(grid, HD_UP_Z);
    hd_put_records(writer, &hd_terrain_record, &terrain, 1);
    hd_put(writer, &grid->height_scale, 4, 1);
}

static void put_tile(hd_writer *writer, const hd_tile *tile) {
    hd_put_u32(writer, tile->ground != NULL);
    if (tile->ground) hd_put_ground(writer, tile->ground, &tile->world->terrain);
}

static hd_status check_save(const void *saved, const char *name, const hd_save_desc *desc,
                            size_t *size) {
    if (size) *size = 0;
    if (!desc) return HD_ERROR_ARGUMENT;
    if (!saved) return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "%s is null", name);
    if (desc->attachment_size && !desc->attachment) {
        return HD_FAIL(desc->error, HD_ERROR_ARGUMENT,
                       "attachment is null, but attachment_size is %zu", desc->attachment_size);
    }
    return HD_OK;
}

// The trees that go into a file. One that has removed slots, an overflow, or objects that do not
// belong there is replaced by a copy. So a file bears no trace of edits, and loads as if fresh.
typedef struct saved_trees {
    hd_object_tree **items;
    uint32_t count;
    hd_new_trees copies; // beside `items`, and null where there is none
} saved_trees;

static hd_status reserve_trees(const hd_world *world, uint32_t count, saved_trees *trees) {
    trees->items = HD_NEW(&world->allocator, hd_object_tree *, count);
    if (!trees->items) return HD_ERROR_MEMORY;
    return hd_new_trees_reserve(&world->allocator, count, &trees->copies);
}

// Adds a tree of the list's entries in place of `objects`, unless there are none, and releases
// the list. `status` tells whether it could be filled.
static hd_status add_copy(saved_trees *trees, const hd_object_tree *objects, hd_rebuild_list *list,
                          hd_status status) {
    hd_object_tree **copy = &trees->copies.items[trees->count];
    if (status == HD_OK) status = hd_rebuild_as_one(list, copy);
    hd_rebuild_list_release(list);
    if (status != HD_OK || !*copy) return status;
    (*copy)->is_guest = objects->is_guest;
    trees->items[trees->count++] = *copy;
    return HD_OK;
}

static hd_status add_tree_of_world(saved_trees *trees, hd_object_tree *objects) {
    if (hd_base_of(objects)) return HD_OK;
    hd_tree_list overflows = {0};
    hd_status status = hd_list_overflows(objects, &overflows);
    if (!overflows.count && !objects->removed_count &&
        objects->attached_count == objects->owner_count) {
        trees->items[trees->count++] = objects;
    } else {
        hd_rebuild_list list = {.world = objects->world};
        if (status == HD_OK) status = hd_rebuild_list_add_tree(&list, objects);
        for (uint32_t i = 0; status == HD_OK && i < overflows.count; i++) {
            status = hd_rebuild_list_add_tree(&list, overflows.items[i]);
        }
        status = add_copy(trees, objects, &list, status);
    }
    hd_release(&objects->world->allocator, overflows.items);
    return status;
}

// The tree that takes in a share when the tile is saved: its base, if the tile has a share in that.
static const hd_object_tree *saved_with(const hd_tile *tile, const hd_object_tree *objects) {
    for (uint32_t i = 0; objects->is_overflow && i < tile->share_count; i++) {
        const hd_object_tree *other = tile->shares[i].objects;
        if (!other->is_overflow && other->base_serial == objects->base_serial) return other;
    }
    return objects;
}

static hd_status add_tree_of_tile(saved_trees *trees, const hd_tile *tile, hd_share share) {
    hd_object_tree *objects = share.objects;
    if (saved_with(tile, objects) != objects) return HD_OK;
    if (!objects->base_serial && objects->owner_count == 1 && !objects->removed_count) {
        trees->items[trees->count++] = objects;
        return HD_OK;
    }
    hd_rebuild_list list = {.world = tile->world};
    hd_status status = HD_OK;
    for (uint32_t i = 0; status == HD_OK && i < tile->share_count; i++) {
        if (saved_with(tile, tile->shares[i].objects) != objects) continue;
        status = hd_rebuild_list_add_share(&list, tile->shares[i], (hd_tile *)tile);
    }
    return add_copy(trees, objects, &list, status);
}

static void release_trees(const hd_world *world, saved_trees *trees) {
    hd_release(&world->allocator, trees->items);
    hd_new_trees_release(&world->allocator, &trees->copies);
}

typedef struct world_save {
    const hd_world *world;
    const hd_save_desc *desc;
    saved_trees trees;
    const hd_tile **tiles;  // in the file's order
    uint32_t *tile_numbers; // each one's place among those, by its `index`
    uint32_t tile_count;    // numbered so far
} world_save;

static void number_tile(world_save *save, const hd_tile *tile) {
    if (!tile || save->tile_numbers[tile->index] != UINT32_MAX) return;
    save->tile_numbers[tile->index] = save->tile_count;
    save->tiles[save->tile_count++] = tile;
}

// Puts the tiles and the trees in an order that does not depend on the one they came in.
static hd_status prepare_world(world_save *save) {
    const hd_world *world = save->world;
    save->tiles = HD_NEW(&world->allocator, const hd_tile *, world->tile_count);
    save->tile_numbers = HD_NEW(&world->allocator, uint32_t, world->tile_count);
    if (!save->tiles || !save->tile_numbers) return HD_ERROR_MEMORY;
    HD_TRY(reserve_trees(world, world->tree_count, &save->trees));
    hd_top_tree_list(&world->top_tree.root, save->trees.items);

    memset(save->tile_numbers, 0xFF, world->tile_count * sizeof *save->tile_numbers);
    for (uint32_t i = 0; i < hd_patch_count(&world->terrain); i++)
        number_tile(save, world->patches[i]);
    for (uint32_t i = 0; i < world->tree_count; i++) {
        hd_object_tree *objects = save->trees.items[i];
        for (uint32_t k = 0; k < objects->owner_count; k++) number_tile(save, objects->owners[k]);
        HD_TRY(add_tree_of_world(&save->trees, objects));
    }
    for (uint32_t i = 0; i < world->tile_count; i++) number_tile(save, world->tiles[i]);
    return HD_OK;
}

static void put_world_section(const void *data, uint32_t section, hd_writer *writer) {
    const world_save *save = data;
    const hd_world *world = save->world;
    uint32_t first_tree = HD_WORLD_FIRST_TILE + world->tile_count;
    if (section == HD_WORLD_SETTING) {
        put_space(writer, world->up, &world->terrain);
        hd_put_u32(writer, (uint32_t)world->pairing);
        hd_put_records(writer, &hd_capacity_record, &world->limit, 1);
        hd_put_models(writer, world);
        hd_put_u32(writer, world->tile_count);
    } else if (section == HD_WORLD_ATTACHMENT) {
        hd_put(writer, save->desc->attachment, 1, save->desc->attachment_size);
    } else if (section < first_tree) {
        put_tile(writer, save->tiles[section - HD_WORLD_FIRST_TILE]);
    } else {
        hd_put_objects(writer, save->trees.items[section - first_tree], save->tile_numbers, NULL);
    }
}

static hd_status save_world(const hd_world *world, const hd_save_desc *desc, size_t *size) {
    HD_TRY(check_save(world, "world", desc, size));
    world_save save = {.world = world, .desc = desc};
    hd_status status = hd_name_shortage(desc->error, prepare_world(&save), "saving");
    const hd_archive_contents contents = {
        &hd_world_archive, HD_WORLD_FIRST_TILE + world->tile_count + save.trees.count,
        put_world_section, &save};
    if (status == HD_OK) status = hd_archive_save(&world->allocator, &contents, desc, size);
    release_trees(world, &save.trees);
    hd_release(&world->allocator, (void *)save.tiles);
    hd_release(&world->allocator, save.tile_numbers);
    return status;
}

hd_status hd_world_save(const hd_world *world, const hd_save_desc *desc, size_t *size) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, save_world(world, desc, size));
}

typedef struct tile_save {
    const hd_tile *tile;
    saved_trees trees;
    hd_borrowed_shapes *borrowed; // for each tree
} tile_save;

static hd_status prepare_tile(tile_save *save) {
    const hd_tile *tile = save->tile;
    save->borrowed = HD_NEW_ZEROED(&tile->world->allocator, hd_borrowed_shapes, tile->share_count);
    if (!save->borrowed) return HD_ERROR_MEMORY;
    HD_TRY(reserve_trees(tile->world, tile->share_count, &save->trees));
    for (uint32_t i = 0; i < tile->share_count; i++) {
        HD_TRY(add_tree_of_tile(&save->trees, tile, tile->shares[i]));
    }
    for (uint32_t i = 0; i < save->trees.count; i++) {
        HD_TRY(hd_borrow_shapes(save->trees.items[i], &save->borrowed[i]));
    }
    return HD_OK;
}

static void put_tile_section(const void *data, uint32_t section, hd_writer *writer) {
    const tile_save *save = data;
    const hd_world *world = save->tile->world;
    if (section == HD_TILE_SETTING) {
        // A tile with no ground suits any terrain.
        put_space(writer, world->up, save->tile->ground ? &world->terrain : &(hd_terrain_grid){0});
    } else if (section == HD_TILE_BODY) {
        put_tile(writer, save->tile);
    } else {
        uint32_t index = section - HD_TILE_FIRST_TREE;
        hd_put_objects(writer, save->trees.items[index], NULL, &save->borrowed[index]);
    }
}

static hd_status save_tile(const hd_tile *tile, const hd_save_desc *desc, size_t *size) {
    HD_TRY(check_save(tile, "tile", desc, size));
    if (desc->attachment_size) {
        return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "attachment is for a world, not a tile");
    }
    const hd_allocator *allocator = &tile->world->allocator;
    tile_save save = {.tile = tile};
    hd_status status = hd_name_shortage(desc->error, prepare_tile(&save), "saving");
    const hd_archive_contents contents = {&hd_tile_archive, HD_TILE_FIRST_TREE + save.trees.count,
                                          put_tile_section, &save};
    if (status == HD_OK) status = hd_archive_save(allocator, &contents, desc, size);
    for (uint32_t i = 0; save.borrowed && i < tile->share_count; i++) {
        hd_release(allocator, save.borrowed[i].numbers);
    }
    hd_release(allocator, save.borrowed);
    release_trees(tile->world, &save.trees);
    return status;
}

hd_status hd_tile_save(const hd_tile *tile, const hd_save_desc *desc, size_t *size) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, save_tile(tile, desc, size));
}
