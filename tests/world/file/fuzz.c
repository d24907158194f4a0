#include "fuzz.h"

#include "../surfaces/street.h"
#include "support/counting_allocator.h"
#include "world/world.h"

#include <stdio.h>
#include <string.h>

#define INSIST(condition)                                                                          \
    do {                                                                                           \
        if (condition) break;                                                                      \
        fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);                            \
        abort();                                                                                   \
    } while (0)

enum {
    // A few bytes can declare a capacity of gigabytes, and filling it would only waste time.
    LARGEST_BLOCK = 8 << 20,
    CAMERAS = 4
};

static void *allocate_modestly(void *context, size_t size, size_t alignment) {
    return size <= LARGEST_BLOCK ? counted_allocate(context, size, alignment) : NULL;
}

// The street's walls, laid down and stood up in view of the cameras below.
static saved street_seed(bool whole_world) {
    street *row = street_describe();
    row->desc.up = HD_UP_Z;
    row->desc.objects.count = 0;
    for (int i = 0; i < 3; i++) row->parts[i].triangle_count = 24;
    for (int i = 0; i < FREE_WALLS; i++) {
        row->free_walls[i].triangle_count = 24;
        memcpy(row->free_walls[i].origin, (double[]){20 + 6 * i, 45, 4}, sizeof(double[3]));
    }
    for (int i = 0; i < PLACED_WALLS; i++)
        row->transforms[i] =
            (hd_transform){{{0, 0, -1, 12 + 9 * i}, {-1, 0, 0, 36 + 4 * i}, {0, 1, 0, 12}}};
    hd_world *world = must_create(&row->desc);
    saved file = whole_world ? save_world(world) : save_tile(world->tiles[0]);
    hd_world_destroy(world);
    return file;
}

saved fuzz_seed(uint32_t number) {
    if (number >= FUZZ_PLAIN_SEEDS) return street_seed(number % 2);
    world_fixture *land = world_fixture_create(number, number % 3 ? 4 : 40, 0);
    if (number == 0 || number == 3) land->desc.terrain = (hd_terrain){0};
    hd_world *world = must_create(&land->desc);
    saved file = number < FUZZ_PLAIN_SEEDS / 2 ? save_world(world) : save_tile(world->tiles[0]);
    hd_world_destroy(world);
    world_fixture_destroy(land);
    return file;
}

// Three eyes stand where the seeds have their objects, and one amid whatever the world has become.
static hd_camera camera_for(const hd_world_info *info, int number) {
    hd_pose poses[CAMERAS] = {
        {{5, 40, 10}, .heading = 80, .fov = 100},
        {{190, 150, 2}, .heading = 230, .roll = 20},
        {{100, -50, 90}, .pitch = -35, .ortho_height = 200},
        {.heading = 10, .pitch = -20, .fov = 150},
    };
    for (int axis = 0; axis < 3; axis++) {
        double middle = (info->bounds.min[axis] + info->bounds.max[axis]) / 2;
        if (middle > -1e9 && middle < 1e9) poses[3].position[axis] = middle;
    }
    poses[number].up = info->up;
    hd_camera camera;
    INSIST(hd_camera_from_pose(&poses[number], &camera, NULL) == HD_OK);
    return camera;
}

static void cull_all_round(const hd_world *world, const hd_view_desc *desc) {
    hd_world_info info = hd_world_describe(world);
    hd_view *view;
    if (hd_view_create(world, desc, &view) != HD_OK) return;
    for (int number = 0; number < CAMERAS; number++) {
        hd_camera camera = camera_for(&info, number);
        hd_visible visible;
        if (hd_cull(view, &camera, &visible) != HD_OK) continue;
        INSIST(visible.count <= info.objects + info.movers && visible.tile_count <= info.tiles);
        for (uint32_t i = 0; i < visible.count; i++) INSIST(visible.ids[i] != HD_NO_ID);
    }
    hd_view_destroy(view);
}

static void switch_off_some(void *context, uint32_t id, uint16_t kind, const hd_box *bounds) {
    INSIST(kind < HD_MAX_KINDS && bounds->min[0] <= bounds->max[0]);
    if (id % 4 == 0) INSIST(hd_world_enable(context, id, false) == HD_OK);
}

// Whatever was made from a loaded world's models may be refused, but must do no harm.
static void add_instances(hd_world *world, uint32_t model) {
    const hd_transform transform = {{{1, 0, 0, 40}, {0, 1, 0, 45}, {0, 0, 1, 6}}};
    hd_mover mover;
    (void)hd_mover_add(world, &(hd_mover_desc){.transform = &transform, .model = model}, &mover);
    const hd_tile_desc desc = {.objects = {.count = 1, .transforms = &transform, .models = &model}};
    hd_object_edit move = {&model, 1, .objects = desc.objects};
    move.objects.ids = &model;
    (void)hd_world_edit_objects(world, &move);
    hd_tile *tile;
    if (hd_tile_create(world, &desc, &tile) != HD_OK) return;
    if (hd_world_attach(world, tile) != HD_OK) hd_tile_destroy(tile);
}

static void use(hd_world *world) {
    cull_all_round(world, &(hd_view_desc){0});
    hd_world_visit(world, switch_off_some, world);
    hd_tile *patch = hd_world_tile(world, 1, 1);
    if (patch) INSIST(hd_world_detach(world, patch) == HD_OK);
    hd_tile_destroy(patch);
    for (uint32_t model = 0; model < 2; model++) add_instances(world, model);
    (void)hd_world_edit_terrain(world, &(hd_terrain_edit){1, 1, 1, 1, .heights = &(float){30}});
    const hd_kind kinds[] = {{.draw_distance = 150}, {.lod_distances = {40, 90}}};
    cull_all_round(world, &(hd_view_desc){.quality = 10,
                                          .kinds = kinds,
                                          .kind_count = 2,
                                          .order = HD_ORDER_FAR_TO_NEAR,
                                          .grouped = true});
    free(save_world(world).bytes);
}

static hd_status load_tile(const hd_load_desc *desc, hd_world **world) {
    *world = must_create(&(hd_world_desc){.terrain = {.columns = FIXTURE_COLUMNS,
                                                      .rows = FIXTURE_ROWS,
                                                      .cell = {10, 15},
                                                      .tile_cells = 8},
                                          .capacity = {.objects = 1000, .tiles = 2, .movers = 2},
                                          .allocator = desc->allocator});
    hd_tile *tile;
    hd_status status = hd_tile_load(*world, desc, &tile);
    if (status == HD_OK && hd_world_attach(*world, tile) != HD_OK) hd_tile_destroy(tile);
    return status;
}

bool fuzz_loader(const uint8_t *bytes, size_t size) {
    uint8_t *mended = malloc(size ? size : 1);
    INSIST(mended);
    if (size) memcpy(mended, bytes, size);
    reseal(mended, size);
    allocations counts = {0};
    hd_error error = {0};
    const hd_load_desc desc = {.memory = mended,
                               .memory_size = size,
                               .allocator = {allocate_modestly, counted_release, &counts},
                               .jobs.threads = 1,
                               .error = &error};
    hd_world *world;
    hd_status status =
        size > 3 && bytes[3] == 'T' ? load_tile(&desc, &world) : hd_world_load(&desc, &world);
    free(mended);
    if (status == HD_OK) use(world);
    INSIST(status == HD_OK || (error.status == status && error.message[0]));
    hd_world_destroy(world);
    INSIST(counts.live_bytes == 0);
    return status == HD_OK;
}
