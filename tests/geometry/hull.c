#include "geometry/hull.h"

#include "point_clouds.h"
#include "qhull_truth.h"
#include "support/counting_allocator.h"

#include <criterion/criterion.h>

enum {
    MOST_POINTS = 300
};

static const hd_allocator heap = {0};

static hd_hull hull_of(const double *points, uint32_t count, double tolerance) {
    hd_hull hull;
    cr_assert_eq(hd_hull_build(&heap, points, count, tolerance, &hull), HD_OK);
    return hull;
}

static bool is_closed(const hd_hull *hull) {
    for (uint32_t i = 0; i < hull->triangle_count; i++) {
        for (int k = 0; k < 3; k++) {
            const uint32_t *other = hull->triangles[hull->neighbours[i][k]];
            int shared = 0;
            for (int j = 0; j < 3; j++) {
                shared += other[j] == hull->triangles[i][(k + 1) % 3] &&
                          other[(j + 1) % 3] == hull->triangles[i][k];
            }
            if (shared != 1) return false;
        }
    }
    return hull->triangle_count == 2 * hull->corner_count - 4;
}

static double most_above(const double *points, uint32_t count, hd_vector base, hd_vector normal) {
    double most = 0;
    for (uint32_t i = 0; i < count; i++) {
        most = fmax(most, hd_dot(hd_sub(point_at(points, i), base), normal));
    }
    return most / hd_length(normal);
}

// How far any point lies outside a face, or outside an edge of a flat hull.
static double most_outside(const hd_hull *hull, const double *points, uint32_t count) {
    double most = 0;
    for (uint32_t i = 0; i < hull->triangle_count; i++) {
        hd_vector a = point_at(points, hull->triangles[i][0]);
        hd_vector normal = hd_cross(hd_sub(point_at(points, hull->triangles[i][1]), a),
                                    hd_sub(point_at(points, hull->triangles[i][2]), a));
        most = fmax(most, most_above(points, count, a, normal));
    }
    for (uint32_t i = 0; hull->dimension == 2 && i < hull->corner_count; i++) {
        hd_vector a = point_at(points, hull->corners[i]);
        hd_vector b = point_at(points, hull->corners[(i + 1) % hull->corner_count]);
        hd_vector outward = hd_cross(hd_sub(b, a), hd_vector_of(hull->normal));
        most = fmax(most, most_above(points, count, a, outward));
    }
    return most;
}

Test(hull, solids_are_closed_and_agree_with_qhull) {
    rng random = rng_seeded(1);
    for (int round = 0; round < 200; round++) {
        double points[3 * MOST_POINTS];
        uint32_t count = 40 + rng_below(&random, MOST_POINTS - 40);
        make_cloud(&random, (cloud_kind)(round % CLOUD_SOLID_KINDS), points, count);
        if (rng_below(&random, 2)) tumble(&random, points, count);
        hd_hull hull = hull_of(points, count, 0);
        cr_assert_eq(hull.dimension, 3);
        cr_assert(is_closed(&hull));
        cr_assert_leq(most_outside(&hull, points, count), 2 * hull.tolerance);
        true_hull truth = ask_qhull(points, count);
        cr_assert_float_eq(hull.volume, truth.volume, 1e-9 * truth.volume);
        cr_assert_eq(hull.corner_count, truth.corner_count);
        hd_hull_release(&heap, &hull);
    }
}

Test(hull, finds_the_dimension_and_corners_at_any_scale_and_place) {
    static const struct {
        cloud_kind kind;
        int dimension;
        uint32_t corner_count;
    } cases[] = {{CLOUD_AT_A_POINT, 0, 1}, {CLOUD_ON_A_LINE, 1, 2}, {CLOUD_ON_A_FLAT_GRID, 2, 4},
                 {CLOUD_ON_A_RING, 2, 24}, {CLOUD_ON_A_GRID, 3, 8}, {CLOUD_ON_TWO_RINGS, 3, 48}};
    enum {
        COUNT = 2500 // so that every place is drawn
    };
    static double points[3 * COUNT];
    rng random = rng_seeded(2);
    for (int round = 0; round < 120; round++) {
        make_cloud(&random, cases[round % 6].kind, points, COUNT);
        if (rng_below(&random, 4)) tumble(&random, points, COUNT);
        hd_vector shift = random_vector(&random, rng_below(&random, 2) ? 1e7 : 0);
        place(points, COUNT, pow(10, rng_between(&random, -3, 6)), shift);
        hd_hull hull = hull_of(points, COUNT, 0);
        cr_assert_eq(hull.dimension, cases[round % 6].dimension);
        cr_assert_eq(hull.corner_count, cases[round % 6].corner_count, "round %d", round);
        cr_assert_leq(most_outside(&hull, points, COUNT), 4 * hull.tolerance);
        hd_hull_release(&heap, &hull);
    }
}

Test(hull, stays_closed_under_noise_of_any_size) {
    rng random = rng_seeded(3);
    for (int round = 0; round < 400; round++) {
        double points[3 * MOST_POINTS];
        make_cloud(&random, (cloud_kind)(round % CLOUD_KINDS), points, MOST_POINTS);
        tumble(&random, points, MOST_POINTS);
        double noise = pow(10, rng_between(&random, -12, -6));
        for (int i = 0; i < 3 * MOST_POINTS; i++) points[i] += rng_between(&random, -noise, noise);
        hd_hull hull = hull_of(points, MOST_POINTS, 0);
        cr_assert(hull.dimension < 3 || is_closed(&hull));
        cr_assert_gt(hull.corner_count, (uint32_t)hull.dimension);
        hd_hull_release(&heap, &hull);
    }
}

Test(hull, a_set_thinner_than_the_tolerance_is_flat) {
    const double warped_quad[] = {0, 0, 0, 1, 0, 0, 1, 1, 1e-5, 0, 1, 0};
    hd_hull hull = hull_of(warped_quad, 4, 0);
    cr_expect_eq(hull.dimension, 3);
    cr_expect_float_eq(hull.volume, 1e-5 / 6, 1e-15);
    hd_hull_release(&heap, &hull);
    hull = hull_of(warped_quad, 4, 1e-4);
    cr_expect_eq(hull.dimension, 2);
    cr_expect_eq(hull.corner_count, 4);
    hd_hull_release(&heap, &hull);
}

Test(hull, no_points_have_no_dimension) {
    cr_expect_eq(hull_of(NULL, 0, 0).dimension, -1);
}

Test(hull, a_failed_allocation_leaks_nothing) {
    rng random = rng_seeded(4);
    double points[3 * 20];
    make_cloud(&random, CLOUD_IN_A_CUBE, points, 20);
    hd_status status = HD_ERROR_MEMORY;
    for (size_t call = 1; status != HD_OK; call++) {
        allocations counts = {.failing_call = call};
        hd_allocator allocator = counting_allocator(&counts);
        hd_hull hull;
        status = hd_hull_build(&allocator, points, 20, 0, &hull);
        cr_assert_eq(status, counts.calls < call ? HD_OK : HD_ERROR_MEMORY);
        if (status == HD_OK) hd_hull_release(&allocator, &hull);
        cr_assert_eq(counts.live_bytes, 0);
    }
}
