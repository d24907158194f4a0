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
