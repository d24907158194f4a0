// From a glTF level to a culled frame: level FILE X Y Z HEADING, in the file's own axes.
#include <hulldown/hulldown.h>
#include <hulldown/scene.h>
#include <stdio.h>
#include <stdlib.h>

static hd_status draw_frame(const char *path, hd_pose pose, hd_error *error) {
    // Every opaque triangle hides. A `mesh_up` of "z" leaves the file's axes as they are.
    hd_scene_desc file = {.meshes = path, .mesh_up = "z", .no_mesh_brushes = true, .error = error};
    hd_scene level;
    hd_status status = hd_scene_load(&file, &level);
    if (status) return status;
    hd_world_desc desc = hd_scene_world_desc(&level);
    desc.up = HD_UP_Y;
    desc.error = error;
    hd_world *world = NULL;
    hd_view *view = NULL;
    status = hd_world_create(&desc, &world);
    if (!status) status = hd_view_create(world, &(hd_view_desc){.error = error}, &view);

    // Each frame. A renderer calls hd_camera_from_matrices() instead.
    hd_camera camera;
    hd_visible visible = {0};
    if (!status) status = hd_camera_from_pose(&pose, &camera, error);
    if (!status) status = hd_cull(view, &camera, &visible);
    for (uint32_t i = 0; i < visible.count; i++)
        printf("draw %s\n", level.meshes[level.instance_models[visible.ids[i]]].name);

    hd_view_destroy(view);
    hd_world_destroy(world);
    hd_scene_free(&level);
    return status;
}

int main(int argc, char **argv) {
    if (argc != 6) {
        fputs("usage: level FILE X Y Z HEADING\n", stderr);
        return 2;
    }
    hd_pose pose = {.heading = strtod(argv[5], NULL), .up = HD_UP_Y};
    for (int i = 0; i < 3; i++) pose.position[i] = strtod(argv[2 + i], NULL);
    hd_error error = {0};
    hd_status status = draw_frame(argv[1], pose, &error);
    if (status) fprintf(stderr, "%s: %s\n", hd_status_name(status), error.message);
    return status != HD_OK;
}
