#include "fuzz_readers.h"

#include <hulldown/scene.h>

#include <stdio.h>
#include <stdlib.h>

static void require(bool holds, const char *what) {
    if (holds) return;
    fprintf(stderr, "fuzz_readers: %s\n", what);
    abort();
}

// Whatever loads must make a world, unless it is past a limit of the world's.
static void check_scene(const hd_scene *scene) {
    hd_error error = {0};
    hd_world_desc desc = hd_scene_world_desc(scene);
    desc.jobs.threads = 1;
    desc.error = &error;
    hd_world *world;
    hd_status status = hd_world_create(&desc, &world);
    hd_box bounds = hd_scene_bounds(scene);
    bool huge = false;
    for (int axis = 0; axis < 3; axis++)
        huge |=
            bounds.min[axis] < -HD_MAX_COORDINATE / 2 || bounds.max[axis] > HD_MAX_COORDINATE / 2;
    require(status == HD_OK || status == HD_ERROR_LIMIT || huge, error.message);
    require(!world || hd_world_describe(world).objects == hd_scene_object_count(scene),
            "objects were lost");
    hd_world_destroy(world);
}

bool fuzz_readers(const uint8_t *data, size_t size) {
    static const char *const names[] = {"fuzzed.csv",  "fuzzed.csv",  "fuzzed.csv",
                                        "fuzzed.obj",  "fuzzed.raw",  "fuzzed.asc",
                                        "fuzzed.json", "fuzzed.gltf", "fuzzed.obj"};
    if (size == 0 || data[0] < '0' || data[0] > '8') return false;
    const char *name = names[data[0] - '0'], *cameras = NULL;
    FILE *file = fopen(name, "wb");
    require(file && fwrite(data + 1, 1, size - 1, file) == size - 1 && fclose(file) == 0,
            "cannot write");

    hd_error error = {0};
    hd_scene_desc desc = {
        .raster = {.cell = {1, 1}, .height_scale = 1}, .no_mesh_brushes = true, .error = &error};
    const char **slots[] = {&desc.trees,     &desc.boxes,   &cameras,
                            &desc.brushes,   &desc.terrain, &desc.terrain,
                            &desc.buildings, &desc.meshes,  &desc.meshes};
    *slots[data[0] - '0'] = name;
    hd_scene scene;
    hd_scene_cameras read = {0};
    hd_status status = hd_scene_load(&desc, &scene);
    if (status == HD_OK && cameras) status = hd_scene_read_cameras(&desc, &scene, cameras, &read);
    if (status == HD_OK) check_scene(&scene);
    require(status == HD_OK || (error.status == status && error.message[0]),
            "a refusal has no message");
    hd_scene_free_cameras(&read);
    hd_scene_free(&scene);
    return status == HD_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_readers(data, size);
    return 0;
}
