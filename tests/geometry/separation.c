#include "geometry/separation.h"

#include "point_clouds.h"

#include <criterion/criterion.h>

enum {
    MOST_POINTS = 6,
    MOST_EDGES = MOST_POINTS * (2 * MOST_POINTS - 1),
};

// The hull of some points, widened by a radius.
typedef struct shape {
    double points[3 * MOST_POINTS];
    uint32_t count;
    double radius;
} shape;

static hd_vector farthest_in(const void *set, hd_vector direction) {
    const shape *self = set;
    hd_vector farthest = point_at(self->points, 0);
    for (uint32_t i = 1; i < self->count; i++) {
        hd_vector point = point_at(self->points, i);
        if (hd_dot(point, direction) > hd_dot(farthest, direction)) farthest = point;
    }
    return hd_add(farthest, hd_scale(direction, self->radius));
}

static double reach_along(const shape *self, hd_vector normal) {
    return hd_dot(farthest_in(self, normal), normal);
}

// Along `normal` or against it.
static double gap_on_line(const shape shapes[2], hd_vector normal) {
    if (hd_length(normal) == 0) return -INFINITY;
    hd_vector on = hd_unit(normal);
    hd_vector back = hd_scale(on, -1);
    return -hd_min(reach_along(&shapes[0], on) + reach_along(&shapes[1], back),
                   reach_along(&shapes[0], back) + reach_along(&shapes[1], on));
}

// The best normal runs between two points, from a point to an edge, or across two edges.
static double best_gap(const shape shapes[2]) {
    hd_vector points[2 * MOST_POINTS];
    uint32_t count = 0;
    for (int side = 0; side < 2; side++) {
        for (uint32_t i = 0; i < shapes[side].count; i++)
            points[count++] = point_at(shapes[side].points, i);
    }
    hd_vector edges[MOST_EDGES + 1] = {{0.6, 0.48, 0.64}}; // crosses a set that is all on one line
    uint32_t edge_count = 1;
    for (uint32_t a = 0; a < count; a++) {
        for (uint32_t b = 0; b < a; b++) edges[edge_count++] = hd_sub(points[a], points[b]);
    }
    double best = -INFINITY;
    for (uint32_t a = 0; a < edge_count; a++) {
        best = fmax(best, gap_on_line(shapes, edges[a]));
        for (uint32_t b = 0; b < a; b++) {
            hd_vector across = hd_cross(edges[a], edges[b]);
            best = fmax(best, gap_on_line(shapes, across));
            best = fmax(best, gap_on_line(shapes, hd_cross(across, edges[a])));
            best = fmax(best, gap_on_line(shapes, hd_cross(across, edges[b])));
        }
    }
    return best;
}

static hd_separation separate(const shape shapes[2], hd_vector hint) {
    hd_convex_pair pair = {farthest_in, &shapes[0], &shapes[1], 1e-9};
    hd_separation best = {.gap = -INFINITY};
    hd_find_widest_gap(&pair, hint, &best);
    return best;
}

Test(separation, finds_the_gap_that_brute_force_does) {
    rng random = rng_seeded(1);
    int apart = 0;
    int overlapping = 0;
    for (int round = 0; round < 800; round++) {
        shape shapes[2] = {0};
        bool aligned = round % 3 == 0; // so that they touch, or share a line or a plane
        for (int side = 0; side < 2; side++) {
            shape *self = &shapes[side];
            self->count = round % 2 ? MOST_POINTS : 1 + rng_below(&random, MOST_POINTS);
            make_cloud(&random, (cloud_kind)rng_below(&random, CLOUD_KINDS), self->points,
                       self->count);
            if (aligned) continue;
            tumble(&random, self->points, self->count);
            place(self->points, self->count, 1, random_vector(&random, 0.5));
        }
        hd_separation plane = separate(shapes, hd_scale(random_direction(&random), round % 5));
        double widest = best_gap(shapes);
        cr_assert_float_eq(fmax(plane.gap, 0), fmax(widest, 0), 1e-7, "round %d: %g %g", round,
                           plane.gap, widest);
        cr_assert_float_eq(reach_along(&shapes[0], plane.normal), plane.offset - plane.gap / 2,
                           1e-12);
        cr_assert_float_eq(-reach_along(&shapes[1], hd_scale(plane.normal, -1)),
                           plane.offset + plane.gap / 2, 1e-12);
        apart += plane.gap > 0.01;
        overlapping += widest < -0.01;
    }
    cr_expect(apart > 100 && overlapping > 100);
}

Test(separation, balls_part_along_the_line_of_their_centres) {
    rng random = rng_seeded(2);
    for (int round = 0; round < 100; round++) {
        shape balls[2] = {{.count = 1, .radius = 1}, {.count = 1, .radius = 0.5}};
        double distance = rng_between(&random, 1.5, 3);
        hd_vector_store(hd_scale(random_direction(&random), distance), balls[1].points);
        cr_assert_float_eq(separate(balls, random_direction(&random)).gap, distance - 1.5, 1e-3);
    }
}
