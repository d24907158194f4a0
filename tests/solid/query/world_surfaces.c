// Rays, bodies and searches against surfaces.
#include "geometry/aabb.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <hulldown/hulldown.h>
#include <hulldown/solid_world.h>
#include <string.h>

enum {
    TRIANGLES = 150,
    INSTANCES = 6, // the last is a mover
    SIDE = 20      // of a floor, in squares
};

typedef struct soup_world {
    float points[TRIANGLES][3][3];
    uint8_t sides[TRIANGLES];
    hd_transform places[INSTANCES + 1]; // the last stands for the free surface
    hd_world *world;
} soup_world;

// One soup as sheared instances, of which every other is mirrored, and as a free surface.
static void make_soup_world(soup_world *made, rng *random, hd_up up, double far_off) {
    for (int i = 0; i < TRIANGLES; i++) {
        made->sides[i] = (uint8_t)rng_below(random, 3);
        for (int axis = 0; axis < 3; axis++) {
            double middle = rng_between(random, -8, 8);
            for (int k = 0; k < 3; k++)
                made->points[i][k][axis] = (float)(middle + rng_between(random, -3, 3));
        }
    }
    for (int i = 0; i <= INSTANCES; i++) {
        for (int row = 0; row < 3; row++) {
            double *numbers = made->places[i].rows[row];
            for (int k = 0; k < 3; k++)
                numbers[k] = i < INSTANCES ? rng_between(random, -0.3, 0.3) : 0;
            numbers[row] += row == 0 && i % 2 == 1 ? -1 : 1;
            numbers[3] = far_off + rng_between(random, -15, 15);
        }
    }
    hd_surface_desc soup = {.positions = **made->points,
                            .vertex_count = 3 * TRIANGLES,
                            .triangle_count = TRIANGLES,
                            .triangle_sides = made->sides};
    hd_surface_desc free_soup = soup;
    for (int axis = 0; axis < 3; axis++)
        free_soup.origin[axis] = made->places[INSTANCES].rows[axis][3];
    hd_error error;
    hd_world_desc desc = {.up = up,
                          .objects = {.count = INSTANCES - 1, .transforms = made->places},
                          .models = &(hd_model){.surfaces = &soup, .surface_count = 1},
                          .model_count = 1,
                          .surfaces = &free_soup,
                          .surface_count = 1,
                          .error = &error};
    cr_assert_eq(hd_world_create(&desc, &made->world), HD_OK, "%s", error.message);
    hd_mover mover;
    cr_assert_eq(hd_mover_add(made->world,
                              &(hd_mover_desc){.id = INSTANCES - 1,
                                               .transform = &made->places[INSTANCES - 1]},
                              &mover),
                 HD_OK);
}

// With its front toward cross(b - a, c - a).
static void place_triangle(const soup_world *made, int place, int triangle, hd_vector corners[3]) {
    for (int k = 0; k < 3; k++) {
        double at[3];
        for (int axis = 0; axis < 3; axis++) {
            const double *row = made->places[place].rows[axis];
            at[axis] =
                row[3] + hd_dot(hd_vector_of(row), hd_vector_of_floats(made->points[triangle][k]));
        }
        corners[place % 2 == 1 ? 2 - k : k] = hd_vector_of(at);
    }
}

// By Moller and Trumbore's test, on every triangle.
static hd_hit naive_ray(const soup_world *made, const hd_ray *ray, bool back_faces) {
    hd_hit best = {.id = HD_NO_ID, .distance = INFINITY};
    hd_vector way = hd_unit_or_zero(hd_vector_of(ray->direction));
    for (int i = 0; i < (INSTANCES + 1) * TRIANGLES; i++) {
        hd_vector at[3];
        place_triangle(made, i / TRIANGLES, i % TRIANGLES, at);
        hd_vector ab = hd_sub(at[1], at[0]), ac = hd_sub(at[2], at[0]),
                  from = hd_sub(hd_vector_of(ray->origin), at[0]);
        hd_vector p = hd_cross(way, ac), q = hd_cross(from, ab);
        double facing = hd_dot(ab, p), u = hd_dot(from, p) / facing, v = hd_dot(way, q) / facing,
               t = hd_dot(ac, q) / facing;
        uint8_t sides = made->sides[i % TRIANGLES];
        if (sides == HD_SIDES_NONE || (facing < 0 && sides == HD_SIDES_FRONT && !back_faces))
            continue;
        if (u < 0 || v < 0 || u + v > 1 || t < 0 || t >= best.distance) continue;
        best = (hd_hit){HD_SURFACE_TRIANGLE,
                        i / TRIANGLES < INSTANCES ? (uint32_t)(i / TRIANGLES) : HD_NO_ID,
                        .distance = t};
        hd_vector_store(hd_unit_or_zero(hd_scale(hd_cross(ab, ac), facing)), best.normal);
    }
    return best;
}

