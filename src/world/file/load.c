// Loading worlds and single tiles.
#include <hulldown/file.h>

#include "base/float_state.h"
#include "base/memory.h"
#include "world/fault.h"
#include "world/file/sections.h"
#include "world/file/version_1.h"
#include "world/objects/tile_trees.h"
#include "world/steps.h"
#include "world/terrain/terrain.h"

// What gives a tile's numbers their meaning.
typedef struct space {
    uint32_t version; // of the file
    hd_up up;
    hd_terrain_grid grid;
} space;

static hd_status get_space(void *data, hd_reader *reader, hd_error *error) {
    space *saved = data;
    uint32_t up = hd_get_u32(reader);
    HD_REQUIRE(error, up <= HD_UP_Y, "the up axis");
    saved->up = (hd_up)up;
    hd_terrain terrain = {0};
    hd_get_records(reader, &hd_terrain_record, &terrain, 1);
    HD_TRY(hd_terrain_grid_of(&terrain, HD_UP_Z, &saved->grid, error));
    float *scale = &saved->grid.height_scale;
    if (saved->version > 1) hd_get(reader, scale, 4, 1);
    HD_REQUIRE(error, *scale >= 0 && *scale * UINT16_MAX <= HD_MAX_COORDINATE,
               "the heights' scale");
    return HD_OK;
}

static hd_status get_tile(void *data, hd_reader *reader, hd_error *error) {
    uint32_t has_ground = hd_get_u32(reader);
    HD_REQUIRE(error, has_ground <= 1, "the tile's list of parts");
    return has_ground ? hd_get_ground(reader, data, error) : HD_OK;
}

// The object trees in the sections from `first_section` to the last.
typedef struct tree_load {
    const hd_archive *archive;
    uint32_t first_section;
    const hd_world *world;
    const hd_allocator *allocator;
    hd_object_context context;
    hd_new_trees *trees;
} tree_load;

typedef struct tree_read {
    hd_object_tree *objects;
    const hd_object_context *context;
} tree_read;

static hd_status get_objects(void *data, hd_reader *reader, hd_error *error) {
    const tree_read *read = data;
    return hd_get_objects(reader, read->objects, read->context, error);
}

static hd_status load_tree(void *data, uint32_t index, hd_error *error) {
    const tree_load *load = data;
    tree_read read = {hd_object_tree_begin(load->world, load->allocator), &load->context};
    load->trees->items[index] = read.objects;
    if (!read.objects) return hd_name_shortage(error, HD_ERROR_MEMORY, "the objects");
    return hd_archive_read(load->archive, load->first_section + index, get_objects, &read, error);
}

static hd_status load_trees(tree_load load, const hd_jobs *jobs, hd_error *error) {
    uint32_t count = load.archive->section_count - load.first_section;
    hd_status status = hd_new_trees_reserve(&load.world->allocator, count, load.trees);
    HD_TRY(hd_name_shortage(error, status, "the objects"));
    HD_TRY(
        hd_run_steps(jobs, &(hd_steps){.step = load_tree, .data = &load, .count = count}, error));
    uint64_t slots = 0;
    for (uint32_t i = 0; i < count; i++) slots += load.trees->items[i]->tree.slot_count;
    HD_REQUIRE(error, slots <= HD_MAX_OBJECTS, "the count of objects");
    return HD_OK;
}

typedef struct world_load {
    const hd_load_desc *desc;
    const hd_archive *archive;
    hd_world *world;
    hd_capacity capacity;
    uint32_t tile_count;
    hd_new_trees trees;
} world_load;

