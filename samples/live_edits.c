// A world that changes: paint a grove, build a wall before it, move the wall, and fell what shows.
#include <hulldown/hulldown.h>

#include <stdio.h>

enum {
    TREES = 400,
    WALL = 1000 // objects and free brushes take their ids from one range
};

// As an engine holds it.
typedef struct tree {
    float matrix[16]; // column-major, from the grove's origin
    uint32_t entity;
} tree;

static hd_status paint_grove(hd_world *world) {
    static tree trees[TREES];
    for (uint32_t i = 0; i < TREES; i++) {
        uint32_t column = i % 20, row = i / 20;
        float x = 3.0F * (float)column - 30, y = 3.0F * (float)row;
        trees[i] = (tree){{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, 0, 1}, i};
    }
    const hd_objects grove = {.count = TREES,
                              .float_transforms = trees->matrix,
                              .matrix_layout = HD_MATRIX_COLUMNS_4X4,
                              .transforms_stride = sizeof(tree),
                              .origin = {0, 100, 0},
                              .ids = &trees->entity,
                              .ids_stride = sizeof(tree)};
    return hd_world_edit_objects(world, &(hd_object_edit){.objects = grove});
}

// An id that is both removed and added is moved.
static hd_status put_wall(hd_world *world, double x, bool is_new) {
    const uint32_t id = WALL;
    const hd_brush wall = {.box = {{x - 10, 20, -1}, {x + 10, 20.5, 4}}};
    return hd_world_edit_objects(world, &(hd_object_edit){.removed = &id,
                                                          .removed_count = is_new ? 0 : 1,
                                                          .brushes = &wall,
                                                          .brush_count = 1,
                                                          .brush_ids = &id});
}

static uint32_t look(hd_view *view, const char *after, hd_visible *visible) {
    hd_camera camera;
    hd_camera_from_pose(&(hd_pose){.position = {0, 0, 1.8}}, &camera, NULL);
    hd_cull(view, &camera, visible);
    printf("%-24s draw %u trees\n", after, visible->count);
    return visible->count;
}

// Gives whether each step did what it should.
static bool play(hd_world *world, hd_view *view) {
    hd_visible visible;
    if (paint_grove(world) || look(view, "painted a grove:", &visible) != TREES) return false;
    if (put_wall(world, 0, true) || look(view, "built a wall:", &visible) != 0) return false;
    if (put_wall(world, 10, false) || look(view, "moved the wall:", &visible) == 0) return false;

    const hd_object_edit felling = {.removed = visible.ids, .removed_count = visible.count};
    return !hd_world_edit_objects(world, &felling) && !look(view, "felled what showed:", &visible);
}

int main(void) {
    // The world starts empty, with no capacity set. Its view grows with it.
    const hd_model pine = {.bounds = {{-1, -1, 0}, {1, 1, 8}}};
    hd_error error = {0};
    hd_world *world = NULL;
    hd_view *view = NULL;
    hd_status status = hd_world_create(
        &(hd_world_desc){.models = &pine, .model_count = 1, .error = &error}, &world);
    if (!status) status = hd_view_create(world, &(hd_view_desc){.error = &error}, &view);
    bool played = !status && play(world, view);

    if (!played) fprintf(stderr, "%s\n", status ? error.message : hd_world_error(world)->message);
    hd_view_destroy(view);
    hd_world_destroy(world);
    return !played;
}
