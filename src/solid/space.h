// Small pieces of geometry in doubles that all of this library shares.
#ifndef HD_SOLID_SPACE_H
#define HD_SOLID_SPACE_H

#include "geometry/vector.h"

#include <stdbool.h>
#include <stdint.h>

#define HD_SOLID_PI 3.14159265358979323846

static inline double hd_along(hd_vector v, int axis) {
    if (axis == 0) return v.x;
    return axis == 1 ? v.y : v.z;
}

static inline hd_vector hd_axis_vector(int axis, double length) {
    return (hd_vector){axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0};
}

static inline int hd_longest_axis(hd_vector v) {
    if (fabs(v.x) >= fabs(v.y) && fabs(v.x) >= fabs(v.z)) return 0;
    return fabs(v.y) >= fabs(v.z) ? 1 : 2;
}

static inline hd_vector hd_magnitudes(hd_vector v) {
    return (hd_vector){fabs(v.x), fabs(v.y), fabs(v.z)};
}

static inline hd_vector hd_advance(hd_vector from, hd_vector direction, double times) {
    return hd_add(from, hd_scale(direction, times));
}

static inline hd_vector hd_between(hd_vector a, hd_vector b, double part) {
    return hd_advance(a, hd_sub(b, a), part);
}

// Of unit length, or zero if `v` is.
static inline hd_vector hd_direction_of(hd_vector v) {
    double length = hd_length(v);
    return hd_scale(v, length > 0 ? 1 / length : 0);
}

// Two unit vectors across the unit vector `normal`, with cross(across[0], across[1]) = normal.
static inline void hd_vectors_across(hd_vector normal, hd_vector across[2]) {
    hd_vector other = hd_axis_vector((hd_longest_axis(normal) + 1) % 3, 1);
    across[0] = hd_direction_of(hd_cross(other, normal));
    across[1] = hd_cross(normal, across[0]);
}

// An oriented plane. Its front is where the unit normal points.
typedef struct hd_cut {
    hd_vector normal;
    double offset;
} hd_cut;

static inline hd_cut hd_cut_through(hd_vector point, hd_vector normal) {
    return (hd_cut){normal, hd_dot(normal, point)};
}

static inline hd_cut hd_cut_reversed(hd_cut cut) {
    return (hd_cut){hd_scale(cut.normal, -1), -cut.offset};
}

// How far `point` lies in front of `cut`.
static inline double hd_height(hd_cut cut, hd_vector point) {
    return hd_dot(cut.normal, point) - cut.offset;
}

// An axis-aligned box.
typedef struct hd_extent {
    hd_vector low, high;
} hd_extent;

static inline hd_extent hd_no_extent(void) {
    return (hd_extent){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline hd_extent hd_extent_join(hd_extent a, hd_extent b) {
    return (hd_extent){
        {hd_min(a.low.x, b.low.x), hd_min(a.low.y, b.low.y), hd_min(a.low.z, b.low.z)},
        {hd_max(a.high.x, b.high.x), hd_max(a.high.y, b.high.y), hd_max(a.high.z, b.high.z)}};
}

static inline hd_extent hd_extent_of(const hd_vector *points, uint32_t count) {
    hd_extent extent = hd_no_extent();
    for (uint32_t i = 0; i < count; i++) {
        extent = hd_extent_join(extent, (hd_extent){points[i], points[i]});
    }
    return extent;
}

static inline hd_vector hd_extent_centre(hd_extent extent) {
    return hd_scale(hd_add(extent.low, extent.high), 0.5);
}

static inline hd_vector hd_extent_half(hd_extent extent) {
    return hd_scale(hd_sub(extent.high, extent.low), 0.5);
}

static inline double hd_extent_diagonal(hd_extent extent) {
    return hd_length(hd_sub(extent.high, extent.low));
}

static inline hd_extent hd_extent_grown(hd_extent extent, hd_vector by) {
    return (hd_extent){hd_sub(extent.low, by), hd_add(extent.high, by)};
}

static inline bool hd_extents_touch(hd_extent a, hd_extent b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y &&
           b.low.y <= a.high.y && a.low.z <= b.high.z && b.low.z <= a.high.z;
}

// How far the rearmost corner of `extent` lies in front of `cut`.
static inline double hd_least_height(hd_cut cut, hd_extent extent) {
    return hd_height(cut, hd_extent_centre(extent)) -
           hd_dot(hd_magnitudes(cut.normal), hd_extent_half(extent));
}

// The plane of one of a box's six sides, facing out: the low side of axis `side / 2` if `side` is
// even, and the high side if it is odd.
static inline hd_cut hd_extent_side(hd_extent extent, int side) {
    return hd_cut_through(side % 2 ? extent.high : extent.low,
                          hd_axis_vector(side / 2, side % 2 ? 1 : -1));
}

// A stretch of a line. It is empty if `from` is above `to`.
typedef struct hd_stretch {
    double from, to;
} hd_stretch;

static inline bool hd_stretch_is_empty(hd_stretch stretch) {
    return !(stretch.from <= stretch.to);
}

// The part of `stretch` where `start + t * rate` is at most zero.
static inline hd_stretch hd_stretch_below(hd_stretch stretch, double start, double rate) {
    if (rate > 0) stretch.to = hd_min(stretch.to, -start / rate);
    if (rate < 0) stretch.from = hd_max(stretch.from, -start / rate);
    return rate == 0 && start > 0 ? (hd_stretch){1, 0} : stretch;
}

// The part of `stretch` where `start + t * rate` lies from `low` to `high`.
static inline hd_stretch hd_stretch_within(hd_stretch stretch, double start, double rate,
                                           double low, double high) {
    return hd_stretch_below(hd_stretch_below(stretch, start - high, rate), low - start, -rate);
}

// The part of `stretch` where `start + t * rate` lies in `extent`.
static inline hd_stretch hd_stretch_inside(hd_stretch stretch, hd_vector start, hd_vector rate,
                                           hd_extent extent) {
    stretch = hd_stretch_within(stretch, start.x, rate.x, extent.low.x, extent.high.x);
    if (hd_stretch_is_empty(stretch)) return stretch;
    stretch = hd_stretch_within(stretch, start.y, rate.y, extent.low.y, extent.high.y);
    return hd_stretch_within(stretch, start.z, rate.z, extent.low.z, extent.high.z);
}

#endif
