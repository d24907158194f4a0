// Objects on their way into tiles.
#include "../checks.h"

#include "base/bits.h"
#include "support/counting_allocator.h"

static void require_snug(const hd_box *stored, const hd_box *given, double slack) {
    REQUIRE(hd_box_holds(stored, given));
    for (int axis = 0; axis < 3; axis++) {
        REQUIRE(given->min[axis] - stored->min[axis] <= slack);
        REQUIRE(stored->max[axis] - given->max[axis] <= slack);
    }
}

static hd_box box_of_instance(const hd_model *model, const hd_transform *transform) {
    hd_box box = hd_no_box();
    for (uint32_t i = 0; i < (model->points ? model->point_count : 8); i++) {
        double corner[3];
        double moved[3];
        for (uint32_t axis = 0; axis < 3; axis++) {
            corner[axis] = model->points   ? model->points[3 * i + axis]
                           : i >> axis & 1 ? model->bounds.max[axis]
                                           : model->bounds.min[axis];
        }
        hd_transform_point(transform, corner, moved);
        hd_box_take(&box, moved);
    }
    return box;
}

static void check_fixture_boxes(const world_fixture *land, const hd_world *world) {
    hd_box *stored = visited_boxes(world, 3 * land->count);
    for (uint32_t i = 0; i < land->count; i++) {
        const double *at = land->spheres[i].centre;
        double r = land->spheres[i].radius;
        hd_box ball = {{at[0] - r, at[1] - r, at[2] - r}, {at[0] + r, at[1] + r, at[2] + r}};
        hd_box instance = box_of_instance(&land->models[i % 2], &land->transforms[i]);
        require_snug(&stored[i], &land->boxes[i], 0.01);
        require_snug(&stored[land->count + i], &ball, 0.01);
        require_snug(&stored[2 * land->count + i], &instance, 0.01);
    }
    free(stored);
}

Test(objects, each_is_kept_once_in_a_snug_box_near_the_origin_and_far_from_it) {
    const double offsets[] = {0, 1e7, -9e8};
    for (int i = 0; i < 6; i++) {
        world_fixture *land = world_fixture_create((uint64_t)i, 200, offsets[i / 2]);
        land->desc.pairing = i % 2 ? HD_PAIRING_HULL : HD_PAIRING_SPHERE;
        hd_world *world = must_create(&land->desc);
        check_world(world);
        check_fixture_boxes(land, world);
        hd_world_destroy(world);
        world_fixture_destroy(land);
    }
}

Test(objects, an_empty_descriptor_makes_an_empty_world) {
    hd_world *world = must_create(&(hd_world_desc){0});
    hd_world_info info = hd_world_describe(world);
    cr_assert(info.tiles == 0 && info.objects == 0 && info.terrain.columns == 0);
    cr_assert(info.bounds.min[0] == 0 && info.bounds.max[2] == 0 && info.capacity.movers == 1024);
    cr_assert_eq(hd_world_enable(world, 0, false), HD_ERROR_NOT_FOUND);
    cr_assert_null(hd_world_tile(world, 0, 0));
    hd_world_destroy(world);
}

Test(objects, go_to_the_patch_under_their_centre_and_otherwise_to_a_loose_tile) {
    world_fixture *land = world_fixture_create(7, 300, 0);
    hd_world *world = must_create(&land->desc);
    for (uint32_t id = 0; id < land->count; id++) {
        double x = land->trunks[id].base[0];
        double y = land->trunks[id].base[1];
        const hd_ground *ground = find_slot(world, id).tile->ground;
        REQUIRE((ground != NULL) == (x >= 0 && x <= 200 && y >= 0 && y <= 165));
        REQUIRE(!ground ||
                (ground->column == (uint32_t)(x / 80) && ground->row == (uint32_t)(y / 120)));
    }
    hd_world_destroy(world);
    world_fixture_destroy(land);
}

Test(objects, far_and_huge_outliers_leave_the_others_precise) {
    for (int with_terrain = 0; with_terrain < 2; with_terrain++) {
        world_fixture *land = world_fixture_create(8, 100, 1e7);
        if (!with_terrain) land->desc.terrain = (hd_terrain){0};
        land->spheres[0] = (hd_sphere){{-9e8, 9e8, 0}, 1};
        land->spheres[1] = (hd_sphere){{1e7 + 50, 1e7 + 50, 5e8}, 1};
        land->spheres[2] = (hd_sphere){{1e7 + 50, 1e7 + 50, 1e7}, 3e6};
        hd_world *world = must_create(&land->desc);
        check_world(world);
        hd_box *stored = visited_boxes(world, 3 * land->count);
        for (uint32_t i = 0; i < land->count; i++) require_snug(&stored[i], &land->boxes[i], 0.01);
        cr_assert(hd_box_longest_side(&stored[land->count]) < 2.01);
        free(stored);
        hd_world_destroy(world);
        world_fixture_destroy(land);
    }
}

