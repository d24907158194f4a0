// From a glTF level to a culled frame: level_cpp FILE X Y Z HEADING, in the file's own axes.
#include <hulldown/scene.hpp>

#include <cstdio>
#include <cstdlib>

static int fail(const hd_error &error) {
    std::fprintf(stderr, "%s: %s\n", hd_status_name(error.status), error.message);
    return 1;
}

static int draw_frame(const char *path, const hd_camera &camera) {
    hd_scene_desc file{};
    file.meshes = path;
    file.mesh_up = "z";          // leaves the file's axes as they are
    file.no_mesh_brushes = true; // every opaque triangle hides
    hulldown::Scene level(file);
    if (!level) return fail(level.error());

    hd_world_desc desc = hd_scene_world_desc(&level);
    desc.up = HD_UP_Y;
    hulldown::World world(desc);
    if (!world) return fail(world.error());
    hulldown::View view(world);
    if (!view) return fail(view.error());

    for (uint32_t id : view.cull(camera)) // each frame
        std::printf("draw %s\n", level.meshes[level.instance_models[id]].name);
    return 0;
}

int main(int argc, char **argv) {
    if (argc != 6) {
        std::fputs("usage: level_cpp FILE X Y Z HEADING\n", stderr);
        return 2;
    }
    hd_pose pose{};
    for (int i = 0; i < 3; i++) pose.position[i] = std::strtod(argv[2 + i], nullptr);
    pose.heading = std::strtod(argv[5], nullptr);
    pose.up = HD_UP_Y;

    // A renderer calls hd_camera_from_matrices() instead.
    hd_camera camera;
    hd_error error{};
    if (hd_camera_from_pose(&pose, &camera, &error) != HD_OK) return fail(error);
    return draw_frame(argv[1], camera);
}
