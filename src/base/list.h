// Arrays that grow, and two ways to sort indices into groups.
#ifndef HD_BASE_LIST_H
#define HD_BASE_LIST_H

#include "base/error.h"
#include "base/memory.h"

#define HD_NONE UINT32_MAX

// All zero is an empty list.
#define HD_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        uint32_t count, capacity;                                                                  \
    }

typedef HD_LIST(uint32_t) hd_indices;

// A larger copy of `items` with room for `needed`. If there is no memory, `items` itself.
void *hd_list_grown(const hd_allocator *allocator, void *items, uint32_t *capacity, size_t needed,
                    size_t size);

#define HD_HAS_ROOM(list, more) ((list).count + (size_t)(more) <= (list).capacity)

// Makes room for `more` items, and gives a status.
#define HD_RESERVE(allocator, list, more)                                                          \
    (HD_HAS_ROOM(list, more) ||                                                                    \
             ((list).items = hd_list_grown(allocator, (list).items, &(list).capacity,              \
                                           (list).count + (size_t)(more), sizeof *(list).items),   \
              HD_HAS_ROOM(list, more))                                                             \
         ? HD_OK                                                                                   \
         : HD_ERROR_MEMORY)

// Adds an item, which must not lie in the list, and gives a status.
#define HD_APPEND(allocator, list, ...)                                                            \
    (HD_RESERVE(allocator, list, 1) == HD_OK                                                       \
         ? ((list).items[(list).count] = (__VA_ARGS__), (list).count++, HD_OK)                     \
         : HD_ERROR_MEMORY)

// Inner calls report a lack of memory by their status alone. This adds the message.
static inline hd_status hd_explain_memory(hd_status status, hd_error *error) {
    if (status == HD_ERROR_MEMORY) hd_report(error, status, "out of memory");
    return status;
}

// Items sorted by key: those with key k are `order[first[k]]` up to `order[first[k + 1]]`.
typedef struct hd_groups {
    uint32_t *first, *order;
} hd_groups;

// Groups `count` items, whose keys lie `stride` bytes apart and are all below `key_count`.
// Release the groups whether or not it fails.
hd_status hd_group_by(const hd_allocator *allocator, const uint32_t *keys, size_t stride,
                      uint32_t count, uint32_t key_count, hd_groups *groups);

void hd_groups_release(const hd_allocator *allocator, hd_groups *groups);

// Disjoint sets, each item at first in its own. Null if there is no memory.
uint32_t *hd_sets_create(const hd_allocator *allocator, uint32_t count);

// The least item in the same set as `item`.
uint32_t hd_sets_find(uint32_t *sets, uint32_t item);

void hd_sets_join(uint32_t *sets, uint32_t a, uint32_t b);

#endif