Test(world_surfaces, a_ray_meets_the_first_drawn_side) {
    static soup_world made;
    rng random = rng_seeded(71);
    for (int round = 0; round < 4; round++) {
        double far_off = round < 2 ? 0 : 4e6;
        make_soup_world(&made, &random, round % 2 ? HD_UP_Y : HD_UP_Z, far_off);
        int hits = 0;
        for (int i = 0; i < 1000; i++) {
            hd_ray ray = {0};
            for (int axis = 0; axis < 3; axis++) {
                ray.origin[axis] = far_off + rng_between(&random, -25, 25);
                ray.direction[axis] = far_off + rng_between(&random, -15, 15) - ray.origin[axis];
            }
            hd_hit hit, truth = naive_ray(&made, &ray, i % 2);
            cr_assert_eq(hd_world_ray(made.world, &ray,
                                      &(hd_query){.back_faces = i % 2, .skip_brushes = i % 3},
                                      &hit),
                         HD_OK);
            cr_assert(hit.surface == truth.surface && hit.id == truth.id, "round %d, ray %d", round,
                      i);
            if (hit.surface == HD_SURFACE_NONE) continue;
            hits++;
            cr_assert_float_eq(hit.distance, truth.distance, 1e-4);
            cr_assert_gt(hd_dot(hd_vector_of(hit.normal), hd_vector_of(truth.normal)), 0.9999);
            cr_assert_eq(hd_world_ray(made.world, &ray, &(hd_query){.skip_surfaces = true}, &hit),
                         HD_OK);
            cr_assert_eq(hit.surface, HD_SURFACE_NONE);
        }
        cr_assert_gt(hits, 300);
        hd_world_destroy(made.world);
    }
}

typedef struct triangle_sum {
    uint32_t count, two_sided;
    hd_vector area; // which changes if any triangle is turned over
    bool stops;
} triangle_sum;

static void add_triangle_to(triangle_sum *sum, const hd_vector at[3], bool two_sided) {
    sum->count++;
    sum->two_sided += two_sided;
    if (!two_sided)
        sum->area = hd_add(sum->area, hd_cross(hd_sub(at[1], at[0]), hd_sub(at[2], at[0])));
}

static bool sum_triangle(void *context, const hd_triangle *triangle) {
    const double(*at)[3] = triangle->corners;
    add_triangle_to(context,
                    (hd_vector[]){hd_vector_of(at[0]), hd_vector_of(at[1]), hd_vector_of(at[2])},
                    triangle->sides == HD_SIDES_BOTH);
    return !((triangle_sum *)context)->stops;
}

Test(world_surfaces, a_search_gives_each_triangle_near_a_box_with_its_front) {
    static soup_world made;
    rng random = rng_seeded(72);
    for (hd_up up = HD_UP_Z; up <= HD_UP_Y; up++) {
        make_soup_world(&made, &random, up, 0);
        const hd_box box = {{-12, -9, -15}, {10, 14, 8}};
        triangle_sum found = {0}, truth = {0}, firsts = {.stops = true};
        for (int i = 0; i < (INSTANCES + 1) * TRIANGLES; i++) {
            hd_vector at[3];
            place_triangle(&made, i / TRIANGLES, i % TRIANGLES, at);
            uint8_t sides = made.sides[i % TRIANGLES];
            if (sides != HD_SIDES_NONE && hd_aabbs_touch(hd_aabb_of(at, 3), hd_aabb_of_box(&box)))
                add_triangle_to(&truth, at, sides == HD_SIDES_BOTH);
        }
        cr_assert_eq(hd_world_find_triangles(made.world, &box, NULL, sum_triangle, &found), HD_OK);
        cr_assert(found.count == truth.count && found.two_sided == truth.two_sided, "%u of %u",
                  found.count, truth.count);
        cr_assert_lt(hd_length(hd_sub(found.area, truth.area)), 1e-3);
        const hd_box all = {{-99, -99, -99}, {99, 99, 99}};
        cr_assert_eq(hd_world_enable(made.world, 1, false), HD_OK);
        hd_query query = {.ignored = (uint32_t[]){2}, .ignored_count = 1};
        cr_assert_eq(hd_world_find_triangles(made.world, &all, &query, sum_triangle, &firsts),
                     HD_OK);
        cr_assert_eq(firsts.count, INSTANCES + 1 - 2);
        cr_assert_eq(hd_world_find_triangles(made.world, &all, NULL, NULL, NULL),
                     HD_ERROR_ARGUMENT);
        hd_world_destroy(made.world);
    }
}

