// Bake a world once, with a table of your own beside it, and load it when the game starts.
#include <hulldown/hulldown.h>

#include <stdio.h>

// What the engine wants to know of each object, by id.
static const char names[2][8] = {"oak", "birch"};

static hd_status bake(const char *path, hd_error *error) {
    const float heights[2][3] = {{0, 40, 0}, {0, 40, 0}};
    const hd_box trees[] = {{{17, 97, 0}, {23, 103, 20}}, {{377, 97, 0}, {383, 103, 20}}};
    const hd_world_desc desc = {
        .terrain = {.heights = heights[0], .columns = 3, .rows = 2, .cell = {200, 200}},
        .objects = {.bounds = trees, .count = 2},
        .error = error,
    };
    const hd_save_desc save = {
        .path = path, .attachment = names, .attachment_size = sizeof names, .error = error};
    hd_world *world = NULL;
    size_t size = 0;
    hd_status status = hd_world_create(&desc, &world);
    if (!status) status = hd_world_save(world, &save, &size);
    if (!status) printf("saved %zu bytes to %s\n", size, path);
    hd_world_destroy(world);
    return status;
}

static hd_status play(const char *path, uint32_t *drawn, hd_error *error) {
    hd_world *world = NULL;
    hd_view *view = NULL;
    hd_status status = hd_world_load(&(hd_load_desc){.path = path, .error = error}, &world);
    if (!status) status = hd_view_create(world, &(hd_view_desc){.error = error}, &view);

    // The attachment is whatever the file held, so check it as you would any input.
    size_t size = 0;
    const char *table = hd_world_attachment(world, &size);
    hd_camera camera;
    hd_visible visible = {0};
    const hd_pose pose = {.position = {1, 100, 2}, .heading = 90};
    if (!status) status = hd_camera_from_pose(&pose, &camera, error);
    if (!status) status = hd_cull(view, &camera, &visible);
    for (uint32_t i = 0; i < visible.count; i++) {
        if (visible.ids[i] >= size / sizeof *names) continue;
        printf("draw the %.8s\n", table + visible.ids[i] * sizeof *names);
        ++*drawn;
    }
    hd_view_destroy(view);
    hd_world_destroy(world);
    return status;
}

int main(void) {
    const char *path = "saved_world_sample.hdw";
    hd_error error = {0};
    uint32_t drawn = 0;
    hd_status status = bake(path, &error);
    if (!status) {
        status = play(path, &drawn, &error);
        (void)remove(path);
    }
    if (status) fprintf(stderr, "%s: %s\n", hd_status_name(status), error.message);
    return status != HD_OK || drawn != 1;
}
