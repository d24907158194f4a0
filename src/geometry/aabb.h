// Axis-aligned bounding boxes.
#ifndef HD_GEOMETRY_AABB_H
#define HD_GEOMETRY_AABB_H

#include "geometry/interval.h"
#include "geometry/plane.h"

#include <hulldown/shapes.h>

typedef struct hd_aabb {
    hd_vector min, max;
} hd_aabb;

static inline hd_aabb hd_aabb_empty(void) {
    return (hd_aabb){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline hd_aabb hd_aabb_at(hd_vector point) {
    return (hd_aabb){point, point};
}

// From the form that the public API has.
static inline hd_aabb hd_aabb_of_box(const hd_box *box) {
    return (hd_aabb){hd_vector_of(box->min), hd_vector_of(box->max)};
}

static inline hd_aabb hd_aabb_union(hd_aabb a, hd_aabb b) {
    return (hd_aabb){
        {hd_min(a.min.x, b.min.x), hd_min(a.min.y, b.min.y), hd_min(a.min.z, b.min.z)},
        {hd_max(a.max.x, b.max.x), hd_max(a.max.y, b.max.y), hd_max(a.max.z, b.max.z)}};
}

static inline hd_aabb hd_aabb_of(const hd_vector *points, uint32_t count) {
    hd_aabb box = hd_aabb_empty();
    for (uint32_t i = 0; i < count; i++) {
        box = hd_aabb_union(box, hd_aabb_at(points[i]));
    }
    return box;
}

static inline hd_vector hd_aabb_centre(hd_aabb box) {
    return hd_scale(hd_add(box.min, box.max), 0.5);
}

static inline hd_vector hd_aabb_half(hd_aabb box) {
    return hd_scale(hd_sub(box.max, box.min), 0.5);
}

static inline double hd_aabb_diagonal(hd_aabb box) {
    return hd_length(hd_sub(box.max, box.min));
}

static inline hd_aabb hd_aabb_grown(hd_aabb box, hd_vector by) {
    return (hd_aabb){hd_sub(box.min, by), hd_add(box.max, by)};
}

static inline bool hd_aabbs_touch(hd_aabb a, hd_aabb b) {
    return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y &&
           a.min.z <= b.max.z && b.min.z <= a.max.z;
}

// How far the rearmost corner of `box` lies in front of `plane`.
static inline double hd_aabb_least_distance(hd_plane plane, hd_aabb box) {
    return hd_plane_distance(plane, hd_aabb_centre(box)) -
           hd_dot(hd_abs(plane.normal), hd_aabb_half(box));
}

// The plane of one of a box's six sides, facing out: the low side of axis `side / 2` if `side` is
// even, and the high side if it is odd.
static inline hd_plane hd_aabb_side(hd_aabb box, int side) {
    return hd_plane_through(side % 2 ? box.max : box.min,
                            hd_axis_vector(side / 2, side % 2 ? 1 : -1));
}

// The part of `interval` where `start + t * rate` lies in `box`: the slab test.
static inline hd_interval hd_interval_in_aabb(hd_interval interval, hd_vector start, hd_vector rate,
                                              hd_aabb box) {
    interval = hd_interval_within(interval, start.x, rate.x, box.min.x, box.max.x);
    if (hd_interval_is_empty(interval)) return interval;
    interval = hd_interval_within(interval, start.y, rate.y, box.min.y, box.max.y);
    return hd_interval_within(interval, start.z, rate.z, box.min.z, box.max.z);
}

#endif
