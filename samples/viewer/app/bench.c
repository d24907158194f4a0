// Times whole frames with frustum culling alone and with occlusion, from the same cameras.
#include "app/path.h"
#include "app/viewer.h"

#include <stdio.h>
#include <time.h>

// Sums over the frames.
typedef struct cost {
    double objects, triangles, cull_seconds, seconds, processor_seconds;
} cost;

static void start_clocks(cost *sum) {
    sum->seconds -= glfwGetTime();
    sum->processor_seconds -= (double)clock() / CLOCKS_PER_SEC;
}

static void stop_clocks(cost *sum) {
    glFinish();
    sum->seconds += glfwGetTime();
    sum->processor_seconds += (double)clock() / CLOCKS_PER_SEC;
}

static void time_frame(viewer *viewer, culling mode, cost *sum) {
    viewer->mode = mode;
    start_clocks(sum);
    frame_report report = viewer_draw(viewer);
    stop_clocks(sum);
    sum->objects += report.objects;
    sum->triangles += (double)report.triangles;
    sum->cull_seconds += report.cull_seconds;
}

static void print_cost(culling mode, const cost *sum, double frames) {
    printf("%-10s %9.0f %10.0f %8.2f %9.1f %13.1f\n", culling_name(mode), sum->objects / frames,
           sum->triangles / frames, sum->cull_seconds * 1000 / frames, sum->seconds * 1000 / frames,
           sum->processor_seconds * 1000 / frames);
}

int run_bench(viewer *viewer, const options *options) {
    viewer->frozen.given = false;
    viewer_warm_up(viewer);
    uint64_t random = options->inputs.seed;
    cost frustum = {0};
    cost occlusion = {0};
    cost shadows = {0};
    for (uint32_t i = 0; i < options->bench_frames; i++) {
        viewer->eye = pose_on_foot(&viewer->visibility, &random);
        start_clocks(&shadows);
        renderer_update_shadows(&viewer->renderer, &viewer->visibility, viewer->eye.position);
        stop_clocks(&shadows);
        time_frame(viewer, CULL_FRUSTUM, &frustum);
        time_frame(viewer, CULL_OCCLUSION, &occlusion);
    }
    printf("Means of %u frames at eye height, %d x %d pixels on %s\n", options->bench_frames,
           options->width, options->height, glGetString(GL_RENDERER));
    puts("culling      objects  triangles  cull ms  frame ms  processor ms");
    print_cost(CULL_FRUSTUM, &frustum, options->bench_frames);
    print_cost(CULL_OCCLUSION, &occlusion, options->bench_frames);
    printf("With occlusion the whole frame is %.1f times as fast (%.1f by processor time).\n",
           frustum.seconds / occlusion.seconds,
           frustum.processor_seconds / occlusion.processor_seconds);
    printf("Neither includes the shadow map, which is drawn once for each place: %.1f ms.\n",
           shadows.seconds * 1000 / options->bench_frames);
    return 0;
}
