// Putting boxes on a 16-bit grid, rounded outward.
#ifndef HD_TREE_GRID_H
#define HD_TREE_GRID_H

#include "tree/wide.h"

typedef struct hd_grid_box {
    uint16_t corner[2][3]; // least or greatest, axis
} hd_grid_box;

// A grid that spans the box from `min` to `max`, which lies within 1e12 m of the origin. Each step
// is a power of two and each `low` a whole number of steps, so no rounding enters hd_grid_enclose.
hd_grid hd_grid_around(const double min[3], const double max[3]);

// The smallest box on `grid` that encloses a box inside the one that the grid was made for.
hd_grid_box hd_grid_enclose(const hd_grid *grid, const double min[3], const double max[3]);

static inline void hd_boxes_set(hd_boxes *boxes, uint32_t lane, hd_grid_box box) {
    for (int side = 0; side < 2; side++) {
        for (int axis = 0; axis < 3; axis++)
            boxes->corner[side][axis][lane] = box.corner[side][axis];
    }
}

#endif
