#include "base/list.h"

#include <string.h>

void *hd_list_grown(const hd_allocator *allocator, void *items, uint32_t *capacity, size_t needed,
                    size_t size) {
    if (needed > UINT32_MAX / 4) return items;
    size_t room = needed + needed / 2 + 16;
    void *grown = hd_allocate(allocator, room, size);
    if (!grown) return items;
    if (items) memcpy(grown, items, *capacity * size);
    hd_release(allocator, items);
    *capacity = (uint32_t)room;
    return grown;
}

static uint32_t key_at(const uint32_t *keys, size_t stride, uint32_t index) {
    return keys[index * (stride / sizeof *keys)];
}

hd_status hd_group_by(const hd_allocator *allocator, const uint32_t *keys, size_t stride,
                      uint32_t count, uint32_t key_count, hd_groups *groups) {
    uint32_t *first = groups->first = HD_NEW_ZEROED(allocator, uint32_t, (size_t)key_count + 2);
    groups->order = HD_NEW(allocator, uint32_t, count);
    if (!first || !groups->order) return HD_ERROR_MEMORY;
    // Each group's start is counted one place late, and filling the group moves it to its end.
    for (uint32_t i = 0; i < count; i++) first[key_at(keys, stride, i) + 2]++;
    for (uint32_t key = 0; key < key_count; key++) first[key + 2] += first[key + 1];
    for (uint32_t i = 0; i < count; i++) groups->order[first[key_at(keys, stride, i) + 1]++] = i;
    return HD_OK;
}

void hd_groups_release(const hd_allocator *allocator, hd_groups *groups) {
    hd_release(allocator, groups->first);
    hd_release(allocator, groups->order);
    *groups = (hd_groups){0};
}

uint32_t *hd_sets_create(const hd_allocator *allocator, uint32_t count) {
    uint32_t *sets = HD_NEW(allocator, uint32_t, count);
    for (uint32_t i = 0; sets && i < count; i++) sets[i] = i;
    return sets;
}

uint32_t hd_sets_find(uint32_t *sets, uint32_t item) {
    while (sets[item] != item) item = sets[item] = sets[sets[item]];
    return item;
}

void hd_sets_join(uint32_t *sets, uint32_t a, uint32_t b) {
    a = hd_sets_find(sets, a);
    b = hd_sets_find(sets, b);
    sets[a > b ? a : b] = a > b ? b : a;
}
