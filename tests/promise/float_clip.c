// The frustum against a renderer's clip test, which is made in floats.
#include "cameras.h"
#include "sketch.h"
#include "support/oracle/vector.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum {
    POINTS = 600
};

// The ways in which a shader may order its arithmetic, one bit each.
enum {
    PREMULTIPLIED = 1,
    FUSED = 2,
    BACKWARD = 4,
    WAYS = 8
};

static void multiply(const float matrix[16], const float from[4], int way, float to[4]) {
    for (int row = 0; row < 4; row++) {
        volatile float sum = 0;
        for (int step = 0; step < 4; step++) {
            int column = way & BACKWARD ? 3 - step : step;
            volatile float product = matrix[4 * column + row] * from[column];
            sum = way & FUSED ? fmaf(matrix[4 * column + row], from[column], sum) : sum + product;
        }
        to[row] = sum;
    }
}

static bool floats_keep(const hd_camera *camera, const float point[4]) {
    bool from_zero = camera->depth == HD_DEPTH_ZERO_TO_ONE || camera->depth == HD_DEPTH_ONE_TO_ZERO;
    for (int way = 0; way < WAYS; way++) {
        float both[16], seen[4], clip[4];
        if (way & PREMULTIPLIED) {
            for (int i = 0; i < 16; i += 4)
                multiply(camera->projection, camera->view + i, way, both + i);
            multiply(both, point, way, clip);
        } else {
            multiply(camera->view, point, way, seen);
            multiply(camera->projection, seen, way, clip);
        }
        if (fabsf(clip[0]) <= clip[3] && fabsf(clip[1]) <= clip[3] && clip[2] <= clip[3] &&
            clip[2] >= (from_zero ? 0 : -clip[3]))
            return true;
    }
    return false;
}

static hd_camera any_projection(sketch *plan, hd_pose *pose) {
    *pose = sketch_pose(plan, (xyz){0, 0, 0}, between(plan, 0, 360), between(plan, -90, 90));
    if (one_in(plan, 3)) pose->pitch = 0;
    if (one_in(plan, 2)) pose->roll = between(plan, -180, 180);
    pose->fov = one_in(plan, 4) ? around(plan, 1, 170) : 60;
    pose->near_plane = around(plan, 0.01, 2);
    pose->far_plane = pose->near_plane * around(plan, 100, 1e7);
    if (one_in(plan, 5)) pose->ortho_height = around(plan, 1, 1000);
    double shift[2] = {0};
    for (int i = 0, off_centre = one_in(plan, 4); i < 2 && off_centre; i++)
        shift[i] = between(plan, -1, 1);
    hd_camera camera = camera_from_cglm(*pose, (clip_space)(plan->seed % CLIP_SPACE_COUNT), shift);
    if (one_in(plan, 8)) camera_drop_far_plane(&camera);
    if (one_in(plan, 5)) {
        double point[3], normal[3];
        for (int i = 0; i < 3; i++) {
            double ahead = camera_of(*pose).view[4 * i + 2];
            point[i] = pose->position[i] - 10 * ahead;
            normal[i] = between(plan, -0.4, 0.4) - ahead;
        }
        camera_clip_at(&camera, point, normal);
    }
    if (plan->seed / CLIP_SPACE_COUNT % 2) camera_reverse_depth(&camera);
    if (one_in(plan, 2)) {
        double reach = pose->near_plane * around(plan, 1, 5000), by[3];
        for (int i = 0; i < 3; i++) by[i] = between(plan, -reach, reach);
        camera_move_origin(&camera, by);
    }
    return camera;
}

// A point that is outside one plane in exact arithmetic, by anything from a rounding to a lot.
static void point_near_a_plane(sketch *plan, const lens *eye, double farthest, float point[4]) {
    spot at = {between(plan, -1, 1), between(plan, -1, 1)};
    uint32_t plane = rng_below(&plan->random, LENS_PLANES);
    double past = 1 + around(plan, 1e-8, plane == LENS_FAR ? 3 : 0.01);
    if (plane < LENS_NEAR) *(plane % 2 ? &at.y : &at.x) = plane / 2 ? past : -past;
    ray line = lens_ray(eye, at);
    double end = fmin(line.end, farthest), start = fmin(line.start, end);
    double t = plane == LENS_NEAR  ? start / past
               : plane == LENS_FAR ? end * past
                                   : start + (end - start) * around(plan, 1e-7, 1);
    for (int i = 0; i < 3; i++)
        point[i] = (float)(line.origin[i] - eye->origin[i] + t * line.direction[i]);
    point[3] = 1;
}

