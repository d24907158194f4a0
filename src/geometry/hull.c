// Each facet in turn takes in the point that is farthest above it, as in Quickhull (Barber, Dobkin
// and Huhdanpaa, 1996). Looking among all the points, and not only those that the facet was
// dealt, costs time but makes every point that is taken a corner of the final hull.
#include "geometry/hull.h"

#include "base/error.h"
#include "base/memory.h"
#include "geometry/polytope.h"

#include <float.h>

// The least tolerance, in lattice steps: well clear of the step that snapping moves a point.
#define LEAST_TOLERANCE_STEPS 16.0

typedef struct hull_builder {
    hd_polytope polytope;
    double *heights; // by point, above whatever is being looked at
    uint32_t count;
    double tolerance; // in lattice steps
    double step;
} hull_builder;

static void snap_to_lattice(hull_builder *builder, const double *points, double tolerance) {
    double centre[3];
    double reach = 0;
    double magnitude = 0;
    for (size_t axis = 0; axis < 3; axis++) {
        double low = points[axis];
        double high = low;
        for (size_t i = 1; i < builder->count; i++) {
            low = hd_min(low, points[3 * i + axis]);
            high = hd_max(high, points[3 * i + axis]);
        }
        centre[axis] = low / 2 + high / 2;
        reach = hd_max(reach, hd_max(high - centre[axis], centre[axis] - low));
        magnitude = hd_max(magnitude, hd_max(-low, high));
    }
    int exponent;
    (void)frexp(reach, &exponent);
    double step = hd_max(ldexp(1 / HD_LATTICE_REACH, exponent), DBL_MIN);
    for (size_t i = 0; i < builder->count; i++) {
        hd_vector offset = hd_sub(hd_vector_of(&points[3 * i]), hd_vector_of(centre));
        builder->polytope.points[i] = hd_lattice_point(offset, 1 / step);
    }
    builder->step = step;
    builder->tolerance =
        hd_max(hd_max(tolerance, 4 * DBL_EPSILON * magnitude) / step, LEAST_TOLERANCE_STEPS);
}

// Picks the highest point, unless none is above the tolerance. Of those that tie, the one farthest
// from the middle is a corner, and not a point along an edge or inside a face.
static bool pick_highest(const hull_builder *builder, uint32_t *picked) {
    double top = 0;
    for (uint32_t i = 0; i < builder->count; i++) {
        top = builder->heights[i] > top ? builder->heights[i] : top;
    }
    if (top <= builder->tolerance) return false;

    double farthest = -1;
    for (uint32_t i = 0; i < builder->count; i++) {
        if (builder->heights[i] < top - builder->tolerance / 2) continue;
        double distance = hd_dot(builder->polytope.points[i], builder->polytope.points[i]);
        if (distance > farthest) {
            farthest = distance;
            *picked = i;
        }
    }
    return true;
}

static bool pick_from_point(hull_builder *builder, hd_vector point, uint32_t *picked) {
    for (uint32_t i = 0; i < builder->count; i++) {
        builder->heights[i] = hd_length(hd_sub(builder->polytope.points[i], point));
    }
    return pick_highest(builder, picked);
}

static bool pick_from_line(hull_builder *builder, hd_vector a, hd_vector b, uint32_t *picked) {
    hd_vector along = hd_unit(hd_sub(b, a));
    for (uint32_t i = 0; i < builder->count; i++) {
        builder->heights[i] = hd_length(hd_cross(hd_sub(builder->polytope.points[i], a), along));
    }
    return pick_highest(builder, picked);
}

static bool pick_above_plane(hull_builder *builder, hd_vector point, hd_vector normal,
                             uint32_t *picked) {
    hd_vector up = hd_unit(normal);
    double offset = hd_dot(up, point);
    for (uint32_t i = 0; i < builder->count; i++) {
        builder->heights[i] = hd_dot(up, builder->polytope.points[i]) - offset;
    }
    return pick_highest(builder, picked);
}

