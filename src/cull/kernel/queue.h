// The lists in which nodes and packets wait for the layer of their near side.
#ifndef HD_CULL_KERNEL_QUEUE_H
#define HD_CULL_KERNEL_QUEUE_H

#include "cull/kernel/walk.h"

enum {
    NODES,
    PACKETS
}; // a child's top bit, HD_LEAF, picks its list

static const size_t child_size[2] = {sizeof(hd_node), sizeof(hd_packet)};

static inline const void *child_address(const hd_placement *placement, uint32_t child) {
    return placement->children[child >> 31] + (child & ~HD_LEAF) * child_size[child >> 31];
}

static inline void enqueue(hd_worker *worker, uint32_t layer, uint32_t placement, uint32_t child,
                           uint32_t lanes) {
    hd_queue *queue = &worker->queue;
    uint32_t entry = queue->spare[--queue->spare_count], *first = &queue->first[layer][child >> 31];
    queue->entries[entry] = (hd_entry){child, placement << LANES | lanes, *first};
    *first = entry;

    // It is read a batch from now at the soonest, which is time enough to come from memory.
    const char *address = child_address(&worker->placements[placement], child);
    prefetch(address);
    prefetch(address + 64);
    prefetch(address + child_size[child >> 31] - 1);
}

static inline hd_entry dequeue(hd_queue *queue, uint32_t *first) {
    hd_entry entry = queue->entries[*first];
    queue->spare[queue->spare_count++] = *first;
    *first = entry.next;
    return entry;
}

// Sets up to 64 marks, from `first` on.
static inline void mark_bits(uint64_t *marks, uint32_t first, uint64_t bits) {
    marks[first / 64] |= bits << (first % 64);
    marks[first / 64 + 1] |= bits >> 1 >> (63 - first % 64);
}

// The run must not be empty.
static inline void mark_run(uint64_t *marks, uint32_t first, uint32_t end) {
    for (; end - first > 64; first += 64) mark_bits(marks, first, UINT64_MAX);
    mark_bits(marks, first, UINT64_MAX >> (64 - (end - first)));
}

// Eight bits of a set, from `first` on.
static inline uint32_t bits_at(const uint64_t *words, uint32_t first) {
    return (uint32_t)(words[first / 64] >> (first % 64) | words[first / 64 + 1]
                                                              << 1 << (63 - first % 64)) &
           ALL_LANES;
}

#endif
