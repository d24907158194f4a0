// Moving bodies, on a world and on a solid of the same triangles.
#include "../random_terrain.h"

enum {
    ROCKS = 10
};

typedef struct course {
    random_terrain land;
    model mesh, rocks;
    hd_world *world;
    hd_solid *solid;
    hd_query query;
} course;

static course track;

static void lay_course(rng *random, hd_up up) {
    raise_hills(&track.land, random, 11, 10, 2, 2, 0);
    track.land.up = up;
    track.query.diagonal = (hd_diagonal)rng_below(random, 3);
    double points[ROCKS][8][3];
    hd_brush brushes[ROCKS];
    for (int i = 0; i < ROCKS; i++) {
        hd_transform place = random_turn(
            random, 1, upright(up, random_point(random, (hd_box){{2, 2, 0}, {18, 20, 3}})));
        brushes[i] = tumbled_box(&track.rocks, at(2, 1, 0.5), &place, points[i]);
    }
    add_copy(&track.mesh, &track.rocks, NULL);
    add_ground(&track.mesh, &track.land, track.query.diagonal);
    track.world = world_of(
        (hd_world_desc){track.land.terrain, .brushes = brushes, .brush_count = ROCKS, .up = up});
    track.solid = solid_of(&track.mesh, (hd_solid_layout)rng_below(random, 2));
}

static void clear_course(void) {
    hd_world_destroy(track.world);
    hd_solid_destroy(track.solid);
    model_release(&track.mesh);
    model_release(&track.rocks);
}

// Whether a sphere or a box, grown by `more`, touches the course when it is at `centre`.
static bool touches(const hd_body *body, hd_vector centre, double more) {
    if (body->radius > 0) return distance_to(&track.mesh, centre) <= body->radius + more;
    return box_touches(&track.mesh, centre,
                       hd_add(hd_vector_of(body->half_size), at(more, more, more)));
}

static hd_body free_body(rng *random, bool round) {
    for (;;) {
        hd_vector centre =
            upright(track.land.up, random_point(random, (hd_box){{2, 2, 0}, {18, 20, 6}}));
        hd_vector half = random_point(random, (hd_box){{0.05, 0.05, 0.05}, {1, 1, 1}});
        hd_body body = {.centre = {centre.x, centre.y, centre.z}, .radius = round ? half.x : 0};
        if (!round) hd_vector_store(half, body.half_size);
        if (!touches(&body, centre, 0.01) && winding_at(&track.rocks, centre) < 0.5) return body;
    }
}

static void check_sweep(const hd_body *body, hd_vector motion, const hd_hit *hit) {
    hd_vector start = hd_vector_of(body->centre), end = hd_vector_of(hit->position);
    cr_assert(!hit->started_inside &&
              hd_length(hd_sub(step(start, motion, hit->time), end)) < 1e-9);
    for (int i = 1; i <= 8; i++)
        cr_assert_not(touches(body, step(start, motion, hit->time * i / 8), -1e-5));
    if (hit->surface == HD_SURFACE_NONE) return;
    // Against the normal it goes in at once, and along it comes free at the full rate.
    hd_vector normal = hd_vector_of(hit->normal);
    cr_assert(hd_dot(normal, motion) < 0 && touches(body, step(end, normal, -1e-4), 0));
    cr_assert_not(touches(body, step(end, normal, 1e-4), 4e-5));
}

Test(sweeps, spheres_and_boxes_stop_at_their_first_contact) {
    rng random = rng_seeded(90);
    int hits = 0;
    for (int round = 0; round < 4; round++) {
        lay_course(&random, (hd_up)(round % 2));
        for (int i = 0; i < 200; i++) {
            hd_body body = free_body(&random, i % 2);
            hd_vector motion = hd_scale(random_direction(&random), rng_between(&random, 0, 15));
            hd_hit on_world, on_solid;
            cr_assert_eq(hd_world_sweep(track.world, &body, XYZ(motion), &track.query, &on_world),
                         HD_OK);
            cr_assert_eq(hd_solid_sweep(track.solid, &body, XYZ(motion), &on_solid, NULL), HD_OK);
            check_sweep(&body, motion, &on_world);
            cr_assert_float_eq(on_world.distance, on_solid.distance, 1e-3);
            hits += on_world.surface != HD_SURFACE_NONE;
        }
        clear_course();
    }
    cr_assert_gt(hits, 200);
}

Test(slides, a_long_walk_never_enters_anything_and_keeps_moving) {
    rng random = rng_seeded(91);
    for (int round = 0; round < 8; round++) {
        lay_course(&random, (hd_up)(round / 2 % 2));
        hd_body body = free_body(&random, round % 2);
        double walked = 0;
        for (int i = 0; i < 300; i++) {
            hd_vector here = hd_vector_of(body.centre);
            hd_vector pull = hd_sub(upright(track.land.up, at(10, 11, -5)), here);
            hd_vector motion = step(random_direction(&random), pull, 0.04);
            hd_slide slide;
            cr_assert_eq(round < 4
                             ? hd_world_slide(track.world, &body, XYZ(motion), &track.query, &slide)
                             : hd_solid_slide(track.solid, &body, XYZ(motion), &slide, NULL),
                         HD_OK);
            hd_vector moved = hd_sub(hd_vector_of(slide.position), here);
            cr_assert(hd_length(moved) < hd_length(motion) + 1e-9 && hd_dot(moved, motion) > -1e-9);
            cr_assert_not(touches(&body, hd_vector_of(slide.position), -1e-5));
            hd_vector_store(hd_vector_of(slide.position), body.centre);
            walked += hd_length(moved);
        }
        cr_assert_gt(walked, 60);
        clear_course();
    }
}

