// Frame times: every method on every scene.
#include "sections.h"

#include "chart.h"
#include "machine.h"
#include "occluders.h"
#include "rasteriser.h"

#include <stdio.h>
#include <string.h>

// What the settings of the other methods share.
typedef struct peers {
    box_tree objects;
    RTCScene rays;
    raster_stage *raster;
} peers;

// Each list starts with the setting that the walk uses.
static const int ray_grids[][2] = {{96, 56}, {192, 108}, {384, 216}};
static const raster_setting raster_settings[] = {
    {1920, 1080, 0.008F, 0.0012F, 0.015F}, {1920, 1080, 0.004F, 0.0009F, 0.01F},
    {1920, 1080, 0.016F, 0.0012F, 0.03F},  {1920, 1080, 0.03F, 0.0018F, 0.06F},
    {1280, 720, 0.016F, 0.0012F, 0.02F},   {640, 360, 0.016F, 0.0015F, 0.03F},
};

static void enter_hulldown(race *heat, hd_view_desc settings, const char *setting) {
    const hd_world *world = stage_world(heat->set, HD_PAIRING_SPHERE);
    race_enter(heat, hulldown_method(world, settings, "Hulldown", setting));
}

static void enter_dial(race *heat, const options *run) {
    static const float qualities[] = {1, 2, 3, 4, 5, 6, 8, 10};
    for (size_t i = 0; i < sizeof qualities / sizeof *qualities; i++) {
        hd_view_desc settings = run->view;
        settings.quality = qualities[i];
        char setting[32];
        snprintf(setting, sizeof setting, "quality %g", qualities[i]);
        enter_hulldown(heat, settings, setting);
        heat->methods[heat->count - 1].charted = true;
    }
}

// Each kernel on one thread, or on all. Without "kernels", only the run's own kernel is shared.
static void enter_kernels(race *heat, const options *run, uint32_t threads) {
    for (hd_simd simd = HD_SIMD_SCALAR; hd_simd_name(simd); simd++) {
        if (!hd_simd_available(simd)) continue;
        if (!chosen(run->methods, "kernels") && simd != kernel_for(run->view.simd)) continue;
        hd_view_desc settings = run->view;
        settings.simd = simd;
        settings.jobs.threads = threads;
        char setting[32];
        snprintf(setting, sizeof setting, threads > 1 ? "%s, %u threads" : "%s", hd_simd_name(simd),
                 threads);
        enter_hulldown(heat, settings, setting);
    }
}

static void enter_parts(race *heat, const options *run) {
    const hd_world_info world = hd_world_describe(stage_world(heat->set, HD_PAIRING_SPHERE));
    hd_view_desc settings = run->view;
    settings.skip = HD_PART_TERRAIN;
    if (world.terrain.columns) enter_hulldown(heat, settings, "no terrain beams");
    if (!world.brushes) return;
    settings.skip = HD_PART_BRUSHES;
    enter_hulldown(heat, settings, "no brush beams");
    settings.skip = HD_PART_MERGING;
    enter_hulldown(heat, settings, "no merging");
}

static void enter_main_methods(race *heat, const options *run) {
    const hd_view_desc *own = &run->view;
    bool altered = own->quality > 0 || own->simd || own->jobs.threads || own->brush_budget ||
                   own->min_brush_radians > 0;
    race_enter(heat, sweep_method(heat->set, heat->set->object_count));
    if (chosen(run->methods, "hulldown")) {
        enter_hulldown(heat, run->view, altered ? "as given" : "default");
        heat->methods[heat->count - 1].charted = true;
    }
    if (chosen(run->methods, "frustum")) {
        hd_view_desc settings = run->view;
        settings.skip = HD_PART_TERRAIN | HD_PART_BRUSHES;
        method frustum = hulldown_method(stage_world(heat->set, HD_PAIRING_SPHERE), settings,
                                         "frustum only", "Hulldown's tree");
        frustum.charted = true;
        race_enter(heat, frustum);
    }
}

