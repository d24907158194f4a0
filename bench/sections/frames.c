// Frame times: every method on every scene.
#include "sections/sections.h"

#include "chart.h"
#include "machine.h"
#include "methods/occluders.h"
#include "methods/plugin.h"
#include "methods/rasteriser.h"

#include <stdio.h>
#include <string.h>

// What the settings of the other methods share.
typedef struct peers {
    RTCScene rays;
    raster_scene *raster;
    plugin plugins[MAX_RASTERISERS];
} peers;

// Each list starts with the setting that the walk uses.
static const int ray_grids[][2] = {{96, 56}, {192, 108}, {384, 216}};
static const raster_setting raster_settings[] = {
    {1920, 1080, 0.008F, 0.0012F, 0.015F, 0, 0}, {1920, 1080, 0.004F, 0.0009F, 0.01F, 0, 0},
    {1920, 1080, 0.016F, 0.0012F, 0.03F, 0, 0},  {1920, 1080, 0.03F, 0.0018F, 0.06F, 0, 0},
    {1280, 720, 0.016F, 0.0012F, 0.02F, 0, 0},   {640, 360, 0.016F, 0.0015F, 0.03F, 0, 0},
    {1920, 1080, 0.008F, 0.06F, 0.015F, 0, 0},   {1920, 1080, 0.008F, 0.1F, 0.015F, 0, 0},
    {1280, 720, 0.016F, 0.06F, 0.02F, 0, 0},     {640, 360, 0.016F, 0.1F, 0.03F, 0, 0},
};

raster_setting usual_raster_setting(const options *run) {
    return run->quick ? (raster_setting){160, 88, 0.01F, 0.01F, 0.04F, 0, 0} : raster_settings[0];
}

static void add_hulldown(comparison *compared, hd_view_desc settings, const char *setting) {
    const hd_world *world = scene_world(compared->scene, HD_PAIRING_SPHERE);
    comparison_add(compared, hulldown_method(world, settings, "Hulldown", setting));
}

static void add_dial(comparison *compared, const options *run) {
    static const float qualities[] = {1, 2, 3, 4, 5, 6, 8, 10};
    for (size_t i = 0; i < sizeof qualities / sizeof *qualities; i++) {
        hd_view_desc settings = run->view;
        settings.quality = qualities[i];
        char setting[32];
        snprintf(setting, sizeof setting, "quality %g", qualities[i]);
        add_hulldown(compared, settings, setting);
        compared->methods[compared->count - 1].charted = true;
    }
}

// Each kernel on one thread, or on all. Without "kernels", only the run's own kernel is shared.
static void add_kernels(comparison *compared, const options *run, uint32_t threads) {
    for (hd_simd simd = HD_SIMD_SCALAR; hd_simd_name(simd); simd++) {
        if (!hd_simd_available(simd)) continue;
        if (!chosen(run->methods, "kernels") && simd != kernel_for(run->view.simd)) continue;
        hd_view_desc settings = run->view;
        settings.simd = simd;
        settings.jobs.threads = threads;
        char setting[32];
        snprintf(setting, sizeof setting, threads > 1 ? "%s, %u threads" : "%s", hd_simd_name(simd),
                 threads);
        add_hulldown(compared, settings, setting);
    }
}

static void add_parts(comparison *compared, const options *run) {
    const hd_world_info world = hd_world_describe(scene_world(compared->scene, HD_PAIRING_SPHERE));
    hd_view_desc settings = run->view;
    settings.skip = HD_PART_TERRAIN;
    if (world.terrain.columns) add_hulldown(compared, settings, "no terrain beams");
    if (!world.brushes) return;
    settings.skip = HD_PART_BRUSHES;
    add_hulldown(compared, settings, "no brush beams");
    settings.skip = HD_PART_MERGING;
    add_hulldown(compared, settings, "no merging");
}

static void add_main_methods(comparison *compared, const options *run) {
    comparison_add(compared, sweep_method(compared->scene, compared->scene->object_count));
    if (chosen(run->methods, "hulldown")) {
        add_hulldown(compared, run->view, setting_name(run));
        compared->methods[compared->count - 1].charted = true;
    }
    if (chosen(run->methods, "frustum")) {
        hd_view_desc settings = run->view;
        settings.skip = HD_PART_TERRAIN | HD_PART_BRUSHES;
        method frustum = hulldown_method(scene_world(compared->scene, HD_PAIRING_SPHERE), settings,
                                         "frustum only", "Hulldown's tree");
        frustum.charted = true;
        comparison_add(compared, frustum);
    }
}

// The settings that the command line gives for this scene, or else the first `usual` of the list.
static void add_rasteriser(comparison *compared, peers *shared, uint32_t index, size_t usual,
                           const options *run) {
    shared->plugins[index] = plugin_load(run->rasterisers[index]);
    const hd_bench_rasteriser *calls = &shared->plugins[index].calls;
    uint32_t before = compared->count;
    for (uint32_t i = 0; i < run->raster_choice_count; i++) {
        const raster_choice *choice = &run->raster_choices[i];
        if (choice_applies(choice, index, compared->scene->name, false))
            comparison_add(compared, raster_method(shared->raster, calls,
                                                   scene_bvh(compared->scene), choice->setting));
    }
    if (compared->count > before) return;
    for (size_t i = 0; i < (run->quick ? 1 : usual); i++)
        comparison_add(compared, raster_method(shared->raster, calls, scene_bvh(compared->scene),
                                               i ? raster_settings[i] : usual_raster_setting(run)));
}

