#include "cull/frustum.h"
#include "support/random.h"
#include "viewed_world.h"

#include <string.h>

static hd_frustum frustum_at(hd_pose pose) {
    hd_camera camera = camera_at(pose);
    hd_frustum frustum;
    cr_assert_eq(hd_frustum_of(&camera, pose.up, "camera", &frustum, NULL), HD_OK);
    return frustum;
}

static bool sees(const hd_frustum *frustum, double east, double north, double up) {
    hd_box point = cube_at(east, north, up, 0);
    return !hd_frustum_excludes(frustum, &point);
}

Test(poses, heading_turns_clockwise_from_north_and_pitch_looks_up) {
    hd_frustum east = frustum_at((hd_pose){.heading = 90, .fov = 10});
    cr_expect(sees(&east, 10, 0, 0) && !sees(&east, -10, 0, 0) && !sees(&east, 0, 10, 0));
    hd_frustum up = frustum_at((hd_pose){.pitch = 45, .fov = 10});
    cr_expect(sees(&up, 0, 10, 10) && !sees(&up, 0, 10, -10));
}

Test(poses, roll_dips_the_right_side) {
    hd_frustum slot = frustum_at((hd_pose){.roll = 45, .fov = 2, .aspect = 50});
    cr_expect(sees(&slot, 3, 10, -3) && !sees(&slot, 3, 10, 3));
}

Test(poses, north_is_minus_z_when_y_is_up) {
    hd_frustum north = frustum_at((hd_pose){.position = {1, 2, 3}, .up = HD_UP_Y});
    // The library swaps y and z.
    cr_expect_float_eq(north.forward.y, -1, 1e-9);
    cr_expect(north.eye[0] == 1 && north.eye[1] == 3 && north.eye[2] == 2);
}

Test(poses, floats_never_bring_the_far_plane_nearer) {
    rng random = rng_seeded(1);
    for (int i = 0; i < 500; i++) {
        double far_plane = rng_between(&random, 10, 20000);
        hd_frustum frustum =
            frustum_at((hd_pose){.far_plane = far_plane, .ortho_height = i % 2 ? 50 : 0});
        cr_assert_geq(frustum.eye[1] - frustum.planes[HD_FAR_PLANE].offset, far_plane * (1 - 1e-9));
        // In perspective, a renderer's floats may reach farther by a part of far over near.
        double spare = i % 2 ? 1e-5 : 1e-6 * far_plane / 0.25;
        cr_assert_lt(frustum.eye[1] - frustum.planes[HD_FAR_PLANE].offset, far_plane * (1 + spare));
        double outer = frustum.eye[1] + frustum.planes[HD_CLIP_NEAR].offset;
        double inner = frustum.eye[1] + frustum.planes[HD_NEAR_PLANE].offset;
        cr_assert(outer < 0.25 && inner > 0.25 && inner - outer < (i % 2 ? 2e-4 : 2e-6));
    }
}

