#include "app/viewer.h"

#include "app/map.h"

#include <errno.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <string.h>

viewer viewer_create(stage *stage, const options *options, int samples) {
    viewer result = {.stage = stage,
                     .visibility = visibility_create(stage),
                     .everything = everything_create(stage),
                     .renderer = renderer_create(stage, samples),
                     .canvas = canvas_create(),
                     .verdicts = verdicts_create(stage),
                     .map = map_create(stage),
                     .eye = options->camera.given ? options->camera.pose : stage->start,
                     .frozen = options->frozen,
                     .mode = options->mode,
                     .overlays = options->overlays,
                     .shows_depths = options->depths};
    renderer_resize(&result.renderer, options->width, options->height);
    viewer_set_time(&result, options->seconds);
    return result;
}

void viewer_free(viewer *viewer) {
    visibility_free(&viewer->visibility);
    everything_free(&viewer->everything);
    renderer_free(&viewer->renderer);
    canvas_free(&viewer->canvas);
    verdicts_free(&viewer->verdicts);
    map_free(viewer->map);
}

void viewer_set_time(viewer *viewer, double seconds) {
    viewer->seconds = seconds;
    stage_move_vehicles(viewer->stage, seconds);
    visibility_update(&viewer->visibility);
}

hd_camera viewer_camera(const viewer *viewer, hd_pose pose) {
    pose.aspect = (double)viewer->renderer.picture.width / viewer->renderer.picture.height;
    return camera_at(&pose);
}

static purpose main_purpose(const viewer *viewer) {
    return viewer->mode == CULL_OCCLUSION ? FOR_OCCLUSION : FOR_FRUSTUM;
}

// Draws all that the free eye can see, in the colours of the frozen camera's verdicts.
static uint64_t draw_from_outside(viewer *viewer, const hd_camera *frozen, const hd_visible *kept) {
    visibility *pass = &viewer->visibility;
    hd_visible in_view =
        viewer->mode == CULL_OCCLUSION ? visibility_cull(pass, FOR_FRUSTUM, frozen) : *kept;
    verdicts_update(&viewer->verdicts, viewer->stage, &in_view, kept);

    hd_camera observer = viewer_camera(viewer, viewer->eye);
    frame outside = {observer, visibility_cull(pass, FOR_OBSERVER, &observer), &viewer->verdicts,
                     viewer->seconds};
    uint64_t triangles = renderer_draw(&viewer->renderer, pass, &outside);
    if (viewer->mode != CULL_NOTHING)
        draw_overlays(&viewer->canvas, pass->views[main_purpose(viewer)], frozen, viewer->overlays,
                      &observer);
    return triangles;
}

frame_report viewer_draw(viewer *viewer) {
    hd_camera camera =
        viewer_camera(viewer, viewer->frozen.given ? viewer->frozen.pose : viewer->eye);
    double start = glfwGetTime();
    hd_visible kept = viewer->mode == CULL_NOTHING
                          ? everything_list(&viewer->everything, camera.origin, NULL)
                          : visibility_cull(&viewer->visibility, main_purpose(viewer), &camera);
    frame_report report = {.objects = kept.count,
                           .tiles = kept.tile_count,
                           .counts = kept.counts,
                           .cull_seconds = glfwGetTime() - start};
    if (viewer->shows_map) map_update(viewer->map, &kept);
    report.triangles = viewer->frozen.given
                           ? draw_from_outside(viewer, &camera, &kept)
                           : renderer_draw(&viewer->renderer, &viewer->visibility,
                                           &(frame){camera, kept, NULL, viewer->seconds});
    return report;
}

void viewer_warm_up(viewer *viewer) {
    viewer_draw(viewer);
    glFinish();
}

static void write_bytes(void *file, void *bytes, int count) {
    (void)fwrite(bytes, 1, (size_t)count, file); // the stream keeps any error
}

void save_picture(const char *path, const uint8_t *pixels, int width, int height) {
    FILE *file = fopen(path, "wb");
    bool written = file && stbi_write_png_to_func(write_bytes, file, width, height, 3, pixels, 0) &&
                   !ferror(file);
    if (!file || fclose(file) != 0 || !written)
        fail("cannot write %s: %s. Check that its folder exists and has room.", path,
             strerror(errno));
}