static void add_peers(comparison *compared, peers *shared, bool every_setting, const options *run) {
    const bench_scene *scene = compared->scene;
    *shared = (peers){0};
    if (chosen(run->methods, "embree")) shared->rays = embree_scene_of(scene);
    if (chosen(run->methods, "rasteriser") && run->rasteriser_count)
        shared->raster = raster_scene_open(scene);

    size_t grids = every_setting && !run->quick ? sizeof ray_grids / sizeof *ray_grids : 1;
    for (size_t i = 0; shared->rays && i < grids; i++)
        comparison_add(compared,
                       ray_depth_buffer_method(scene, scene_bvh(compared->scene), shared->rays,
                                               ray_grids[i][0], ray_grids[i][1]));
    size_t rasters = every_setting ? sizeof raster_settings / sizeof *raster_settings : 1;
    for (uint32_t i = 0; shared->raster && i < run->rasteriser_count; i++)
        add_rasteriser(compared, shared, i, rasters, run);
}

static void end_comparison(comparison *compared, peers *shared) {
    comparison_end(compared);
    if (shared->rays) rtcReleaseScene(shared->rays);
    raster_scene_close(shared->raster);
    for (int i = 0; i < MAX_RASTERISERS; i++) plugin_unload(&shared->plugins[i]);
    scene_free(compared->scene);
}

static void add_variants(comparison *compared, const options *run) {
    if (chosen(run->methods, "dial")) add_dial(compared, run);
    if (chosen(run->methods, "kernels")) add_kernels(compared, run, 1);
    if (chosen(run->methods, "threads") && core_count() > 1)
        add_kernels(compared, run, core_count());
    if (chosen(run->methods, "parts")) add_parts(compared, run);
    if (chosen(run->methods, "pairing"))
        comparison_add(compared, hulldown_method(scene_world(compared->scene, HD_PAIRING_HULL),
                                                 run->view, "Hulldown", "hull pairing"));
}

void scene_named(bench_scene *scene, const char *name, const options *run) {
    if (!strcmp(name, "clumps"))
        scene_clumps(scene, run);
    else if (!strcmp(name, "town"))
        scene_town(scene, run);
    else if (!strcmp(name, "game-1m"))
        scene_canyon_game(scene, false, run);
    else
        scene_forest(scene, name, run);
}

void bench_frames(const options *run, report *out) {
    static const char *const names[CHART_PANELS] = {"mountains", "plain", "flight", "forest",
                                                    "clumps",    "town",  "game-1m"};
    chart picture = {0};
    for (size_t i = 0; i < CHART_PANELS; i++) {
        if (!chosen(run->scenes, names[i])) continue;
        bench_scene scene;
        comparison compared;
        peers shared;
        scene_named(&scene, names[i], run);
        comparison_begin(&compared, &scene, run);
        add_main_methods(&compared, run);
        add_peers(&compared, &shared, true, run);
        add_variants(&compared, run);
        comparison_check(&compared, 1, run, out);
        comparison_time(&compared, run->passes);

        report_row(out, "scenes");
        report_text(out, "scene", scene.name);
        report_text(out, "source", scene.source);
        report_number(out, "objects", scene.object_count, 0);
        report_number(out, "cameras", scene.camera_count, 0);
        report_number(out, "visible", compared.results[0].visible, 0);
        report_number(out, "sweep_us", compared.sweep_microseconds, 0);
        comparison_report(&compared, "frames", out);
        comparison_report_counts(&compared, "counts", out);
        if (run->per_camera) comparison_report_cameras(&compared, "cameras", out);
        chart_add(&picture, &compared);
        end_comparison(&compared, &shared);
    }
    if (!run->rasteriser_count && chosen(run->methods, "rasteriser"))
        puts("\nNo software rasteriser was measured: name a plug-in with --rasteriser.");
    report_print(out, "scenes", "Scenes");
    report_print(out, "frames", "Frames");
    if (run->counts) report_print(out, "counts", "The work of a mean frame");
    report_print(out, "cameras", "Each camera");
    if (run->chart) chart_write(&picture, run->chart);
}

void bench_walk(const options *run, report *out) {
    static const char *const names[] = {"mountains", "forest"};
    uint32_t frames = run->quick ? run->cameras : 1000;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (!chosen(run->scenes, names[i])) continue;
        bench_scene scene;
        comparison compared;
        peers shared;
        scene_forest(&scene, names[i], run);
        scene_walk(&scene, frames, run->seed);
        comparison_begin(&compared, &scene, run);
        add_main_methods(&compared, run);
        add_peers(&compared, &shared, false, run);
        comparison_check(&compared, (frames + run->cameras - 1) / run->cameras, run, out);
        comparison_time_cold(&compared, 1);
        comparison_report(&compared, "walk", out);
        end_comparison(&compared, &shared);
    }
    report_print(out, "walk", "A walk with cold caches");
}
