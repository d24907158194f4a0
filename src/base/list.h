// Arrays that grow.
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

#define HD_ITEM_SIZE(list) (sizeof *(list).items) // NOLINT(bugprone-sizeof-expression): any type

// Makes room for `more` items, and gives a status.
#define HD_RESERVE(allocator, list, more)                                                          \
    (HD_HAS_ROOM(list, more) ||                                                                    \
             ((list).items = hd_list_grown(allocator, (list).items, &(list).capacity,              \
                                           (list).count + (size_t)(more), HD_ITEM_SIZE(list)),     \
              HD_HAS_ROOM(list, more))                                                             \
         ? HD_OK                                                                                   \
         : HD_ERROR_MEMORY)

// Adds an item, which must not lie in the list, and gives a status.
#define HD_APPEND(allocator, list, ...)                                                            \
    (HD_RESERVE(allocator, list, 1) == HD_OK                                                       \
         ? ((list).items[(list).count] = (__VA_ARGS__), (list).count++, HD_OK)                     \
         : HD_ERROR_MEMORY)

#endif
