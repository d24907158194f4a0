#include "stage.h"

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

void *stage_allocate(stage *set, size_t count, size_t size) {
    for (int i = 0; i < STAGE_BLOCKS; i++)
        if (!set->blocks[i]) return set->blocks[i] = must_allocate(count, size);
    fail("%s needs more than %d blocks of memory", set->name, STAGE_BLOCKS);
}

double stage_ground(const stage *set, double x, double y) {
    if (!set->desc.terrain.heights) return 0;
    return sheet_height(&(sheet){set->desc.terrain, set->desc.up, TRUTH_DIAGONAL, false}, x, y);
}

void stage_clear_cameras(stage *set, uint32_t count) {
    free(set->poses);
    free(set->cameras);
    set->poses = must_allocate(count, sizeof *set->poses);
    set->cameras = must_allocate(count, sizeof *set->cameras);
    set->camera_count = 0;
}

void stage_add_camera(stage *set, double x, double y, double heading, double pitch) {
    hd_pose *pose = &set->poses[set->camera_count];
    *pose = (hd_pose){.position = {x}, .heading = heading, .pitch = pitch, .up = set->desc.up};
    pose->position[row_axis(pose->up)] = y;
    pose->position[up_axis(pose->up)] = stage_ground(set, x, y) + set->eye_metres;
    hd_error error = {0};
    require(hd_camera_from_pose(pose, &set->cameras[set->camera_count++], &error), &error);
}

viewing stage_viewing_at(stage *set, double metres) {
    hd_pose *poses = stage_allocate(set, set->camera_count, sizeof *poses);
    hd_camera *cameras = stage_allocate(set, set->camera_count, sizeof *cameras);
    for (uint32_t i = 0; i < set->camera_count; i++) {
        poses[i] = set->poses[i];
        double *eye = poses[i].position;
        eye[up_axis(set->desc.up)] =
            stage_ground(set, eye[0], eye[row_axis(set->desc.up)]) + metres;
        hd_error error = {0};
        require(hd_camera_from_pose(&poses[i], &cameras[i], &error), &error);
    }
    return (viewing){.poses = poses, .cameras = cameras};
}

static void central_point(const stage *set, rng *random, double point[2]) {
    const hd_terrain *terrain = &set->desc.terrain;
    double cells[2] = {terrain->columns - 1, terrain->rows - 1};
    for (int i = 0; i < 2; i++)
        point[i] = terrain->origin[i] + cells[i] * terrain->cell[i] *
                                            (0.5 + camera_area * rng_between(random, -0.5, 0.5));
}

static void scatter_cameras(stage *set, const options *run) {
    rng random = {~run->seed};
    stage_clear_cameras(set, run->cameras);
    for (uint32_t i = 0; i < run->cameras; i++) {
        double point[2];
        central_point(set, &random, point);
        double heading = rng_between(&random, 0, 360);
        double pitch = set->pitch + set->pitch_spread * rng_between(&random, -1, 1);
        stage_add_camera(set, point[0], point[1], heading, pitch);
    }
}

void stage_walk(stage *set, uint32_t frames, uint64_t seed) {
    // A run at 30 frames a second, on a winding path, looking all round once on the way.
    const double metres_a_frame = 0.2, winding = 0.01;
    rng random = {seed};
    double point[2];
    central_point(set, &random, point);
    double course = rng_between(&random, 0, 2 * M_PI);
    stage_clear_cameras(set, frames);
    for (uint32_t i = 0; i < frames; i++) {
        double bearing = course + sin(winding * i);
        point[0] += metres_a_frame * sin(bearing);
        point[1] += metres_a_frame * cos(bearing);
        stage_add_camera(set, point[0], point[1], bearing * 180 / M_PI + 360.0 * i / frames,
                         set->pitch + set->pitch_spread * sin(3 * winding * i));
    }
}

// A null `path` means generated terrain.
static void plant(stage *set, const forest *kind, const char *path, uint32_t side,
                  const options *run) {
    show_progress(kind->name, "planting");
    *set = (stage){.name = kind->name,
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
        inputs.generate = (hd_landscape){side, kind->cell, kind->relief * fmin(1, side / 513.0)};
    require(hd_scene_load(&inputs, &set->scene), &error);

    set->desc = hd_scene_world_desc(&set->scene);
    set->object_count = set->scene.tree_count;
    set->bounds = stage_allocate(set, set->object_count, sizeof *set->bounds);
    memcpy(set->bounds, set->scene.trees, set->object_count * sizeof *set->bounds);
    hd_box all = hd_scene_bounds(&set->scene);
    for (int i = 0; i < 3; i++) set->centre[i] = (all.min[i] + all.max[i]) / 2;
    scatter_cameras(set, run);
}

static const forest *forest_named(const char *name) {
    for (size_t i = 0; i < sizeof forests / sizeof *forests; i++)
        if (!strcmp(name, forests[i].name)) return &forests[i];
    fail("there is no forest called %s", name);
}

void stage_forest(stage *set, const char *name, const options *run) {
    const forest *kind = forest_named(name);
    char path[4096];
    bool real = data_path(run, kind->file, path, sizeof path);
    plant(set, kind, real ? path : NULL, run->quick ? 65 : 513, run);
}

void stage_generated_forest(stage *set, const char *name, uint32_t side, const options *run) {
    plant(set, forest_named(name), NULL, side, run);
}

hd_world *world_of(hd_world_desc desc) {
    hd_error error = {0};
    hd_world *world;
    desc.error = &error;
    require(hd_world_create(&desc, &world), &error);
    return world;
}

hd_world *stage_world(stage *set, hd_pairing pairing) {
    show_progress(set->name, "building the world");
    hd_world_desc desc = set->desc;
    desc.pairing = pairing;
    if (!set->worlds[pairing]) set->worlds[pairing] = world_of(desc);
    return set->worlds[pairing];
}

double stage_time_build(const stage *set, hd_pairing pairing, uint32_t threads) {
    show_progress(set->name, "timing a build");
    hd_world_desc desc = set->desc;
    desc.pairing = pairing;
    desc.jobs.threads = threads;
    double start = stopwatch_seconds();
    hd_world *world = world_of(desc);
    double taken = stopwatch_seconds() - start;
    hd_world_destroy(world);
    return taken;
}

oracle *stage_oracle(stage *set) {
    if (!set->truth) set->truth = oracle_create(&set->desc, TRUTH_DIAGONAL);
    return set->truth;
}

void stage_free(stage *set) {
    hd_world_destroy(set->worlds[HD_PAIRING_SPHERE]);
    hd_world_destroy(set->worlds[HD_PAIRING_HULL]);
    oracle_destroy(set->truth);
    hd_scene_free(&set->scene);
    free(set->poses);
    free(set->cameras);
    for (int i = 0; i < STAGE_BLOCKS; i++) free(set->blocks[i]);
    show_progress(NULL, NULL);
}
