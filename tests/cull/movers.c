#include "cull/viewed_world.h"
#include "support/ceilings.h"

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
        // A speck on the border between two sectors counts in both. The pinned cases have none.
        uint64_t inside = visible.counts.objects_tested - visible.counts.objects_outside;
        cr_assert(inside == visible.count || (inside > visible.count && !judges_each_case()));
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

enum {
    CROWD = 20000
};

static hd_box walker(uint32_t number, double shift) {
    uint32_t row = number / 200;
    double x = number % 200 * 6 - 600.0 + shift, y = row * 6 + 20;
    return (hd_box){{x, y, 0}, {x + 0.8, y + 0.8, 1.8}};
}

// With `frames` to walk, the crowd starts that many metres aside.
static viewed_world crowd_behind(hd_box wall, int frames, hd_view_desc settings) {
    static hd_mover handles[CROWD];
    static hd_box boxes[CROWD];
    viewed_world place = viewed_world_of((hd_world_desc){.brushes = &(hd_brush){.box = wall},
                                                         .brush_count = 1,
                                                         .capacity.movers = CROWD},
                                         settings);
    hd_status status = HD_OK;
    for (uint32_t i = 0; i < CROWD && status == HD_OK; i++) {
        const hd_mover_desc desc = {.id = i, .bounds = walker(i, frames)};
        status = hd_mover_add(place.world, &desc, &handles[i]);
    }
    while (frames-- > 0 && status == HD_OK) {
        for (uint32_t i = 0; i < CROWD; i++) boxes[i] = walker(i, frames);
        status =
            hd_mover_set_batch(place.world, &(hd_mover_batch){CROWD, handles, .bounds = boxes});
    }
    cr_assert_eq(status, HD_OK);
    return place;
}

static const hd_pose on_foot = {.position = {0, 0, 1.7}};

Test(movers, a_crowd_that_is_hidden_or_out_of_range_is_dropped_in_bulk) {
    viewed_world place = crowd_behind((hd_box){{-40, 9, -1}, {40, 10, 5}}, 0, (hd_view_desc){0});
    hd_visible visible = look(place, on_foot);
    cr_assert_eq(visible.count, 0);
    cr_assert_lt(visible.counts.objects_tested + visible.counts.nodes_tested, 100);
    viewed_world_free(place);

    const hd_kind near = {.draw_distance = 50};
    place = crowd_behind((hd_box){{0, -10, 0}, {1, -9, 1}}, 0,
                         (hd_view_desc){.kinds = &near, .kind_count = 1});
    visible = look(place, on_foot);
    cr_assert(lists(visible, 100) && lists(visible, 900) && !lists(visible, 1300));
    cr_assert_lt(visible.counts.objects_tested + visible.counts.nodes_tested, 600);
    viewed_world_free(place);
}

Test(movers, a_list_does_not_depend_on_where_the_crowd_has_been) {
    const hd_box wall = {{-3, 9, -1}, {2, 10, 5}};
    viewed_world fresh = crowd_behind(wall, 0, (hd_view_desc){0});
    viewed_world walked = crowd_behind(wall, 50, (hd_view_desc){0});
    for (int turn = -2; turn <= 2; turn++) {
        hd_pose pose = on_foot;
        pose.heading = 20 * turn;
        pose.ortho_height = turn % 2 ? 4 : 0;
        hd_visible first = look(fresh, pose), second = look(walked, pose);
        cr_assert(first.count > 0 && first.count < CROWD / 2);
        cr_assert_eq(first.count, second.count);
        cr_assert_arr_eq(first.ids, second.ids, first.count * sizeof *first.ids);
    }
    viewed_world_free(fresh);
    viewed_world_free(walked);
}
