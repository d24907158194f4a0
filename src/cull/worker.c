#include "cull/worker.h"

#include "base/bits.h"
#include "base/memory.h"

hd_worker *hd_worker_create(const hd_world *world) {
    const hd_allocator *allocator = &world->allocator;
    hd_worker *worker = HD_NEW_ZEROED(allocator, hd_worker, 1);
    if (!worker) return NULL;

    hd_capacity capacity = world->capacity;
    hd_queue *queue = &worker->queue;
    queue->tile_room = HD_QUEUE_ROOM_FOR_TILE * capacity.tiles;
    queue->capacity = HD_QUEUE_ROOM + queue->tile_room;
    queue->entries = HD_NEW(allocator, hd_entry, queue->capacity);
    queue->spare = HD_NEW(allocator, uint32_t, queue->capacity);
    worker->next_mover = HD_NEW(allocator, uint32_t, capacity.movers);
    worker->placements = HD_NEW_ZEROED(allocator, hd_placement, 1 + (size_t)capacity.tiles);
    // Marking a run touches the word after it.
    worker->marks = HD_NEW_ZEROED(allocator, uint64_t, hd_world_word_capacity(world) + 1);
    worker->tile_marks = HD_NEW_ZEROED(allocator, uint64_t, hd_words_for(capacity.tiles));
    worker->mover_marks = HD_NEW_ZEROED(allocator, uint64_t, hd_words_for(capacity.movers));
    if (!queue->entries || !queue->spare || !worker->next_mover || !worker->placements ||
        !worker->marks || !worker->tile_marks || !worker->mover_marks ||
        !hd_ground_marks_create(world, &worker->ground)) {
        hd_worker_destroy(world, worker);
        return NULL;
    }

    // A walk empties every list that it fills, so these hold from one frame to the next.
    for (uint32_t i = 0; i < HD_MAX_LAYERS; i++) {
        queue->first[i][0] = queue->first[i][1] = worker->first_mover[i] = HD_NO_ENTRY;
    }
    for (uint32_t i = queue->capacity; i-- > 0;) queue->spare[queue->spare_count++] = i;
    return worker;
}

void hd_worker_destroy(const hd_world *world, hd_worker *worker) {
    if (!worker) return;
    hd_ground_marks_destroy(world, &worker->ground);
    void *blocks[] = {
        worker->queue.entries, worker->queue.spare, worker->next_mover,  worker->placements,
        worker->marks,         worker->tile_marks,  worker->mover_marks, worker};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        hd_release(&world->allocator, blocks[i]);
}

// Writes only the words that have bits, so that the rest stay in the other thread's cache.
static void move_words(uint64_t *from, uint64_t *to, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (!from[i]) continue;
        to[i] |= from[i];
        from[i] = 0;
    }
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
}

void hd_worker_hand_over(const hd_world *world, hd_worker *from, hd_worker *to) {
    uint32_t tile_words = hd_words_for(world->tile_count);
    for (uint32_t word = 0; word < tile_words; word++) {
        for (uint64_t bits = from->tile_marks[word]; bits; bits &= bits - 1) {
            const hd_tile *tile = world->tiles[word * 64 + hd_lowest_bit(bits)];
            move_words(from->marks + tile->first_word, to->marks + tile->first_word,
                       hd_tile_words(tile));
        }
    }
    move_words(from->tile_marks, to->tile_marks, tile_words);
    move_words(from->mover_marks, to->mover_marks, hd_words_for(world->movers.count));
    hd_ground_marks_hand_over(world, &from->ground, &to->ground);
    hd_add_counts(&from->counts, &to->counts);
    from->counts = (hd_counts){0};
}

void hd_worker_clear(const hd_world *world, hd_worker *worker) {
    for (uint32_t word = 0; word < hd_words_for(world->tile_count); word++) {
        for (uint64_t bits = worker->tile_marks[word]; bits; bits &= bits - 1) {
            const hd_tile *tile = world->tiles[word * 64 + hd_lowest_bit(bits)];
            memset(worker->marks + tile->first_word, 0, hd_tile_words(tile) * sizeof(uint64_t));
        }
        worker->tile_marks[word] = 0;
    }
    memset(worker->mover_marks, 0, hd_words_for(world->movers.count) * sizeof(uint64_t));
    hd_ground_marks_clear(world, &worker->ground);
    worker->counts = (hd_counts){0};
}
