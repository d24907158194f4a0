// Objects from near to far: each tile's by its tree's planes, and the movers among them.
#ifndef HD_CULL_LISTS_ORDERING_H
#define HD_CULL_LISTS_ORDERING_H

#include "cull/lists/tile_order.h"

// All zero if the list is not ordered.
typedef struct hd_ordering {
    hd_tile_order tiles;
    uint32_t *first_place; // where each tile starts in the list, by its place among `tiles`
    hd_ranked *movers;     // indices among the world's movers
    hd_ranked *spare;
} hd_ordering;

// Holds on to what it got if it fails.
bool hd_ordering_create(const hd_world *world, hd_ordering *ordering);
void hd_ordering_destroy(const hd_world *world, hd_ordering *ordering);

// Writes the slots that are set in a tile's `marks` from near to far, and returns how many.
uint32_t hd_order_tile(const hd_rules *rules, const hd_tile *tile, const uint64_t *marks,
                       uint32_t *slots);

// Sorts the first `count` of `movers` from near to far, once the tiles are listed. Each one's rank
// becomes the number of static objects that go before it. `marks` are those of all the tiles.
void hd_order_movers(hd_ordering *ordering, const hd_world *world, const hd_rules *rules,
                     const uint64_t *marks, uint32_t count);

#endif
