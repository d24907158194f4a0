// Levels, judged by rays against their own triangles.
#include "sections/sections.h"

#include "comparison.h"
#include "machine.h"
#include "methods/plugin.h"
#include "methods/rasteriser.h"
#include "support/oracle/must.h"
#include "support/oracle/soup.h"

#include <string.h>

static uint32_t count_opaque(const hd_surface_desc *surfaces, uint32_t count) {
    soup drawn = soup_of(surfaces, count);
    free(drawn.facets);
    return drawn.count;
}

// The memory of the scene's world if its models had no surfaces.
static size_t bytes_of_objects(const bench_scene *scene) {
    hd_world_desc desc = scene->desc;
    hd_model *models = must_allocate(desc.model_count, sizeof *models);
    for (uint32_t i = 0; i < desc.model_count; i++)
        models[i] = (hd_model){.bounds = desc.models[i].bounds,
                               .points = desc.models[i].points,
                               .point_count = desc.models[i].point_count};
    desc.models = models;
    hd_world *world = world_of(desc);
    size_t bytes = hd_world_describe(world).bytes;
    hd_world_destroy(world);
    free(models);
    return bytes;
}

static hd_world *bake(const bench_scene *scene, double *seconds) {
    show_progress(scene->name, "building the world");
    hd_world_desc desc = scene->desc;
    desc.jobs.threads = 1;
    double start = stopwatch_seconds();
    hd_world *world = world_of(desc);
    *seconds = stopwatch_seconds() - start;
    return world;
}

static void report_world(const comparison *compared, const hd_world *world, double bake_seconds,
                         report *out) {
    const bench_scene *scene = compared->scene;
    double triangles = 0;
    for (uint32_t i = 0; i < scene->desc.model_count; i++)
        triangles +=
            count_opaque(scene->desc.models[i].surfaces, scene->desc.models[i].surface_count);
    double bytes = (double)hd_world_describe(world).bytes - (double)bytes_of_objects(scene);
    report_row(out, "level_worlds");
    report_text(out, "scene", scene->name);
    report_number(out, "objects", scene->object_count, 0);
    report_number(out, "cameras", scene->camera_count, 0);
    report_number(out, "visible", compared->results[0].visible, 0);
    report_number(out, "hidden", compared->results[0].hidden[WORLD_BOX], 0);
    report_number(out, "opaque_triangles", triangles, 0);
    report_number(out, "bake_s", bake_seconds, 3);
    report_number(out, "bytes_a_triangle", bytes / triangles, 1);
    report_number(out, "sweep_us", compared->sweep_microseconds, 0);
}

static void add_hulldown(comparison *compared, const hd_world *world, const options *run) {
    static const float qualities[] = {1, 3, 7, 10};
    comparison_add(compared, hulldown_method(world, run->view, "Hulldown", setting_name(run)));
    for (size_t i = 0; chosen(run->methods, "dial") && i < sizeof qualities / sizeof(float); i++) {
        hd_view_desc settings = run->view;
        settings.quality = qualities[i];
        char setting[32];
        snprintf(setting, sizeof setting, "quality %g", qualities[i]);
        comparison_add(compared, hulldown_method(world, settings, "Hulldown", setting));
    }
}

// The settings that the command line gives for this level, or else some usual ones.
static void add_rasteriser(comparison *compared, const plugin *peer, uint32_t index,
                           const options *run) {
    static const raster_setting usual[] = {
        {256, 144, .least_area = 0.5F, .min_occluder = 0.1F, .cluster_size = 64},
        {512, 288, .least_area = 2, .min_occluder = 0.1F, .cluster_size = 32},
        {512, 288, .least_area = 0.1F, .min_occluder = 0.03F, .cluster_size = 32}};
    bench_scene *scene = compared->scene;
    uint32_t before = compared->count;
    for (uint32_t i = 0; i < run->raster_choice_count; i++)
        if (choice_applies(&run->raster_choices[i], index, scene->name, true))
            comparison_add(
                compared, level_raster_method(scene, &peer->calls, run->raster_choices[i].setting));
    if (compared->count > before) return;
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++)
        comparison_add(compared, level_raster_method(scene, &peer->calls, usual[i]));
}

static void measure(bench_scene *scene, const options *run, report *out) {
    double bake_seconds;
    hd_world *world = bake(scene, &bake_seconds);
    comparison compared;
    comparison_begin(&compared, scene, run);
    add_hulldown(&compared, world, run);
    plugin peers[MAX_RASTERISERS] = {0};
    for (uint32_t i = 0; chosen(run->methods, "rasteriser") && i < run->rasteriser_count; i++) {
        peers[i] = plugin_load(run->rasterisers[i]);
        add_rasteriser(&compared, &peers[i], i, run);
    }
    comparison_check(&compared, 1, run, out);
    comparison_time(&compared, run->passes);

    report_world(&compared, world, bake_seconds, out);
    comparison_report(&compared, "levels", out);
    comparison_report_counts(&compared, "level_counts", out);
    if (run->per_camera) comparison_report_cameras(&compared, "level_cameras", out);
    comparison_end(&compared);
    for (int i = 0; i < MAX_RASTERISERS; i++) plugin_unload(&peers[i]);
    hd_world_destroy(world);
    scene_free(scene);
}

// With no `cameras`, the table is the one beside the level: NAME.cameras.csv.
static void measure_file(const char *path, const char *cameras, const options *run, report *out) {
    const char *slash = strrchr(path, '/'), *file = slash ? slash + 1 : path;
    const char *dot = strrchr(file, '.'), *end = dot ? dot : file + strlen(file);
    char name[128], beside[4200];
    snprintf(name, sizeof name, "%.*s", (int)(end - file), file);
    snprintf(beside, sizeof beside, "%.*s.cameras.csv", (int)(end - path), path);
    bench_scene scene;
    scene_level(&scene, name, path, cameras ? cameras : beside);
    measure(&scene, run, out);
}

static void measure_shipped(const options *run, report *out) {
    static const char *const names[] = {"hacienda",     "cocoa_temple", "black_forest",
                                        "candela_city", "truck_town",   "godot_rooms"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        char file[64], path[4096];
        snprintf(file, sizeof file, "levels/%s.glb", names[i]);
        if (!chosen(run->scenes, names[i])) continue;
        if (data_path(run, file, path, sizeof path))
            measure_file(path, NULL, run, out);
        else
            printf("%s is skipped: it needs --data, and no --quick.\n", names[i]);
    }
}

void bench_levels(const options *run, report *out) {
    if (run->level)
        measure_file(run->level, run->level_cameras, run, out);
    else
        measure_shipped(run, out);
    report_print(out, "level_worlds", "Levels");
    report_print(out, "levels", "A frame in each level");
    if (run->counts) report_print(out, "level_counts", "The work of a mean frame");
    report_print(out, "level_cameras", "Each camera");
}
