// The lists that a cull returns, made from a worker's marks.
#ifndef HD_CULL_LISTS_H
#define HD_CULL_LISTS_H

#include "cull/frame.h"

typedef struct hd_lists {
    uint32_t *ids;
    uint32_t *tiles;
} hd_lists;

// Makes room for the longest lists that `settings` can give. Holds no memory if it fails.
hd_status hd_lists_create(const hd_world *world, const hd_view_desc *settings, hd_lists *lists);
void hd_lists_destroy(const hd_world *world, hd_lists *lists);

// Fills all of `visible` but its counts, from the marks of the view's first worker.
void hd_write_lists(hd_view *view, const hd_rules *rules, hd_visible *visible);

#endif