static void enter_peers(race *heat, peers *shared, bool every_setting, const options *run) {
    const stage *set = heat->set;
    *shared = (peers){0};
    if (chosen(run->methods, "embree")) shared->rays = embree_scene_of(set);
    if (chosen(run->methods, "rasteriser") && run->rasteriser)
        shared->raster = raster_stage_open(set, run->rasteriser);
    if (shared->rays || shared->raster)
        shared->objects = box_tree_build(set->bounds, set->object_count, set->centre);

    size_t grids = every_setting && !run->quick ? sizeof ray_grids / sizeof *ray_grids : 1;
    for (size_t i = 0; shared->rays && i < grids; i++)
        race_enter(heat, depth_rays_method(set, &shared->objects, shared->rays, ray_grids[i][0],
                                           ray_grids[i][1]));
    size_t rasters = every_setting ? sizeof raster_settings / sizeof *raster_settings : 1;
    if (shared->raster && run->quick)
        race_enter(heat, raster_method(shared->raster, &shared->objects,
                                       (raster_setting){160, 88, 0.01F, 0.01F, 0.04F}));
    for (size_t i = 0; shared->raster && !run->quick && i < rasters; i++)
        race_enter(heat, raster_method(shared->raster, &shared->objects, raster_settings[i]));
}

static void end_race(race *heat, peers *shared) {
    race_end(heat);
    if (shared->rays) rtcReleaseScene(shared->rays);
    raster_stage_close(shared->raster);
    box_tree_free(&shared->objects);
    stage_free(heat->set);
}

static void enter_variants(race *heat, const options *run) {
    if (chosen(run->methods, "dial")) enter_dial(heat, run);
    if (chosen(run->methods, "kernels")) enter_kernels(heat, run, 1);
    if (chosen(run->methods, "threads") && core_count() > 1) enter_kernels(heat, run, core_count());
    if (chosen(run->methods, "parts")) enter_parts(heat, run);
    if (chosen(run->methods, "pairing"))
        race_enter(heat, hulldown_method(stage_world(heat->set, HD_PAIRING_HULL), run->view,
                                         "Hulldown", "hull pairing"));
}

static void open_stage(stage *set, const char *name, const options *run) {
    if (!strcmp(name, "clumps"))
        stage_clumps(set, run);
    else if (!strcmp(name, "town"))
        stage_town(set, run);
    else if (!strcmp(name, "game-1m"))
        stage_canyon_game(set, false, run);
    else
        stage_forest(set, name, run);
}

void bench_frames(const options *run, report *out) {
    static const char *const names[CHART_PANELS] = {"mountains", "plain", "flight", "forest",
                                                    "clumps",    "town",  "game-1m"};
    chart picture = {0};
    for (size_t i = 0; i < CHART_PANELS; i++) {
        if (!chosen(run->scenes, names[i])) continue;
        stage set;
        race heat;
        peers shared;
        open_stage(&set, names[i], run);
        race_begin(&heat, &set, run);
        enter_main_methods(&heat, run);
        enter_peers(&heat, &shared, true, run);
        enter_variants(&heat, run);
        race_judge(&heat, 1, run, out);
        race_time(&heat, run->passes);

        report_row(out, "scenes");
        report_text(out, "scene", set.name);
        report_text(out, "source", set.source);
        report_number(out, "objects", set.object_count, 0);
        report_number(out, "cameras", set.camera_count, 0);
        report_number(out, "visible", heat.results[0].visible, 0);
        report_number(out, "sweep_us", heat.sweep_microseconds, 0);
        race_report(&heat, "frames", out);
        race_report_counts(&heat, "counts", out);
        if (run->per_camera) race_report_cameras(&heat, "cameras", out);
        chart_add(&picture, &heat);
        end_race(&heat, &shared);
    }
    if (!run->rasteriser && chosen(run->methods, "rasteriser"))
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
        stage set;
        race heat;
        peers shared;
        stage_forest(&set, names[i], run);
        stage_walk(&set, frames, run->seed);
        race_begin(&heat, &set, run);
        enter_main_methods(&heat, run);
        enter_peers(&heat, &shared, false, run);
        race_judge(&heat, (frames + run->cameras - 1) / run->cameras, run, out);
        race_time_cold(&heat, 1);
        race_report(&heat, "walk", out);
        end_race(&heat, &shared);
    }
    report_print(out, "walk", "A walk with cold caches");
}
