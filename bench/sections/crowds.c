// A crowd of movers beside the same boxes standing still, and an ordered list of several kinds.
#include "sections/sections.h"

#include "comparison.h"
#include "machine.h"
#include "support/oracle/must.h"

#include <hulldown/mover.h>
#include <hulldown/solid_world.h>

#include <math.h>

#define WALKER_SPACING 6.0

// Boxes to be filled in, on no terrain.
static void begin_scene(bench_scene *scene, const char *name, uint32_t count, double eye_metres) {
    *scene = (bench_scene){
        .name = name, .source = "generated", .object_count = count, .eye_metres = eye_metres};
    scene->bounds = scene_allocate(scene, count, sizeof *scene->bounds);
    scene->desc.objects = (hd_objects){.count = count, .bounds = scene->bounds};
    scene_clear_cameras(scene, 1);
}

// One wall hides all the walkers but the first, who stands before it.
static void make_crowd(bench_scene *scene, uint32_t count) {
    static const hd_brush wall = {.box = {{-40, -10, -1}, {40, -9, 5}}};
    begin_scene(scene, "crowd", count, EYE_METRES);
    double side = WALKER_SPACING * sqrt(count);
    rng random = {count};
    for (uint32_t i = 0; i < count; i++) {
        double x = i ? side * rng_between(&random, -0.5, 0.5) : 0;
        double y = i ? side * rng_between(&random, 0, 1) : -15;
        scene->bounds[i] = (hd_box){{x, y, 0}, {x + 0.8, y + 0.8, 1.8}};
    }
    scene->desc.brushes = &wall;
    scene->desc.brush_count = 1;
    scene_add_camera(scene, 0, -20, 0, 0);
}

static double search_seconds(const hd_world *world, const bench_scene *scene, const options *run) {
    enum {
        SEARCHES = 500
    };
    double best = INFINITY;
    for (uint32_t pass = 0; pass < 4 * run->passes; pass++) {
        double start = stopwatch_seconds();
        for (uint32_t i = 0; i < SEARCHES; i++) {
            const double *at = scene->bounds[i].min;
            hd_found found = {0};
            hd_world_find_in_sphere(world, &(hd_sphere){{at[0], at[1], 1}, 3}, NULL, &found);
            if (found.count == 0) fail("a search missed the walker at its centre");
        }
        best = fmin(best, stopwatch_seconds() - start);
    }
    return best / SEARCHES;
}

// Each walks its own way at `step` metres a frame, and then back. Gives the mean for one box.
static double move_seconds(hd_world *world, const bench_scene *scene, const hd_mover *movers,
                           double step, const options *run) {
    enum {
        FRAMES = 16
    };
    uint32_t count = scene->object_count;
    hd_box *boxes = must_allocate(count, sizeof *boxes);
    double best = INFINITY;
    for (uint32_t pass = 0; pass < run->passes; pass++) {
        double sum = 0;
        for (int frame = 1; frame <= FRAMES; frame++) {
            double walked = step * (frame <= FRAMES / 2 ? frame : FRAMES - frame);
            for (uint32_t i = 0; i < count; i++) {
                const double way[] = {cos(i), sin(i), 0};
                for (int k = 0; k < 3; k++) {
                    boxes[i].min[k] = scene->bounds[i].min[k] + walked * way[k];
                    boxes[i].max[k] = scene->bounds[i].max[k] + walked * way[k];
                }
            }
            double start = stopwatch_seconds();
            require(hd_mover_set_batch(world, &(hd_mover_batch){count, movers, .bounds = boxes}),
                    hd_world_error(world));
            sum += stopwatch_seconds() - start;
        }
        best = fmin(best, sum);
    }
    free(boxes);
    return best / FRAMES / count;
}

