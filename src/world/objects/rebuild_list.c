#include "world/objects/rebuild_list.h"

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

// Numbers the tiles along the curve, and gives their count. Fills `tiles` by those numbers, and
// `tile_of` by entry.
static uint32_t number_tiles(hd_rebuild_list *list, hd_tile **tiles, uint32_t *tile_of) {
    qsort(list->runs.items, list->runs.count, sizeof *list->runs.items, by_code);
    uint32_t count = 0;
    for (uint32_t i = 0; i < list->runs.count; i++) {
        const hd_rebuild_list_run *run = &list->runs.items[i];
        if (i == 0 || run->tile != run[-1].tile) tiles[count++] = run->tile;
        for (uint32_t number = run->first; number < run->end; number++) tile_of[number] = count - 1;
    }
    return count;
}

// Fills in the rest of a job, and appends what it builds to `trees`.
static hd_status run_job(const hd_rebuild_list *list, hd_tree_job job, hd_tree_list *trees,
                         hd_error *error) {
    const hd_source source = source_of(list);
    job.entries.world = list->world;
    job.entries.source = &source;
    job.allocator = &list->world->allocator;
    hd_new_trees built = {0};
    hd_status status = hd_build_trees(&job, &built, error);
    if (status == HD_OK) status = HD_RESERVE(job.allocator, *trees, built.count);
    for (uint32_t i = 0; status == HD_OK && i < built.count; i++) {
        trees->items[trees->count++] = built.items[i];
        built.items[i] = NULL;
    }
    hd_new_trees_release(job.allocator, &built);
    return status;
}

hd_status hd_rebuild_in_place(hd_rebuild_list *list, uint64_t most_weight, hd_tree_list *trees,
                              hd_error *error) {
    if (list->entries.count == 0) return HD_OK;
    const hd_allocator *allocator = &list->world->allocator;
    hd_tile **tiles = HD_NEW(allocator, hd_tile *, list->runs.count);
    uint32_t *tile_of = HD_NEW(allocator, uint32_t, list->entries.count);
    hd_status status = HD_ERROR_MEMORY;
    if (tiles && tile_of) {
        uint32_t count = number_tiles(list, tiles, tile_of);
        const hd_tree_job job = {
            .entries = {.tiles = tiles,
                        .tile_count = count,
                        .tile_of = tile_of,
                        .patch_count = list->runs.items->tile->ground ? count : 0,
                        .patches_follow_curve = true,
                        .capacity = list->capacity,
                        .most_weight = most_weight}};
        status = run_job(list, job, trees, error);
    }
    hd_release(allocator, tiles);
    hd_release(allocator, tile_of);
    return status;
}

hd_status hd_rebuild_as_one(hd_rebuild_list *list, hd_object_tree **objects) {
    hd_tree_list trees = {0};
    hd_status status = hd_rebuild_in_place(list, HD_ONE_TREE, &trees, NULL);
    *objects = trees.count ? trees.items[0] : NULL;
    hd_release(&list->world->allocator, trees.items);
    return status;
}

typedef struct loose_tiles {
    const hd_world *world;
    hd_tile_list *list;
} loose_tiles;

static hd_status provide_loose_tiles(void *context, uint32_t count, hd_tile *const **tiles,
                                     hd_error *error) {
    (void)error;
    const loose_tiles *made = context;
    HD_TRY(HD_RESERVE(&made->world->allocator, *made->list, count));
    *tiles = made->list->items + made->list->count;
    for (uint32_t i = 0; i < count; i++) {
        hd_tile *tile = hd_tile_begin(made->world, HD_EDITS_TILE);
        if (!tile) return HD_ERROR_MEMORY;
        made->list->items[made->list->count++] = tile;
    }
    return HD_OK;
}

hd_status hd_rebuild_in_new_tiles(const hd_rebuild_list *list, hd_tree_list *trees,
                                  hd_tile_list *tiles, hd_error *error) {
    if (list->entries.count == 0) return HD_OK;
    // What is too much for one tile is parted by kind first, even in a small world. Each piece
    // would otherwise be parted on its own as the world grew, into many small trees.
    uint32_t capacity = list->entries.count > HD_LOOSE_ENTRIES ? HD_MAX_OBJECTS : list->capacity;
    loose_tiles made = {list->world, tiles};
    const hd_tree_job job = {
        .entries.capacity = capacity, .provide_tiles = provide_loose_tiles, .context = &made};
    return run_job(list, job, trees, error);
}
