// A growing list and a hash map. As in the engine, running out of memory ends the program.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

/// Zeroed memory, for free(). Never null.
void *allocate(size_t count, size_t size);

/// A copy of `size` bytes, for free().
void *duplicate(const void *bytes, size_t size);

/// All zero is empty. free() its `items`.
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        uint32_t count, capacity;                                                                  \
    }

typedef LIST(uint32_t) index_list;

/// Returns `items` with room for `count`. The new room is zeroed.
void *list_grow(void *items, uint32_t *capacity, uint32_t count, size_t size);

// NOLINTBEGIN(bugprone-sizeof-expression): some lists hold pointers
#define LIST_RESERVE(list, wanted)                                                                 \
    ((wanted) > (list).capacity || !(list).items                                                   \
         ? (void)((list).items =                                                                   \
                      list_grow((list).items, &(list).capacity, wanted, sizeof *(list).items))     \
         : (void)0)
// NOLINTEND(bugprone-sizeof-expression)
#define LIST_RESIZE(list, wanted) (LIST_RESERVE(list, wanted), (list).count = (wanted))
#define LIST_PUSH(list, ...)                                                                       \
    (LIST_RESERVE(list, (list).count + 1), (list).items[(list).count++] = (__VA_ARGS__))

/// Removes a value, if it is there, and moves the last into its place.
void index_list_remove(index_list *list, uint32_t value);

#define NOT_FOUND UINT32_MAX

/// From an object's id, which is never zero, to a number. All zero is empty. free() its `cells`.
typedef struct id_map {
    struct id_cell {
        uint64_t id;
        uint32_t value;
    } * cells;
    uint32_t count, capacity;
} id_map;

uint32_t id_map_get(const id_map *map, uint64_t id);
void id_map_set(id_map *map, uint64_t id, uint32_t value);
void id_map_remove(id_map *map, uint64_t id);
void id_map_clear(id_map *map);
