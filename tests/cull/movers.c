#include "cull/viewed_world.h"
#include "support/random.h"

#include <math.h>

enum {
    SPECKS = 203 // not a whole number of vectors
};

// A point in a camera's view, which has a rigid `view`. `x` and `y` are 1 at the view's edges.
static hd_box speck_at(const hd_camera *camera, double x, double y, double depth) {
    double spread = camera->projection[15] == 0 ? depth : 1;
    double seen[] = {x * spread / camera->projection[0], y * spread / camera->projection[5],
                     -depth};
    double at[3];
    for (int i = 0; i < 3; i++) {
        at[i] = camera->origin[i];
        for (int k = 0; k < 3; k++) at[i] += camera->view[4 * i + k] * seen[k];
    }
    return cube_at(at[0], at[1], at[2], 0);
}

// Even specks lie just inside an edge of the view, and odd ones a little outside.
static void scatter_specks(viewed_world place, const hd_camera *camera, rng *random) {
    for (uint32_t id = 0; id < SPECKS; id++) {
        double edge = (id % 2 ? 1.02 : 0.9999) * (rng_below(random, 2) ? 1 : -1);
        double along = rng_between(random, -0.99, 0.99), depth = rng_between(random, 2, 300);
        hd_mover_desc desc = {.id = id,
                              .bounds = rng_below(random, 2)
                                            ? speck_at(camera, edge, along, depth)
                                            : speck_at(camera, along, edge, depth)};
        cr_assert_eq(hd_mover_add(place.world, &desc, &(hd_mover){0}), HD_OK);
    }
}

Test(movers, specks_at_the_edge_of_the_view_are_told_apart_at_any_distance_from_the_origin) {
    rng random = rng_seeded(1);
    for (int round = 0; round < 80; round++) {
        hd_simd simd = (hd_simd)(HD_SIMD_SCALAR + round % 4);
        if (!hd_simd_available(simd)) continue;
        double far = 0.9 * pow(10, rng_below(&random, 10));
        hd_pose pose = {.heading = rng_between(&random, 0, 360),
                        .pitch = rng_between(&random, -90, 90),
                        .roll = rng_between(&random, -180, 180),
                        .ortho_height = rng_below(&random, 3) ? 0 : 40};
        for (int i = 0; i < 3; i++) pose.position[i] = rng_between(&random, -far, far);
        viewed_world place = viewed_world_of((hd_world_desc){0}, (hd_view_desc){.simd = simd});
        hd_camera camera = camera_at(pose);
        scatter_specks(place, &camera, &random);

        hd_visible visible = look(place, pose);
        for (uint32_t id = 0; id < SPECKS; id++)
            cr_assert_eq(lists(visible, id), id % 2 == 0, "round %d, speck %u", round, id);
        cr_assert_geq(visible.counts.objects_outside, SPECKS / 2);
        viewed_world_free(place);
    }
}

Test(movers, one_that_takes_the_place_of_a_removed_one_is_seen_where_it_is) {
    viewed_world place = viewed_world_of((hd_world_desc){0}, (hd_view_desc){0});
    hd_mover behind, ahead;
    cr_assert_eq(hd_mover_add(place.world,
                              &(hd_mover_desc){.id = 1, .bounds = cube_at(0, -50, 0, 1)}, &behind),
                 HD_OK);
    cr_assert_eq(hd_mover_add(place.world,
                              &(hd_mover_desc){.id = 2, .bounds = cube_at(0, 50, 0, 1)}, &ahead),
                 HD_OK);
    cr_assert_eq(hd_mover_remove(place.world, behind), HD_OK);
    cr_assert(lists(look(place, (hd_pose){0}), 2));

    hd_box aside = cube_at(5, 50, 0, 1);
    cr_assert_eq(hd_mover_enable(place.world, ahead, false), HD_OK);
    cr_assert_eq(hd_mover_set_bounds(place.world, ahead, &aside), HD_OK);
    cr_assert_eq(look(place, (hd_pose){0}).count, 0, "moving it must not switch it on");
    cr_assert_eq(hd_mover_enable(place.world, ahead, true), HD_OK);
    cr_assert(lists(look(place, (hd_pose){0}), 2));
    viewed_world_free(place);
}
