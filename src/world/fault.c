#include "world/fault.h"

#include "world/space.h"

static const hd_fault not_finite = {HD_ERROR_ARGUMENT, "has a value that is NaN or infinite"};
static const hd_fault too_far = {HD_ERROR_LIMIT, "reaches beyond HD_MAX_COORDINATE, 1e9 m"};
#define SKY_ADVICE "; for a sky, give small bounds and a kind with HD_CULL_NEVER"
static const hd_fault endless = {HD_ERROR_ARGUMENT,
                                 "has a value that is NaN or infinite" SKY_ADVICE};
static const hd_fault huge = {HD_ERROR_LIMIT, "reaches beyond HD_MAX_COORDINATE, 1e9 m" SKY_ADVICE};
static const hd_fault inverted = {HD_ERROR_ARGUMENT, "is inverted: min is above max"};
static const hd_fault negative_radius = {HD_ERROR_ARGUMENT, "has a negative radius"};
static const hd_fault negative_height = {HD_ERROR_ARGUMENT, "has a negative height"};

const hd_fault *hd_fault_of_coordinates(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(values[i]) <= HD_MAX_COORDINATE)) {
            return isfinite(values[i]) ? &too_far : &not_finite;
        }
    }
    return NULL;
}

const hd_fault *hd_fault_of_box(const hd_box *box) {
    if (hd_box_is_sound(box)) return NULL;
    const hd_fault *fault = hd_fault_of_coordinates(box->min, 3);
    if (!fault) fault = hd_fault_of_coordinates(box->max, 3);
    return fault ? fault : &inverted;
}

const hd_fault *hd_fault_of_sphere(const hd_sphere *sphere) {
    double reach[3];
    for (int axis = 0; axis < 3; axis++) {
        reach[axis] = fabs(sphere->centre[axis]) + fabs(sphere->radius);
    }
    const hd_fault *fault = hd_fault_of_coordinates(reach, 3);
    return !fault && sphere->radius < 0 ? &negative_radius : fault;
}

static const hd_fault *with_advice(const hd_fault *fault, double width) {
    if (!(width > HD_MAX_COORDINATE)) return fault;
    if (fault == &too_far) return &huge;
    return fault == &not_finite ? &endless : fault;
}

const hd_fault *hd_fault_of_object_box(const hd_box *box) {
    const hd_fault *fault = hd_fault_of_box(box);
    return fault ? with_advice(fault, hd_box_longest_side(box)) : NULL;
}

const hd_fault *hd_fault_of_object_sphere(const hd_sphere *sphere) {
    return with_advice(hd_fault_of_sphere(sphere), 2 * sphere->radius);
}

const hd_fault *hd_fault_of_cylinder(const hd_cylinder *cylinder) {
    if (cylinder->radius == 0) return NULL;
    const hd_sphere foot = {{cylinder->base[0], cylinder->base[1], cylinder->base[2]},
                            cylinder->radius};
    const hd_fault *fault = hd_fault_of_sphere(&foot);
    // Either y or z is up.
    const double tops[] = {cylinder->height, cylinder->base[1] + cylinder->height,
                           cylinder->base[2] + cylinder->height};
    if (!fault) fault = hd_fault_of_coordinates(tops, 3);
    return !fault && cylinder->height < 0 ? &negative_height : fault;
}

const hd_fault *hd_fault_of_transform(const hd_transform *transform) {
    for (int axis = 0; axis < 3; axis++) {
        const hd_fault *fault = hd_fault_of_coordinates(transform->rows[axis], 4);
        if (fault) return fault;
    }
    return NULL;
}

hd_status hd_points_check(const double *points, uint32_t count, hd_error *error) {
    if (count > HD_MAX_BRUSH_POINTS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "point_count is %u; the most is %d", count,
                       HD_MAX_BRUSH_POINTS);
    }
    if (count == 0) return HD_FAIL(error, HD_ERROR_ARGUMENT, "point_count is 0");
    if (!points) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "points is null, but point_count is %u", count);
    }
    for (uint32_t i = 0; i < count; i++) {
        HD_CHECK(error, hd_fault_of_coordinates(points + 3 * (size_t)i, 3), "points[%u]", i);
    }
    return HD_OK;
}

hd_status hd_report_fault(hd_error *error, const hd_fault *fault, const char *name, ...) {
    if (!error) return fault->status;
    hd_report(error, fault->status, " %s", fault->text);
    va_list arguments;
    va_start(arguments, name);
    hd_prefix_error_va(error, name, arguments);
    va_end(arguments);
    return fault->status;
}
