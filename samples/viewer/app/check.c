// The pixel check: a culled frame must be the same picture as one that draws everything.
#include "app/path.h"
#include "app/viewer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double seconds_between_views = 7; // the vehicles move on

typedef struct shot {
    uint8_t *pixels;
    uint32_t objects;
    double seconds;
} shot;

static int compare_ids(const void *a, const void *b) {
    uint32_t first = *(const uint32_t *)a;
    uint32_t second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static shot take_shot(viewer *viewer, const hd_camera *camera, hd_visible visible, double start) {
    renderer_draw(&viewer->renderer, &viewer->visibility,
                  &(frame){*camera, visible, NULL, viewer->seconds});
    glFinish();
    double seconds = glfwGetTime() - start;
    return (shot){renderer_read(&viewer->renderer), visible.count, seconds};
}

// Where two surfaces have the same depth, the order of drawing decides the pixel. So each group is
// put in the order that the full list has. The renderer orders the tiles itself.
static shot shoot_in_order(viewer *viewer, const hd_camera *camera, hd_visible visible,
                           double start) {
    uint32_t *ids = allocate(visible.count, sizeof *ids);
    for (uint32_t i = 0; i < visible.count; i++) ids[i] = visible.ids[i];
    for (uint32_t i = 0; i < visible.group_count; i++)
        qsort(ids + visible.groups[i].first, visible.groups[i].count, sizeof *ids, compare_ids);
    visible.ids = ids;
    shot result = take_shot(viewer, camera, visible, start);
    free(ids);
    return result;
}

// Dims the pixels that agree and paints the rest magenta, in `marked`.
static size_t mark_differences(const uint8_t *a, const uint8_t *b, size_t pixels, uint8_t *marked) {
    static const uint8_t magenta[] = {255, 0, 255};
    size_t count = 0;
    for (size_t i = 0; i < 3 * pixels; i += 3) {
        bool differs = memcmp(a + i, b + i, 3) != 0;
        count += differs;
        for (size_t k = 0; k < 3; k++) marked[i + k] = differs ? magenta[k] : a[i + k] / 3;
    }
    return count;
}

static void save_evidence(const options *options, uint32_t view, const char *name,
                          const uint8_t *pixels) {
    size_t capacity = strlen(options->differences) + 64;
    char *path = allocate(capacity, 1);
    snprintf(path, capacity, "%s/check-%u-%s.png", options->differences, view, name);
    save_picture(path, pixels, options->width, options->height);
    fprintf(stderr, "saved %s\n", path);
    free(path);
}

typedef struct tally {
    uint64_t differing, all, in_view, kept;
} tally;

static void check_view(viewer *viewer, const options *options, uint32_t view, hd_pose pose,
                       tally *total) {
    visibility *pass = &viewer->visibility;
    hd_camera camera = viewer_camera(viewer, pose);
    uint32_t in_view = visibility_cull(pass, FOR_FRUSTUM, &camera).count;
    renderer_update_shadows(&viewer->renderer, pass, camera.origin);
    glFinish();

    double start = glfwGetTime();
    hd_visible kept = visibility_cull(pass, FOR_OCCLUSION, &camera);
    shot culled = shoot_in_order(viewer, &camera, kept, start);
    start = glfwGetTime();
    shot full = take_shot(viewer, &camera,
                          everything_list(&viewer->everything, camera.origin, &kept), start);

    size_t pixels = (size_t)options->width * (size_t)options->height;
    uint8_t *marked = allocate(pixels, 3);
    size_t differing = mark_differences(full.pixels, culled.pixels, pixels, marked);
    printf("%4u %10zu %11u %9u %10u %11.1f %10.1f\n", view, differing, full.objects, in_view,
           culled.objects, full.seconds * 1000, culled.seconds * 1000);
    fflush(stdout);
    if (differing) {
        fprintf(stderr, "view %u differs: --camera %s --time %g\n", view, describe_pose(&pose).text,
                viewer->seconds);
        save_evidence(options, view, "none", full.pixels);
        save_evidence(options, view, "occlusion", culled.pixels);
        save_evidence(options, view, "difference", marked);
    }
    *total = (tally){total->differing + differing, total->all + full.objects,
                     total->in_view + in_view, total->kept + culled.objects};
    free(marked);
    free(full.pixels);
    free(culled.pixels);
}

int run_check(viewer *viewer, const options *options) {
    viewer_warm_up(viewer);
    printf("%d x %d pixels on %s\n", options->width, options->height, glGetString(GL_RENDERER));
    printf("      differing   ---------- objects -----------   --- milliseconds ---\n"
           "view     pixels  no culling   frustum  occlusion  no culling  occlusion\n");
    uint64_t random = options->inputs.seed;
    const visibility *pass = &viewer->visibility;
    tally total = {0};
    for (uint32_t view = 0; view < options->check_frames; view++) {
        viewer_set_time(viewer, options->seconds + view * seconds_between_views);
        hd_pose pose = view < viewer->stage->cameras.count ? viewer->stage->cameras.items[view]
                                                           : pose_on_tour(pass, view, &random);
        check_view(viewer, options, view,
                   view == 0 && options->camera.given ? options->camera.pose : pose, &total);
    }
    if (total.differing) {
        printf("FAILED: %.0f pixels differ\n", (double)total.differing);
        return 1;
    }
    if (total.kept == total.all) {
        puts("FAILED: nothing was culled, so the same pictures prove nothing");
        return 1;
    }
    printf("PASSED: 0 pixels differ, with %.0f objects out of view and %.0f occluded\n",
           (double)(total.all - total.in_view), (double)total.in_view - (double)total.kept);
    return 0;
}
