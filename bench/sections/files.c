// Loading, from files that the system has in its cache.
#include "sections/sections.h"

#include "machine.h"
#include "scenes/scene.h"

#include <hulldown/file.h>

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    PATH_SIZE = 4096
};

static FILE *new_scratch_file(const char *suffix, char path[PATH_SIZE]) {
    const char *folder = getenv("TMPDIR");
    snprintf(path, PATH_SIZE, "%s/hulldown-bench-XXXXXX%s", folder ? folder : "/tmp", suffix);
    int descriptor = mkstemps(path, (int)strlen(suffix));
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!file) fail("cannot make %s: %s", path, strerror(errno));
    return file;
}

static void finish_file(FILE *file, const char *path) {
    if (ferror(file) || fclose(file)) fail("cannot write %s: %s", path, strerror(errno));
}

static void report_saved_world(bench_scene *scene, const options *run, report *out) {
    char path[PATH_SIZE];
    finish_file(new_scratch_file(".hdw", path), path);
    hd_error error = {0};
    size_t size;
    require(hd_world_save(scene_world(scene, HD_PAIRING_SPHERE),
                          &(hd_save_desc){.path = path, .error = &error}, &size),
            &error);
    // A run gives one build time for a scene: that of the section on building, if it ran.
    double build = 1e-3 * report_lookup(out, "build", scene->name, "Hulldown_ms"), load = INFINITY;
    bool build_known = !isnan(build);
    for (uint32_t pass = 0; pass < run->passes; pass++) {
        if (!build_known) build = fmin(build, scene_time_build(scene, HD_PAIRING_SPHERE, 1));
        hd_world *world;
        double start = stopwatch_seconds();
        require(hd_world_load(&(hd_load_desc){.path = path, .jobs.threads = 1, .error = &error},
                              &world),
                &error);
        load = fmin(load, stopwatch_seconds() - start);
        if (hd_world_describe(world).objects != scene->object_count)
            report_fault(out, "a loaded world lacks objects");
        hd_world_destroy(world);
    }
    unlink(path);
    report_row(out, "saved_worlds");
    report_text(out, "scene", scene->name);
    report_number(out, "file_MB", 1e-6 * (double)size, 1);
    report_number(out, "build_ms", 1e3 * build, 0);
    report_number(out, "load_ms", 1e3 * load, 1);
    report_number(out, "times_as_fast", build / load, 1);
}

static void report_table(const bench_scene *scene, const options *run, report *out) {
    show_progress(scene->name, "writing a table of trees");
    char path[PATH_SIZE];
    FILE *file = new_scratch_file(".csv", path);
    fputs("x,y,z,height,crown_radius,trunk_radius,trunk_height\n", file);
    for (uint32_t i = 0; i < scene->object_count; i++) {
        const hd_cylinder *trunk = &scene->loaded.trunks[i];
        const hd_box *box = &scene->bounds[i];
        fprintf(file, "%.3f,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f\n", trunk->base[0], trunk->base[1],
                trunk->base[2], box->max[2] - box->min[2], (box->max[0] - box->min[0]) / 2,
                trunk->radius, trunk->height);
    }
    long size = ftell(file);
    finish_file(file, path);
    double best = INFINITY;
    for (uint32_t pass = 0; pass < run->passes; pass++) {
        hd_error error = {0};
        hd_scene table;
        double start = processor_seconds();
        require(hd_scene_load(&(hd_scene_desc){.trees = path, .error = &error}, &table), &error);
        best = fmin(best, processor_seconds() - start);
        if (table.tree_count != scene->object_count) report_fault(out, "a loaded table lacks rows");
        hd_scene_free(&table);
    }
    unlink(path);
    report_row(out, "tables");
    report_number(out, "rows", scene->object_count, 0);
    report_number(out, "file_MB", 1e-6 * (double)size, 1);
    report_number(out, "processor_seconds", best, 2);
}

void bench_files(const options *run, report *out) {
    bench_scene scene;
    scene_forest(&scene, "mountains", run);
    report_saved_world(&scene, run, out);
    scene_free(&scene);
    scene_forest(&scene, "forest", run);
    report_saved_world(&scene, run, out);
    report_table(&scene, run, out);
    scene_free(&scene);
    report_print(out, "saved_worlds", "Loading a saved world, on one thread");
    report_print(out, "tables", "Loading a CSV table of trees");
}
