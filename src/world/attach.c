// Tiles coming into a world and leaving it. Nothing here looks at a tile's objects.
#include "base/memory.h"
#include "world/fault.h"
#include "world/terrain/terrain.h"
#include "world/tile_tree.h"

#include <stdlib.h>
#include <string.h>

static hd_tile **patch_of(hd_world *world, const hd_ground *ground) {
    return &world->patches[ground->row * world->terrain.tiles[0] + ground->column];
}

static void count_in(hd_world *world, hd_tile *tile) {
    tile->attached = true;
    if (tile->ground) *patch_of(world, tile->ground) = tile;
    world->slot_count += tile->tree.slot_count;
    world->object_count += tile->object_count;
    world->brush_count += tile->brush_count;
    world->tile_bytes += tile->bytes;
    if (tile->founder == HD_NOT_A_FOUNDER) {
        world->later_tile_count++;
    } else {
        world->ids.tiles[tile->founder] = tile;
    }
}

static void count_out(hd_world *world, hd_tile *tile) {
    tile->attached = false;
    if (tile->ground) *patch_of(world, tile->ground) = NULL;
    world->slot_count -= tile->tree.slot_count;
    world->object_count -= tile->object_count;
    world->brush_count -= tile->brush_count;
    world->tile_bytes -= tile->bytes;
    if (tile->founder == HD_NOT_A_FOUNDER) {
        world->later_tile_count--;
    } else {
        world->ids.tiles[tile->founder] = NULL;
    }
}

static int by_place(const void *first, const void *second) {
    const hd_tile *a = *(hd_tile *const *)first;
    const hd_tile *b = *(hd_tile *const *)second;
    if (hd_tile_precedes(a, b)) return -1;
    if (hd_tile_precedes(b, a)) return 1;
    return (a->index > b->index) - (a->index < b->index);
}

hd_status hd_world_found(hd_world *world, const hd_jobs *jobs, hd_error *error) {
    uint32_t count = world->tile_count;
    for (uint32_t i = 0; i < count; i++) world->tiles[i]->index = i;
    qsort(world->tiles, count, sizeof(hd_tile *), by_place);
    HD_TRY(hd_name_shortage(
        error, hd_id_index_build(&world->arena.allocator, world->tiles, count, &world->ids),
        "the ids"));
    for (uint32_t i = 0; i < count; i++) {
        hd_tile *tile = world->tiles[i];
        if (tile->ground) HD_TRY(hd_patch_check_fit(world, tile->ground, error));
        tile->founder = i;
        count_in(world, tile);
    }
    HD_TRY(hd_terrain_found(world, jobs));
    hd_world_arrange_tiles(world);
    return HD_OK;
}

static hd_status check_owner(hd_world *world, const hd_tile *tile) {
    if (!tile) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "tile is null");
    if (tile->world == world) return HD_OK;
    return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "tile was made for another world");
}

static hd_status check_room(hd_world *world, const hd_tile *tile) {
    if (world->tile_count == world->capacity.tiles) {
        return HD_FAIL(&world->error, HD_ERROR_LIMIT,
                       "the world is full with %u tiles; detach one, or raise capacity.tiles",
                       world->tile_count);
    }
    if (tile->tree.slot_count > world->capacity.objects - world->slot_count) {
        return HD_FAIL(&world->error, HD_ERROR_LIMIT,
                       "the tile has %u objects and free brushes, but the world has room for %u "
                       "more; detach a tile, or raise capacity.objects",
                       tile->tree.slot_count, world->capacity.objects - world->slot_count);
    }
    return HD_OK;
}

hd_status hd_world_attach(hd_world *world, hd_tile *tile) {
    if (!world) return HD_ERROR_ARGUMENT;
    HD_TRY(check_owner(world, tile));
    if (tile->attached)
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "tile is already attached");
    if (tile->ground) HD_TRY(hd_patch_check_fit(world, tile->ground, &world->error));
    HD_TRY(check_room(world, tile));

    uint32_t place = world->tile_count++;
    for (; place > 0 && hd_tile_precedes(tile, world->tiles[place - 1]); place--) {
        world->tiles[place] = world->tiles[place - 1];
    }
    world->tiles[place] = tile;
    count_in(world, tile);
    if (tile->ground) hd_terrain_patch_changed(world, tile->ground->column, tile->ground->row);
    hd_world_arrange_tiles(world);
    world->revision++;
    return HD_OK;
}

hd_status hd_world_detach(hd_world *world, hd_tile *tile) {
    if (!world) return HD_ERROR_ARGUMENT;
    HD_TRY(check_owner(world, tile));
    if (!tile->attached) return HD_FAIL(&world->error, HD_ERROR_NOT_FOUND, "tile is not attached");

    hd_tile **place = &world->tiles[tile->index];
    memmove(place, place + 1, (--world->tile_count - tile->index) * sizeof(hd_tile *));
    count_out(world, tile);
    if (tile->ground) hd_terrain_patch_changed(world, tile->ground->column, tile->ground->row);
    hd_world_arrange_tiles(world);
    world->revision++;
    return HD_OK;
}

hd_tile *hd_world_tile(hd_world *world, uint32_t column, uint32_t row) {
    return world ? hd_patch_at(world, column, row) : NULL;
}
