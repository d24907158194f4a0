// A level from a file, with nothing but its own triangles to hide things.
#include "scenes/scene.h"

#include "machine.h"

#include <string.h>

static void read_cameras(bench_scene *scene, const hd_scene_desc *inputs, const char *path) {
    hd_scene_cameras table;
    require(hd_scene_read_cameras(inputs, &scene->loaded, path, &table), inputs->error);
    if (!table.count) fail("%s has no cameras", path);
    scene_clear_cameras(scene, table.count);
    scene->camera_count = table.count;
    memcpy(scene->poses, table.poses, table.count * sizeof *table.poses);
    memcpy(scene->cameras, table.cameras, table.count * sizeof *table.cameras);
    hd_scene_free_cameras(&table);
}

void scene_level(bench_scene *scene, const char *name, const char *path, const char *cameras) {
    show_progress(name, "reading");
    *scene = (bench_scene){.name = name, .source = path, .is_level = true};
    hd_error error = {0};
    hd_scene_desc inputs = {.meshes = path, .no_mesh_brushes = true, .error = &error};
    require(hd_scene_load(&inputs, &scene->loaded), &error);
    scene->desc = hd_scene_world_desc(&scene->loaded);
    scene->object_count = hd_scene_object_count(&scene->loaded);
    if (!scene->object_count) fail("%s has no objects", path);
    scene->bounds = scene_allocate(scene, scene->object_count, sizeof *scene->bounds);
    for (uint32_t i = 0; i < scene->object_count; i++)
        scene->bounds[i] = hd_scene_object_bounds(&scene->loaded, i);
    hd_box all = hd_scene_bounds(&scene->loaded);
    for (int k = 0; k < 3; k++) scene->centre[k] = (all.min[k] + all.max[k]) / 2;
    read_cameras(scene, &inputs, cameras);
}