static hd_status get_setting(void *data, hd_reader *reader, hd_error *error) {
    world_load *load = data;
    space saved = {.version = load->archive->version};
    HD_TRY(get_space(&saved, reader, error));
    uint32_t pairing = hd_get_u32(reader);
    HD_REQUIRE(error, pairing <= HD_PAIRING_HULL, "the pairing");
    hd_get_records(reader, &hd_capacity_record, &load->capacity, 1);
    HD_TRY(hd_capacity_check(&load->desc->allocator, &load->capacity, error));
    load->world =
        hd_world_begin(&load->desc->allocator, saved.up, (hd_pairing)pairing, &saved.grid);
    if (!load->world) return HD_ERROR_MEMORY;
    HD_TRY(hd_get_models(reader, load->world, saved.version, error));
    uint32_t sections = load->archive->section_count - HD_WORLD_FIRST_TILE;
    load->tile_count = load->archive->version == 1 ? sections : hd_get_u32(reader);
    HD_REQUIRE(error, load->tile_count <= hd_minu(sections, HD_MAX_TILES), "the count of tiles");
    return HD_OK;
}

static hd_status get_attachment(void *data, hd_reader *reader, hd_error *error) {
    (void)error;
    hd_world *world = data;
    if (reader->left == 0) return HD_OK;
    world->attachment = hd_allocate(&world->allocator, reader->left, 1);
    if (!world->attachment) return HD_ERROR_MEMORY;
    world->attachment_size = reader->left;
    hd_get(reader, world->attachment, 1, reader->left);
    return HD_OK;
}

static hd_status load_tile(void *data, uint32_t index, hd_error *error) {
    const world_load *load = data;
    hd_tile *tile = load->world->tiles[index] = hd_tile_begin(load->world, HD_INITIAL_TILE);
    if (!tile) return hd_name_shortage(error, HD_ERROR_MEMORY, "a tile");
    return hd_archive_read(load->archive, HD_WORLD_FIRST_TILE + index, get_tile, tile, error);
}

static hd_status load_initial_tiles(world_load *load, hd_error *error) {
    hd_world *world = load->world;
    const hd_jobs *jobs = &load->desc->jobs;
    if (load->archive->version == 1) {
        return hd_migrate_world(load->archive, world, jobs, &load->trees, error);
    }
    const hd_steps tiles = {.step = load_tile, .data = load, .count = world->tile_count};
    HD_TRY(hd_run_steps(jobs, &tiles, error));
    return load_trees((tree_load){load->archive,
                                  HD_WORLD_FIRST_TILE + world->tile_count,
                                  world,
                                  &world->arena.allocator,
                                  {world->tiles, world->tile_count, world->shape_count},
                                  &load->trees},
                      jobs, error);
}

static hd_capacity chosen_capacity(hd_capacity saved, hd_capacity wanted) {
    if (wanted.objects) saved.objects = wanted.objects;
    if (wanted.tiles) saved.tiles = wanted.tiles;
    if (wanted.movers) saved.movers = wanted.movers;
    return hd_capacity_with_defaults(saved, false);
}

static hd_status attach_initial_tiles(const world_load *load, hd_error *error) {
    hd_world *world = load->world;
    uint32_t slots = 0;
    for (uint32_t i = 0; i < load->trees.count; i++) slots += load->trees.items[i]->tree.slot_count;
    world->capacity.objects = hd_maxu(world->capacity.objects, slots);
    hd_status status = hd_world_attach_initial(world, &load->trees, &load->desc->jobs, error);
    if (status == HD_OK || status == HD_ERROR_MEMORY) return status;
    hd_prefix_error(error, "malformed: ");
    if (error) error->status = HD_ERROR_FORMAT;
    return HD_ERROR_FORMAT;
}

static hd_status read_world(void *data, const hd_archive *archive, hd_error *error) {
    world_load *load = data;
    load->archive = archive;
    HD_REQUIRE(error, archive->section_count >= HD_WORLD_FIRST_TILE, "the count of sections");
    HD_TRY(hd_archive_read(archive, HD_WORLD_SETTING, get_setting, load, error));
    HD_TRY(hd_archive_read(archive, HD_WORLD_ATTACHMENT, get_attachment, load->world, error));
    HD_TRY(hd_world_reserve(load->world, chosen_capacity(load->capacity, load->desc->capacity),
                            load->tile_count, 0, archive->file.size + archive->file.size / 4,
                            error));
    HD_TRY(load_initial_tiles(load, error));
    return attach_initial_tiles(load, error);
}

