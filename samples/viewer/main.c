// A terrain renderer that Hulldown culls. Start reading at visibility.c.
#include "app/viewer.h"

#include <stdio.h>

enum {
    SMOOTH_SAMPLES = 4
};

static void print_warning(void *context, const char *message) {
    (void)context;
    fprintf(stderr, "hulldown-viewer: warning: %s\n", message);
}

static stage load_stage(const options *options) {
    if (!has_inputs(options)) return stage_of_valley(options->inputs.seed);
    hd_error error;
    hd_scene_desc inputs = options->inputs;
    inputs.no_mesh_brushes = true; // their triangles hide
    inputs.warn = print_warning;
    inputs.error = &error;
    hd_scene scene;
    require(hd_scene_load(&inputs, &scene), &error);
    stage loaded = stage_of_scene(&scene, inputs.seed);
    hd_scene_cameras table = {0};
    if (options->cameras)
        require(hd_scene_read_cameras(&inputs, &scene, options->cameras, &table), &error);
    for (uint32_t i = 0; i < table.count; i++) {
        hd_pose pose = table.poses[i];
        pose.ortho_height = pose.near_plane = pose.far_plane = 0; // the viewer has its own lens
        APPEND(loaded.cameras, pose);
    }
    if (table.count > 0) loaded.start = loaded.cameras.items[0];
    hd_scene_free_cameras(&table);
    hd_scene_free(&scene);
    return loaded;
}

static int run(viewer *viewer, const options *options, GLFWwindow *window) {
    if (options->check_frames) return run_check(viewer, options);
    if (options->bench_frames) return run_bench(viewer, options);
    if (options->screenshot) return run_screenshot(viewer, options);
    return run_window(viewer, window);
}

int main(int argc, char **argv) {
    options options = parse_options(argc, argv);
    stage stage = load_stage(&options);
    if (options.brush_scale > 1) stage_oversize_occluders(&stage, options.brush_scale);

    bool interactive = !options.check_frames && !options.bench_frames && !options.screenshot;
    GLFWwindow *window = open_window(options.width, options.height, interactive);
    int samples = options.screenshot || !is_software_driver() ? SMOOTH_SAMPLES : 1;
    viewer viewer = viewer_create(&stage, &options, options.samples ? options.samples : samples);

    int status = run(&viewer, &options, window);
    // A pass that the driver refused would draw the same nothing in both of a check's pictures.
    GLenum complaint = glGetError();
    if (complaint != GL_NO_ERROR)
        fail("OpenGL reported error 0x%X; try a smaller scene or --size", complaint);

    viewer_free(&viewer);
    stage_free(&stage);
    glfwTerminate();
    return status;
}
