// A mesh is convex if no triangle sinks into its hull, and together they cover the hull.
//
// Cover cannot be judged by area, which a doubled face inflates and a slit hardly changes, nor by
// shared edges, which T-junctions break. But any gap is bordered by the edge of some triangle. So a
// probe is laid just outside each edge, and must be covered from end to end by other triangles: as
// seen from the centre of a solid, or from straight above a flat hull, where it may also be off the
// outline.
#include "world/brushes/convexity.h"

#include "base/memory.h"
#include "geometry/interval.h"
#include "geometry/plane.h"
#include "world/fault.h"
#include "world/space.h"

#include <stdlib.h>

// All that one triangle covers: what is in front of each side.
typedef struct cover {
    hd_plane sides[3];
} cover;

typedef struct inspection {
    const hd_brush *brush;
    const double *points;
    const hd_shape *hull;
    double tolerance;
    hd_vector centre;
    hd_vector thinnest; // the direction across which the hull is thinnest
    bool flat;
    cover *covers;
    uint32_t cover_count;
    hd_interval *spans; // parts of a probe, which runs from 0 to 1: room for one from each cover
} inspection;

static double depth_under(const float plane[4], hd_vector point) {
    return -hd_dot(hd_vector_of_floats(plane), point) - plane[3];
}

static void measure_hull(inspection *check) {
    const hd_shape *hull = check->hull;
    for (uint32_t i = 0; i < hull->corner_count; i++) {
        hd_vector share = hd_scale(hd_vector_of_floats(hull->corners[i]), 1.0 / hull->corner_count);
        check->centre = hd_add(check->centre, share);
    }
    double least = INFINITY;
    for (uint32_t face = 0; face < hull->plane_count; face++) {
        double thickness = 0;
        for (uint32_t i = 0; i < hull->corner_count; i++) {
            hd_vector corner = hd_vector_of_floats(hull->corners[i]);
            thickness = hd_max(depth_under(hull->planes[face], corner), thickness);
        }
        if (thickness >= least) continue;
        least = thickness;
        check->thinnest = hd_vector_of_floats(hull->planes[face]);
    }
    // In anything thinner, an inner face would pass for an outer one.
    check->flat = least <= 2 * check->tolerance;
}

static void read_triangle(const inspection *check, size_t triangle, hd_vector corners[3]) {
    for (size_t k = 0; k < 3; k++) {
        size_t point = check->brush->triangles[3 * triangle + k];
        corners[k] = hd_vector_of(check->points + 3 * point);
    }
}

static double depth_in_hull(const hd_shape *hull, hd_vector point) {
    double depth = INFINITY;
    for (uint32_t face = 0; face < hull->plane_count; face++) {
        depth = hd_min(depth_under(hull->planes[face], point), depth);
    }
    return depth;
}

static double deepest_of(const hd_shape *hull, const hd_vector corners[3]) {
    hd_vector sum = hd_add(corners[0], hd_add(corners[1], corners[2]));
    double depth = depth_in_hull(hull, hd_scale(sum, 1.0 / 3));
    for (int k = 0; k < 3; k++) {
        depth = hd_max(depth_in_hull(hull, corners[k]), depth);
        depth = hd_max(depth_in_hull(hull, hd_scale(hd_sub(sum, corners[k]), 0.5)), depth);
    }
    return depth;
}

// The side of the line of sight through `from` and `to` on which `inner` lies. Its normal is zero
// if the three are in line.
static hd_plane side_of(const inspection *check, hd_vector from, hd_vector to, hd_vector inner) {
    hd_vector sight = check->flat ? check->thinnest : hd_sub(from, check->centre);
    hd_vector normal = hd_cross(sight, hd_sub(to, from));
    double length = hd_length(normal);
    double lean = hd_dot(normal, hd_sub(inner, from));
    if (fabs(lean) <= length * check->tolerance * 1e-6) return (hd_plane){{0, 0, 0}, 0};
    normal = hd_scale(normal, (lean > 0 ? 1 : -1) / length);
    return hd_plane_through(from, normal);
}

static bool is_side(const hd_plane *side) {
    return hd_dot(side->normal, side->normal) > 0;
}

// Gives false for a triangle that covers nothing.
static bool cover_of(const inspection *check, const hd_vector corners[3], cover *covered) {
    for (int k = 0; k < 3; k++) {
        hd_plane *side = &covered->sides[k];
        *side = side_of(check, corners[k], corners[(k + 1) % 3], corners[(k + 2) % 3]);
        if (!is_side(side)) return false;
        // A probe may run right along the edge between two triangles.
        side->offset -= check->tolerance * 1e-6;
    }
    return true;
}

static hd_interval clip(hd_interval part, const hd_vector probe[2], const hd_plane *side) {
    double start = hd_plane_distance(*side, probe[0]);
    double end = hd_plane_distance(*side, probe[1]);
    if (start < 0 && end < 0) return (hd_interval){1, 0};
    if (start < 0) part.from = hd_max(start / (start - end), part.from);
    if (end < 0) part.to = hd_min(start / (start - end), part.to);
    return part;
}

