// Finding which of many boxes touch, by sweep and prune.
#ifndef HD_WORLD_BRUSHES_TOUCHING_H
#define HD_WORLD_BRUSHES_TOUCHING_H

#include "geometry/aabb.h"

// Box i touches `others[first[i]]` up to `others[first[i + 1]]`. The two are one block, at `first`.
typedef struct hd_touching {
    uint32_t *first, *others;
} hd_touching;

// The work is linear in `count`, so some pairs are left out of a dense heap. Fails only for lack of
// memory.
hd_status hd_find_touching(const hd_allocator *allocator, const hd_aabb *boxes, uint32_t count,
                           hd_touching *touching);

#endif