static hd_status load_world(const hd_load_desc *desc, hd_world **world) {
    if (world) *world = NULL;
    if (!desc) return HD_ERROR_ARGUMENT;
    if (!world) return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "world is null");
    HD_TRY(hd_capacity_check(&desc->allocator, &desc->capacity, desc->error));
    world_load load = {.desc = desc};
    hd_status status =
        hd_archive_load(&desc->allocator, &hd_world_archive, desc, read_world, &load);
    hd_new_trees_release(&desc->allocator, &load.trees);
    if (status == HD_OK) {
        *world = load.world;
    } else {
        hd_world_destroy(load.world);
    }
    return status;
}

hd_status hd_world_load(const hd_load_desc *desc, hd_world **world) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, load_world(desc, world));
}

const void *hd_world_attachment(const hd_world *world, size_t *size) {
    if (size) *size = world ? world->attachment_size : 0;
    return world ? world->attachment : NULL;
}

static bool same_grid(const hd_terrain_grid *a, const hd_terrain_grid *b) {
    bool same = a->tile_shift == b->tile_shift && a->origin[2] == b->origin[2] &&
                a->height_scale == b->height_scale;
    for (int axis = 0; axis < 2; axis++) {
        same &= a->origin[axis] == b->origin[axis] && a->cell[axis] == b->cell[axis] &&
                a->cells[axis] == b->cells[axis];
    }
    return same;
}

static hd_status load_tile_trees(const hd_archive *archive, hd_tile *tile, hd_error *error) {
    hd_new_trees trees = {0};
    const tree_load load = {archive,         HD_TILE_FIRST_TREE, tile->world,
                            tile->allocator, {&tile, 1, 0},      &trees};
    hd_status status = load_trees(load, &(hd_jobs){.threads = 1}, error);
    if (status == HD_OK) status = hd_name_shortage(error, hd_hand_trees_to_tile(&trees), "a tile");
    hd_new_trees_release(&tile->world->allocator, &trees);
    return status;
}

static hd_status read_tile(void *data, const hd_archive *archive, hd_error *error) {
    hd_tile *tile = data;
    HD_REQUIRE(error,
               archive->section_count == HD_TILE_FIRST_TREE ||
                   (archive->section_count > HD_TILE_FIRST_TREE && archive->version > 1),
               "the count of sections");
    space saved = {.version = archive->version};
    HD_TRY(hd_archive_read(archive, HD_TILE_SETTING, get_space, &saved, error));
    if (saved.up != tile->world->up) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the tile was made for a world with another up axis");
    }
    if (hd_patch_count(&saved.grid) > 0 && !same_grid(&saved.grid, &tile->world->terrain)) {
        return HD_FAIL(
            error, HD_ERROR_ARGUMENT,
            "the tile was made for a terrain with another size, origin, cell or tile_cells");
    }
    if (archive->version == 1) return hd_migrate_tile(archive, tile, error);
    HD_TRY(hd_archive_read(archive, HD_TILE_BODY, get_tile, tile, error));
    return load_tile_trees(archive, tile, error);
}

static hd_status load_single_tile(const hd_world *world, const hd_load_desc *desc, hd_tile **tile) {
    if (tile) *tile = NULL;
    if (!desc) return HD_ERROR_ARGUMENT;
    if (!world || !tile) {
        return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "%s is null", world ? "tile" : "world");
    }
    hd_tile *loaded = hd_tile_begin(world, HD_USERS_TILE);
    if (!loaded) return hd_name_shortage(desc->error, HD_ERROR_MEMORY, "a tile");
    hd_status status =
        hd_archive_load(&world->allocator, &hd_tile_archive, desc, read_tile, loaded);
    if (status == HD_OK) {
        *tile = loaded;
    } else {
        hd_tile_destroy(loaded);
    }
    return status;
}

hd_status hd_tile_load(const hd_world *world, const hd_load_desc *desc, hd_tile **tile) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, load_single_tile(world, desc, tile));
}
