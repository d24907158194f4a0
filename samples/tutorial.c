// The finished program of docs/tutorial.md: instances, levels of detail and shadows on a ridge.
#include <hulldown/hulldown.h>
#include <math.h>
#include <stdio.h>

enum {
    TREE,
    ROCK,
    GRASS,
    MODELS
};

static const hd_brush trunk = {.shape = HD_BRUSH_CYLINDER,
                               .cylinder = {.radius = 0.3, .height = 8}};
static const hd_brush core = {.shape = HD_BRUSH_BOX, .box = {{-1.5, -1.5, -1}, {1.5, 1.5, 2.5}}};

static const hd_model models[MODELS] = {
    [TREE] = {.bounds = {{-3, -3, 0}, {3, 3, 20}}, .brushes = &trunk, .brush_count = 1},
    [ROCK] = {.bounds = {{-2, -2, -1}, {2, 2, 3}}, .brushes = &core, .brush_count = 1},
    [GRASS] = {.bounds = {{-0.5, -0.5, 0}, {0.5, 0.5, 0.6}}},
};

enum {
    COLUMNS = 50,
    COUNT = COLUMNS * 25
};

static hd_objects plant(void) {
    static hd_transform transforms[COUNT];
    static uint32_t model_of[COUNT];
    static uint16_t kind_of[COUNT];
    for (int i = 0; i < COUNT; i++) {
        int column = i % COLUMNS, row = i / COLUMNS;
        double x = 8.0 * column, y = 8.0 * row;
        double z = fmax(0, 40 - 0.4 * fabs(x - 200)); // on the ground
        transforms[i] = (hd_transform){{{1, 0, 0, x}, {0, 1, 0, y}, {0, 0, 1, z}}};
        model_of[i] = kind_of[i] = (uint16_t)(i % MODELS);
    }
    return (hd_objects){
        .count = COUNT, .transforms = transforms, .models = model_of, .kinds = kind_of};
}

enum {
    CAMERA_LAYER = 1,
    SHADOW_LAYER = 2
};

static const hd_kind kinds[MODELS] = {
    [TREE] = {.lod_distances = {40, 120}},
    [ROCK] = {.lod_distances = {60}},
    [GRASS] = {.draw_distance = 50, .layers = CAMERA_LAYER},
};

static void draw(const char *pass, const hd_visible *list) {
    static const char *const names[MODELS] = {"tree", "rock", "grass"};
    printf("%s\n", pass);
    for (uint32_t i = 0; i < list->group_count; i++) {
        hd_group group = list->groups[i];
        // A renderer draws the objects list->ids[group.first] onward here, in one call.
        printf("  %s, level %d: %u\n", names[group.kind], group.lod, group.count);
    }
}

int main(void) {
    const float heights[2][5] = {{0, 0, 40, 0, 0}, {0, 0, 40, 0, 0}};
    hd_error error = {0};
    hd_world_desc desc = {
        .terrain = {.heights = heights[0], .columns = 5, .rows = 2, .cell = {100, 200}},
        .objects = plant(),
        .models = models,
        .model_count = MODELS,
        .error = &error,
    };
    hd_world *world = NULL;
    hd_view *view = NULL;
    hd_status status = hd_world_create(&desc, &world);
    hd_view_desc settings = {
        .kinds = kinds, .kind_count = MODELS, .grouped = true, .error = &error};
    if (!status) status = hd_view_create(world, &settings, &view);

    hd_shadows_desc shadow_settings = {
        .cascade_count = 2,
        .kinds = kinds,
        .kind_count = MODELS,
        .layer_mask = SHADOW_LAYER,
        .grouped = true,
        .error = &error,
    };
    hd_shadows *shadows = NULL;
    if (!status) status = hd_shadows_create(world, &shadow_settings, &shadows);

    // Each frame. A renderer can fill hd_camera with its own matrices instead.
    hd_camera camera;
    hd_visible visible = {0};
    hd_pose pose = {.position = {5, 100, 1.8}, .heading = 90};
    if (!status) status = hd_camera_from_pose(&pose, &camera, &error);
    hd_sun sun = {.direction = {1, 0.5, 0.6}, .splits = {30, 300}, .margin_metres = {0.1F, 1}};
    hd_casters casters = {0};
    if (!status) status = hd_cull_shadows(view, &camera, shadows, &sun, &visible, &casters);
    draw("near shadow map", &casters.cascades[0]);
    draw("far shadow map", &casters.cascades[1]);
    draw("camera", &visible);
    printf("%u of %d objects may be seen\n", visible.count, COUNT);

    if (status && !error.status) error = *hd_view_error(view);
    if (status) fprintf(stderr, "%s: %s\n", hd_status_name(status), error.message);
    hd_shadows_destroy(shadows);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return status != HD_OK;
}