// Level ground, walls at x = 10 and at y = 10, and a trunk at (3, 3).
static hd_world *yard(void) {
    static const float level[17 * 17];
    const hd_brush brushes[3] = {{.box = {{10, 0, 0}, {11, 11, 5}}},
                                 {.box = {{0, 10, 0}, {11, 11, 5}}},
                                 {HD_BRUSH_CYLINDER, .cylinder = {{3, 3, 0}, 0.5, 5}}};
    return world_of((hd_world_desc){
        .terrain = {level, .columns = 17, .rows = 17, .cell = {1, 1}, .tile_cells = 8},
        .brushes = brushes,
        .brush_count = 3});
}

static void expect_slide(const hd_world *world, hd_body body, hd_vector motion, hd_vector end,
                         uint32_t contacts) {
    hd_slide slide;
    cr_assert_eq(hd_world_slide(world, &body, XYZ(motion), NULL, &slide), HD_OK);
    cr_assert_lt(hd_length(hd_sub(hd_vector_of(slide.position), end)), 0.003, "ended at %g %g %g",
                 slide.position[0], slide.position[1], slide.position[2]);
    cr_assert_eq(slide.contact_count, contacts, "%u contacts, not %u", slide.contact_count,
                 contacts);
}

Test(slides, follow_a_wall_then_a_crease_and_stop_in_a_corner) {
    hd_world *world = yard();
    const hd_body bodies[3] = {{{8, 5, 2}, .radius = 1},
                               {{8, 5, 2}, .half_size = {1, 1, 1}},
                               {{8, 5, 2}, {0.5, 0.5, 0.5}, 0.5}};
    for (int i = 0; i < 3; i++) {
        expect_slide(world, bodies[i], at(0.5, 2, 0), at(8.5, 7, 2), 0);
        expect_slide(world, bodies[i], at(4, 3, 0), at(9, 8, 2), 1);
        expect_slide(world, bodies[i], at(4, 3, -2), at(9, 8, 1), 2);
        expect_slide(world, bodies[i], at(40, 30, -20), at(9, 9, 1), 3);
        expect_slide(world, bodies[i], at(0, 0, 0), at(8, 5, 2), 0);
    }
    hd_world_destroy(world);
}

Test(slides, a_body_that_rests_on_the_ground_catches_on_no_seam) {
    hd_world *world = yard();
    expect_slide(world, (hd_body){{1, 6, 0.5}, .half_size = {0.5, 0.5, 0.5}}, at(8, 2, 0),
                 at(9, 8, 0.5), 0);
    expect_slide(world, (hd_body){{1, 6, 0.5}, .radius = 0.5}, at(8, 2, 0), at(9, 8, 0.5), 0);
    expect_slide(world, (hd_body){{1, 6, 0.5}, .half_size = {0.5, 0.5, 0.5}}, at(8, 2, -1),
                 at(9, 8, 0.5), 1);
    expect_slide(world, (hd_body){{1, 6, 0.9}, {0, 0, 0.6}, 0.3}, at(8, 2, -1), at(9, 8, 0.9), 1);
    expect_slide(world, (hd_body){.centre = {1, 6, 1}}, at(8, 2, -2), at(9, 8, 0), 1);
    rng random = rng_seeded(92);
    for (int i = 0; i < 300; i++) {
        // Places and sizes on a lattice put a box's sides exactly on the seams.
        double half = 0.25 * (1 + rng_below(&random, 4));
        hd_vector start =
            at(3 + 0.25 * rng_below(&random, 12), 6.5 + 0.25 * rng_below(&random, 4), half);
        hd_vector motion = at(rng_below(&random, 5) - 2.0, rng_below(&random, 3) - 1.0,
                              -0.25 * (1 + rng_below(&random, 8)));
        expect_slide(world, (hd_body){{start.x, start.y, half}, .half_size = {half, half, half}},
                     motion, hd_add(start, at(motion.x, motion.y, 0)), 1);
    }
    hd_world_destroy(world);
}

Test(sweeps, a_body_that_overlaps_may_leave_but_not_go_deeper) {
    hd_world *world = yard();
    const hd_body bodies[2] = {{{9.8, 5, 2}, .radius = 0.5},
                               {{9.8, 5, 2}, .half_size = {0.5, 0.5, 0.5}}};
    for (int i = 0; i < 2; i++) {
        hd_hit hit;
        hd_world_sweep(world, &bodies[i], (double[]){1, 1, 0}, NULL, &hit);
        cr_assert(hit.started_inside && hit.time == 0 && hit.normal[0] < -0.999);
        hd_world_sweep(world, &bodies[i], (double[]){-1, 1, 0}, NULL, &hit);
        cr_assert(hit.surface == HD_SURFACE_NONE && hit.time == 1);
    }
    hd_world_destroy(world);
}

Test(sweeps, a_trunk_is_round) {
    hd_world *world = yard();
    for (int i = -9; i <= 9; i++) {
        double aside = 0.1 * i, short_by = sqrt(1 - aside * aside);
        hd_hit hit;
        hd_world_sweep(world, &(hd_body){{0, 3 + aside, 2}, .radius = 0.5}, (double[]){5, 0, 0},
                       NULL, &hit);
        cr_assert_float_eq(hit.distance, 3 - short_by, 1e-4);
        cr_assert(fabs(hit.normal[0] + short_by) < 1e-3 && fabs(hit.normal[1] - aside) < 1e-3);
    }
    hd_world_destroy(world);
}
