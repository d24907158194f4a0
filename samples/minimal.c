// A ridge with a tree on each side: from the west, only the near tree can be seen.
#include <hulldown/hulldown.h>
#include <stdio.h>

int main(void) {
    const float heights[2][5] = {{0, 0, 40, 0, 0}, {0, 0, 40, 0, 0}};
    const hd_box trees[] = {{{47, 97, 0}, {53, 103, 20}}, {{347, 97, 0}, {353, 103, 20}}};
    hd_error error = {0};
    hd_world_desc desc = {
        .terrain = {.heights = heights[0], .columns = 5, .rows = 2, .cell = {100, 200}},
        .objects = {.bounds = trees, .count = 2},
        .error = &error,
    };
    hd_world *world = NULL;
    hd_view *view = NULL;
    hd_status status = hd_world_create(&desc, &world);
    if (!status) status = hd_view_create(world, &(hd_view_desc){.error = &error}, &view);

    // Each frame. A renderer can fill hd_camera with its own matrices instead.
    hd_camera camera;
    hd_visible visible = {0};
    hd_pose pose = {.position = {5, 100, 1.8}, .heading = 90};
    if (!status) status = hd_camera_from_pose(&pose, &camera, &error);
    if (!status) status = hd_cull(view, &camera, &visible);
    for (uint32_t i = 0; i < visible.count; i++) printf("draw tree %u\n", visible.ids[i]);

    if (status) fprintf(stderr, "%s: %s\n", hd_status_name(status), error.message);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return status != HD_OK;
}
