#include "cull/reuse/kept.h"

#include "cull/frame.h"
#include "cull/shadows/ground_fit.h"

enum {
    ARRAYS = 6 // of an hd_kept_objects
};

hd_kept *hd_kept_create(const hd_world *world) {
    const hd_allocator *allocator = &world->allocator;
    hd_kept *kept = HD_NEW_ZEROED(allocator, hd_kept, 1);
    if (!kept) return NULL;
    uint32_t room = hd_minu(world->capacity.objects, longest_kept_list);
    // An odd number of cache lines, so that the streams do not share the cache's sets.
    size_t length = (room + HD_WIDTH + 31) / 32 * 32 + 16;
    uint32_t *words = HD_NEW_ZEROED(allocator, uint32_t, ARRAYS * length);
    kept->objects.sides[0] = words;
    kept->runs = HD_NEW(allocator, hd_kept_run, world->tree_capacity);
    kept->tiles = HD_NEW(allocator, hd_kept_tile, world->capacity.tiles);
    kept->tile_ids = HD_NEW(allocator, uint32_t, world->capacity.tiles);
    if (!words || !kept->runs || !kept->tiles || !kept->tile_ids) {
        hd_kept_destroy(world, kept);
        return NULL;
    }
    kept->objects = (hd_kept_objects){.sides = {words, words + length, words + 2 * length},
                                      .ids = words + 3 * length,
                                      .slots = words + 4 * length,
                                      .kinds = words + 5 * length,
                                      .room = room};
    return kept;
}

void hd_kept_destroy(const hd_world *world, hd_kept *kept) {
    if (!kept) return;
    hd_release(&world->allocator, kept->objects.sides[0]);
    hd_release(&world->allocator, kept->runs);
    hd_release(&world->allocator, kept->tiles);
    hd_release(&world->allocator, kept->tile_ids);
    hd_release(&world->allocator, kept);
}

// Clears the marks of free brushes and of objects that are switched off, and counts the rest.
static uint32_t count_listed(const hd_object_tree *objects, uint64_t *marks) {
    uint32_t count = 0;
    for (uint32_t word = 0, words = hd_words_for(objects->tree.slot_count); word < words; word++) {
        if (!marks[word]) continue;
        marks[word] &= objects->listed[word];
        count +=
            hd_count_bits((uint32_t)marks[word]) + hd_count_bits((uint32_t)(marks[word] >> 32));
    }
    return count;
}

void hd_keep_marks(const hd_world *world, const hd_kernel *kernel, const hd_view_desc *settings,
                   hd_worker *worker, hd_kept *kept) {
    hd_kept_objects *all = &kept->objects;
    kept->state = HD_TOO_LONG_TO_KEEP;
    kept->run_count = all->count = 0;
    for (uint32_t i = 0; i < worker->objects.tree_count; i++) {
        const hd_object_tree *objects = worker->objects.trees[i];
        uint64_t *marks = hd_marks_of(&worker->objects, objects);
        uint32_t count = count_listed(objects, marks);
        if (count == 0) continue;
        if (count > all->room - all->count) return;
        kept->runs[kept->run_count++] = (hd_kept_run){objects, all->count, all->count + count};
        kernel->keep_objects(objects, marks, all);
    }
    const hd_terrain_grid *grid = &world->terrain;
    kept->tile_count = hd_list_ground(world, &worker->ground, kept->tile_ids);
    for (uint32_t i = 0; i < kept->tile_count; i++) {
        uint32_t id = kept->tile_ids[i];
        hd_box box = hd_block_bounds(&world->pyramid, grid, grid->tile_shift, id % grid->tiles[0],
                                     id / grid->tiles[0]);
        kept->tiles[i] =
            (hd_kept_tile){hd_drawn_ground(world, settings, kept->frustum.eye, &box), id};
    }
    kept->state = HD_KEPT;
}
