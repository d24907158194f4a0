// Models that are added to a live world, and removed from it.
#include "../checks.h"

#include "support/counting_allocator.h"

#include <pthread.h>

static const double wedge[] = {-5, 0, -1, 5, 0, -1, -5, 1, -1, 5, 1, -1, -5, 0, 9, 5, 0, 9};
static const hd_brush wedge_brush = {.shape = HD_BRUSH_POINTS, .points = wedge, .point_count = 6};
static const float sheet[] = {-5, 0, -1, 5, 0, -1, 0, 0, 9};
static const hd_surface_desc sheet_surface = {
    .positions = sheet, .vertex_count = 3, .triangle_count = 1};
static const hd_model screen = {.bounds = {{-5, 0, -1}, {5, 1, 9}},
                                .brushes = &wedge_brush,
                                .brush_count = 1,
                                .surfaces = &sheet_surface,
                                .surface_count = 1};
static const hd_model crate = {.bounds = {{0, 0, 0}, {1, 1, 1}}};
static const hd_transform places[] = {{{{1, 0, 0, 0}, {0, 1, 0, 20}, {0, 0, 1, 0}}},
                                      {{{1, 0, 0, 0}, {0, 1, 0, 40}, {0, 0, 1, 0}}},
                                      {{{1, 0, 0, 90}, {0, 1, 0, -20}, {0, 0, 1, 0}}}};
static const uint32_t ids[] = {0, 1, 2};

// A screen, a crate behind it, and a second screen out of view.
static hd_objects instances_of(const uint32_t models[3]) {
    return (hd_objects){.count = 3, .transforms = places, .models = models, .ids = ids};
}

static void require_screened(const hd_world *world) {
    hd_view *view;
    hd_camera camera;
    hd_visible visible;
    REQUIRE(!hd_view_create(world, &(hd_view_desc){.quality = 10}, &view));
    REQUIRE(!hd_camera_from_pose(&(hd_pose){.position = {0, 0, 1}}, &camera, NULL));
    REQUIRE(!hd_cull(view, &camera, &visible));
    REQUIRE(visible.count == 1 && visible.ids[0] == 0);
    hd_view_destroy(view);
    found_slot first = find_slot(world, 0), second = find_slot(world, 2);
    REQUIRE(hd_slot_surface(first.objects, first.slot)->surface ==
            hd_slot_surface(second.objects, second.slot)->surface);
    REQUIRE(first.objects->shape_count <= 1 && first.objects->brushes->shape->corner_count == 6);
}

static hd_world *reloaded(const hd_world *world) {
    saved file = save_world(world);
    hd_world *copy;
    hd_error error = {0};
    const hd_load_desc from = {.memory = file.bytes, .memory_size = file.size, .error = &error};
    cr_assert_eq(hd_world_load(&from, &copy), HD_OK, "%s", error.message);
    free(file.bytes);
    return copy;
}

Test(added_models, serve_edits_and_files_and_their_objects_outlive_them) {
    allocations counts = {0};
    hd_world *world = must_create(&(hd_world_desc){
        .models = &screen, .model_count = 1, .allocator = counting_allocator(&counts)});
    uint32_t models[3];
    for (uint32_t i = 1; i < 40; i++) {
        REQUIRE(!hd_world_add_model(world, i % 2 ? &screen : &crate, &models[i % 2 == 0]));
        REQUIRE(models[i % 2 == 0] == i);
    }
    models[2] = models[0];
    REQUIRE(!hd_world_edit_objects(world, &(hd_object_edit){.objects = instances_of(models)}));
    cr_assert_eq(hd_world_describe(world).bytes, counts.live_bytes);
    require_screened(world);

    hd_world *copy = reloaded(world);
    require_screened(copy);
    REQUIRE(
        !hd_world_edit_objects(copy, &(hd_object_edit){ids, 3, .objects = instances_of(models)}));
    require_screened(copy);
    hd_world_destroy(copy);

    uint32_t again;
    cr_assert_eq(hd_world_remove_model(world, models[0]), HD_OK);
    cr_assert_eq(hd_world_remove_model(world, 3), HD_OK);
    cr_assert(!hd_world_add_model(world, &crate, &again) && again == 3);
    cr_assert(!hd_world_add_model(world, &screen, &again) && again == models[0]);
    cr_assert_eq(hd_world_remove_model(world, 5), HD_OK);
    require_screened(world);
    copy = reloaded(world);
    require_screened(copy);
    hd_world_destroy(copy);
    hd_world_destroy(world);
    cr_assert_eq(counts.live_bytes, 0);
}

Test(added_models, each_misuse_is_named_and_changes_nothing) {
    allocations counts = {0};
    hd_world *world = must_create(&(hd_world_desc){
        .models = &crate, .model_count = 1, .allocator = counting_allocator(&counts)});
    const hd_error *error = hd_world_error(world);
    const hd_status bad = HD_ERROR_ARGUMENT;
    uint32_t index;
    expect_refusal(hd_world_add_model(world, NULL, &index), error, bad, "model is null");
    expect_refusal(hd_world_add_model(world, &(hd_model){.brush_count = 1}, &index), error, bad,
                   "brushes is null");
    for (size_t call = 1;; call++) {
        counts.failing_call = counts.calls + call;
        hd_status status = hd_world_add_model(world, &screen, &index);
        if (status == HD_OK) break;
        expect_refusal(status, error, HD_ERROR_MEMORY, "memory");
        REQUIRE(world->model_count == 1 && hd_world_describe(world).bytes == counts.live_bytes);
    }
    counts.failing_call = 0;

    hd_mover mover;
    const hd_mover_desc desc = {.transform = places, .model = index};
    cr_assert_eq(hd_mover_add(world, &desc, &mover), HD_OK);
    expect_refusal(hd_world_remove_model(world, index), error, bad, "still has 1 movers");
    expect_refusal(hd_world_remove_model(world, 0), error, bad, "made or loaded with");
    cr_assert(!hd_mover_remove(world, mover) && !hd_world_remove_model(world, index));
    expect_refusal(hd_world_remove_model(world, index), error, HD_ERROR_NOT_FOUND, "no model 1");
    expect_refusal(hd_mover_add(world, &desc, &mover), error, bad, "removed");
    const hd_object_edit edit = {.objects = instances_of((uint32_t[]){0, 1, 0})};
    expect_refusal(hd_world_edit_objects(world, &edit), error, bad, "removed");
    hd_world_destroy(world);
    cr_assert_eq(counts.live_bytes, 0);
}

static void *make_tiles(void *world) {
    const hd_tile_desc desc = {.objects = instances_of((uint32_t[]){0, 1, 0})};
    hd_tile *tile = NULL;
    for (int i = 0; i < 2000; i++) {
        hd_tile_destroy(tile);
        if (hd_tile_create(world, &desc, &tile) != HD_OK) break;
    }
    return tile;
}

Test(added_models, may_come_while_tiles_are_made_on_another_thread) {
    hd_world *world = must_create(&(hd_world_desc){.capacity = {.objects = 3, .tiles = 1}});
    uint32_t index;
    REQUIRE(!hd_world_add_model(world, &screen, &index) &&
            !hd_world_add_model(world, &crate, &index));
    pthread_t loader;
    cr_assert(!pthread_create(&loader, NULL, make_tiles, world));
    for (int i = 0; i < 20000; i++) REQUIRE(!hd_world_add_model(world, &crate, &index));
    void *tile;
    cr_assert(!pthread_join(loader, &tile) && !hd_world_attach(world, tile));
    require_screened(world);
    hd_world_destroy(world);
}
