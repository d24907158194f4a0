// The first look at the movers, once a frame: all their balls against the frustum.
#ifndef HD_CULL_KERNEL_MOVERS_IN_VIEW_H
#define HD_CULL_KERNEL_MOVERS_IN_VIEW_H

#include "cull/kernel/walk.h"

// Balls grow by this part of their distance, which is more than a sector lets their boxes grow.
static const float ball_margin = 16 * BOX_MARGIN;
// Their centres and the eye are floats from the world's origin, and may be off by this part of
// that.
static const double centre_margin = 0x1p-22;

static void widen_planes(const hd_frustum *frustum, float planes[HD_FRUSTUM_PLANES][4]) {
    const double *eye = frustum->eye;
    double margin = centre_margin * (fabs(eye[0]) + fabs(eye[1]) + fabs(eye[2])) +
                    ball_margin * (1 + (frustum->orthographic ? frustum->near_reach : 0));
    for (uint32_t i = 0; i < frustum->plane_count; i++) {
        hd_plane side = frustum->planes[i];
        double offset = ball_margin * fabs(side.offset) - side.offset + margin;
        for (int axis = 0; axis < 3; axis++) planes[i][axis] = (float)hd_along(side.normal, axis);
        planes[i][3] = (float)hd_clamp(offset, -HD_UNBOUNDED, HD_UNBOUNDED);
    }
}

static void find_movers_in_view(hd_frame *frame, hd_counts *counts) {
    const hd_frustum *frustum = &frame->frustum;
    const hd_movers *movers = &frame->world->movers;
    float planes[HD_FRUSTUM_PLANES][4];
    widen_planes(frustum, planes);

    uint32_t *found = frame->movers.indices, count = 0, outside = 0;
    for (uint32_t first = 0; first < movers->count; first += LANES) {
        const hd_mover_balls *balls = &movers->balls[first / LANES];
        lanes radius = load(balls->radius), reach = radius, centre[3];
        for (int axis = 0; axis < 3; axis++) {
            centre[axis] = sub(load(balls->centre[axis]), splat((float)frustum->eye[axis]));
            reach = add(reach, magnitude(centre[axis]));
        }
        lanes clearance = splat(HD_UNBOUNDED);
        for (uint32_t i = 0; i < frustum->plane_count; i++) {
            lanes sum = splat(planes[i][3]);
            for (int axis = 0; axis < 3; axis++)
                sum = mul_add(centre[axis], splat(planes[i][axis]), sum);
            clearance = least(clearance, sum);
        }
        uint32_t enabled = bits_of(at_most(splat(0), radius)) & first_lanes(movers->count - first);
        uint32_t inside = enabled & bits_of(at_most(negate(clearance),
                                                    mul_add(reach, splat(ball_margin), radius)));
        store_packed(found + count, add_int(splat_int(first), round_down(lane_numbers())), inside);
        count += hd_count_bits(inside);
        outside += hd_count_bits(enabled & ~inside);
    }
    frame->movers.count = count;
    counts->objects_tested += outside;
    counts->objects_outside += outside;
}

#endif
