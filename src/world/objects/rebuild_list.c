#include "world/objects/rebuild_list.h"

#include "world/objects/gather.h"
#include "world/objects/loose.h"
#include "world/objects/tree_building.h"

#include <stdlib.h>

hd_status hd_rebuild_list_add(hd_rebuild_list *list, hd_entry entry, hd_tile *tile) {
    const hd_allocator *allocator = &list->world->allocator;
    uint32_t runs = list->runs.count;
    if (runs == 0 || list->runs.items[runs - 1].tile != tile) {
        uint64_t code = tile && tile->ground ? hd_tile_code(tile) : 0;
        HD_TRY(HD_APPEND(allocator, list->runs,
                         (hd_rebuild_list_run){code, tile, list->entries.count, 0}));
    }
    HD_TRY(HD_APPEND(allocator, list->entries, entry));
    list->runs.items[list->runs.count - 1].end = list->entries.count;
    return HD_OK;
}

hd_status hd_rebuild_list_add_share(hd_rebuild_list *list, hd_share share, hd_tile *tile) {
    const hd_object_tree *objects = share.objects;
    const uint32_t *edges = &objects->owner_edges[share.owner];
    for (uint32_t slot = edges[0]; slot < edges[1]; slot++) {
        if (hd_bit(objects->removed, slot)) continue;
        HD_TRY(hd_rebuild_list_add(list, (hd_entry){.tree = objects, .index = slot}, tile));
    }
    return HD_OK;
}

hd_status hd_rebuild_list_add_tree(hd_rebuild_list *list, const hd_object_tree *objects) {
    HD_TRY(HD_RESERVE(&list->world->allocator, list->entries, objects->tree.slot_count));
    for (uint32_t i = 0; i < objects->owner_count; i++) {
        const hd_share share = {(hd_object_tree *)objects, i};
        if (objects->owners[i]) HD_TRY(hd_rebuild_list_add_share(list, share, objects->owners[i]));
    }
    return HD_OK;
}

void hd_rebuild_list_release(hd_rebuild_list *list) {
    hd_release(&list->world->allocator, list->entries.items);
    hd_release(&list->world->allocator, list->runs.items);
}

static hd_source source_of(const hd_rebuild_list *list) {
    hd_source source = list->given ? *list->given : (hd_source){0};
    source.object_count = source.brush_count = source.surface_count = 0;
    source.picked = list->entries.items;
    source.picked_count = list->entries.count;
    return source;
}

static int by_code(const void *a, const void *b) {
    const hd_rebuild_list_run *first = a, *second = b;
    if (first->code != second->code) return first->code < second->code ? -1 : 1;
    return (first->first > second->first) - (first->first < second->first);
}

// Numbers the tiles along the curve, and gives their count. Fills `tiles` by those numbers,
// `tile_of` by entry, and `numbers` with the entries tile by tile.
static uint32_t number_tiles(hd_rebuild_list *list, hd_tile **tiles, uint32_t *tile_of,
                             uint32_t *numbers) {
    qsort(list->runs.items, list->runs.count, sizeof *list->runs.items, by_code);
    uint32_t count = 0;
    for (uint32_t i = 0; i < list->runs.count; i++) {
        const hd_rebuild_list_run *run = &list->runs.items[i];
        if (i == 0 || run->tile != run[-1].tile) tiles[count++] = run->tile;
        for (uint32_t number = run->first; number < run->end; number++) {
            tile_of[number] = count - 1;
            *numbers++ = number;
        }
    }
    return count;
}

