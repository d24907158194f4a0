#include "world/brushes/brush.h"

#include "base/float_state.h"
#include "base/memory.h"
#include "world/brushes/convexity.h"
#include "world/brushes/shape.h"
#include "world/fault.h"
#include "world/world.h"

// Points this near a face, as a part of the brush's size, are on it. A float holds no more.
#define FLOAT_TOLERANCE 0x1p-23

// A brush that is smaller than this, in metres, counts as a point. Its areas could round to zero.
#define LEAST_DIAGONAL 1e-9

// How far the rounding of a text file may have moved a point off its face: coordinates in whole
// millimetres, or of six digits. More would let deeper dents pass for convex. A small brush gets
// less, as it cannot have been rounded so coarsely.
static double rounding_tolerance(double diagonal) {
    return hd_min(0.002, diagonal / 100) + diagonal * 1e-5;
}

static hd_status check_triangles(const hd_brush *brush, hd_error *error) {
    if (brush->triangle_count > HD_MAX_BRUSH_TRIANGLES) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "triangle_count is %u; the most is %d",
                       brush->triangle_count, HD_MAX_BRUSH_TRIANGLES);
    }
    if (brush->triangle_count && !brush->triangles) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "triangles is null, but triangle_count is %u",
                       brush->triangle_count);
    }
    for (uint32_t i = 0; i < 3 * brush->triangle_count; i++) {
        if (brush->triangles[i] < brush->point_count) continue;
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "triangles[%u] has point %u, but there are %u",
                       i / 3, brush->triangles[i], brush->point_count);
    }
    return HD_OK;
}

static hd_status check_fields(const hd_brush *brush, hd_error *error) {
    switch (brush->shape) {
    case HD_BRUSH_BOX:
        // A descriptor that only forgot `shape` would otherwise be a point, and hide nothing.
        if ((brush->points || brush->cylinder.radius != 0) &&
            hd_box_longest_side(&brush->box) == 0) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT,
                           "shape is HD_BRUSH_BOX, but it has points or a cylinder and no box");
        }
        HD_CHECK(error, hd_fault_of_box(&brush->box), "%s", "box");
        return HD_OK;
    case HD_BRUSH_CYLINDER:
        HD_CHECK(error, hd_fault_of_cylinder(&brush->cylinder), "%s", "cylinder");
        HD_CHECK(error, hd_fault_of_coordinates(brush->cylinder.base, 3), "%s", "cylinder");
        HD_CHECK(error, hd_fault_of_coordinates(&brush->cylinder.height, 1), "%s", "cylinder");
        return HD_OK;
    case HD_BRUSH_POINTS:
        HD_TRY(hd_points_check(brush->points, brush->point_count, error));
        return check_triangles(brush, error);
    }
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "shape is %d; expected an hd_brush_shape",
                   (int)brush->shape);
}

hd_status hd_brushes_check(const hd_brush *brushes, uint32_t count, hd_error *error) {
    if (count && !brushes) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "brushes is null, but brush_count is %u", count);
    }
    for (uint32_t i = 0; i < count; i++) {
        hd_status status = check_fields(&brushes[i], error);
        if (status == HD_OK) continue;
        hd_prefix_error(error, "brushes[%u].", i);
        return status;
    }
    return HD_OK;
}

uint32_t hd_brushes_with_points(const hd_brush *brushes, uint32_t count) {
    uint32_t found = 0;
    for (uint32_t i = 0; i < count; i++) found += brushes[i].shape == HD_BRUSH_POINTS;
    return found;
}

hd_box hd_brush_bounds(hd_up up, const hd_brush *brush) {
    if (brush->shape == HD_BRUSH_BOX) return hd_turn_box(up, &brush->box);
    if (brush->shape == HD_BRUSH_CYLINDER) {
        hd_cylinder cylinder = brush->cylinder;
        if (cylinder.radius == 0) cylinder.height = 0;
        return hd_box_of_cylinder(up, &cylinder);
    }
    hd_box box = hd_box_of_points(brush->points, brush->point_count);
    return hd_turn_box(up, &box);
}

hd_transform hd_cylinder_placement(hd_up up, const hd_cylinder *cylinder) {
    double base[3];
    hd_turn_point(up, cylinder->base, base);
    return (hd_transform){{{cylinder->radius, 0, 0, base[0]},
                           {0, cylinder->radius, 0, base[1]},
                           {0, 0, cylinder->height, base[2]}}};
}

static hd_exact_brush place_cube(const hd_box *box, const hd_shape *cube) {
    hd_exact_brush exact = {0};
    int dimension = 0;
    for (int axis = 0; axis < 3; axis++) {
        exact.placement.rows[axis][axis] = hd_box_side(box, axis) / 2;
        exact.placement.rows[axis][3] = hd_box_middle(box, axis);
        dimension += hd_box_side(box, axis) > 0;
    }
    if (dimension >= 2) exact.shape = cube;
    return exact;
}

