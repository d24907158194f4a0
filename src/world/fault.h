// What can be wrong with the user's numbers. Each check gives null for a sound value, and leaves
// the naming of the field to its caller, so that a million sound values cost no formatting.
#ifndef HD_WORLD_FAULT_H
#define HD_WORLD_FAULT_H

#include "base/error.h"
#include "base/scalar.h"

#include <hulldown/shapes.h>

#include <math.h>

typedef struct hd_fault {
    hd_status status;
    char text[112]; // follows the name of the field
} hd_fault;

const hd_fault *hd_fault_of_coordinates(const double *values, size_t count);
const hd_fault *hd_fault_of_box(const hd_box *box);
const hd_fault *hd_fault_of_sphere(const hd_sphere *sphere);
const hd_fault *hd_fault_of_cylinder(const hd_cylinder *cylinder);
const hd_fault *hd_fault_of_transform(const hd_transform *transform);

// The same for the bounds of an object. One that is too large may be meant as never culled.
const hd_fault *hd_fault_of_object_box(const hd_box *box);
const hd_fault *hd_fault_of_object_sphere(const hd_sphere *sphere);

// Checks the `points` and `point_count` of a brush or a model.
hd_status hd_points_check(const double *points, uint32_t count, hd_error *error);

// Whether hd_fault_of_box() would find nothing, without a call. The first three tests catch NaN.
static inline bool hd_box_is_sound(const hd_box *box) {
    return box->min[0] <= box->max[0] && box->min[1] <= box->max[1] && box->min[2] <= box->max[2] &&
           hd_min(hd_min(box->min[0], box->min[1]), box->min[2]) >= -HD_MAX_COORDINATE &&
           hd_max(hd_max(box->max[0], box->max[1]), box->max[2]) <= HD_MAX_COORDINATE;
}

// True only if hd_fault_of_transform() would find nothing. It may be false for a far one that is
// sound.
static inline bool hd_transform_is_plainly_sound(const hd_transform *transform) {
    double sums[4] = {0};
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < 4; i++) sums[i] += fabs(transform->rows[axis][i]);
    }
    return sums[0] + sums[2] + (sums[1] + sums[3]) <= HD_MAX_COORDINATE;
}

// Returns from the calling function if `check` finds a fault. The field's name is a format, with
// at least one argument.
#define HD_CHECK(error, check, name, ...)                                                          \
    do {                                                                                           \
        const hd_fault *found = (check);                                                           \
        if (found) return hd_report_fault(error, found, name, __VA_ARGS__);                        \
    } while (0)

hd_status hd_report_fault(hd_error *error, const hd_fault *fault, const char *name, ...)
    HD_PRINTF(3, 4);

#endif
