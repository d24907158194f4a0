// What a terrain's resolution costs, in time and in memory.
#include "sections/sections.h"

#include "comparison.h"
#include "scenes/hills.h"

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

void bench_terrain(const options *run, report *out) {
    compare_resolutions(run->quick ? 256 : 4096, run, out);
    if (!run->quick) compare_resolutions(8192, run, out);
    report_print(out, "resolution", "The same hills and trees at two resolutions");
    report_print(out, "terrain_memory", "The memory of a terrain alone");
}