Test(poses, a_bad_field_is_named) {
    const struct {
        hd_pose pose;
        const char *name;
    } cases[] = {
        {{.position = {0, NAN, 0}}, "position[1]"},
        {{.heading = INFINITY}, "heading"},
        {{.fov = 180}, "fov"},
        {{.fov = -1}, "fov"},
        {{.aspect = -2}, "aspect"},
        {{.near_plane = -1}, "near_plane"},
        {{.near_plane = 5, .far_plane = 5}, "far_plane"},
        {{.ortho_height = -1}, "ortho_height"},
        {{.up = (hd_up)7}, "up"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hd_camera camera;
        hd_error error;
        cr_assert_eq(hd_camera_from_pose(&cases[i].pose, &camera, &error), HD_ERROR_ARGUMENT);
        cr_expect_not_null(strstr(error.message, cases[i].name), "%s", error.message);
    }
}

static void expect_refused(viewed_world place, const hd_camera *camera, const char *words) {
    hd_visible visible = {.count = 9, .tile_count = 9};
    cr_expect_neq(hd_cull(place.view, camera, &visible), HD_OK, "%s", words);
    cr_expect(visible.count == 0 && visible.tile_count == 0);
    cr_expect_not_null(strstr(hd_view_error(place.view)->message, words), "%s",
                       hd_view_error(place.view)->message);
}

Test(cameras, a_degenerate_one_is_refused_and_the_view_goes_on) {
    hd_box box = cube_at(0, 10, 0, 1);
    viewed_world place = viewed_world_of((hd_world_desc){.objects = {.bounds = &box, .count = 1}},
                                         (hd_view_desc){0});
    const hd_camera good = camera_at((hd_pose){0});
    hd_camera bad = {0};
    expect_refused(place, &bad, "degenerate");
    expect_refused(place, NULL, "null");
    bad = good, bad.view[13] = NAN;
    expect_refused(place, &bad, "view[13]");
    bad = good, bad.projection[5] = 0;
    expect_refused(place, &bad, "degenerate");
    bad = good, bad.origin[2] = 1e12;
    expect_refused(place, &bad, "from the origin");
    bad = good, bad.depth = (hd_depth)9;
    expect_refused(place, &bad, "depth");
    bad = camera_at((hd_pose){.far_plane = 100}), bad.depth = HD_DEPTH_ONE_TO_ZERO;
    expect_refused(place, &bad, "depth");

    hd_visible visible;
    hd_camera flat = camera_at((hd_pose){.ortho_height = 5});
    cr_expect_eq(hd_cull_stereo(place.view, &good, &flat, &visible), HD_ERROR_ARGUMENT);
    cr_expect_eq(look(place, (hd_pose){0}).count, 1);
    viewed_world_free(place);
}

// Whatever is accepted must be safe to walk, however strange. The sanitizers do the checking.
Test(cameras, arbitrary_matrices_are_culled_or_refused) {
    enum {
        SAMPLES = 20,
        OBJECTS = 60
    };
    rng random = rng_seeded(2);
    float heights[SAMPLES * SAMPLES];
    hd_box boxes[OBJECTS];
    hd_cylinder trunks[OBJECTS];
    hd_brush brushes[OBJECTS];
    for (int i = 0; i < SAMPLES * SAMPLES; i++)
        heights[i] = i % 37 ? (float)rng_between(&random, -9, 0) : NAN;
    for (int i = 0; i < OBJECTS; i++) {
        double x = rng_between(&random, -40, 40), y = rng_between(&random, -40, 40);
        boxes[i] = cube_at(x, y, 0, 3);
        trunks[i] = (hd_cylinder){{x, y, -3}, 0.5, 5};
        brushes[i] = (hd_brush){.box = cube_at(y, x, 0, 2)};
    }
    viewed_world place = viewed_world_of(
        (hd_world_desc){.terrain = {.heights = heights,
                                    .columns = SAMPLES,
                                    .rows = SAMPLES,
                                    .cell = {5, 4},
                                    .origin = {-45, -40, 0},
                                    .tile_cells = 8},
                        .objects = {.bounds = boxes, .trunks = trunks, .count = OBJECTS},
                        .brushes = brushes,
                        .brush_count = OBJECTS},
        (hd_view_desc){.quality = 1});
    int accepted = 0;
    for (int i = 0; i < 600; i++) {
        hd_camera camera = camera_at((hd_pose){.position = {0, 0, 2},
                                               .heading = 15 * i,
                                               .pitch = i % 13 * 15 - 90,
                                               .ortho_height = i % 3 ? 0 : 40});
        for (uint32_t changes = 1 + rng_below(&random, 3); changes > 0; changes--) {
            float *entry =
                (rng_below(&random, 2) ? camera.view : camera.projection) + rng_below(&random, 16);
            *entry = (float)(rng_between(&random, -1, 1) *
                             pow(10, rng_between(&random, -1, 1) * (i % 2 ? 3 : 37)));
        }
        hd_visible visible;
        accepted += hd_cull(place.view, &camera, &visible) == HD_OK;
        cr_assert_leq(visible.count, OBJECTS);
    }
    cr_expect_gt(accepted, 100);
    viewed_world_free(place);
}

Test(cameras, two_matrices_make_one) {
    hd_camera posed = camera_at((hd_pose){.heading = 30, .pitch = -10}), made = {.origin = {7}};
    hd_error error = {0};
    cr_assert_eq(hd_camera_from_matrices(posed.view, posed.projection, posed.depth, &made, &error),
                 HD_OK);
    cr_assert_arr_eq(made.view, posed.view, sizeof made.view);
    cr_assert_arr_eq(made.projection, posed.projection, sizeof made.projection);
    cr_assert(made.origin[0] == 0 && made.depth == posed.depth);

    cr_assert_eq(
        hd_camera_from_matrices(posed.view, posed.projection, HD_DEPTH_ONE_TO_ZERO, &made, &error),
        HD_ERROR_ARGUMENT);
    cr_assert_not_null(strstr(error.message, "depth"), "%s", error.message);
    cr_assert_eq(made.depth, posed.depth, "a call that fails changes nothing");
    cr_assert_eq(hd_camera_from_matrices(NULL, posed.projection, posed.depth, &made, &error),
                 HD_ERROR_ARGUMENT);
    cr_assert_str_eq(error.message, "view is null");
}
