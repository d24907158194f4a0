#include "scenes/scene.h"

#include "machine.h"
#include "support/oracle/must.h"
#include "support/oracle/vector.h"

#include <math.h>
#include <string.h>

typedef struct forest {
    const char *name, *file;
    double cell, relief; // of the generated terrain that stands in for the file
    double eye_metres, pitch, pitch_spread;
    bool trunks;
} forest;

static const forest forests[] = {
    {"mountains", "terrain/mountains.tif", 30, 1450, EYE_METRES, 0, 6, false},
    {"plain", "terrain/plain.tif", 30, 120, EYE_METRES, 0, 6, false},
    {"flight", "terrain/alpine.tif", 30, 1400, 150, -11.5, 0, false},
    {"forest", "terrain/forest_floor.tif", 8.8, 65, EYE_METRES, 0, 6, true},
};

// Cameras stand in this central part of the map, so that each has a world before it.
static const double camera_area = 0.7;

bool data_path(const options *run, const char *file, char *path, size_t size) {
    if (!run->data || run->quick) return false;
    snprintf(path, size, "%s/%s", run->data, file);
    return true;
}

void *scene_allocate(bench_scene *scene, size_t count, size_t size) {
    for (int i = 0; i < SCENE_BLOCKS; i++)
        if (!scene->blocks[i]) return scene->blocks[i] = must_allocate(count, size);
    fail("%s needs more than %d blocks of memory", scene->name, SCENE_BLOCKS);
}

double scene_ground(const bench_scene *scene, double x, double y) {
    if (!scene->desc.terrain.heights) return 0;
    return sheet_height(&(sheet){scene->desc.terrain, scene->desc.up, TRUTH_DIAGONAL, false}, x, y);
}

void scene_clear_cameras(bench_scene *scene, uint32_t count) {
    free(scene->poses);
    free(scene->cameras);
    scene->poses = must_allocate(count, sizeof *scene->poses);
    scene->cameras = must_allocate(count, sizeof *scene->cameras);
    scene->camera_count = 0;
}

void scene_add_camera(bench_scene *scene, double x, double y, double heading, double pitch) {
    hd_pose *pose = &scene->poses[scene->camera_count];
    *pose = (hd_pose){.position = {x}, .heading = heading, .pitch = pitch, .up = scene->desc.up};
    pose->position[row_axis(pose->up)] = y;
    pose->position[up_axis(pose->up)] = scene_ground(scene, x, y) + scene->eye_metres;
    hd_error error = {0};
    require(hd_camera_from_pose(pose, &scene->cameras[scene->camera_count++], &error), &error);
}

camera_set scene_cameras_at(bench_scene *scene, double metres) {
    hd_pose *poses = scene_allocate(scene, scene->camera_count, sizeof *poses);
    hd_camera *cameras = scene_allocate(scene, scene->camera_count, sizeof *cameras);
    for (uint32_t i = 0; i < scene->camera_count; i++) {
        poses[i] = scene->poses[i];
        double *eye = poses[i].position;
        eye[up_axis(scene->desc.up)] =
            scene_ground(scene, eye[0], eye[row_axis(scene->desc.up)]) + metres;
        hd_error error = {0};
        require(hd_camera_from_pose(&poses[i], &cameras[i], &error), &error);
    }
    return (camera_set){.poses = poses, .cameras = cameras};
}

static void central_point(const bench_scene *scene, rng *random, double point[2]) {
    const hd_terrain *terrain = &scene->desc.terrain;
    double cells[2] = {terrain->columns - 1, terrain->rows - 1};
    for (int i = 0; i < 2; i++)
        point[i] = terrain->origin[i] + cells[i] * terrain->cell[i] *
                                            (0.5 + camera_area * rng_between(random, -0.5, 0.5));
}

void scene_scatter_cameras(bench_scene *scene, const options *run) {
    rng random = {~run->seed};
    scene_clear_cameras(scene, run->cameras);
    for (uint32_t i = 0; i < run->cameras; i++) {
        double point[2];
        central_point(scene, &random, point);
        double heading = rng_between(&random, 0, 360);
        double pitch = scene->pitch + scene->pitch_spread * rng_between(&random, -1, 1);
        scene_add_camera(scene, point[0], point[1], heading, pitch);
    }
}

void scene_walk(bench_scene *scene, uint32_t frames, uint64_t seed) {
    // A run at 30 frames a second, on a winding path, looking all round once on the way.
    const double metres_a_frame = 0.2, winding = 0.01;
    rng random = {seed};
    double point[2];
    central_point(scene, &random, point);
    double course = rng_between(&random, 0, 2 * M_PI);
    scene_clear_cameras(scene, frames);
    for (uint32_t i = 0; i < frames; i++) {
        double bearing = course + sin(winding * i);
        point[0] += metres_a_frame * sin(bearing);
        point[1] += metres_a_frame * cos(bearing);
        scene_add_camera(scene, point[0], point[1], bearing * 180 / M_PI + 360.0 * i / frames,
                         scene->pitch + scene->pitch_spread * sin(3 * winding * i));
    }
}

