// Eight boxes against a cascade's slice, and against its map of receivers.
#ifndef HD_CULL_KERNEL_SHADOWS_SLICE_BOXES_H
#define HD_CULL_KERNEL_SHADOWS_SLICE_BOXES_H

#include "cull/kernel/walk.h"

// Boxes from a slice's eye, each grown by more than the rounding of any test.
typedef struct slice_boxes {
    lanes centre[3], half[3];
} slice_boxes;

// An object tree's grid from a slice's eye.
typedef struct slice_grid {
    float low[3], half_step[3], slack;
} slice_grid;

static slice_grid slice_grid_of(const hd_slice *slice, const hd_object_tree *objects) {
    const hd_grid *grid = &objects->tree.grid;
    slice_grid made;
    float reach = 1;
    for (int i = 0; i < 3; i++) {
        made.low[i] = (float)(objects->origin[i] - slice->eye[i] + grid->low[i]);
        made.half_step[i] = grid->step[i] / 2;
        reach += fabsf(made.low[i]) + HD_GRID_STEPS * grid->step[i];
    }
    made.slack = 2 * HD_SLICE_SLACK * reach;
    return made;
}

LANES_INLINE slice_boxes load_grid_boxes(const slice_grid *grid, const hd_boxes *from) {
    slice_boxes boxes;
    for (int i = 0; i < 3; i++) {
        lanes low = load_u16(from->corner[0][i]), high = load_u16(from->corner[1][i]);
        boxes.centre[i] = mul_add(add(low, high), splat(grid->half_step[i]), splat(grid->low[i]));
        boxes.half[i] = mul_add(sub(high, low), splat(grid->half_step[i]), splat(grid->slack));
    }
    return boxes;
}

// Boxes that are gathered one by one. Start with all zero.
typedef struct box_gathering {
    float centre[3][LANES], half[3][LANES];
    uint32_t count;
} box_gathering;

static inline void gather_box(box_gathering *boxes, const hd_slice *slice, const hd_box *box) {
    for (int i = 0; i < 3; i++) {
        boxes->centre[i][boxes->count] = (float)(hd_box_middle(box, i) - slice->eye[i]);
        boxes->half[i][boxes->count] = (float)(hd_box_side(box, i) / 2);
    }
    boxes->count++;
}

// `is_ground` adds the height by which the terrain may stray.
LANES_INLINE slice_boxes load_gathered(const box_gathering *from, const hd_slice *slice,
                                       bool is_ground) {
    slice_boxes boxes;
    lanes reach = splat(1), stray = splat(0);
    for (int i = 0; i < 3; i++) {
        boxes.centre[i] = load(from->centre[i]);
        boxes.half[i] = load(from->half[i]);
        reach = add(reach, add(magnitude(boxes.centre[i]), boxes.half[i]));
    }
    if (is_ground) stray = mul_add(reach, splat(slice->stray_radians), splat(slice->stray_metres));
    lanes slack = mul(add(reach, stray), splat(HD_SLICE_SLACK));
    for (int i = 0; i < 3; i++) boxes.half[i] = add(boxes.half[i], slack);
    boxes.half[2] = add(boxes.half[2], stray);
    return boxes;
}

// Where the boxes' centres lie along a unit direction, and how far they reach to either side.
LANES_INLINE void measure_along(const slice_boxes *boxes, const float way[3], lanes *centre,
                                lanes *half) {
    *centre = mul(boxes->centre[0], splat(way[0]));
    *half = mul(boxes->half[0], splat(fabsf(way[0])));
    for (int i = 1; i < 3; i++) {
        *centre = mul_add(boxes->centre[i], splat(way[i]), *centre);
        *half = mul_add(boxes->half[i], splat(fabsf(way[i])), *half);
    }
}

// A bit for each lane.
typedef struct volume_overlap {
    uint32_t partly, wholly;
} volume_overlap;

// For `partly`, the volume is grown by `margins`.
LANES_INLINE volume_overlap overlap_with(const hd_volume *volume, const slice_boxes *boxes,
                                         lanes margins) {
    // The least over the planes of each box's greatest clearance, and of its least.
    lanes best = splat(HD_UNBOUNDED), worst = best;
    for (uint32_t i = 0; i < volume->count; i++) {
        lanes centre, half;
        measure_along(boxes, volume->planes[i], &centre, &half);
        centre = add(centre, splat(volume->planes[i][3]));
        best = least(best, add(centre, half));
        worst = least(worst, sub(centre, half));
    }
    return (volume_overlap){bits_of(at_most(splat(0), add(best, margins))),
                            bits_of(at_most(splat(0), worst))};
}

// The boxes along the sun's axes.
typedef struct footprints {
    lanes low[3], high[3];
} footprints;

LANES_INLINE footprints footprints_of(const hd_slice *slice, const slice_boxes *boxes) {
    footprints prints;
    for (int i = 0; i < 3; i++) {
        lanes centre, half;
        measure_along(boxes, slice->axes[i], &centre, &half);
        prints.low[i] = sub(centre, half);
        prints.high[i] = add(centre, half);
    }
    return prints;
}

LANES_INLINE int_lanes map_cells_at(const hd_receiver_map *map, int axis, lanes place) {
    lanes cell = mul(sub(place, splat(map->low[axis])), splat(map->cells_per_metre[axis]));
    return round_down(clamp(cell, splat(0), splat(HD_RECEIVER_CELLS - 1)));
}

// The children of a node that are too narrow to be worth taking apart. Their height does not count
// where it is that of the objects themselves, since opening them would not lessen it.
LANES_INLINE uint32_t finer_than_grain(const hd_receiver_map *map, const slice_boxes *boxes,
                                       float object_size) {
    lanes height = sub(boxes->half[2], splat(object_size / 2));
    return bits_of(
        at_most(greatest(greatest(boxes->half[0], boxes->half[1]), height), splat(map->grain / 2)));
}

#endif