// A floor of squares a metre wide at height 0, from the origin, that faces up. Its last row of
// squares is turned up into a wall.
static hd_world *floor_and_wall(void) {
    static float points[SIDE + 1][SIDE + 1][3];
    static uint16_t indices[SIDE][SIDE][6];
    for (int y = 0; y <= SIDE; y++) {
        for (int x = 0; x <= SIDE; x++) {
            const float point[] = {(float)x, (float)(y < SIDE ? y : y - 1), y < SIDE ? 0 : 5};
            memcpy(points[y][x], point, sizeof point);
            static const int steps[] = {0, 1, SIDE + 2, 0, SIDE + 2, SIDE + 1};
            for (int k = 0; k < 6 && x < SIDE && y < SIDE; k++)
                indices[y][x][k] = (uint16_t)(y * (SIDE + 1) + x + steps[k]);
        }
    }
    hd_surface_desc surface = {.positions = **points,
                               .vertex_count = (SIDE + 1) * (SIDE + 1),
                               .indices16 = **indices,
                               .triangle_count = 2 * SIDE * SIDE};
    hd_world *world;
    cr_assert_eq(
        hd_world_create(&(hd_world_desc){.surfaces = &surface, .surface_count = 1}, &world), HD_OK);
    return world;
}

Test(world_surfaces, no_line_slips_through_an_edge_or_a_corner) {
    hd_world *world = floor_and_wall();
    rng random = rng_seeded(73);
    for (int i = 0; i < 5000; i++) {
        double on[] = {1 + rng_below(&random, 30) / 2.0, 1 + rng_below(&random, 30) / 2.0, 0},
               above[3], below[3];
        for (int axis = 0; axis < 3; axis++) {
            double step = axis < 2 ? rng_between(&random, -1, 1) * (i % 2) : 3;
            above[axis] = on[axis] + step, below[axis] = on[axis] - step;
        }
        bool down, up;
        cr_assert(hd_world_line_of_sight(world, above, below, NULL, &down) == HD_OK &&
                  hd_world_line_of_sight(world, below, above, NULL, &up) == HD_OK);
        cr_assert(!down && up, "line %d", i);
    }
    hd_world_destroy(world);
}

Test(world_surfaces, a_body_lands_slides_over_seams_and_stops_at_a_wall) {
    hd_world *world = floor_and_wall();
    static const hd_body bodies[] = {{{3.3, 2, 4}, {0, 0, 0}, 1}, {{3.3, 2, 4}, {1, 1, 1}, 0}};
    for (size_t i = 0; i < 2; i++) {
        hd_body body = bodies[i];
        hd_hit hit;
        cr_assert_eq(hd_world_sweep(world, &body, (double[]){0, 0, -9}, NULL, &hit), HD_OK);
        cr_assert(hit.surface == HD_SURFACE_TRIANGLE && hit.normal[2] > 0.9999);
        cr_assert_float_eq(hit.distance, 3, 1e-5);
        hd_slide slide;
        body.centre[2] = 1;
        cr_assert_eq(hd_world_slide(world, &body, (double[]){6, 30, -2}, NULL, &slide), HD_OK);
        cr_assert_lt(hd_length(hd_sub(hd_vector_of(slide.position), (hd_vector){9.3, SIDE - 2, 1})),
                     0.01);

        body.centre[2] = -4;
        for (int back_faces = 0; back_faces < 2; back_faces++) {
            cr_assert_eq(hd_world_sweep(world, &body, (double[]){0, 0, 9},
                                        &(hd_query){.back_faces = back_faces}, &hit),
                         HD_OK);
            cr_assert_float_eq(hit.distance, back_faces ? 3 : 9, 1e-5);
        }
    }
    hd_world_destroy(world);
}
