// Boxes against a slice, eight at a time.
#ifndef HD_CULL_SHADOWS_SLICE_BOXES_H
#define HD_CULL_SHADOWS_SLICE_BOXES_H

#include "cull/shadows/slice.h"

// Boxes from a slice's eye, each grown by more than the rounding of any test.
typedef struct hd_slice_boxes {
    float centre[3][HD_WIDTH], half[3][HD_WIDTH];
} hd_slice_boxes;

// The same boxes along the sun's axes.
typedef struct hd_footprints {
    float low[3][HD_WIDTH], high[3][HD_WIDTH];
} hd_footprints;

// A tree's grid from a slice's eye.
typedef struct hd_slice_grid {
    float low[3], step[3], slack[3];
} hd_slice_grid;

// A bit for each lane.
typedef struct hd_overlap {
    uint32_t partly, wholly;
} hd_overlap;

hd_slice_grid hd_slice_grid_of(const hd_slice *slice, const double origin[3], const hd_grid *grid);

void hd_load_grid_boxes(const hd_slice *slice, const hd_slice_grid *grid, const hd_boxes *from,
                        hd_slice_boxes *boxes);

// From one to HD_WIDTH boxes in world space. `has_terrain` adds the height by which that may stray.
void hd_load_world_boxes(const hd_slice *slice, const hd_box *const *from, uint32_t count,
                         bool has_terrain, hd_slice_boxes *boxes);

void hd_find_footprints(const hd_slice *slice, const hd_slice_boxes *boxes, hd_footprints *prints);

// How the boxes lie in a volume that is grown by `margins`, one for each lane.
hd_overlap hd_find_overlap(const hd_volume *volume, const hd_slice_boxes *boxes,
                           const float margins[HD_WIDTH]);

static inline float hd_longest_side(const hd_slice_boxes *boxes, uint32_t lane) {
    double level = hd_max(boxes->half[0][lane], boxes->half[1][lane]);
    return 2 * (float)hd_max(level, boxes->half[2][lane]);
}

#endif
