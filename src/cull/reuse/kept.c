#include "cull/reuse/kept.h"

#include "cull/frame.h"
#include "cull/shadows/ground_fit.h"

enum {
    ARRAYS = 12 // of an hd_kept_boxes, with those of its chunks
};

hd_kept *hd_kept_create(const hd_world *world) {
    const hd_allocator *allocator = &world->allocator;
    hd_kept *kept = HD_NEW_ZEROED(allocator, hd_kept, 1);
    if (!kept) return NULL;
    kept->object_room = hd_minu(world->capacity.objects, longest_kept_list);
    // An odd number of cache lines, so that the streams do not share the cache's sets.
    size_t length = ((size_t)kept->object_room + world->capacity.tiles) / 32 * 32 + 48;
    uint32_t *next = kept->words = HD_NEW_ZEROED(allocator, uint32_t, ARRAYS * length);
    kept->runs = HD_NEW(allocator, hd_kept_run, world->tree_capacity);
    kept->spans = HD_NEW(allocator, hd_id_span, kept->object_room);
    if (!kept->words || !kept->runs || !kept->spans) {
        hd_kept_destroy(world, kept);
        return NULL;
    }
    hd_kept_boxes *boxes = &kept->boxes;
    hd_kept_chunks *chunks = &boxes->chunks;
    uint32_t **arrays[ARRAYS] = {&boxes->sides[0],  &boxes->sides[1],      &boxes->sides[2],
                                 &boxes->ids,       &boxes->slots,         &boxes->kinds,
                                 &chunks->sides[0], &chunks->sides[1],     &chunks->sides[2],
                                 &chunks->first,    &chunks->diagonals[0], &chunks->diagonals[1]};
    for (int i = 0; i < ARRAYS; i++, next += length) *arrays[i] = next;
    return kept;
}

void hd_kept_destroy(const hd_world *world, hd_kept *kept) {
    if (!kept) return;
    hd_release(&world->allocator, kept->words);
    hd_release(&world->allocator, kept->runs);
    hd_release(&world->allocator, kept->spans);
    hd_release(&world->allocator, kept);
}

// Clears the marks of free occluders and of objects that are switched off, and counts the rest.
static uint32_t count_listed(const hd_object_tree *objects, uint64_t *marks) {
    uint32_t count = 0;
    for (uint32_t word = 0, words = hd_words_for(objects->tree.slot_count); word < words; word++) {
        if (!marks[word]) continue;
        uint64_t bits = marks[word] &= objects->listed[word];
        count += hd_count_bits((uint32_t)bits) + hd_count_bits((uint32_t)(bits >> 32));
    }
    return count;
}

// False if they are too many.
static bool keep_trees(const hd_kernel *kernel, hd_object_marks *marked, hd_kept *kept) {
    hd_kept_boxes *boxes = &kept->boxes;
    for (uint32_t i = 0; i < marked->tree_count; i++) {
        const hd_object_tree *objects = marked->trees[i];
        uint64_t *marks = hd_marks_of(marked, objects);
        uint32_t count = count_listed(objects, marks);
        if (count == 0) continue;
        if (count > kept->object_room - boxes->count) return false;
        hd_kept_run *run = &kept->runs[kept->run_count++];
        *run = (hd_kept_run){.objects = objects, .first_chunk = boxes->chunks.count};
        for (int axis = 0; axis < 3; axis++) {
            run->start[axis] = objects->origin[axis] + objects->tree.grid.low[axis];
            run->step[axis] = objects->tree.grid.step[axis];
        }
        kernel->keep_objects(objects, marks, boxes);
        run->end_chunk = boxes->chunks.count;
    }
    return true;
}

// The tiles make one chunk, on a grid over the whole terrain.
static void keep_ground(const hd_world *world, const hd_view_desc *settings,
                        const hd_ground_marks *marks, hd_kept *kept) {
    const hd_terrain_grid *grid = &world->terrain;
    const hd_pyramid *pyramid = &world->pyramid;
    hd_kept_boxes *boxes = &kept->boxes;
    hd_kept_run *run = &kept->ground;
    *run = (hd_kept_run){.first_chunk = boxes->chunks.count, .end_chunk = boxes->chunks.count};
    uint32_t count = hd_list_ground(world, marks, boxes->ids + boxes->count);
    if (count == 0) return;

    hd_box all = hd_block_bounds(pyramid, grid, pyramid->top_level, 0, 0);
    all = hd_drawn_ground(world, settings, kept->frustum.eye, &all);
    double steps_per_metre[3];
    for (int axis = 0; axis < 3; axis++) {
        run->start[axis] = all.min[axis];
        run->step[axis] = hd_float_over(hd_max(hd_box_side(&all, axis), 1) / HD_GRID_STEPS);
        steps_per_metre[axis] = 1 / (double)run->step[axis];
    }
    hd_start_chunk(boxes, (hd_grid_box){{{0}, {HD_GRID_STEPS, HD_GRID_STEPS, HD_GRID_STEPS}}}, 0,
                   0);
    run->end_chunk++;
    for (uint32_t end = boxes->count + count; boxes->count < end; boxes->count++) {
        uint32_t id = boxes->ids[boxes->count];
        hd_box box = hd_block_bounds(pyramid, grid, grid->tile_shift, id % grid->tiles[0],
                                     id / grid->tiles[0]);
        box = hd_drawn_ground(world, settings, kept->frustum.eye, &box);
        for (int axis = 0; axis < 3; axis++) {
            // Round outward.
            double low = (box.min[axis] - all.min[axis]) * steps_per_metre[axis];
            double high = (box.max[axis] - all.min[axis]) * steps_per_metre[axis] + 1;
            boxes->sides[axis][boxes->count] = (uint32_t)hd_clamp(low, 0, HD_GRID_STEPS) |
                                               (uint32_t)hd_clamp(high, 0, HD_GRID_STEPS) << 16;
        }
    }
}

void hd_keep_marks(const hd_world *world, const hd_kernel *kernel, const hd_view_desc *settings,
                   hd_worker *worker, hd_kept *kept) {
    hd_kept_boxes *boxes = &kept->boxes;
    kept->run_count = boxes->count = boxes->chunks.count = 0;
    kept->state = keep_trees(kernel, &worker->objects, kept) ? HD_KEPT : HD_TOO_LONG_TO_KEEP;
    keep_ground(world, settings, &worker->ground, kept);
    boxes->chunks.first[boxes->chunks.count] = boxes->count;
}