Test(stays, all_that_a_float_clip_test_keeps) {
    uint32_t only_by_floats = 0, dropped = 0;
    FOR_EACH_CASE(seed, 160) {
        sketch *plan = sketch_begin("float clip", seed, ANY_HEADING);
        hd_pose pose;
        hd_camera camera = any_projection(plan, &pose);
        lens eye = lens_of(&camera);
        // Movers have no rounding to 16 bits that could stand in for the slack.
        hd_world *world;
        hd_view *view;
        cr_assert_eq(
            hd_world_create(&(hd_world_desc){.up = plan->up, .capacity.movers = POINTS}, &world),
            HD_OK);
        cr_assert_eq(hd_view_create(world, &(hd_view_desc){.queries = true}, &view), HD_OK);
        hd_box boxes[POINTS];
        bool kept[POINTS], listed[POINTS], shown[POINTS];
        for (uint32_t id = 0; id < POINTS; id++) {
            float point[4];
            point_near_a_plane(plan, &eye, 2 * pose.far_plane, point);
            for (int i = 0; i < 3; i++)
                boxes[id].min[i] = boxes[id].max[i] = camera.origin[i] + point[i];
            kept[id] = floats_keep(&camera, point);
            only_by_floats += kept[id] && !lens_footprint(&eye, &boxes[id], &(footprint){0});
            hd_mover_add(world, &(hd_mover_desc){.id = id, .bounds = boxes[id]}, &(hd_mover){0});
        }

        hd_visible visible;
        cr_assert_eq(hd_cull(view, &camera, &visible), HD_OK, "case %u: %s", seed,
                     hd_view_error(view)->message);
        cr_assert_eq(hd_query_batch(view, &(hd_queries){POINTS, .boxes = boxes}, shown), HD_OK);
        mark_listed(&visible, POINTS, 0, listed);
        uint32_t lost = 0;
        for (uint32_t id = 0; id < POINTS; id++) lost += kept[id] && !(listed[id] && shown[id]);
        cr_expect_eq(lost, 0, "case %u: %u points that floats keep are dropped", seed, lost);
        dropped += POINTS - visible.count;
        hd_view_destroy(view);
        hd_world_destroy(world);
        free(plan);
    }
    cr_expect(only_by_floats > 0 && dropped > only_by_floats, "%u kept only by floats, %u dropped",
              only_by_floats, dropped);
}

static uint32_t count_listed(const hd_camera *camera, hd_world_desc desc) {
    hd_world *world;
    hd_view *view;
    hd_visible visible;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    cr_assert_eq(hd_view_create(world, NULL, &view), HD_OK);
    cr_assert_eq(hd_cull(view, camera, &visible), HD_OK);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return visible.count;
}

Test(stays, a_mountain_at_90_km_with_clip_planes_at_1_cm_and_100_km) {
    hd_box mountain = {{-2000, 90000, 0}, {2000, 92000, 3000}};
    for (clip_space space = 0; space < CLIP_SPACE_COUNT; space++) {
        hd_pose pose = {.near_plane = 0.01, .far_plane = 100000};
        hd_camera camera = camera_from_cglm(pose, space, (double[2]){0});
        cr_expect_eq(
            count_listed(&camera, (hd_world_desc){.objects = {.count = 1, .bounds = &mountain}}),
            1);
    }
}

// With the origin 4 km off, floats place the near plane only to some millimetres.
Test(stays, behind_a_sheet_that_floats_may_clip_away) {
    const double sheet_at[] = {0.999, 1.0005, 1.1};
    hd_box crate = {{-1, 20, -1}, {1, 22, 1}};
    hd_camera camera = camera_of((hd_pose){.near_plane = 1});
    camera_move_origin(&camera, (double[]){0, -4096, 0});
    for (int i = 0; i < 3; i++) {
        hd_brush pane = {.box = {{-5, sheet_at[i], -5}, {5, sheet_at[i], 5}}};
        hd_world_desc desc = {
            .objects = {.count = 1, .bounds = &crate}, .brushes = &pane, .brush_count = 1};
        cr_expect_eq(count_listed(&camera, desc), i < 2, "the sheet at %g m", sheet_at[i]);
    }
}