hd_status hd_rebuild_list_build_tree(hd_rebuild_list *list, hd_object_tree **objects,
                                     hd_error *error) {
    const hd_allocator *allocator = &list->world->allocator;
    uint32_t count = list->entries.count;
    *objects = NULL;
    if (count == 0) return HD_OK;
    hd_tile **tiles = HD_NEW(allocator, hd_tile *, list->runs.count);
    uint32_t *numbers = HD_NEW(allocator, uint32_t, 2 * (size_t)count);
    *objects = hd_object_tree_begin(list->world, allocator);
    hd_status status = HD_ERROR_MEMORY;
    if (tiles && numbers && *objects) {
        const hd_source source = source_of(list);
        number_tiles(list, tiles, numbers + count, numbers);
        const hd_selection all = {&source, numbers, count, numbers + count, tiles};
        status = hd_gather_objects(*objects, allocator, &all, error);
    }
    hd_release(allocator, tiles);
    hd_release(allocator, numbers);
    return status;
}

static hd_status make_loose_tiles(const hd_world *world, uint32_t count, hd_tile_list *tiles) {
    HD_TRY(HD_RESERVE(&world->allocator, *tiles, count));
    for (uint32_t i = 0; i < count; i++) {
        hd_tile *tile = hd_tile_begin(world, &world->allocator);
        if (!tile) return HD_ERROR_MEMORY;
        tile->is_worlds_own = true;
        tiles->items[tiles->count++] = tile;
    }
    return HD_OK;
}

static hd_status build_planned(const hd_partition *partition, hd_tile *const *tiles,
                               hd_tree_list *trees, hd_error *error) {
    const hd_allocator *allocator = &partition->world->allocator;
    HD_TRY(HD_RESERVE(allocator, *trees, partition->plans.count));
    hd_new_trees built = {0};
    hd_status status = hd_build_trees(partition, tiles, allocator, &(hd_jobs){.threads = 1},
                                      (hd_progress){0}, &built, error);
    for (uint32_t i = 0; i < built.count; i++) trees->items[trees->count++] = built.items[i];
    hd_release(allocator, built.items);
    return status;
}

static hd_status build_loose(const hd_rebuild_list *list, hd_partition *partition,
                             hd_tree_list *trees, hd_tile_list *tiles, hd_error *error) {
    const hd_world *world = partition->world;
    // What is too much for one tile is parted by kind first, even in a small world. Each piece
    // would otherwise be parted on its own as the world grew, into many small trees.
    uint32_t capacity = list->entries.count > HD_LOOSE_ENTRIES ? HD_MAX_OBJECTS : list->capacity;
    HD_TRY(hd_partition_plan(partition, capacity, &(hd_jobs){.threads = 1}, error));
    uint32_t first = tiles->count;
    HD_TRY(make_loose_tiles(world, partition->tile_count, tiles));
    return build_planned(partition, tiles->items + first, trees, error);
}

static hd_status build_in_place(hd_rebuild_list *list, hd_partition *partition, hd_tree_list *trees,
                                hd_error *error) {
    const hd_world *world = list->world;
    hd_tile **tiles = HD_NEW(&world->allocator, hd_tile *, list->runs.count);
    if (!tiles) return HD_ERROR_MEMORY;
    partition->tile_count = number_tiles(list, tiles, partition->tile_of, partition->numbers);
    partition->patch_count = list->runs.items->tile->ground ? partition->tile_count : 0;
    partition->patches = tiles;
    hd_status status =
        hd_partition_plan(partition, list->capacity, &(hd_jobs){.threads = 1}, error);
    if (status == HD_OK) status = build_planned(partition, tiles, trees, error);
    hd_release(&world->allocator, tiles);
    return status;
}

hd_status hd_rebuild_list_build_trees(hd_rebuild_list *list, bool loose, hd_tree_list *trees,
                                      hd_tile_list *tiles, hd_error *error) {
    if (list->entries.count == 0) return HD_OK;
    const hd_source source = source_of(list);
    hd_partition partition;
    hd_status status =
        hd_partition_begin(list->world, &source, NULL, &(hd_jobs){.threads = 1}, &partition, error);
    if (status == HD_OK) {
        status = loose ? build_loose(list, &partition, trees, tiles, error)
                       : build_in_place(list, &partition, trees, error);
    }
    hd_partition_release(&partition);
    return status;
}
