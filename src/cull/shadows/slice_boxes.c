#include "cull/shadows/slice_boxes.h"

#include "cull/lanes/lane_loops.h"
#include "cull/numbers.h"

hd_slice_grid hd_slice_grid_of(const hd_slice *slice, const double origin[3], const hd_grid *grid) {
    hd_slice_grid made;
    for (int i = 0; i < 3; i++) {
        made.low[i] = (float)(origin[i] - slice->eye[i] + grid->low[i]);
        made.step[i] = grid->step[i];
        made.slack[i] = HD_SLICE_SLACK * (fabsf(made.low[i]) + HD_GRID_STEPS * made.step[i]);
    }
    return made;
}

static void widen(const hd_slice *slice, bool has_terrain, hd_slice_boxes *boxes) {
    float metres = has_terrain ? slice->stray_metres : 0;
    float radians = has_terrain ? slice->stray_radians : 0;
    HD_FOR_EACH_LANE(lane) {
        float reach = fabsf(boxes->centre[0][lane]) + boxes->half[0][lane] +
                      fabsf(boxes->centre[1][lane]) + boxes->half[1][lane] +
                      fabsf(boxes->centre[2][lane]) + boxes->half[2][lane];
        float stray = metres + radians * reach, slack = HD_SLICE_SLACK * (1 + reach + stray);
        boxes->half[0][lane] += slack;
        boxes->half[1][lane] += slack;
        boxes->half[2][lane] += slack + stray;
    }
}

void hd_load_grid_boxes(const hd_slice *slice, const hd_slice_grid *grid, const hd_boxes *from,
                        hd_slice_boxes *boxes) {
    for (int i = 0; i < 3; i++) {
        float start = grid->low[i], half_step = grid->step[i] / 2, slack = grid->slack[i];
        HD_FOR_EACH_LANE(lane) {
            float low = from->corner[0][i][lane], high = from->corner[1][i][lane];
            boxes->centre[i][lane] = start + (low + high) * half_step;
            boxes->half[i][lane] = slack + (high - low) * half_step;
        }
    }
    widen(slice, false, boxes);
}

void hd_load_world_boxes(const hd_slice *slice, const hd_box *const *from, uint32_t count,
                         bool has_terrain, hd_slice_boxes *boxes) {
    for (uint32_t lane = 0; lane < HD_WIDTH; lane++) {
        const hd_box *box = from[lane < count ? lane : 0];
        for (int i = 0; i < 3; i++) {
            boxes->centre[i][lane] = (float)(hd_box_middle(box, i) - slice->eye[i]);
            boxes->half[i][lane] = (float)(hd_box_side(box, i) / 2);
        }
    }
    widen(slice, has_terrain, boxes);
}

static inline float centre_along(const float way[3], const hd_slice_boxes *boxes, int lane) {
    return way[0] * boxes->centre[0][lane] + way[1] * boxes->centre[1][lane] +
           way[2] * boxes->centre[2][lane];
}

static inline float half_along(const float way[3], const hd_slice_boxes *boxes, int lane) {
    return fabsf(way[0]) * boxes->half[0][lane] + fabsf(way[1]) * boxes->half[1][lane] +
           fabsf(way[2]) * boxes->half[2][lane];
}

void hd_find_footprints(const hd_slice *slice, const hd_slice_boxes *boxes, hd_footprints *prints) {
    hd_footprints made; // apart from the inputs, as the compiler can see
    for (int i = 0; i < 3; i++) {
        HD_FOR_EACH_LANE(lane) {
            float centre = centre_along(slice->axes[i], boxes, lane);
            float half = half_along(slice->axes[i], boxes, lane);
            made.low[i][lane] = centre - half;
            made.high[i][lane] = centre + half;
        }
    }
    *prints = made;
}

hd_overlap hd_find_overlap(const hd_volume *volume, const hd_slice_boxes *boxes,
                           const float margins[HD_WIDTH]) {
    // The least over the planes of each box's greatest clearance, and of its least.
    float best[HD_WIDTH], worst[HD_WIDTH];
    HD_FOR_EACH_LANE(lane) best[lane] = worst[lane] = HD_UNBOUNDED;
    for (uint32_t i = 0; i < volume->count; i++) {
        const float *plane = volume->planes[i];
        HD_FOR_EACH_LANE(lane) {
            float centre = centre_along(plane, boxes, lane) + plane[3];
            float half = half_along(plane, boxes, lane), most = centre + half,
                  least = centre - half;
            best[lane] = most < best[lane] ? most : best[lane];
            worst[lane] = least < worst[lane] ? least : worst[lane];
        }
    }
    hd_overlap overlap = {0, 0};
    HD_FOR_EACH_LANE(lane) {
        overlap.partly |= hd_lane_bit(lane, best[lane] + margins[lane] >= 0);
        overlap.wholly |= hd_lane_bit(lane, worst[lane] >= 0);
    }
    return overlap;
}
