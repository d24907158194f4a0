// The lists in which nodes and packets wait for the layer of their near side.
#ifndef HD_CULL_KERNEL_QUEUE_H
#define HD_CULL_KERNEL_QUEUE_H

#include "cull/kernel/walk.h"

static const size_t child_size[2] = {sizeof(hd_node), sizeof(hd_packet)};

static inline const void *child_address(const hd_placement *placement, uint32_t child) {
    return placement->children[child >> 31] + (child & ~HD_LEAF) * child_size[child >> 31];
}

static inline void push_entry(hd_queue *queue, uint32_t *first, hd_queue_entry entry) {
    uint32_t place = queue->spare[--queue->spare_count];
    entry.next = *first;
    queue->entries[place] = entry;
    *first = place;
}

// Queues a node or a packet of an object tree. The top bit of `child`, HD_LEAF, picks its list.
static inline void enqueue(hd_worker *worker, uint32_t layer, hd_queue_entry entry) {
    push_entry(&worker->queue, &worker->queue.first[layer][entry.child >> 31], entry);

    // It is read a batch from now at the soonest, which is time enough to come from memory.
    const char *address = child_address(&worker->placements[entry.placement], entry.child);
    prefetch(address);
    prefetch(address + 64);
    prefetch(address + child_size[entry.child >> 31] - 1);
}

static inline hd_queue_entry dequeue(hd_queue *queue, uint32_t *first) {
    hd_queue_entry entry = queue->entries[*first];
    queue->spare[queue->spare_count++] = *first;
    *first = entry.next;
    return entry;
}

// Drops all that waits, none of which is before `layer`.
static inline void empty_queue(hd_queue *queue, uint32_t layer) {
    for (; queue->spare_count < queue->capacity; layer++) {
        for (uint32_t *first = queue->first[layer]; first < queue->first[layer] + HD_QUEUE_LISTS;
             first++) {
            while (*first != HD_NO_ENTRY) dequeue(queue, first);
        }
    }
}

// The head of one of the present layer's lists.
static inline uint32_t *layer_list(const walk *w, int list) {
    return &w->worker->queue.first[w->layer][list];
}

#endif