// The part of a probe that lies well inside the outline of a flat hull.
static hd_interval within_outline(const inspection *check, const hd_vector probe[2]) {
    const hd_shape *hull = check->hull;
    hd_interval part = {0, 1};
    for (uint32_t i = 0; i < hull->edge_count; i++) {
        const hd_shape_edge *edge = &hull->edges[i];
        double left = hd_dot(hd_vector_of_floats(hull->planes[edge->face[0]]), check->thinnest);
        double right = hd_dot(hd_vector_of_floats(hull->planes[edge->face[1]]), check->thinnest);
        if ((left > 0) == (right > 0)) continue;
        hd_vector from = hd_vector_of_floats(hull->corners[edge->corner[0]]);
        hd_vector to = hd_vector_of_floats(hull->corners[edge->corner[1]]);
        // An edge that is seen nearly end on points nowhere in particular.
        if (hd_length(hd_cross(hd_sub(to, from), check->thinnest)) < check->tolerance) continue;
        hd_plane side = side_of(check, from, to, check->centre);
        side.offset += check->tolerance;
        part = clip(part, probe, &side);
    }
    return part;
}

static int by_start(const void *first, const void *second) {
    double a = ((const hd_interval *)first)->from;
    double b = ((const hd_interval *)second)->from;
    return (a > b) - (a < b);
}

static bool is_covered(const inspection *check, const hd_vector probe[2]) {
    hd_interval needed = check->flat ? within_outline(check, probe) : (hd_interval){0, 1};
    if (needed.from >= needed.to) return true;
    size_t count = 0;
    for (uint32_t i = 0; i < check->cover_count; i++) {
        hd_interval part = needed;
        for (int k = 0; k < 3 && part.from < part.to; k++) {
            part = clip(part, probe, &check->covers[i].sides[k]);
        }
        if (part.from < part.to) check->spans[count++] = part;
    }
    qsort(check->spans, count, sizeof(hd_interval), by_start);
    double crack = check->tolerance / hd_length(hd_sub(probe[1], probe[0]));
    double reached = needed.from;
    for (size_t i = 0; i < count && check->spans[i].from <= reached + crack; i++) {
        reached = hd_max(check->spans[i].to, reached);
    }
    return reached + crack >= needed.to;
}

static bool borders_gap(const inspection *check, const hd_vector corners[3]) {
    cover own;
    if (!cover_of(check, corners, &own)) return false;
    hd_vector normal = hd_cross(hd_sub(corners[1], corners[0]), hd_sub(corners[2], corners[0]));
    for (int k = 0; k < 3; k++) {
        hd_vector from = corners[k];
        hd_vector to = corners[(k + 1) % 3];
        hd_vector outward =
            check->flat ? hd_scale(own.sides[k].normal, -1) : hd_cross(hd_sub(to, from), normal);
        outward = hd_scale(outward, check->tolerance / hd_length(outward));
        const hd_vector probe[2] = {hd_add(from, outward), hd_add(to, outward)};
        if (!is_covered(check, probe)) return true;
    }
    return false;
}

static hd_status inspect(inspection *check, hd_error *error) {
    uint32_t count = check->brush->triangle_count;
    hd_vector corners[3];
    measure_hull(check);
    for (uint32_t i = 0; i < count; i++) {
        read_triangle(check, i, corners);
        double depth = deepest_of(check->hull, corners);
        if (depth > check->tolerance) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT,
                           "triangles[%u] lies %.3g m inside the hull, so the brush is not convex; "
                           "split it into convex pieces",
                           i, depth);
        }
        check->cover_count += cover_of(check, corners, &check->covers[check->cover_count]);
    }
    if (check->cover_count == 0) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "triangles have no area, so the brush is not convex and closed");
    }
    for (uint32_t i = 0; i < count; i++) {
        read_triangle(check, i, corners);
        if (borders_gap(check, corners)) {
            return HD_FAIL(
                error, HD_ERROR_ARGUMENT,
                "triangles[%u] borders a gap in the hull, so the brush is not convex and "
                "closed; close it, or split it into convex pieces",
                i);
        }
    }
    return HD_OK;
}

hd_status hd_convexity_check(const hd_allocator *allocator, const hd_brush *brush,
                             const double *points, const hd_shape *hull, double tolerance,
                             hd_error *error) {
    inspection check = {.brush = brush, .points = points, .hull = hull, .tolerance = tolerance};
    check.covers = HD_NEW(allocator, cover, brush->triangle_count);
    check.spans = HD_NEW(allocator, hd_interval, brush->triangle_count);
    hd_status status = check.covers && check.spans
                           ? inspect(&check, error)
                           : hd_name_shortage(error, HD_ERROR_MEMORY, "a brush");
    hd_release(allocator, check.covers);
    hd_release(allocator, check.spans);
    return status;
}
