#include "cull/worker.h"

#include "base/bits.h"
#include "base/memory.h"

hd_worker *hd_worker_create(const hd_world *world) {
    const hd_allocator *allocator = &world->allocator;
    hd_worker *worker = HD_NEW_ZEROED(allocator, hd_worker, 1);
    if (!worker) return NULL;

    hd_capacity capacity = world->capacity;
    hd_queue *queue = &worker->queue;
    queue->kept_room = world->tree_capacity + 1;
    queue->capacity = HD_QUEUE_ROOM + queue->kept_room;
    queue->entries = HD_NEW(allocator, hd_queue_entry, queue->capacity);
    queue->spare = HD_NEW(allocator, uint32_t, queue->capacity);
    worker->next_mover =
        HD_NEW(allocator, uint32_t, capacity.movers + world->movers.node_capacity * HD_OCTANTS);
    worker->placements = HD_NEW(allocator, hd_placement, world->tree_capacity);
    worker->top_nodes = HD_NEW(allocator, const hd_top_node *, world->tree_capacity + 1);
    worker->mover_marks = HD_NEW_ZEROED(allocator, uint64_t, hd_words_for(capacity.movers));
    worker->surfaces = HD_NEW(allocator, hd_surface_work, 1);
    if (!worker->surfaces || !queue->entries || !queue->spare || !worker->next_mover ||
        !worker->placements || !worker->top_nodes || !worker->mover_marks ||
        !hd_object_marks_create(world, &worker->objects) ||
        !hd_ground_marks_create(world, &worker->ground)) {
        hd_worker_destroy(world, worker);
        return NULL;
    }

    // A walk empties every list that it fills, so these hold from one frame to the next.
    for (uint32_t i = 0; i < HD_MAX_LAYERS; i++) {
        for (int list = 0; list < HD_QUEUE_LISTS; list++) queue->first[i][list] = HD_NO_ENTRY;
        worker->first_mover[i] = HD_NO_ENTRY;
    }
    for (uint32_t i = queue->capacity; i-- > 0;) queue->spare[queue->spare_count++] = i;
    return worker;
}

void hd_worker_destroy(const hd_world *world, hd_worker *worker) {
    if (!worker) return;
    hd_object_marks_destroy(world, &worker->objects);
    hd_ground_marks_destroy(world, &worker->ground);
    void *blocks[] = {
        worker->queue.entries, worker->queue.spare,       worker->surfaces,    worker->next_mover,
        worker->placements,    (void *)worker->top_nodes, worker->mover_marks, worker};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        hd_release(&world->allocator, blocks[i]);
}

void hd_add_counts(const hd_counts *from, hd_counts *to) {
    to->tiles_tested += from->tiles_tested;
    to->nodes_tested += from->nodes_tested;
    to->nodes_outside += from->nodes_outside;
    to->nodes_occluded += from->nodes_occluded;
    to->nodes_accepted += from->nodes_accepted;
    to->objects_tested += from->objects_tested;
    to->objects_outside += from->objects_outside;
    to->objects_occluded += from->objects_occluded;
    to->brush_beams += from->brush_beams;
    to->terrain_lines += from->terrain_lines;
    to->clusters += from->clusters;
}

void hd_worker_hand_over(hd_worker *from, hd_worker *to, uint32_t mover_count) {
    hd_object_marks_hand_over(&from->objects, &to->objects);
    hd_ground_marks_hand_over(&from->ground, &to->ground);
    for (uint32_t word = 0; word < hd_words_for(mover_count); word++) {
        to->mover_marks[word] |= from->mover_marks[word];
        from->mover_marks[word] = 0;
    }
    hd_add_counts(&from->counts, &to->counts);
    from->counts = (hd_counts){0};
}

void hd_worker_clear_static(hd_worker *worker) {
    hd_object_marks_clear(&worker->objects);
    hd_ground_marks_clear(&worker->ground);
    worker->counts = (hd_counts){0};
}

void hd_worker_clear(const hd_world *world, hd_worker *worker) {
    hd_worker_clear_static(worker);
    memset(worker->mover_marks, 0, hd_words_for(world->movers.count) * sizeof(uint64_t));
}