// A null `path` means generated terrain.
static void plant(bench_scene *scene, const forest *kind, const char *path, uint32_t side,
                  const options *run) {
    show_progress(kind->name, "planting");
    *scene = (bench_scene){.name = kind->name,
                           .source = path ? kind->file : "generated",
                           .eye_metres = kind->eye_metres,
                           .pitch = kind->pitch,
                           .pitch_spread = kind->pitch_spread};
    hd_error error = {0};
    hd_scene_desc inputs = {.terrain = path,
                            .plant = run->trees,
                            .seed = run->seed,
                            .no_trunks = !kind->trunks,
                            .error = &error};
    // A smaller map gets lower hills, to keep its slopes.
    if (!path)
        inputs.generate = (hd_landscape){
            .side = side, .cell = kind->cell, .relief = kind->relief * fmin(1, side / 513.0)};
    require(hd_scene_load(&inputs, &scene->loaded), &error);

    scene->desc = hd_scene_world_desc(&scene->loaded);
    scene->object_count = scene->loaded.tree_count;
    scene->bounds = scene_allocate(scene, scene->object_count, sizeof *scene->bounds);
    memcpy(scene->bounds, scene->loaded.trees, scene->object_count * sizeof *scene->bounds);
    hd_box all = hd_scene_bounds(&scene->loaded);
    for (int i = 0; i < 3; i++) scene->centre[i] = (all.min[i] + all.max[i]) / 2;
    scene_scatter_cameras(scene, run);
}

static const forest *forest_named(const char *name) {
    for (size_t i = 0; i < sizeof forests / sizeof *forests; i++)
        if (!strcmp(name, forests[i].name)) return &forests[i];
    fail("there is no forest called %s", name);
}

void scene_forest(bench_scene *scene, const char *name, const options *run) {
    const forest *kind = forest_named(name);
    char path[4096];
    bool real = data_path(run, kind->file, path, sizeof path);
    plant(scene, kind, real ? path : NULL, run->quick ? 65 : 513, run);
}

void scene_generated_forest(bench_scene *scene, const char *name, uint32_t side,
                            const options *run) {
    plant(scene, forest_named(name), NULL, side, run);
}

hd_world *world_of(hd_world_desc desc) {
    hd_error error = {0};
    hd_world *world;
    desc.error = &error;
    require(hd_world_create(&desc, &world), &error);
    return world;
}

hd_world *scene_world(bench_scene *scene, hd_pairing pairing) {
    show_progress(scene->name, "building the world");
    hd_world_desc desc = scene->desc;
    desc.pairing = pairing;
    if (scene->ground_chunks) {
        desc.terrain = (hd_terrain){0};
        desc.surfaces = scene->ground_chunks;
        desc.surface_count = scene->ground_chunk_count;
    }
    if (!scene->worlds[pairing]) scene->worlds[pairing] = world_of(desc);
    return scene->worlds[pairing];
}

double scene_time_build(const bench_scene *scene, hd_pairing pairing, uint32_t threads) {
    show_progress(scene->name, "timing a build");
    hd_world_desc desc = scene->desc;
    desc.pairing = pairing;
    desc.jobs.threads = threads;
    double start = stopwatch_seconds();
    hd_world *world = world_of(desc);
    double taken = stopwatch_seconds() - start;
    hd_world_destroy(world);
    return taken;
}

oracle *scene_oracle(bench_scene *scene) {
    if (!scene->truth) scene->truth = oracle_create(&scene->desc, TRUTH_DIAGONAL);
    return scene->truth;
}

bvh *scene_bvh(bench_scene *scene) {
    if (!scene->objects.nodes)
        scene->objects =
            bvh_build(scene->bounds, scene->object_count, scene->centre, scene->desc.up);
    return &scene->objects;
}

void scene_free(bench_scene *scene) {
    bvh_free(&scene->objects);
    hd_world_destroy(scene->worlds[HD_PAIRING_SPHERE]);
    hd_world_destroy(scene->worlds[HD_PAIRING_HULL]);
    oracle_destroy(scene->truth);
    hd_scene_free(&scene->loaded);
    for (uint32_t i = 0; i < scene->model_file_count; i++) hd_scene_free(&scene->model_files[i]);
    free(scene->poses);
    free(scene->cameras);
    for (int i = 0; i < SCENE_BLOCKS; i++) free(scene->blocks[i]);
    show_progress(NULL, NULL);
}
