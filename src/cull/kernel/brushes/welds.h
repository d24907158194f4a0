// How far a brush reaches for a neighbour across a seam.
#ifndef HD_CULL_KERNEL_BRUSHES_WELDS_H
#define HD_CULL_KERNEL_BRUSHES_WELDS_H

#include "cull/kernel/horizon/horizon.h"
#include "cull/kernel/walk.h"

// Away from a face's axis, lines of sight cross it at a slant, and a gap spans more bearing.
static inline weld weld_at(const walk *w, float column) {
    const hd_sector *sector = &w->sector;
    float bearing =
        sector->orthographic ? sector->lean[0] : sector->left + column * w->column_width;
    float columns = weld_width(w) * sector->column_scale * sqrtf(1 + hd_minf(bearing * bearing, 1));
    return (weld){hd_minf(columns, HD_MAX_WELD_COLUMNS), weld_width(w), w->tuning->weld_metres};
}

// The columns from one place to another. Each side of a brush gives a sliver to its own column and
// to those within the weld beyond it, since a seam may lie on the very edge of a column.
typedef struct column_range {
    int32_t first, last;
} column_range;

static inline column_range columns_beside(const walk *w, double from, double to) {
    // Casts round toward zero, so they are made on positive numbers.
    double last_column = w->last_column;
    return (column_range){(int32_t)hd_clamp(from, 0, last_column + 1),
                          (int32_t)(hd_clamp(to, -1, last_column) + 1) - 1};
}

#endif
