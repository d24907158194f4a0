#include "cull/reuse/kept.h"

#include "cull/frame.h"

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

static hd_box drawn_bounds(const hd_world *world, const hd_tuning *tuning, const double eye[3],
                           uint32_t tile) {
    const hd_terrain_grid *grid = &world->terrain;
    const hd_pyramid *pyramid = &world->pyramid;
    hd_box box = hd_block_bounds(pyramid, grid, grid->tile_shift, tile % grid->tiles[0],
                                 tile / grid->tiles[0]);
    if (tuning->terrain_lod_distance > 0) { // a coarse cell may take its heights from other tiles
        hd_box all = hd_block_bounds(pyramid, grid, pyramid->top_level, 0, 0);
        box.min[2] = all.min[2];
        box.max[2] = all.max[2];
    }
    double reach = 0;
    for (int i = 0; i < 3; i++) reach += hd_max(eye[i] - box.min[i], box.max[i] - eye[i]);
    double stray = tuning->terrain_error_metres + (tuning->terrain_error_radians + 0x1p-19) * reach;
    box.min[2] -= stray;
    box.max[2] += stray;
    return box;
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

void hd_keep_marks(const hd_world *world, const hd_kernel *kernel, const hd_tuning *tuning,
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
    kept->tile_count = hd_list_ground(world, &worker->ground, kept->tile_ids);
    for (uint32_t i = 0; i < kept->tile_count; i++) {
        uint32_t id = kept->tile_ids[i];
        kept->tiles[i] = (hd_kept_tile){drawn_bounds(world, tuning, kept->frustum.eye, id), id};
    }
    kept->state = HD_KEPT;
}
