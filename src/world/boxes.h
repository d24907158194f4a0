// Reading boxes back from a grid.
#ifndef HD_WORLD_BOXES_H
#define HD_WORLD_BOXES_H

#include "tree/grid.h"

#include <hulldown/shapes.h>

static inline hd_grid_box hd_lane_box(const hd_boxes *boxes, uint32_t lane) {
    hd_grid_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.corner[0][axis] = boxes->corner[0][axis][lane];
        box.corner[1][axis] = boxes->corner[1][axis][lane];
    }
    return box;
}

// The box round the first `count` lanes, of which there is at least one.
static inline hd_grid_box hd_join_lanes(const hd_boxes *boxes, uint32_t count) {
    hd_grid_box box = hd_lane_box(boxes, 0);
    for (int axis = 0; axis < 3; axis++) {
        for (uint32_t lane = 1; lane < count; lane++) {
            uint16_t least = boxes->corner[0][axis][lane];
            uint16_t greatest = boxes->corner[1][axis][lane];
            box.corner[0][axis] = least < box.corner[0][axis] ? least : box.corner[0][axis];
            box.corner[1][axis] = greatest > box.corner[1][axis] ? greatest : box.corner[1][axis];
        }
    }
    return box;
}

// A box on the grid of a tree at `origin`, in world space.
static inline hd_box hd_box_in_world(const double origin[3], const hd_grid *grid, hd_grid_box box) {
    hd_box world;
    for (int axis = 0; axis < 3; axis++) {
        double step = grid->step[axis];
        world.min[axis] = origin[axis] + (grid->low[axis] + box.corner[0][axis] * step);
        world.max[axis] = origin[axis] + (grid->low[axis] + box.corner[1][axis] * step);
    }
    return world;
}

#endif
