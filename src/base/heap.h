// A binary min-heap: a priority queue that gives back the item with the least key.
#ifndef HD_BASE_HEAP_H
#define HD_BASE_HEAP_H

#include "base/list.h"

typedef struct hd_heap_entry {
    double key;
    uint32_t item;
} hd_heap_entry;

// The least is `items[0]`.
typedef HD_LIST(hd_heap_entry) hd_heap;

static inline hd_status hd_heap_push(const hd_allocator *allocator, hd_heap *heap, double key,
                                     uint32_t item) {
    HD_TRY(HD_RESERVE(allocator, *heap, 1));
    uint32_t place = heap->count++;
    for (; place > 0 && heap->items[(place - 1) / 2].key > key; place = (place - 1) / 2) {
        heap->items[place] = heap->items[(place - 1) / 2];
    }
    heap->items[place] = (hd_heap_entry){key, item};
    return HD_OK;
}

static inline hd_heap_entry hd_heap_pop(hd_heap *heap) {
    hd_heap_entry least = heap->items[0], last = heap->items[--heap->count];
    uint32_t place = 0;
    for (uint32_t child = 1; child < heap->count; child = 2 * place + 1) {
        child += child + 1 < heap->count && heap->items[child + 1].key < heap->items[child].key;
        if (heap->items[child].key >= last.key) break;
        heap->items[place] = heap->items[child];
        place = child;
    }
    heap->items[place] = last;
    return least;
}

#endif