// `points` are the brush's own, centred.
static hd_status shape_points(const hd_allocator *allocator, const hd_brush *brush,
                              const double *points, double diagonal, hd_shape *shape,
                              hd_error *error) {
    uint32_t count = brush->point_count;
    double tolerance = rounding_tolerance(diagonal);
    hd_status status =
        hd_shape_of_points(allocator, points, count, diagonal * FLOAT_TOLERANCE, shape);
    // Rounding breaks flat faces into many. Mend them, at the cost of a slightly smaller brush.
    if (status == HD_ERROR_LIMIT) {
        status = hd_shape_of_points(allocator, points, count, tolerance, shape);
        tolerance *= 2;
    }
    if (status == HD_ERROR_LIMIT) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "points have a hull of more than %d corners or faces; simplify the brush",
                       HD_MAX_BRUSH_CORNERS);
    }
    HD_TRY(hd_name_shortage(error, status, "a brush"));
    if (!shape->corners || !brush->triangle_count) return HD_OK;
    status = hd_convexity_check(allocator, brush, points, shape, tolerance, error);
    if (status != HD_OK) hd_release(allocator, shape->corners);
    return status;
}

// The shape is centred on itself, so that its floats are as fine as they can be.
static hd_status place_points(const hd_allocator *allocator, hd_up up, const hd_brush *brush,
                              hd_shape *own, hd_exact_brush *exact, hd_error *error) {
    hd_box box = hd_brush_bounds(up, brush);
    if (hd_box_diagonal(&box) < LEAST_DIAGONAL) return HD_OK;
    double *points = HD_NEW(allocator, double, 3 * (size_t)brush->point_count);
    if (!points) return hd_name_shortage(error, HD_ERROR_MEMORY, "a brush");
    for (int axis = 0; axis < 3; axis++) {
        double middle = hd_box_middle(&box, axis);
        exact->placement.rows[axis][axis] = 1;
        exact->placement.rows[axis][3] = middle;
        for (size_t i = 0; i < brush->point_count; i++) {
            (points + 3 * i)[axis] = (brush->points + 3 * i)[hd_axis(up, axis)] - middle;
        }
    }
    hd_status status = shape_points(allocator, brush, points, hd_box_diagonal(&box), own, error);
    hd_release(allocator, points);
    if (status == HD_OK && own->corners) exact->shape = own;
    return status;
}

hd_status hd_brush_prepare(const hd_allocator *allocator, hd_up up, const hd_brush *brush,
                           const hd_shape *shared, hd_shape *own, hd_exact_brush *exact,
                           hd_error *error) {
    *exact = (hd_exact_brush){0};
    if (brush->shape == HD_BRUSH_POINTS) {
        return place_points(allocator, up, brush, own, exact, error);
    }
    if (brush->shape == HD_BRUSH_BOX) {
        hd_box box = hd_turn_box(up, &brush->box);
        *exact = place_cube(&box, &shared[HD_CUBE]);
    } else if (brush->cylinder.radius > 0) {
        *exact = (hd_exact_brush){&shared[HD_PRISM], hd_cylinder_placement(up, &brush->cylinder)};
    }
    return HD_OK;
}

hd_placed_brush hd_brush_place(const hd_exact_brush *brush, const double origin[3]) {
    hd_placed_brush placed = {.shape = brush->shape};
    for (int axis = 0; axis < 3; axis++) {
        const double *row = brush->placement.rows[axis];
        for (int from = 0; from < 3; from++) placed.rows[axis][from] = (float)row[from];
        placed.rows[axis][3] = (float)(row[3] - origin[axis]);
    }
    return placed;
}

// A few huge blocks do not make the rest thick.
static const float thickest_counted = 16;

hd_brush_sizes hd_measure_brushes(const hd_placed_brush *brushes, uint32_t count) {
    float greatest = 0;
    uint32_t metres = 0;
    for (const hd_placed_brush *brush = brushes; brush < brushes + count; brush++) {
        float squares[3] = {0};
        for (int k = 0; k < 3; k++) {
            for (int axis = 0; axis < 3; axis++) {
                float side = brush->rows[axis][k] * brush->shape->size[k];
                squares[k] += side * side;
            }
        }
        float lesser = hd_minf(squares[0], squares[1]), greater = hd_maxf(squares[0], squares[1]);
        greatest = hd_maxf(greatest, hd_maxf(lesser, hd_minf(greater, squares[2])));
        metres += (uint32_t)(hd_minf(sqrtf(hd_minf(lesser, squares[2])), thickest_counted) + 0.5F);
    }
    return (hd_brush_sizes){sqrtf(greatest), {count, metres}};
}

float hd_brush_width(const hd_exact_brush *brush) {
    hd_box box = hd_transform_box(&brush->placement, &brush->shape->bounds);
    return hd_float_over(hd_box_diagonal(&box));
}

static hd_status check_alone(const hd_brush *brush, const hd_allocator *allocator,
                             hd_error *error) {
    if (!brush) return HD_FAIL(error, HD_ERROR_ARGUMENT, "brush is null");
    const hd_allocator standard = {0};
    if (!allocator) allocator = &standard;
    HD_TRY(check_fields(brush, error));
    if (brush->shape != HD_BRUSH_POINTS) return HD_OK;
    hd_shape shape;
    hd_exact_brush exact = {0};
    HD_TRY(place_points(allocator, HD_UP_Z, brush, &shape, &exact, error));
    if (exact.shape) hd_release(allocator, exact.shape->corners);
    return HD_OK;
}

hd_status hd_brush_check(const hd_brush *brush, const hd_allocator *allocator, hd_error *error) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, check_alone(brush, allocator, error));
}
