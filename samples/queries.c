// An engine that keeps its own scene. Hulldown gets a hill and nothing else, and the engine asks
// about its nodes as it walks them.
#include <hulldown/hulldown.h>

#include <math.h>
#include <stdio.h>

enum {
    SAMPLES = 65,
    HUTS = 4,
    IMAGE_WIDTH = 64,
    IMAGE_HEIGHT = 18
};

typedef struct hut {
    const char *name;
    float bounds[6];
} hut;

typedef struct village {
    const char *name;
    hd_sphere bounds;
    hut huts[HUTS];
} village;

static const village villages[] = {
    {"Behind",
     {{0, 410, 4}, 20},
     {{"mill", {-14, 400, 0, -6, 408, 6}},
      {"barn", {4, 400, 0, 12, 408, 6}},
      {"forge", {-12, 414, 0, -4, 420, 5}},
      {"inn", {2, 412, 0, 10, 420, 8}}}},
    {"Beside",
     {{150, 410, 4}, 110},
     {{"chapel", {50, 400, 0, 58, 408, 9}},
      {"school", {80, 400, 0, 88, 408, 6}},
      {"farm", {210, 400, 0, 218, 408, 6}},
      {"stable", {240, 400, 0, 248, 408, 4}}}},
};

// One question for the village, and one batch for its huts, read in place through a stride.
static hd_status draw_village(const hd_view *view, const village *place, int *drawn,
                              hd_error *error) {
    bool shown[HUTS];
    hd_status status = hd_query_sphere(view, &place->bounds, shown, error);
    printf("%s is %s\n", place->name, *shown ? "in sight" : "hidden");
    if (status || !*shown) return status;

    const hd_queries huts = {
        .count = HUTS, .float_boxes = place->huts[0].bounds, .stride = sizeof(hut), .error = error};
    status = hd_query_batch(view, &huts, shown);
    for (int i = 0; i < HUTS; i++) {
        printf("  %s the %s\n", shown[i] ? "draw" : "skip", place->huts[i].name);
        *drawn += shown[i];
    }
    return status;
}

// A GPU would take this image to cull its grass. Here it is printed, darker where it is nearer.
static hd_status print_depths(const hd_view *view, const hd_camera *camera, hd_error *error) {
    float depths[IMAGE_HEIGHT][IMAGE_WIDTH];
    const hd_depth_image image = {IMAGE_WIDTH, IMAGE_HEIGHT, .flip_rows = true, .error = error};
    hd_status status = hd_query_depths(view, &image, (float *)depths);
    for (int row = 0; row < IMAGE_HEIGHT && !status; row++) {
        for (int column = 0; column < IMAGE_WIDTH; column++) {
            float metres = camera->projection[14] / (depths[row][column] + camera->projection[10]);
            putchar("@#*+-. "[(int)fminf(fmaxf(log2f(fabsf(metres) / 8), 0), 6)]);
        }
        putchar('\n');
    }
    return status;
}

int main(void) {
    static float heights[SAMPLES * SAMPLES];
    for (int row = 0; row < SAMPLES; row++) {
        for (int column = 0; column < SAMPLES; column++) {
            double x = 10.0 * column - 320, y = 10.0 * row - 300;
            heights[row * SAMPLES + column] = (float)(60 * exp(-(x * x + y * y) / 2500));
        }
    }
    hd_error error = {0};
    const hd_world_desc desc = {
        .terrain = {.heights = heights,
                    .columns = SAMPLES,
                    .rows = SAMPLES,
                    .cell = {10, 10},
                    .origin = {-320, -100}},
        .error = &error,
    };
    hd_world *world = NULL;
    hd_view *view = NULL;
    hd_camera camera;
    hd_visible visible;
    hd_status status = hd_world_create(&desc, &world);
    if (!status)
        status = hd_view_create(world, &(hd_view_desc){.queries = true, .error = &error}, &view);
    if (!status) status = hd_camera_from_pose(&(hd_pose){.position = {0, 0, 5}}, &camera, &error);
    if (!status) {
        status = hd_cull(view, &camera, &visible);
        error = *hd_view_error(view);
    }

    int drawn = 0;
    for (size_t i = 0; i < sizeof villages / sizeof *villages && !status; i++)
        status = draw_village(view, &villages[i], &drawn, &error);
    if (!status) status = print_depths(view, &camera, &error);

    if (status) fprintf(stderr, "%s: %s\n", hd_status_name(status), error.message);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return status != HD_OK || drawn != 2;
}