Test(objects, loose_tiles_stay_modest_however_the_objects_lie) {
    enum {
        COUNT = 20000
    };
    static hd_sphere spheres[COUNT];
    rng random = rng_seeded(9);
    for (int layout = 0; layout < 4; layout++) {
        for (uint32_t i = 0; i < COUNT; i++) {
            double x = rng_between(&random, 0, 1);
            const double along[] = {1e7, 30000 * x, 1e9 * pow(0.99, i + 1), 9e8 + x};
            spheres[i] =
                (hd_sphere){{along[layout], layout == 1 ? rng_between(&random, 0, 3e4) : 0}, 0};
        }
        hd_world *world =
            must_create(&(hd_world_desc){.objects = {.count = COUNT, .spheres = spheres}});
        check_world(world);
        free(visited_boxes(world, COUNT));
        cr_assert_eq(count_visited(world), COUNT);
        cr_assert_lt(world->tile_count, 1200);
        for (uint32_t i = 0; i < world->tree_count; i++) {
            REQUIRE(world->trees[i]->tree.slot_count <= 4096);
            REQUIRE(hd_box_longest_side(&world->trees[i]->bounds) < 2200);
        }
        hd_world_destroy(world);
    }
}

static void swap_y_and_z(double point[3]) {
    double y = point[1];
    point[1] = point[2];
    point[2] = y;
}

static void turn_brush(hd_brush *brush) {
    brush->box = hd_turn_box(HD_UP_Y, &brush->box);
    swap_y_and_z(brush->cylinder.base);
}

Test(objects, a_world_with_y_up_holds_what_its_twin_with_z_up_does) {
    world_fixture *land = world_fixture_create(10, 60, 100);
    land->desc.terrain.origin[2] = 103;
    hd_world *z_up = must_create(&land->desc);

    double wedge[6][3];
    memcpy(wedge, land->models[1].points, sizeof wedge);
    land->models[1].points = land->model_brushes[2].points = wedge[0];
    land->models[0].bounds = hd_turn_box(HD_UP_Y, &land->models[0].bounds);
    for (int i = 0; i < 6; i++) {
        swap_y_and_z(wedge[i]);
        swap_y_and_z(land->wedge[i]);
        turn_brush(i < 3 ? &land->brushes[i] : &land->model_brushes[i - 3]);
    }
    for (uint32_t i = 0; i < land->count; i++) {
        land->boxes[i] = hd_turn_box(HD_UP_Y, &land->boxes[i]);
        land->transforms[i] = hd_turn_transform(HD_UP_Y, &land->transforms[i]);
        swap_y_and_z(land->trunks[i].base);
        swap_y_and_z(land->spheres[i].centre);
    }
    swap_y_and_z(land->desc.terrain.origin);
    land->desc.up = HD_UP_Y;
    hd_world *y_up = must_create(&land->desc);

    check_fixture_boxes(land, y_up);
    cr_assert_eq(hd_world_describe(y_up).terrain.origin[1], 103);
    cr_assert_eq(hd_world_describe(y_up).bounds.max[1], hd_world_describe(z_up).bounds.max[2]);
    y_up->up = HD_UP_Z;
    cr_assert(same_bytes(save_world(z_up), save_world(y_up)));
    hd_world_destroy(z_up);
    hd_world_destroy(y_up);
    world_fixture_destroy(land);
}

