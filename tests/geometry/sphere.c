#include "geometry/sphere.h"

#include "point_clouds.h"

#include <criterion/criterion.h>

enum {
    MOST_POINTS = 12
};

static double radius_about(hd_vector centre, const hd_vector *points, uint32_t count) {
    double radius = 0;
    for (uint32_t i = 0; i < count; i++)
        radius = hd_max(radius, hd_length(hd_sub(points[i], centre)));
    return isfinite(hd_length(centre)) ? radius : INFINITY;
}

// The point at `heights` along three normals from the origin.
static hd_vector where_planes_meet(hd_vector u, hd_vector v, hd_vector w, hd_vector heights) {
    hd_vector sum =
        hd_add(hd_scale(hd_cross(v, w), heights.x),
               hd_add(hd_scale(hd_cross(w, u), heights.y), hd_scale(hd_cross(u, v), heights.z)));
    return hd_scale(sum, 1 / hd_dot(u, hd_cross(v, w)));
}

// Tries the centre of the sphere through every two, three and four of the points.
static double least_radius(const hd_vector *points, uint32_t count) {
    double least = radius_about(points[0], points, count);
    for (uint32_t a = 0; a < count; a++) {
        for (uint32_t b = 0; b < a; b++) {
            hd_vector u = hd_sub(points[b], points[a]);
            least = fmin(least, radius_about(hd_add(points[a], hd_scale(u, 0.5)), points, count));
            for (uint32_t c = 0; c < b; c++) {
                hd_vector v = hd_sub(points[c], points[a]);
                for (uint32_t d = 0; d <= c; d++) {
                    hd_vector w = d == c ? hd_cross(u, v) : hd_sub(points[d], points[a]);
                    hd_vector heights = {hd_dot(u, u) / 2, hd_dot(v, v) / 2,
                                         d == c ? 0 : hd_dot(w, w) / 2};
                    hd_vector centre = hd_add(points[a], where_planes_meet(u, v, w, heights));
                    least = fmin(least, radius_about(centre, points, count));
                }
            }
        }
    }
    return least;
}

Test(sphere, of_points_encloses_them_and_is_as_small_as_brute_force_finds) {
    rng random = rng_seeded(1);
    for (int round = 0; round < 3000; round++) {
        uint32_t count = 1 + rng_below(&random, MOST_POINTS);
        double cloud[3 * MOST_POINTS] = {0};
        make_cloud(&random, (cloud_kind)(round % CLOUD_KINDS), cloud, count);
        if (rng_below(&random, 2)) tumble(&random, cloud, count);
        double scale = pow(10, rng_between(&random, -3, 6));
        place(cloud, count, scale, random_vector(&random, scale));
        float floats[MOST_POINTS][3];
        hd_vector points[MOST_POINTS] = {{0}};
        for (uint32_t i = 0; i < count; i++) {
            for (uint32_t axis = 0; axis < 3; axis++) floats[i][axis] = (float)cloud[3 * i + axis];
            points[i] = hd_vector_of_floats(floats[i]);
        }
        float sphere[4];
        hd_sphere_of_points((const float(*)[3])floats, count, sphere);
        cr_assert_geq(sphere[3], radius_about(hd_vector_of_floats(sphere), points, count));
        cr_assert_leq(sphere[3], least_radius(points, count) + 1e-6 * scale, "round %d", round);
    }
}

Test(sphere, of_a_box_reaches_its_corners) {
    float sphere[4];
    hd_sphere_of_box((const float[]){1, 1, 1}, (const float[]){3, 5, 5}, sphere);
    cr_expect(sphere[0] == 2 && sphere[1] == 3 && sphere[2] == 3);
    cr_expect(sphere[3] >= 3 && sphere[3] < 3.00001F);
}

Test(sphere, a_join_encloses_both_and_is_no_wider_than_they_force) {
    rng random = rng_seeded(2);
    for (int round = 0; round < 3000; round++) {
        float spheres[2][4];
        for (int i = 0; i < 8; i++) {
            // Few values, so that equal, nested, touching and concentric spheres are common.
            spheres[i / 4][i % 4] = (float)rng_below(&random, 3) * (round % 2 ? 1 : 0.37F);
        }
        float joined[4];
        hd_sphere_join(spheres[0], spheres[1], joined);
        for (int i = 0; i < 2; i++) {
            hd_vector offset = hd_sub(hd_vector_of_floats(spheres[i]), hd_vector_of_floats(joined));
            cr_assert_leq(hd_length(offset) + spheres[i][3], joined[3]);
        }
        const float *a = spheres[0];
        const float *b = spheres[1];
        cr_assert_float_eq(
            joined[3], hd_joined_radius(a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3], b[3]), 2e-6);
    }
}
