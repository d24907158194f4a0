// The sun is low behind a ridge. A tree that the ridge hides still casts its shadow into view, and
// one farther back does not.
#include <hulldown/hulldown.h>
#include <stdio.h>

enum {
    SAMPLES = 65,
    CREST = 20,
    CASCADES = 3
};

static const char *const names[] = {"the near tree", "the tree behind the ridge", "the far tree"};
static const hd_box trees[] = {{{47, 317, 0}, {53, 323, 20}},
                               {{237, 317, 0}, {243, 323, 30}},
                               {{597, 317, 0}, {603, 323, 20}}};

static hd_status build(hd_world **world, hd_error *error) {
    static float heights[SAMPLES][SAMPLES];
    for (int row = 0; row < SAMPLES; row++) {
        heights[row][CREST] = 30;
        heights[row][CREST - 1] = heights[row][CREST + 1] = 15;
    }
    hd_world_desc desc = {
        .terrain = {.heights = heights[0], .columns = SAMPLES, .rows = SAMPLES, .cell = {10, 10}},
        .objects = {.bounds = trees, .count = 3},
        .error = error,
    };
    return hd_world_create(&desc, world);
}

static void draw(const hd_visible *list) {
    printf("  terrain tiles: %u\n", list->tile_count);
    for (uint32_t i = 0; i < list->count; i++) printf("  %s\n", names[list->ids[i]]);
}

static hd_status draw_frame(hd_view *view, hd_shadows *shadows, hd_error *error) {
    hd_camera camera;
    hd_pose pose = {.position = {5, 320, 1.8}, .heading = 90};
    if (hd_camera_from_pose(&pose, &camera, error)) return error->status;

    hd_sun sun = {
        .direction = {1, 0, 0.2},
        .splits = {30, 160, 800},
        .margin_metres = {0.1F, 0.5F, 2}, // about three texels of each cascade
        .blend = 0.1F,
    };
    hd_visible visible;
    hd_casters casters;
    if (hd_cull_shadows(view, &camera, shadows, &sun, &visible, &casters)) {
        *error = *hd_view_error(view);
        return error->status;
    }
    for (uint32_t i = 0; i < casters.cascade_count; i++) {
        printf("cascade %u\n", i);
        draw(&casters.cascades[i]);
    }
    printf("camera\n");
    draw(&visible);
    return HD_OK;
}

int main(void) {
    hd_error error = {0};
    hd_shadows_desc desc = {.cascade_count = CASCADES, .error = &error};
    hd_world *world = NULL;
    hd_view *view = NULL;
    hd_shadows *shadows = NULL;
    hd_status status = build(&world, &error);
    if (!status) status = hd_view_create(world, &(hd_view_desc){.error = &error}, &view);
    if (!status) status = hd_shadows_create(world, &desc, &shadows);
    if (!status) status = draw_frame(view, shadows, &error);

    if (status) fprintf(stderr, "%s: %s\n", hd_status_name(status), error.message);
    hd_shadows_destroy(shadows);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return status != HD_OK;
}