Test(objects, are_read_through_strides_of_any_alignment) {
    enum {
        STRIDE = sizeof(hd_box) + sizeof(hd_cylinder) + 7
    };
    _Alignas(double) char records[3][STRIDE];
    for (uint32_t i = 0; i < 3; i++) {
        memcpy(records[i], &(hd_box){{10.0 * i, 0, 0}, {10.0 * i + 2, 2, 9}}, sizeof(hd_box));
        memcpy(records[i] + 48, &(hd_cylinder){{10.0 * i + 1, 1, 0}, 0.5, 4}, sizeof(hd_cylinder));
        memcpy(records[i] + 88, &(uint32_t){70 + i}, 4);
        memcpy(records[i] + 92, &(uint16_t){(uint16_t)(5 * i)}, 2);
        records[i][94] = (char)(i != 1);
    }
    const hd_objects objects = {3,
                                .bounds = (void *)records[0],
                                .bounds_stride = STRIDE,
                                .trunks = (void *)(records[0] + 48),
                                .trunks_stride = STRIDE,
                                .ids = (void *)(records[0] + 88),
                                .ids_stride = STRIDE,
                                .kinds = (void *)(records[0] + 92),
                                .kinds_stride = STRIDE,
                                .occludes = (void *)(records[0] + 94),
                                .occludes_stride = STRIDE};
    hd_world *world = must_create(&(hd_world_desc){.objects = objects});
    for (uint32_t i = 0; i < 3; i++) {
        found_slot at = find_slot(world, 70 + i);
        cr_assert_eq(at.objects->kinds[at.slot], 5 * i);
        cr_assert_eq(hd_bit(at.objects->casting, at.slot), i != 1);
        if (i != 1) cr_assert_eq(at.objects->trunks[at.slot].x + at.objects->origin[0], 10 * i + 1);
    }
    hd_world_destroy(world);
}

Test(objects, switching_one_off_takes_it_and_its_brushes_alone) {
    world_fixture *land = world_fixture_create(11, 400, 0);
    hd_world *world = must_create(&land->desc);
    saved before = save_world(world);
    for (uint32_t id = 0; id < 1200; id += 3) REQUIRE(hd_world_enable(world, id, false) == HD_OK);
    for (uint32_t id = 0; id < 1200; id++) {
        found_slot at = find_slot(world, id);
        bool solid = id < 400 ? id % 5 != 4 : id >= 800;
        REQUIRE(hd_bit(at.objects->listed, at.slot) == (id % 3 != 0));
        REQUIRE(hd_bit(at.objects->casting, at.slot) == (id % 3 != 0 && solid));
    }
    cr_assert_eq(count_visited(world), 800);
    for (uint32_t id = 0; id < 1200; id++) REQUIRE(hd_world_enable(world, id, true) == HD_OK);
    cr_assert(same_bytes(before, save_world(world)));
    expect_refusal(hd_world_enable(world, 1200, false), hd_world_error(world), HD_ERROR_NOT_FOUND,
                   "1200");
    cr_assert_eq(hd_world_enable(world, HD_NO_ID, true), HD_ERROR_NOT_FOUND);
    hd_world_destroy(world);
    world_fixture_destroy(land);
}

Test(objects, scattered_ids_are_found_and_a_shared_id_switches_all_that_have_it) {
    enum {
        COUNT = 3000
    };
    static uint32_t ids[COUNT];
    world_fixture *land = world_fixture_create(12, COUNT, 0);
    for (uint32_t i = 0; i < COUNT; i++) ids[i] = i < 1000 ? 5 : i * 1431655U * 2;
    land->desc.objects.ids = ids;
    land->desc.batch_count = 0;
    hd_world *world = must_create(&land->desc);
    cr_assert_eq(hd_world_enable(world, 5, false), HD_OK);
    cr_assert_eq(count_visited(world), 2000);
    for (uint32_t i = 1000; i < COUNT; i++) {
        REQUIRE(hd_world_enable(world, ids[i], false) == HD_OK);
        REQUIRE(hd_world_enable(world, ids[i] + 1, false) == HD_ERROR_NOT_FOUND);
    }
    cr_assert_eq(count_visited(world), 0);
    hd_world_destroy(world);
    world_fixture_destroy(land);
}

Test(objects, a_world_knows_its_counts_and_its_bytes) {
    allocations counts = {0};
    world_fixture *land = world_fixture_create(13, 10, 0);
    land->desc.allocator = counting_allocator(&counts);
    hd_world *world = must_create(&land->desc);
    hd_world_info info = hd_world_describe(world);
    cr_assert_eq(info.objects, 30);
    cr_assert_eq(info.brushes, 8 + 5 * 2 + 5 + 3);
    cr_assert(info.tile_columns == 3 && info.tile_rows == 2 && info.terrain.cell[1] == 15);
    cr_assert_eq(info.capacity.objects, 33);
    cr_assert_eq(info.bytes, counts.live_bytes);
    hd_world_destroy(world);
    cr_assert_eq(counts.live_bytes, 0);
    world_fixture_destroy(land);
}