// Finds one more corner than the dimension, which it returns.
static int find_simplex(hull_builder *builder, uint32_t simplex[4]) {
    const hd_vector *points = builder->polytope.points;
    (void)pick_from_point(builder, points[0], &simplex[0]);
    hd_vector a = points[simplex[0]];
    if (!pick_from_point(builder, a, &simplex[1])) return 0;
    if (!pick_from_line(builder, a, points[simplex[1]], &simplex[2])) return 1;
    hd_vector normal = hd_lattice_normal(a, points[simplex[1]], points[simplex[2]]);
    bool solid = pick_above_plane(builder, a, normal, &simplex[3]) ||
                 pick_above_plane(builder, a, hd_scale(normal, -1), &simplex[3]);
    return solid ? 3 : 2;
}

static void wrap_points(hull_builder *builder, const uint32_t simplex[4]) {
    hd_polytope *polytope = &builder->polytope;
    hd_polytope_start(polytope, simplex);
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t i = 0; i < polytope->facet_count; i++) {
            hd_facet *facet = &polytope->facets[i];
            if (!facet->live || facet->settled) continue;
            facet->settled = true;
            uint32_t apex = 0;
            if (pick_above_plane(builder, polytope->points[facet->corner[0]], facet->normal,
                                 &apex)) {
                grew |= hd_polytope_grow(polytope, apex);
            }
        }
    }
}

static void list_triangles(hull_builder *builder, hd_hull *hull) {
    hd_polytope *polytope = &builder->polytope;
    uint32_t *triangle_of_facet = polytope->dead;
    for (uint32_t i = 0; i < polytope->facet_count; i++) {
        if (polytope->facets[i].live) triangle_of_facet[i] = hull->triangle_count++;
    }
    for (uint32_t i = 0; i < polytope->facet_count; i++) {
        const hd_facet *facet = &polytope->facets[i];
        for (int k = 0; k < 3 && facet->live; k++) {
            hull->triangles[triangle_of_facet[i]][k] = facet->corner[k];
            hull->neighbours[triangle_of_facet[i]][k] = triangle_of_facet[facet->neighbour[k]];
        }
    }
}

static void list_corners(hull_builder *builder, hd_hull *hull) {
    uint32_t *is_corner = builder->polytope.facet_from;
    for (uint32_t i = 0; i < builder->count; i++) is_corner[i] = false;
    for (uint32_t i = 0; i < hull->triangle_count; i++) {
        for (int k = 0; k < 3; k++) is_corner[hull->triangles[i][k]] = true;
    }
    for (uint32_t i = 0; i < builder->count; i++) {
        if (is_corner[i]) hull->corners[hull->corner_count++] = i;
    }
}

static double volume_of(const hd_hull *hull, const double *points) {
    hd_vector apex = hd_vector_of(&points[3 * (size_t)hull->corners[0]]);
    double sum = 0;
    for (uint32_t i = 0; i < hull->triangle_count; i++) {
        hd_vector edge[3];
        for (int k = 0; k < 3; k++) {
            edge[k] = hd_sub(hd_vector_of(&points[3 * (size_t)hull->triangles[i][k]]), apex);
        }
        sum += hd_dot(hd_cross(edge[0], edge[1]), edge[2]);
    }
    return sum / 6;
}

static hd_status find_solid(const hd_allocator *allocator, hull_builder *builder,
                            const uint32_t simplex[4], const double *points, hd_hull *hull) {
    wrap_points(builder, simplex);
    uint32_t count = builder->polytope.facet_count - builder->polytope.dead_count;
    hull->triangles = hd_allocate(allocator, count, sizeof *hull->triangles);
    hull->neighbours = hd_allocate(allocator, count, sizeof *hull->neighbours);
    if (!hull->triangles || !hull->neighbours) return HD_ERROR_MEMORY;
    list_triangles(builder, hull);
    list_corners(builder, hull);
    hull->volume = volume_of(hull, points);
    return HD_OK;
}

