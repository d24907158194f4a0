// Axes, boxes, transforms and roundings: from the user's doubles to the library's floats.
#ifndef HD_WORLD_SPACE_H
#define HD_WORLD_SPACE_H

#include "base/scalar.h"

#include <hulldown/shapes.h>

#include <math.h>

// The library's axis for one of the user's, and the other way round.
static inline int hd_axis(hd_up up, int axis) {
    return up == HD_UP_Y && axis != 0 ? 3 - axis : axis;
}

// Each of these takes the user's axes to the library's, and the other way round.

static inline void hd_turn_point(hd_up up, const double point[3], double turned[3]) {
    turned[0] = point[0];
    turned[1] = point[hd_axis(up, 1)];
    turned[2] = point[hd_axis(up, 2)];
}

static inline hd_box hd_turn_box(hd_up up, const hd_box *box) {
    if (up == HD_UP_Z) return *box;
    return (hd_box){{box->min[0], box->min[2], box->min[1]},
                    {box->max[0], box->max[2], box->max[1]}};
}

// A model's space is turned as the world's is.
static inline hd_transform hd_turn_transform(hd_up up, const hd_transform *transform) {
    if (up == HD_UP_Z) return *transform;
    const double(*rows)[4] = transform->rows;
    return (hd_transform){{{rows[0][0], rows[0][2], rows[0][1], rows[0][3]},
                           {rows[2][0], rows[2][2], rows[2][1], rows[2][3]},
                           {rows[1][0], rows[1][2], rows[1][1], rows[1][3]}}};
}

// More than rounding to a float can move `value`, with enough over for the rounding of the few
// doubles that gave it.
static inline double hd_float_slack(double value) {
    return fabs(value) * 0x1p-23 + 0x1p-40;
}

static inline float hd_float_under(double value) {
    return (float)(value - hd_float_slack(value));
}

static inline float hd_float_over(double value) {
    return (float)(value + hd_float_slack(value));
}

// A box that encloses nothing, and that any other replaces when they are joined.
static inline hd_box hd_no_box(void) {
    return (hd_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline void hd_box_join(hd_box *box, const hd_box *other) {
    for (int axis = 0; axis < 3; axis++) {
        box->min[axis] = hd_min(other->min[axis], box->min[axis]);
        box->max[axis] = hd_max(other->max[axis], box->max[axis]);
    }
}

static inline void hd_box_take(hd_box *box, const double point[3]) {
    for (int axis = 0; axis < 3; axis++) {
        box->min[axis] = hd_min(point[axis], box->min[axis]);
        box->max[axis] = hd_max(point[axis], box->max[axis]);
    }
}

static inline bool hd_box_holds(const hd_box *box, const hd_box *other) {
    return box->min[0] <= other->min[0] && box->min[1] <= other->min[1] &&
           box->min[2] <= other->min[2] && other->max[0] <= box->max[0] &&
           other->max[1] <= box->max[1] && other->max[2] <= box->max[2];
}

static inline double hd_box_middle(const hd_box *box, int axis) {
    return (box->min[axis] + box->max[axis]) / 2;
}

static inline double hd_box_side(const hd_box *box, int axis) {
    return box->max[axis] - box->min[axis];
}

static inline double hd_box_longest_side(const hd_box *box) {
    return hd_max(hd_box_side(box, 0), hd_max(hd_box_side(box, 1), hd_box_side(box, 2)));
}

static inline void hd_transform_point(const hd_transform *transform, const double point[3],
                                      double moved[3]) {
    for (int axis = 0; axis < 3; axis++) {
        const double *row = transform->rows[axis];
        moved[axis] = row[0] * point[0] + row[1] * point[1] + row[2] * point[2] + row[3];
    }
}

typedef struct hd_range {
    double least, greatest;
} hd_range;

static inline hd_range hd_range_along(double weight, const hd_box *box, int axis) {
    double first = weight * box->min[axis], second = weight * box->max[axis];
    return (hd_range){hd_min(first, second), hd_max(first, second)};
}

// The values that one row of a transform gives over a box, by Arvo's method in Graphics Gems.
static inline hd_range hd_range_over(double x, double y, double z, double shift,
                                     const hd_box *box) {
    hd_range a = hd_range_along(x, box, 0), b = hd_range_along(y, box, 1),
             c = hd_range_along(z, box, 2);
    return (hd_range){a.least + b.least + c.least + shift,
                      a.greatest + b.greatest + c.greatest + shift};
}

// The box round a transformed box.
static inline hd_box hd_transform_box(const hd_transform *transform, const hd_box *box) {
    hd_box moved;
    for (int axis = 0; axis < 3; axis++) {
        const double *row = transform->rows[axis];
        hd_range range = hd_range_over(row[0], row[1], row[2], row[3], box);
        moved.min[axis] = range.least;
        moved.max[axis] = range.greatest;
    }
    return moved;
}

// The map that applies `inner` and then `outer`.
hd_transform hd_transform_compose(const hd_transform *outer, const hd_transform *inner);

double hd_box_diagonal(const hd_box *box);

// The box round `count` points of x, y and z each.
hd_box hd_box_of_points(const double *points, uint32_t count);

// The box round one of the user's cylinders, in the library's axes.
static inline hd_box hd_box_of_cylinder(hd_up up, const hd_cylinder *cylinder) {
    double base[3];
    hd_turn_point(up, cylinder->base, base);
    double radius = cylinder->radius;
    return (hd_box){{base[0] - radius, base[1] - radius, base[2]},
                    {base[0] + radius, base[1] + radius, base[2] + cylinder->height}};
}

// The middle of a box in whole metres, so that round coordinates stay exact when counted from it.
void hd_origin_within(const hd_box *box, double origin[3]);

// `box` as seen from `origin`.
static inline hd_box hd_box_from(const hd_box *box, const double origin[3]) {
    hd_box moved;
    for (int axis = 0; axis < 3; axis++) {
        moved.min[axis] = box->min[axis] - origin[axis];
        moved.max[axis] = box->max[axis] - origin[axis];
    }
    return moved;
}

#endif
