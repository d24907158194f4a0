// Worlds and single tiles as archives.
#include <hulldown/file.h>

#include "base/memory.h"
#include "world/fault.h"
#include "world/file/sections.h"
#include "world/steps.h"
#include "world/terrain/terrain.h"

// The sections of a world, and of a single tile.
enum {
    WORLD_SETTING,
    WORLD_ATTACHMENT,
    WORLD_FIRST_TILE
};

enum {
    TILE_SETTING,
    TILE_BODY,
    TILE_SECTIONS
};

static const hd_archive_kind world_kind = {'W', "world", HD_FILE_VERSION};
static const hd_archive_kind tile_kind = {'T', "tile", HD_FILE_VERSION};

static const hd_record terrain_record = {sizeof(hd_terrain),
                                         {{offsetof(hd_terrain, columns), 4, 1},
                                          {offsetof(hd_terrain, rows), 4, 1},
                                          {offsetof(hd_terrain, tile_cells), 4, 1},
                                          {offsetof(hd_terrain, cell), 8, 2},
                                          {offsetof(hd_terrain, origin), 8, 3}}};

static const hd_record capacity_record = {sizeof(hd_capacity),
                                          {{offsetof(hd_capacity, objects), 4, 1},
                                           {offsetof(hd_capacity, tiles), 4, 1},
                                           {offsetof(hd_capacity, movers), 4, 1}}};

// What gives a tile's numbers their meaning.
typedef struct space {
    hd_up up;
    hd_terrain_grid grid;
} space;

static void put_space(hd_writer *writer, hd_up up, const hd_terrain_grid *grid) {
    hd_put_u32(writer, (uint32_t)up);
    hd_terrain terrain = hd_terrain_of_grid(grid, HD_UP_Z);
    hd_put_records(writer, &terrain_record, &terrain, 1);
}

static hd_status get_space(void *data, hd_reader *reader, hd_error *error) {
    space *saved = data;
    uint32_t up = hd_get_u32(reader);
    HD_REQUIRE(error, up <= HD_UP_Y, "the up axis");
    saved->up = (hd_up)up;
    hd_terrain terrain = {0};
    hd_get_records(reader, &terrain_record, &terrain, 1);
    return hd_terrain_grid_of(&terrain, HD_UP_Z, &saved->grid, error);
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

typedef struct world_save {
    const hd_world *world;
    const hd_save_desc *desc;
} world_save;

static void put_world_section(const void *data, uint32_t section, hd_writer *writer) {
    const world_save *save = data;
    const hd_world *world = save->world;
    if (section == WORLD_SETTING) {
        put_space(writer, world->up, &world->terrain);
        hd_put_u32(writer, (uint32_t)world->pairing);
        hd_put_records(writer, &capacity_record, &world->capacity, 1);
        hd_put_models(writer, world);
    } else if (section == WORLD_ATTACHMENT) {
        hd_put(writer, save->desc->attachment, 1, save->desc->attachment_size);
    } else {
        hd_put_tile(writer, world->tiles[section - WORLD_FIRST_TILE], NULL);
    }
}

hd_status hd_world_save(const hd_world *world, const hd_save_desc *desc, size_t *size) {
    HD_TRY(check_save(world, "world", desc, size));
    const hd_archive_contents contents = {&world_kind, WORLD_FIRST_TILE + world->tile_count,
                                          put_world_section, &(world_save){world, desc}};
    return hd_archive_save(&world->allocator, &contents, desc, size);
}

typedef struct world_load {
    const hd_load_desc *desc;
    const hd_archive *archive;
    hd_world *world;
    hd_capacity capacity;
} world_load;

static hd_status get_setting(void *data, hd_reader *reader, hd_error *error) {
    world_load *load = data;
    space saved;
    HD_TRY(get_space(&saved, reader, error));
    uint32_t pairing = hd_get_u32(reader);
    HD_REQUIRE(error, pairing <= HD_PAIRING_HULL, "the pairing");
    hd_get_records(reader, &capacity_record, &load->capacity, 1);
    HD_TRY(hd_room_check(&load->desc->allocator, &load->capacity, error));
    load->world =
        hd_world_begin(&load->desc->allocator, saved.up, (hd_pairing)pairing, &saved.grid);
    if (!load->world) return HD_ERROR_MEMORY;
    return hd_get_models(reader, load->world, error);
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

static hd_status get_founder(void *data, hd_reader *reader, hd_error *error) {
    hd_tile *tile = data;
    return hd_get_tile(reader, tile, tile->world->shape_count, error);
}

static hd_status load_founder(void *data, uint32_t index, hd_error *error) {
    const world_load *load = data;
    hd_tile *tile = load->world->tiles[index] =
        hd_tile_begin(load->world, &load->world->arena.allocator);
    if (!tile) return hd_name_shortage(error, HD_ERROR_MEMORY, "a tile");
    return hd_archive_read(load->archive, WORLD_FIRST_TILE + index, get_founder, tile, error);
}

static hd_capacity chosen_capacity(hd_capacity saved, hd_capacity wanted) {
    if (wanted.objects) saved.objects = wanted.objects;
    if (wanted.tiles) saved.tiles = wanted.tiles;
    if (wanted.movers) saved.movers = wanted.movers;
    return hd_capacity_with_defaults(saved, false);
}

static hd_status attach_founders(hd_world *world, const hd_jobs *jobs, hd_error *error) {
    uint64_t slots = 0;
    for (uint32_t i = 0; i < world->tile_count; i++) slots += world->tiles[i]->tree.slot_count;
    HD_REQUIRE(error, slots <= HD_MAX_OBJECTS, "the count of objects");
    if (slots > world->capacity.objects) world->capacity.objects = (uint32_t)slots;
    hd_status status = hd_world_found(world, jobs, error);
    if (status == HD_OK || status == HD_ERROR_MEMORY) return status;
    hd_prefix_error(error, "malformed: ");
    if (error) error->status = HD_ERROR_FORMAT;
    return HD_ERROR_FORMAT;
}

static hd_status read_world(void *data, const hd_archive *archive, hd_error *error) {
    world_load *load = data;
    load->archive = archive;
    uint32_t tile_count = archive->section_count - WORLD_FIRST_TILE;
    HD_REQUIRE(error, tile_count <= HD_MAX_TILES, "the count of sections");
    HD_TRY(hd_archive_read(archive, WORLD_SETTING, get_setting, load, error));
    HD_TRY(hd_archive_read(archive, WORLD_ATTACHMENT, get_attachment, load->world, error));
    HD_TRY(hd_world_reserve(load->world, chosen_capacity(load->capacity, load->desc->capacity),
                            tile_count, 0, archive->file.size + archive->file.size / 8, error));
    const hd_steps tiles = {.step = load_founder, .data = load, .count = tile_count};
    HD_TRY(hd_run_steps(&load->desc->jobs, &tiles, error));
    return attach_founders(load->world, &load->desc->jobs, error);
}

hd_status hd_world_load(const hd_load_desc *desc, hd_world **world) {
    if (world) *world = NULL;
    if (!desc) return HD_ERROR_ARGUMENT;
    if (!world) return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "world is null");
    HD_TRY(hd_room_check(&desc->allocator, &desc->capacity, desc->error));
    world_load load = {.desc = desc};
    hd_status status = hd_archive_load(&desc->allocator, &world_kind, desc, read_world, &load);
    if (status == HD_OK) {
        *world = load.world;
    } else {
        hd_world_destroy(load.world);
    }
    return status;
}

const void *hd_world_attachment(const hd_world *world, size_t *size) {
    if (size) *size = world ? world->attachment_size : 0;
    return world ? world->attachment : NULL;
}

typedef struct tile_save {
    const hd_tile *tile;
    hd_borrowed_shapes borrowed;
} tile_save;

static void put_tile_section(const void *data, uint32_t section, hd_writer *writer) {
    const tile_save *save = data;
    const hd_world *world = save->tile->world;
    if (section == TILE_SETTING) {
        // A tile with no ground suits any terrain.
        put_space(writer, world->up, save->tile->ground ? &world->terrain : &(hd_terrain_grid){0});
    } else {
        hd_put_tile(writer, save->tile, &save->borrowed);
    }
}

hd_status hd_tile_save(const hd_tile *tile, const hd_save_desc *desc, size_t *size) {
    HD_TRY(check_save(tile, "tile", desc, size));
    if (desc->attachment_size) {
        return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "attachment is for a world, not a tile");
    }
    tile_save save = {.tile = tile};
    HD_TRY(hd_name_shortage(desc->error, hd_borrow_shapes(tile, &save.borrowed), "saving"));
    const hd_archive_contents contents = {&tile_kind, TILE_SECTIONS, put_tile_section, &save};
    hd_status status = hd_archive_save(&tile->world->allocator, &contents, desc, size);
    hd_release(&tile->world->allocator, save.borrowed.numbers);
    return status;
}

