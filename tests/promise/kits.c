// The promise behind walls of touching panels, which a frame joins into rows, and whose seams it
// patches for an eye with a radius. Some panels are missing, short, stout or out of line, and
// specks peep through the flaws.
#include "cameras.h"
#include "moved_cameras.h"
#include "sketch.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    SPECKS = 500,
    NEARBY_CAMERAS = 12
};

typedef struct panel {
    xyz min, max;
} panel;

static panel with_a_flaw(sketch *plan, panel whole) {
    double by = one_in(plan, 2) ? around(plan, 1e-4, 0.01) : around(plan, 0.01, 0.4);
    switch (rng_below(&plan->random, 5)) {
    case 0:
        whole.max.x -= by;
        break;
    case 1:
        whole.max.z -= by;
        break;
    case 2:
        whole.min.y += by, whole.max.y += by;
        break;
    case 3:
        whole.min.y -= by, whole.max.y += by, whole.max.z += by;
        break;
    default:
        whole.min.x -= by;
        break;
    }
    return whole;
}

// A wall across the sketch's origin. Its panels are the first things, and `panels` has their boxes.
static uint32_t add_wall(sketch *plan, uint32_t one_flaw_in, panel *panels) {
    uint32_t columns = 2 + rng_below(&plan->random, 7), storeys = 1 + rng_below(&plan->random, 3);
    double width = around(plan, 0.6, 4), height = between(plan, 1, 3);
    double thickness = one_in(plan, 4) ? 0 : around(plan, 0.05, 3);
    // The oracle cannot undo a transform that flattens, so a flat panel has a flat model.
    static const hd_brush square = {.box = {{0, 0, 0}, {1, 0, 1}}};
    uint32_t flat = plan->model_count++;
    plan->models[flat] = (hd_model){.bounds = square.box, .brushes = &square, .brush_count = 1};
    for (uint32_t i = 0; i < columns * storeys; i++) {
        uint32_t storey = i / columns;
        double x = (i % columns - columns / 2.0) * width, z = storey * height;
        panel own = {{x, 0, z}, {x + width, thickness, z + height}};
        panels[i] = own = one_in(plan, one_flaw_in) ? with_a_flaw(plan, own) : own;
        bool is_flat = own.min.y == own.max.y;
        own.max.y += is_flat;
        sketch_slab(plan, own.min, own.max, is_flat ? flat : MODEL_SOLID_CUBE, EITHER)->occludes =
            !one_in(plan, 20);
    }
    return columns * storeys;
}

// Far behind the edges of the panels, and up to `spread` beside them.
static void add_specks(sketch *plan, const panel *panels, uint32_t count, xyz eye, double spread) {
    for (int i = 0; i < SPECKS; i++) {
        panel own = panels[rng_below(&plan->random, count)];
        xyz at = {one_in(plan, 2) ? own.min.x : own.max.x, one_in(plan, 2) ? own.min.y : own.max.y,
                  one_in(plan, 2) ? own.min.z : own.max.z};
        if (i % 3 == 0) at.x = between(plan, own.min.x, own.max.x);
        if (i % 3 == 1) at.z = between(plan, own.min.z, own.max.z);
        at.x += between(plan, -spread, spread);
        at.z += between(plan, -spread, spread);
        double times = around(plan, 1.02, 30);
        sketch_marker(plan,
                      (xyz){eye.x + times * (at.x - eye.x), eye.y + times * (at.y - eye.y),
                            eye.z + times * (at.z - eye.z)},
                      times * around(plan, 0.002, 0.05), EITHER);
    }
}

static hd_camera facing_the_wall(sketch *plan, xyz *eye) {
    double distance = around(plan, 2, 60), heading = one_in(plan, 3) ? 0 : between(plan, -75, 75);
    *eye = (xyz){-distance * sin(heading * M_PI / 180), -distance * cos(heading * M_PI / 180),
                 between(plan, 0.5, 6)};
    return camera_of(sketch_pose(plan, *eye, heading + between(plan, -15, 15), 0));
}

Test(kits, keep_the_promise_as_panels_are_switched_off_and_on) {
    static bool included[SKETCH_THINGS];
    FOR_EACH_CASE(seed, 24) {
        sketch *plan = sketch_begin("kits", seed, ANY_HEADING);
        panel panels[32];
        xyz eye;
        hd_camera camera = facing_the_wall(plan, &eye);
        uint32_t count = add_wall(plan, seed % 2 ? 4 : 30, panels);
        add_specks(plan, panels, count, eye, 0.002);
        hd_world_desc desc = sketch_world(plan, NULL);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        test.aimed_rays = 14;
        trial_look(&test, &camera, 1);
        for (int look = 0; look < 2; look++) {
            for (uint32_t id = 0; id < plan->thing_count; id++) {
                included[id] = id >= count || !one_in(plan, 6);
                cr_assert_eq(hd_world_enable(test.world, id, included[id]), HD_OK);
            }
            desc = sketch_world(plan, included);
            trial_set_truth(&test, &desc);
            trial_look(&test, &camera, 1);
        }
        trial_end(&test);
        free(plan);
    }
}

// Returns how many objects are culled.
static uint32_t check_region(trial *test, const hd_camera *camera, hd_view_desc region) {
    bool *listed = test->listed[SETTING_DEFAULT];
    hd_visible visible;
    cr_assert_eq(hd_view_configure(test->view, &region), HD_OK);
    cr_assert_eq(hd_cull(test->view, camera, &visible), HD_OK);
    mark_listed(&visible, test->id_limit, 0, listed);
    for (int i = 0; i < NEARBY_CAMERAS; i++) {
        hd_camera moved = camera_nearby(camera, region.eye_radius, 0, &test->random);
        lens eye = lens_of(&moved);
        spot at;
        for (uint32_t id = 0; id < test->id_limit; id++) {
            if (!listed[id] &&
                oracle_aim(test->truths[0], &eye, test->objects[id], 10, 0.001, &test->random, &at))
                cr_assert_fail("HULLDOWN_CASE=%u, radius %g: WRONG CULL of object %u", test->seed,
                               region.eye_radius, id);
        }
    }
    return test->id_limit - visible.count;
}

Test(kits, keep_the_promise_for_an_eye_with_a_radius) {
    uint32_t culled = 0;
    FOR_EACH_CASE(seed, 80) {
        sketch *plan = sketch_begin("kits and a radius", seed, ANY_HEADING);
        hd_view_desc region = {.eye_radius = (float)around(plan, 0.02, 0.7),
                               .quality = seed % 3 ? 0 : 10};
        panel panels[32];
        xyz eye;
        hd_camera camera = facing_the_wall(plan, &eye);
        uint32_t count = add_wall(plan, seed % 2 ? 1 : 5, panels);
        add_specks(plan, panels, count, eye, 1.5 * region.eye_radius);
        hd_world_desc desc = sketch_world(plan, NULL);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        culled += check_region(&test, &camera, region);
        trial_end(&test);
        free(plan);
    }
    cr_expect_gt(culled, 0);
}
