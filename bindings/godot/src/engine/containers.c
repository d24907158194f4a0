#include "engine/containers.h"

#include "engine/engine.h"

#include <string.h>

static void *or_abort(void *block) {
    if (block) return block;
    gd.print_error("Hulldown is out of memory.", __func__, "hulldown", 0, true);
    abort();
}

void *allocate(size_t count, size_t size) {
    return or_abort(calloc(count ? count : 1, size ? size : 1));
}

void *duplicate(const void *bytes, size_t size) {
    void *copy = allocate(size, 1);
    return size ? memcpy(copy, bytes, size) : copy;
}

void *list_grow(void *items, uint32_t *capacity, uint32_t count, size_t size) {
    uint32_t grown = count + count / 2 + 8;
    char *block = or_abort(realloc(items, grown * size));
    memset(block + *capacity * size, 0, (grown - *capacity) * size);
    *capacity = grown;
    return block;
}

void index_list_remove(index_list *list, uint32_t value) {
    for (uint32_t i = list->count; i-- > 0;) {
        if (list->items[i] != value) continue;
        list->items[i] = list->items[--list->count];
        return;
    }
}

// Linear probing in a power of two of cells, at most half full.
static uint32_t home_of(const id_map *map, uint64_t id) {
    return (uint32_t)(id * 0x9E3779B97F4A7C15u >> 32) & (map->capacity - 1);
}

static uint32_t cell_of(const id_map *map, uint64_t id) {
    uint32_t at = home_of(map, id);
    while (map->cells[at].id && map->cells[at].id != id) at = (at + 1) & (map->capacity - 1);
    return at;
}

uint32_t id_map_get(const id_map *map, uint64_t id) {
    if (map->count == 0) return NOT_FOUND;
    const struct id_cell *cell = &map->cells[cell_of(map, id)];
    return cell->id ? cell->value : NOT_FOUND;
}

void id_map_set(id_map *map, uint64_t id, uint32_t value) {
    if (2 * map->count >= map->capacity) {
        id_map grown = {.count = map->count, .capacity = map->capacity ? 2 * map->capacity : 64};
        grown.cells = allocate(grown.capacity, sizeof *grown.cells);
        for (uint32_t i = 0; i < map->capacity; i++)
            if (map->cells[i].id) grown.cells[cell_of(&grown, map->cells[i].id)] = map->cells[i];
        free(map->cells);
        *map = grown;
    }
    struct id_cell *cell = &map->cells[cell_of(map, id)];
    map->count += !cell->id;
    *cell = (struct id_cell){id, value};
}

void id_map_remove(id_map *map, uint64_t id) {
    if (id_map_get(map, id) == NOT_FOUND) return;
    uint32_t mask = map->capacity - 1, gap = cell_of(map, id);
    // Move back each later cell whose search would otherwise stop at the gap.
    for (uint32_t at = (gap + 1) & mask; map->cells[at].id; at = (at + 1) & mask) {
        if (((at - home_of(map, map->cells[at].id)) & mask) < ((at - gap) & mask)) continue;
        map->cells[gap] = map->cells[at];
        gap = at;
    }
    map->cells[gap].id = 0;
    map->count--;
}

void id_map_clear(id_map *map) {
    if (map->count) memset(map->cells, 0, map->capacity * sizeof *map->cells);
    map->count = 0;
}