static bool same_grid(const hd_terrain_grid *a, const hd_terrain_grid *b) {
    bool same = a->tile_shift == b->tile_shift && a->origin[2] == b->origin[2];
    for (int axis = 0; axis < 2; axis++) {
        same &= a->origin[axis] == b->origin[axis] && a->cell[axis] == b->cell[axis] &&
                a->cells[axis] == b->cells[axis];
    }
    return same;
}

static hd_status get_single_tile(void *data, hd_reader *reader, hd_error *error) {
    return hd_get_tile(reader, data, 0, error);
}

static hd_status read_tile(void *data, const hd_archive *archive, hd_error *error) {
    hd_tile *tile = data;
    HD_REQUIRE(error, archive->section_count == TILE_SECTIONS, "the count of sections");
    space saved;
    HD_TRY(hd_archive_read(archive, TILE_SETTING, get_space, &saved, error));
    if (saved.up != tile->world->up) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the tile was made for a world with another up axis");
    }
    if (hd_patch_count(&saved.grid) > 0 && !same_grid(&saved.grid, &tile->world->terrain)) {
        return HD_FAIL(
            error, HD_ERROR_ARGUMENT,
            "the tile was made for a terrain with another size, origin, cell or tile_cells");
    }
    HD_TRY(hd_archive_read(archive, TILE_BODY, get_single_tile, tile, error));
    return hd_name_shortage(error, hd_tile_index_ids(tile), "a tile");
}

hd_status hd_tile_load(const hd_world *world, const hd_load_desc *desc, hd_tile **tile) {
    if (tile) *tile = NULL;
    if (!desc) return HD_ERROR_ARGUMENT;
    if (!world || !tile) {
        return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "%s is null", world ? "tile" : "world");
    }
    hd_tile *loaded = hd_tile_begin(world, &world->allocator);
    if (!loaded) return hd_name_shortage(desc->error, HD_ERROR_MEMORY, "a tile");
    hd_status status = hd_archive_load(&world->allocator, &tile_kind, desc, read_tile, loaded);
    if (status == HD_OK) {
        *tile = loaded;
    } else {
        hd_tile_destroy(loaded);
    }
    return status;
}