static void report_crowd(const options *run, report *out) {
    bench_scene scene;
    make_crowd(&scene, run->quick ? 2000 : 100000);
    hd_world_desc empty = scene.desc;
    empty.objects = (hd_objects){0};
    empty.capacity.movers = scene.object_count;
    hd_world *worlds[] = {scene_world(&scene, HD_PAIRING_SPHERE), world_of(empty)};
    hd_mover *movers = must_allocate(scene.object_count, sizeof *movers);
    for (uint32_t i = 0; i < scene.object_count; i++) {
        const hd_mover_desc desc = {.id = i, .bounds = scene.bounds[i]};
        require(hd_mover_add(worlds[1], &desc, &movers[i]), hd_world_error(worlds[1]));
    }
    const double steps[] = {0.025, 0.5, 100};
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        report_row(out, "batch_moves");
        report_number(out, "metres_a_frame", steps[i], 3);
        report_number(out, "box_ns", 1e9 * move_seconds(worlds[1], &scene, movers, steps[i], run),
                      1);
    }

    const char *const names[] = {"standing still", "movers, after those moves"};
    comparison compared;
    comparison_begin(&compared, &scene, run);
    for (int i = 0; i < 2; i++)
        comparison_add(&compared, hulldown_method(worlds[i], run->view, "Hulldown", names[i]));
    comparison_check(&compared, 1, run, out);
    comparison_time(&compared, 4 * run->passes);
    for (int i = 0; i < 2; i++) {
        report_row(out, "crowds");
        report_text(out, "as", names[i]);
        report_number(out, "frame_us", compared.results[i].mean, 1);
        report_number(out, "search_ns", 1e9 * search_seconds(worlds[i], &scene, run), 0);
        report_accuracy(&compared.results[i], out);
    }
    comparison_end(&compared);
    free(movers);
    hd_world_destroy(worlds[1]);
    scene_free(&scene);
}

static void report_order(const options *run, report *out) {
    const double heights[] = {8, 3, 1, 0.4};
    bench_scene scene;
    begin_scene(&scene, "four kinds", run->quick ? 9000 : 400000, 150);
    uint16_t *kinds = scene_allocate(&scene, scene.object_count, sizeof *kinds);
    double side = 3 * sqrt(scene.object_count);
    rng random = {scene.object_count};
    for (uint32_t i = 0; i < scene.object_count; i++) {
        double x = side * rng_between(&random, -0.5, 0.5),
               y = side * rng_between(&random, -0.5, 0.5);
        kinds[i] = (uint16_t)(i % 4);
        double height = heights[kinds[i]];
        scene.bounds[i] = (hd_box){{x, y, 0}, {x + height / 2, y + height / 2, height}};
    }
    scene.desc.objects.kinds = kinds;
    scene_add_camera(&scene, 0, -side / 16, 0, -25);

    const char *const names[] = {"any order", "ordered and grouped", "ordered"};
    comparison compared;
    comparison_begin(&compared, &scene, run);
    for (int i = 0; i < 3; i++) {
        hd_view_desc settings = run->view;
        settings.order = i ? HD_ORDER_NEAR_TO_FAR : HD_ORDER_ANY;
        settings.grouped = i == 1;
        comparison_add(&compared, hulldown_method(scene_world(&scene, HD_PAIRING_SPHERE), settings,
                                                  "Hulldown", names[i]));
    }
    comparison_check(&compared, 1, run, out);
    comparison_time(&compared, run->passes);
    for (int i = 0; i < 3; i++) {
        report_row(out, "ordered_kinds");
        report_text(out, "list", names[i]);
        report_number(out, "listed", compared.results[i].listed, 0);
        report_number(out, "frame_us", compared.results[i].mean, 0);
        report_accuracy(&compared.results[i], out);
    }
    comparison_end(&compared);
    scene_free(&scene);
}

void bench_crowds(const options *run, report *out) {
    report_crowd(run, out);
    report_order(run, out);
    report_print(out, "batch_moves", "Moving a crowd in one batch");
    report_print(out, "crowds", "A crowd behind a wall, and a search near one of it");
    report_print(out, "ordered_kinds", "A list of four kinds");
}
