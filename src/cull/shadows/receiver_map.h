// Where shadows can be seen: a small map of a slice as the sun sees it, which holds the visible
// point that is farthest from the sun in each cell. Only what lies sunward of that can shade it.
//
// The idea is the receiver mask of Bittner, Mattausch, Silvennoinen and Wimmer, "Shadow Caster
// Culling for Efficient Shadow Mapping" (2011), with a depth in each cell. kernel/shadows/ draws
// the map and searches the world against it.
#ifndef HD_CULL_SHADOWS_RECEIVER_MAP_H
#define HD_CULL_SHADOWS_RECEIVER_MAP_H

#include "cull/rules.h"
#include "cull/shadows/slice.h"

enum {
    // Along each side. More drop casters closer to the edge of what is visible, and take longer to
    // fill.
    HD_RECEIVER_CELLS = 64,
    HD_RECEIVER_ROW = HD_RECEIVER_CELLS + HD_WIDTH, // has room for a vector past the end
    HD_WINDOW_LEVELS = 6,                           // two windows of the last level span the map
};

// The cells at its edges reach on without end.
typedef struct hd_receiver_map {
    float deepest[HD_RECEIVER_CELLS][HD_RECEIVER_ROW]; // sunward; HD_UNBOUNDED if empty
    float low[2], cells_per_metre[2];
    float drawn_low[2], drawn_high[2]; // encloses all the receivers
    float grain;                       // a box that is no wider is not worth taking apart
} hd_receiver_map;

// `least[k][y][x]` is the least of a map's square of 2^k cells from (x, y) on. Four such squares
// cover any rectangle, so a look-up takes four loads whatever its size.
typedef struct hd_receiver_windows {
    float least[HD_WINDOW_LEVELS][HD_RECEIVER_CELLS][HD_RECEIVER_ROW];
} hd_receiver_windows;

// What one cascade's casters are searched for with.
typedef struct hd_caster_search {
    const hd_world *world;
    const hd_slice *slice;
    const hd_receiver_map *map;   // null if every point of the slice receives
    hd_receiver_windows *windows; // scratch
    const hd_rules *rules;        // the search passes over much that they leave out
    bool without_movers;
    bool every_part; // marks all the parts of a tile that it finds, and not only the first
} hd_caster_search;

#endif