// Lays the points on z = 0 by dropping an axis, as seen from the side that `normal` points to.
static void flatten(hull_builder *builder, hd_vector normal) {
    double n[3];
    hd_vector_store(normal, n);
    int up = fabs(n[1]) > fabs(n[0]);
    if (fabs(n[2]) > fabs(n[up])) up = 2;
    for (uint32_t i = 0; i < builder->count; i++) {
        double p[3];
        hd_vector_store(builder->polytope.points[i], p);
        double across = p[(up + 2) % 3];
        builder->polytope.points[i] = (hd_vector){p[(up + 1) % 3], n[up] < 0 ? -across : across, 0};
    }
}

// A flat set's outline is the foot of a pyramid raised on it.
static void find_outline(hull_builder *builder, uint32_t simplex[4], hd_hull *hull) {
    hd_polytope *polytope = &builder->polytope;
    hd_vector *points = polytope->points;
    hd_vector normal =
        hd_lattice_normal(points[simplex[0]], points[simplex[1]], points[simplex[2]]);
    hd_vector_store(hd_unit(normal), hull->normal);
    flatten(builder, normal);
    uint32_t tip = simplex[3] = builder->count;
    points[tip] = (hd_vector){0, 0, HD_LATTICE_REACH};
    wrap_points(builder, simplex);

    uint32_t *next_corner = polytope->facet_from;
    uint32_t first = 0;
    for (uint32_t i = 0; i < polytope->facet_count; i++) {
        const hd_facet *facet = &polytope->facets[i];
        for (int k = 0; k < 3 && facet->live; k++) {
            if (facet->corner[k] != tip) continue;
            first = facet->corner[(k + 1) % 3];
            next_corner[first] = facet->corner[(k + 2) % 3];
        }
    }
    uint32_t corner = first;
    do {
        hull->corners[hull->corner_count++] = corner;
        corner = next_corner[corner];
    } while (corner != first);
}

static hd_status find_hull(const hd_allocator *allocator, hull_builder *builder,
                           const double *points, double tolerance, hd_hull *hull) {
    snap_to_lattice(builder, points, tolerance);
    hull->tolerance = builder->tolerance * builder->step;
    uint32_t simplex[4] = {0};
    hull->dimension = find_simplex(builder, simplex);
    if (hull->dimension == 3) return find_solid(allocator, builder, simplex, points, hull);
    if (hull->dimension == 2) {
        find_outline(builder, simplex, hull);
    } else {
        for (int i = 0; i <= hull->dimension; i++) hull->corners[hull->corner_count++] = simplex[i];
    }
    return HD_OK;
}

hd_status hd_hull_build(const hd_allocator *allocator, const double *points, uint32_t count,
                        double tolerance, hd_hull *hull) {
    *hull = (hd_hull){.dimension = -1};
    if (count == 0) return HD_OK;
    hull_builder builder = {.count = count};
    HD_TRY(hd_polytope_reserve(allocator, count + 1, &builder.polytope));
    builder.heights = HD_NEW(allocator, double, count);
    hull->corners = HD_NEW(allocator, uint32_t, count);
    hd_status status = builder.heights && hull->corners
                           ? find_hull(allocator, &builder, points, tolerance, hull)
                           : HD_ERROR_MEMORY;
    hd_release(allocator, builder.heights);
    hd_polytope_release(allocator, &builder.polytope);
    if (status != HD_OK) hd_hull_release(allocator, hull);
    return status;
}

void hd_hull_release(const hd_allocator *allocator, hd_hull *hull) {
    hd_release(allocator, hull->corners);
    hd_release(allocator, hull->triangles);
    hd_release(allocator, hull->neighbours);
    *hull = (hd_hull){.dimension = -1};
}
