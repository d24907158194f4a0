#include "geometry/join.h"

#include "geometry/polytope.h"
#include "point_clouds.h"
#include "qhull_truth.h"

enum {
    MOST_POINTS = 400
};

static hd_hull_space test_space(void) {
    return hd_hull_space_around((const float[]){-4, -4, -4}, (const float[]){4, 4, 4});
}

static hd_small_hull hull_of(const double *points, uint32_t count) {
    float floats[MOST_POINTS][3];
    for (uint32_t i = 0; i < 3 * count; i++) floats[i / 3][i % 3] = (float)points[i];
    hd_hull_space space = test_space();
    hd_small_hull hull;
    hd_small_hull_of_points(&space, (const float(*)[3])floats, count, &hull);
    return hull;
}

Test(join, hulls_joined_one_by_one_have_the_volume_that_qhull_finds) {
    rng random = rng_seeded(1);
    hd_hull_space space = test_space();
    for (int round = 0; round < 400; round++) {
        double points[3 * HD_SMALL_HULL_CORNERS] = {1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0};
        hd_small_hull all = hull_of(points, 4);
        for (uint32_t count = 4; count + 8 <= HD_SMALL_HULL_CORNERS; count += 8) {
            double *added = &points[3 * count];
            make_cloud(&random, (cloud_kind)rng_below(&random, CLOUD_KINDS), added, 8);
            if (round % 2) tumble(&random, added, 8);
            if (round % 2) place(added, 8, 1, random_vector(&random, 2));
            hd_small_hull part = hull_of(added, 8);
            double volume = hd_small_hull_join(&space, &part, &all, &all);
            cr_assert_float_eq(volume, ask_qhull(points, count + 8).volume, 1e-4, "round %d",
                               round);
            cr_assert_float_eq(all.volume, volume, 1e-4);
        }
    }
}

Test(join, a_hull_with_too_many_corners_keeps_most_of_its_volume) {
    rng random = rng_seeded(2);
    hd_hull_space space = test_space();
    double points[3 * MOST_POINTS];
    make_cloud(&random, CLOUD_ON_A_SPHERE, points, MOST_POINTS);
    double *second = &points[3 * MOST_POINTS / 2];
    place(second, MOST_POINTS / 2, 1, (hd_vector){2, 0, 0});
    hd_small_hull a = hull_of(points, MOST_POINTS / 2);
    hd_small_hull b = hull_of(second, MOST_POINTS / 2);
    cr_expect_eq(a.corner_count, HD_SMALL_HULL_CORNERS);
    (void)hd_small_hull_join(&space, &a, &b, &a);
    double truth = ask_qhull(points, MOST_POINTS).volume;
    cr_expect(a.corner_count == HD_SMALL_HULL_CORNERS && a.volume < truth &&
              a.volume > 0.8 * truth);
}

Test(join, two_boxes_have_the_same_volume_by_formula_by_join_and_by_qhull) {
    rng random = rng_seeded(3);
    hd_hull_space space = test_space();
    for (int round = 0; round < 400; round++) {
        float boxes[2][2][3];
        double points[3 * 16];
        hd_small_hull hulls[2];
        for (int side = 0; side < 2; side++) {
            for (int axis = 0; axis < 3; axis++) {
                // The second may be flat, a segment or a point.
                boxes[side][0][axis] = (float)rng_below(&random, 4) - 3;
                boxes[side][1][axis] =
                    boxes[side][0][axis] + (float)(rng_below(&random, 3) + !side);
                for (int i = 0; i < 8; i++)
                    points[3 * (8 * side + i) + axis] = boxes[side][i >> axis & 1][axis];
            }
            hd_small_hull_of_box(&space, boxes[side][0], boxes[side][1], &hulls[side]);
        }
        double truth = ask_qhull(points, 16).volume;
        cr_assert_float_eq(
            hd_joined_box_volume((const float(*)[3])boxes[0], (const float(*)[3])boxes[1]), truth,
            1e-4);
        cr_assert_float_eq(hd_small_hull_join(&space, &hulls[0], &hulls[1], NULL), truth, 1e-4);
    }
}

// Corners that move as they are stored leave a dent, and the next join tears the surface there.
Test(join, a_stored_hull_is_exactly_convex) {
    rng random = rng_seeded(4);
    hd_hull_space space = hd_hull_space_around((const float[]){-403.3F, -400.7F, -401.1F},
                                               (const float[]){411.1F, 400, 400});
    for (int round = 0; round < 500; round++) {
        double cloud[3 * 30];
        make_cloud(&random, CLOUD_ON_A_GRID, cloud, 30);
        tumble(&random, cloud, 30);
        place(cloud, 30, 1, random_vector(&random, 3));
        float points[30][3];
        for (int i = 0; i < 3 * 30; i++) points[i / 3][i % 3] = (float)cloud[i];
        hd_small_hull hull;
        hd_small_hull_of_points(&space, (const float(*)[3])points, 30, &hull);

        HD_POLYTOPE_ROOM(HD_SMALL_HULL_CORNERS) room;
        hd_polytope stored = HD_POLYTOPE_IN(room);
        for (uint32_t i = 0; i < hull.corner_count; i++)
            room.points[i] = hd_vector_of_floats(hull.corners[i]);
        for (; stored.facet_count < 2 * hull.corner_count - 4; stored.facet_count++) {
            const uint8_t *corner = hull.facets[stored.facet_count][0];
            hd_polytope_set_facet(&stored, stored.facet_count, corner[0], corner[1], corner[2]);
            for (int k = 0; k < 3; k++)
                room.facets[stored.facet_count].neighbour[k] =
                    hull.facets[stored.facet_count][1][k];
        }
        for (uint32_t i = 0; i < hull.corner_count; i++)
            cr_assert_not(hd_polytope_grow(&stored, i));
    }
}
