// What a terrain's resolution costs, in time and in memory, and what holes and prone eyes do.
#include "sections/sections.h"

#include "comparison.h"
#include "scenes/hills.h"

#include <math.h>

enum {
    EYES = 2,
    MOST_CAMERAS = 8
};

static const double eye_heights[EYES] = {EYE_METRES, 150};

// Fills `sweeps`, for each eye. `coarse` holds those of the coarse terrain, or is `sweeps` itself.
static void report_frames(bench_scene *scene, double *sweeps, const double *coarse,
                          const options *run, report *out) {
    comparison compared;
    comparison_begin(&compared, scene, run);
    for (int i = 0; i < EYES; i++) {
        method culler = hulldown_method(scene_world(scene, HD_PAIRING_SPHERE), run->view,
                                        "Hulldown", "resolution");
        culler.views = scene_cameras_at(scene, eye_heights[i]);
        comparison_add(&compared, culler);
    }
    comparison_check(&compared, 1, run, out);
    comparison_time(&compared, run->passes);
    for (int i = 0; i < EYES; i++) {
        const result *own = &compared.results[i];
        sweeps[i] = own->mean / compared.sweep_microseconds;
        report_row(out, "resolution");
        report_number(out, "samples_a_side", scene->desc.terrain.columns, 0);
        report_number(out, "cell_m", scene->desc.terrain.cell[0], 0);
        report_number(out, "eye_m", eye_heights[i], 1);
        report_number(out, "mean_us", own->mean, 0);
        report_number(out, "sweeps", sweeps[i], 2);
        report_number(out, "over_coarse", sweeps[i] / coarse[i], 2);
        report_accuracy(own, out);
    }
    comparison_end(&compared);
}

static void report_memory(const bench_scene *scene, report *out) {
    const hd_terrain *terrain = &scene->desc.terrain;
    hd_world *world = world_of((hd_world_desc){.terrain = *terrain});
    double bytes = (double)hd_world_describe(world).bytes;
    hd_world_destroy(world);
    report_row(out, "terrain_memory");
    report_number(out, "samples_a_side", terrain->columns, 0);
    report_number(out, "MB", 1e-6 * bytes, 1);
    report_number(out, "bytes_a_sample", bytes / terrain->columns / terrain->rows, 2);
}

// The same hills and trees with 8 m cells, and then with 1 m cells.
static void compare_resolutions(uint32_t metres, const options *run, report *out) {
    options few = *run;
    if (few.cameras > MOST_CAMERAS) few.cameras = MOST_CAMERAS;
    double sweeps[2][EYES];
    for (int fine = 0; fine < 2; fine++) {
        uint32_t cell = fine ? 1 : 8;
        bench_scene scene;
        scene_hills(&scene, "hills", (hills_desc){metres / cell + 1, cell, .trees = run->trees / 5},
                    &few);
        report_memory(&scene, out);
        report_frames(&scene, sweeps[fine], sweeps[0], run, out);
        scene_free(&scene);
    }
}

// One way of looking at a scene.
typedef struct variant {
    const char *name;
    double eye_metres;
    hd_view_desc settings;
} variant;

typedef struct frame_cost {
    double sweeps, listed;
} frame_cost;

// Adds a row for each variant, beside `usual`. If that is still zero, the first variant becomes it.
static void report_variants(bench_scene *scene, const variant *variants, uint32_t count,
                            frame_cost *usual, const options *run, report *out) {
    comparison compared;
    comparison_begin(&compared, scene, run);
    for (uint32_t i = 0; i < count; i++) {
        method culler = hulldown_method(scene_world(scene, HD_PAIRING_SPHERE), variants[i].settings,
                                        "Hulldown", variants[i].name);
        culler.views = scene_cameras_at(scene, variants[i].eye_metres);
        comparison_add(&compared, culler);
    }
    comparison_check(&compared, 1, run, out);
    comparison_time(&compared, run->passes);
    for (uint32_t i = 0; i < count; i++) {
        const result *own = &compared.results[i];
        frame_cost cost = {own->mean / compared.sweep_microseconds, own->listed};
        if (usual->sweeps == 0) *usual = cost;
        report_row(out, "hard_ground");
        report_text(out, "case", variants[i].name);
        report_number(out, "mean_us", own->mean, 0);
        report_number(out, "time_over_usual", cost.sweeps / usual->sweeps, 2);
        report_number(out, "listed", own->listed, 0);
        report_number(out, "list_over_usual", cost.listed / fmax(usual->listed, 1), 2);
        report_accuracy(own, out);
    }
    comparison_end(&compared);
}

// Hills of 2 m cells: whole, with a clipmap, and with a hole in every 200 cells.
static void compare_holes(const options *run, report *out) {
    const uint32_t side = run->quick ? 129 : 2049, cells = (side - 1) * (side - 1);
    const hills_desc hills = {side, 2, .trees = run->trees / 5};
    variant whole[] = {{"hills", EYE_METRES, run->view},
                       {"hills, clipmap from 192 m", EYE_METRES, run->view},
                       {"hills, margin of 0.03 radians", EYE_METRES, run->view}};
    whole[1].settings.terrain_lod_distance = 192;
    whole[2].settings.terrain_error_radians = 0.03F;
    frame_cost usual = {0};
    bench_scene scene;
    scene_hills(&scene, "hills", hills, run);
    report_variants(&scene, whole, sizeof whole / sizeof *whole, &usual, run, out);
    scene_free(&scene);

    scene_hills(&scene, "holed hills", hills, run);
    bool *holes = scene_allocate(&scene, cells, sizeof *holes);
    rng random = {run->seed};
    for (uint32_t i = 0; i < cells / 200; i++) holes[rng_below(&random, cells)] = true;
    // Cameras stand on the ground, so there must be some.
    for (uint32_t i = 0; i < scene.camera_count; i++) {
        const double *eye = scene.poses[i].position;
        holes[(uint32_t)(eye[1] / hills.cell) * (side - 1) + (uint32_t)(eye[0] / hills.cell)] =
            false;
    }
    scene.desc.terrain.holes = holes;
    report_variants(&scene, &(variant){"hills, 1 cell in 200 a hole", EYE_METRES, run->view}, 1,
                    &usual, run, out);
    scene_free(&scene);
}

// The near face reaches 0.14 m below the eye.
static void compare_prone_eyes(const options *run, report *out) {
    const variant eyes[] = {{"wood, eye at 0.3 m", 0.3, run->view},
                            {"wood, prone at 0.08 m", 0.08, run->view}};
    frame_cost usual = {0};
    bench_scene scene;
    scene_hills(&scene, "wood",
                (hills_desc){run->quick ? 33 : 257, 8, run->trees / 5, .trunks = true}, run);
    report_variants(&scene, eyes, sizeof eyes / sizeof *eyes, &usual, run, out);
    scene_free(&scene);
}

void bench_ground(const options *run, report *out) {
    options few = *run;
    if (few.cameras > 2 * MOST_CAMERAS) few.cameras = 2 * MOST_CAMERAS;
    compare_holes(&few, out);
    compare_prone_eyes(&few, out);
    report_print(out, "hard_ground", "Clipmaps, holes and prone eyes, each beside its usual frame");
}

void bench_terrain(const options *run, report *out) {
    compare_resolutions(run->quick ? 256 : 4096, run, out);
    if (!run->quick) compare_resolutions(8192, run, out);
    report_print(out, "resolution", "The same hills and trees at two resolutions");
    report_print(out, "terrain_memory", "The memory of a terrain alone");
}
