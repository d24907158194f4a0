#include "world/file/version_1.h"

#include "base/memory.h"
#include "world/objects/tile_trees.h"
#include "world/terrain/terrain.h"

typedef struct migration {
    const hd_archive *archive;
    uint32_t first_section;
    const hd_world *world;
    hd_tile **tiles;
    uint32_t shared_count; // how many of the world's shapes the tiles may use
    hd_new_trees saved;    // one for each tile
    hd_source source;      // all their slots
} migration;

typedef struct tile_read {
    const migration *all;
    uint32_t index;
} tile_read;

static hd_status get_tile(void *data, hd_reader *reader, hd_error *error) {
    const tile_read *read = data;
    const migration *all = read->all;
    return hd_get_version_1_tile(reader, all->tiles[read->index], all->saved.items[read->index],
                                 all->shared_count, error);
}

static hd_status read_tile(void *data, uint32_t index, hd_error *error) {
    migration *all = data;
    all->saved.items[index] = hd_object_tree_begin(all->world, &all->world->allocator);
    if (!all->saved.items[index]) return hd_name_shortage(error, HD_ERROR_MEMORY, "a tile");
    return hd_archive_read(all->archive, all->first_section + index, get_tile,
                           &(tile_read){all, index}, error);
}

static hd_status read_tiles(migration *all, uint32_t count, const hd_jobs *jobs, hd_error *error) {
    const hd_allocator *allocator = &all->world->allocator;
    HD_TRY(hd_name_shortage(error, hd_new_trees_reserve(allocator, count, &all->saved), "a tile"));
    HD_TRY(hd_run_steps(jobs, &(hd_steps){.step = read_tile, .data = all, .count = count}, error));
    uint64_t total = 0;
    for (uint32_t i = 0; i < count; i++) total += all->saved.items[i]->tree.slot_count;
    HD_REQUIRE(error, total <= HD_MAX_OBJECTS, "the count of objects");

    hd_entry *slots = HD_NEW(allocator, hd_entry, (size_t)total);
    if (!slots) return hd_name_shortage(error, HD_ERROR_MEMORY, "the objects");
    all->source = (hd_source){.picked = slots, .picked_count = (uint32_t)total};
    for (uint32_t i = 0; i < count; i++) {
        const hd_object_tree *objects = all->saved.items[i];
        for (uint32_t k = 0; k < objects->tree.slot_count; k++)
            *slots++ = (hd_entry){.tree = objects, .index = k};
    }
    return HD_OK;
}

static void release(migration *all) {
    hd_new_trees_release(&all->world->allocator, &all->saved);
    hd_release(&all->world->allocator, (void *)all->source.picked);
}

// Numbers the tiles, every place for a patch first, and leaves each object with the tile that it
// was saved in. Gives the count of numbers.
static uint32_t keep_tiles(const migration *all, hd_tile **numbered, uint32_t *tile_of) {
    const hd_terrain_grid *grid = &all->world->terrain;
    uint32_t count = hd_patch_count(grid);
    for (uint32_t i = 0; i < all->saved.count; i++) {
        const hd_ground *ground = all->tiles[i]->ground;
        uint32_t number = ground ? ground->row * grid->tiles[0] + ground->column : count++;
        numbered[number] = all->tiles[i];
        for (uint32_t k = 0; k < all->saved.items[i]->tree.slot_count; k++) *tile_of++ = number;
    }
    return count;
}

static hd_status rebuild(const migration *all, const hd_jobs *jobs, hd_new_trees *trees,
                         hd_error *error) {
    const hd_world *world = all->world;
    uint32_t patch_count = hd_patch_count(&world->terrain), count = all->source.picked_count;
    hd_tile **numbered =
        HD_NEW_ZEROED(&world->allocator, hd_tile *, (size_t)patch_count + all->saved.count);
    uint32_t *tile_of = HD_NEW(&world->allocator, uint32_t, count);
    hd_status status =
        hd_name_shortage(error, numbered && tile_of ? HD_OK : HD_ERROR_MEMORY, "the tiles");
    if (status == HD_OK) {
        const hd_tree_job job = {.entries = {.world = world,
                                             .source = &all->source,
                                             .tiles = numbered,
                                             .tile_count = keep_tiles(all, numbered, tile_of),
                                             .tile_of = tile_of,
                                             .patch_count = patch_count,
                                             .capacity = hd_maxu(world->capacity.objects, count)},
                                 .allocator = hd_allocator_for(world, HD_INITIAL_TILE),
                                 .jobs = jobs};
        status = hd_build_trees(&job, trees, error);
    }
    hd_release(&world->allocator, numbered);
    hd_release(&world->allocator, tile_of);
    return status;
}

hd_status hd_migrate_world(const hd_archive *archive, hd_world *world, const hd_jobs *jobs,
                           hd_new_trees *trees, hd_error *error) {
    for (uint32_t i = 0; i < world->tile_count; i++) {
        world->tiles[i] = hd_tile_begin(world, HD_INITIAL_TILE);
        if (!world->tiles[i]) return hd_name_shortage(error, HD_ERROR_MEMORY, "a tile");
    }
    migration all = {archive, HD_WORLD_FIRST_TILE, world, world->tiles,
                     .shared_count = world->shape_count};
    hd_status status = read_tiles(&all, world->tile_count, jobs, error);
    if (status == HD_OK) status = rebuild(&all, jobs, trees, error);
    release(&all);
    return status;
}

hd_status hd_migrate_tile(const hd_archive *archive, hd_tile *tile, hd_error *error) {
    migration all = {archive, HD_TILE_BODY, tile->world, .tiles = &tile};
    hd_status status = read_tiles(&all, 1, &(hd_jobs){.threads = 1}, error);
    if (status == HD_OK) status = hd_build_tile_trees(tile, &all.source, error);
    release(&all);
    return status;
}
