// A list that is ready for instanced draws: grouped by kind and level of detail, near to far.
#include <hulldown/hulldown.h>
#include <stdio.h>

enum {
    TREE,
    ROCK,
    MARKER, // for the editor's view only
    KIND_COUNT,
    SIDE = 60,
    COUNT = SIDE * SIDE
};

enum {
    GAME_LAYER = 1,
    EDITOR_LAYER = 2
};

static const char *const names[KIND_COUNT] = {"trees", "rocks", "markers"};

// Each kind has one model here, and its instances share that model's bounds.
static const hd_model models[KIND_COUNT] = {
    [TREE] = {.bounds = {{-3, -3, 0}, {3, 3, 18}}},
    [ROCK] = {.bounds = {{-0.5, -0.5, 0}, {0.5, 0.5, 0.6}}},
    [MARKER] = {.bounds = {{-1, -1, 0}, {1, 1, 2}}},
};

static const hd_kind kinds[KIND_COUNT] = {
    [TREE] = {.draw_distance = 900, .lod_distances = {80, 300}},
    [ROCK] = {.lod_distances = {60}},
    [MARKER] = {.layers = EDITOR_LAYER},
};

static hd_status plant(hd_world **world, hd_error *error) {
    static hd_transform transforms[COUNT];
    static uint32_t model_of[COUNT];
    static uint16_t kind_of[COUNT];
    for (int i = 0; i < COUNT; i++) {
        int column = i % SIDE, row = i / SIDE;
        transforms[i] =
            (hd_transform){{{1, 0, 0, 20.0 * column}, {0, 1, 0, 20.0 * row}, {0, 0, 1, 0}}};
        model_of[i] = kind_of[i] = (uint16_t)((column + row) % KIND_COUNT);
    }
    hd_world_desc desc = {
        .objects = {.count = COUNT, .transforms = transforms, .models = model_of, .kinds = kind_of},
        .models = models,
        .model_count = KIND_COUNT,
        .error = error,
    };
    return hd_world_create(&desc, world);
}

int main(void) {
    hd_error error = {0};
    hd_view_desc settings = {
        .kinds = kinds,
        .kind_count = KIND_COUNT,
        .layer_mask = GAME_LAYER,
        .min_screen_size = 4.0F / 1080, // four pixels
        .order = HD_ORDER_NEAR_TO_FAR,
        .grouped = true,
        .error = &error,
    };
    hd_world *world = NULL;
    hd_view *view = NULL;
    hd_status status = plant(&world, &error);
    if (!status) status = hd_view_create(world, &settings, &view);

    // Each frame: upload `visible.ids` as one instance buffer, and draw each group's run of it.
    hd_camera camera;
    hd_visible visible = {0};
    hd_pose pose = {.position = {610, 10, 1.8}};
    if (!status) status = hd_camera_from_pose(&pose, &camera, &error);
    if (!status) status = hd_cull(view, &camera, &visible);
    for (uint32_t i = 0; i < visible.group_count; i++) {
        hd_group group = visible.groups[i];
        printf("draw %u %s at level %d, starting with object %u\n", group.count, names[group.kind],
               group.lod, visible.ids[group.first]);
    }

    if (status) fprintf(stderr, "%s: %s\n", hd_status_name(status), error.message);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return status != HD_OK;
}
