// The promise in crowds of small brushes, which the other worlds have too few of: only the nearest
// get exact outlines, and the rest are octagons. Specks peep past their corners.
#include "cameras.h"
#include "sketch.h"
#include "support/oracle/vector.h"
#include "trial.h"

#include <criterion/criterion.h>

enum {
    BRUSHES = 240,
    SPECKS = 6, // for each brush
    MOST_CORNERS = 40
};

// Cubes, a cylinder, a flat polygon, a flat box, and rocks with fewer corners than a core and with
// more.
static void add_models(sketch *plan) {
    const hd_box cube = {{0, 0, 0}, {1, 1, 1}};
    while (plan->model_count < SKETCH_MODELS) {
        uint32_t model = plan->model_count++;
        uint32_t count = 4 + rng_below(&plan->random, MOST_CORNERS - 3);
        double *points = sketch_take_points(plan, count);
        for (double *point = points; point < points + 3 * (size_t)count; point += 3) {
            double height = model == 3 ? 0 : between(plan, -1, 1), turn = between(plan, 0, 7);
            point[0] = 0.5 + sqrt(1 - height * height) * cos(turn) / 2;
            point[1] = 0.5 + sqrt(1 - height * height) * sin(turn) / 2;
            point[2] = 0.5 + height / 2;
        }
        hd_brush *brush = plan->model_brushes[model];
        *brush = (hd_brush){.shape = HD_BRUSH_POINTS, .points = points, .point_count = count};
        if (model == 2) {
            *brush = (hd_brush){.shape = HD_BRUSH_CYLINDER, .cylinder = {{0.5, 0.5, 0.5}, 0.5, 1}};
            brush->cylinder.base[up_axis(plan->up)] = 0;
        }
        if (model == 4) *brush = (hd_brush){.box = {{0, 0, 0.5}, {1, 1, 0.5}}};
        plan->models[model] = (hd_model){.bounds = cube, .brushes = brush, .brush_count = 1};
    }
}

// Any matrix at all, so that it is tilted and sheared, and as often as not mirrored. Some are
// needles, and some are all but flat.
static void draw_axes(sketch *plan, double size, xyz axes[3]) {
    for (int i = 0; i < 3; i++) {
        double length = size * (i == 0 && one_in(plan, 8) ? 1e-4 : i && one_in(plan, 6) ? 0.1 : 1);
        axes[i].x = length * between(plan, -1, 1);
        axes[i].y = length * between(plan, -1, 1);
        axes[i].z = length * between(plan, -1, 1);
    }
}

// A point of a model near its surface or at its middle, in the sketch. `axes` are the images of the
// world's.
static xyz near_surface(sketch *plan, const hd_brush *brush, xyz origin, const xyz axes[3]) {
    size_t corner = rng_below(&plan->random, brush->points ? brush->point_count : 8);
    double outward = one_in(plan, 3) ? 0 : between(plan, 0.7, 1.05);
    for (int i = 0; i < 3; i++) {
        double own =
            brush->points ? brush->points[3 * corner + (size_t)i] : (double)(corner >> i & 1);
        double along = 0.5 + (own - 0.5) * outward;
        origin = (xyz){origin.x + along * axes[i].x, origin.y + along * axes[i].y,
                       origin.z + along * axes[i].z};
    }
    return origin;
}

// The eye is at the sketch's origin, `height` over the ground, and looks along +y.
static void add_crowd(sketch *plan, double height, bool orthographic) {
    double reach = around(plan, 40, 400);
    for (int i = 0; i < BRUSHES; i++) {
        double y = reach * between(plan, 0.3, 1), across = orthographic ? 40 : y;
        xyz at = {across * between(plan, -0.8, 0.8), y, across * between(plan, -0.05, 0.2)},
            axes[3];
        draw_axes(plan, across * around(plan, 0.01, 0.08), axes);
        thing *object = sketch_thing(plan, FORM_INSTANCE, at);
        object->model = 1 + rng_below(&plan->random, SKETCH_MODELS - 1);
        object->occludes = true;
        double columns[4][3];
        for (int k = 0; k < 3; k++) sketch_direction(plan, axes[k], columns[k]);
        sketch_point(plan, at, columns[3]);
        for (int k = 0; k < 12; k++) object->transform.rows[k / 4][k % 4] = columns[k % 4][k / 4];

        const hd_brush *brush = plan->models[object->model].brushes;
        for (int k = 0; k < SPECKS; k++) {
            xyz point = near_surface(plan, brush, at, axes);
            double times = between(plan, 1.3, 2), aside = orthographic ? 1 : times;
            xyz speck = {point.x * aside, point.y * times, height + (point.z - height) * aside};
            sketch_marker(plan, speck, across * around(plan, 1e-5, 1e-3), EITHER);
        }
    }
}

static tally explore_crowds(uint32_t cases, bool has_terrain, bool orthographic) {
    tally sums = {0};
    FOR_EACH_CASE(seed, cases) {
        sketch *plan = sketch_begin(criterion_current_test->name, seed, ANY_HEADING);
        if (has_terrain) sketch_terrain(plan, 65, 65, (double[]){30, 30});
        double height = around(plan, 1, 5);
        add_models(plan);
        add_crowd(plan, height, orthographic);
        hd_world_desc desc = sketch_world(plan, NULL);
        trial test;
        trial_begin(&test, &desc, plan->thing_count, seed);
        test.sums = &sums;
        // The first look is the one that the specks were placed for.
        for (int look = 0; look < 2; look++) {
            hd_pose pose = sketch_pose(plan, (xyz){0, 0, height}, look * between(plan, -30, 30),
                                       look * between(plan, -15, 5));
            pose.roll = between(plan, -10, 10);
            pose.ortho_height = orthographic ? 45 : 0;
            hd_camera camera = camera_of(pose);
            trial_look(&test, &camera, 1);
        }
        trial_end(&test);
        free(plan);
    }
    return sums;
}

Test(crowds, of_small_brushes_hide_with_no_terrain) {
    expect_hidden_kept_at_most(explore_crowds(8, false, false), 0.45);
}

// The ceiling is higher, since a small brush that floats over terrain hides nothing on its own.
Test(crowds, of_small_brushes_hide_over_terrain) {
    expect_hidden_kept_at_most(explore_crowds(8, true, false), 0.75);
}

Test(crowds, of_small_brushes_hide_in_an_orthographic_view) {
    expect_hidden_kept_at_most(explore_crowds(6, false, true), 0.5);
}
