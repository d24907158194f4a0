// The files that were made from kept_world.h, in each version of the format. Those of version 2
// also give the two free brushes ids, and the second is switched off. In them, the first house is
// the proxy of the second plant. The tile is at column 1, row 0.
#include "kept_world.h"

#include "../checks.h"

static const uint32_t wall_ids[] = {5000, 5001};
static const hd_sphere switch_sphere = {{500100, 5, 4000200}, 64};

static hd_world *open_world(const char *path) {
    hd_world *world;
    hd_error error = {0};
    cr_assert_eq(hd_world_load(&(hd_load_desc){.path = path, .error = &error}, &world), HD_OK, "%s",
                 error.message);
    return world;
}

// Each brush lies where a fresh build puts it, and each trunk inside the one that was given.
static void check_brushes(const kept_world *kept, found_slot found, found_slot fresh, uint32_t id) {
    const hd_object_tree *objects = found.objects;
    uint32_t count = hd_slot_brush_count(objects, found.slot);
    REQUIRE(count == hd_slot_brush_count(fresh.objects, fresh.slot));
    if (id < KEPT_PLANTS && count) {
        const hd_cylinder *given = &kept->trunks[id];
        hd_trunk trunk = objects->trunks[found.slot];
        double astray = hypot(objects->origin[0] + trunk.x - given->base[0],
                              objects->origin[1] + trunk.y - given->base[2]);
        REQUIRE(trunk.radius + astray <= given->radius && trunk.radius > given->radius - 0.001);
        REQUIRE(objects->origin[2] + trunk.bottom >= 0 && objects->origin[2] + trunk.top <= 8);
    }
    for (uint32_t i = 0; id >= KEPT_PLANTS && i < count; i++) {
        const hd_placed_brush *own = &objects->brushes[objects->first_brush[found.slot] + i];
        const hd_placed_brush *twin =
            &fresh.objects->brushes[fresh.objects->first_brush[fresh.slot] + i];
        REQUIRE(own->shape->corner_count == twin->shape->corner_count);
        for (int k = 0; k < 12; k++) {
            double shift = k % 4 == 3 ? objects->origin[k / 4] - fresh.objects->origin[k / 4] : 0;
            REQUIRE(fabs(own->rows[k / 4][k % 4] + shift - twin->rows[k / 4][k % 4]) < 1e-4);
        }
    }
}

static uint32_t count_listed(const hd_world *world, const kept_world *kept) {
    hd_view *view;
    REQUIRE(hd_view_create(world, &(hd_view_desc){.quality = 10}, &view) == HD_OK);
    const double *corner = kept->desc.terrain.origin;
    const hd_pose pose = {{corner[0] + 70, 2, corner[2] + 20}, .heading = 140, .up = HD_UP_Y};
    hd_camera camera;
    hd_visible visible;
    REQUIRE(!hd_camera_from_pose(&pose, &camera, NULL) && !hd_cull(view, &camera, &visible));
    hd_view_destroy(view);
    return visible.count;
}

static void check_contents(const hd_world *world, const hd_world *fresh, const kept_world *kept) {
    check_world(world);
    hd_world_info info = hd_world_describe(world);
    cr_assert(info.objects == KEPT_OBJECTS && info.brushes == hd_world_describe(fresh).brushes);
    cr_assert(info.up == HD_UP_Y && info.capacity.objects == 10000 && info.capacity.tiles == 40);
    float heights[KEPT_SIDE * KEPT_SIDE];
    hd_world_read_heights(world, heights);
    cr_assert_arr_eq(heights, kept->heights, sizeof heights);

    hd_box *boxes = visited_boxes(world, KEPT_OBJECTS);
    for (uint32_t id = 0; id < KEPT_OBJECTS; id++) {
        found_slot found = find_slot(world, id), twin = find_slot(fresh, id);
        REQUIRE(hd_slot_kind(found.objects, found.slot) == kept->kinds[id]);
        REQUIRE(!found.tile->ground == !twin.tile->ground);
        REQUIRE(!found.tile->ground || hd_tile_code(found.tile) == hd_tile_code(twin.tile));
        check_brushes(kept, found, twin, id);
        REQUIRE((id % KEPT_OFF_EVERY == 0) == (isinf(boxes[id].min[0]) != 0));
        if (id % KEPT_OFF_EVERY == 0) continue;
        REQUIRE(hd_box_holds(&boxes[id], &kept->boxes[id]));
        REQUIRE(hd_box_diagonal(&boxes[id]) < hd_box_diagonal(&kept->boxes[id]) + 0.05);
    }
    free(boxes);
    uint32_t listed = count_listed(world, kept), expected = count_listed(fresh, kept);
    cr_assert(expected > 20 && expected < KEPT_OBJECTS / 2, "%u", expected);
    cr_assert(listed > 0.8 * expected && listed < 1.25 * expected, "%u for %u", listed, expected);
}

Test(kept_files, a_world_of_version_1_is_built_into_trees_that_span_its_tiles) {
    const kept_world *kept = kept_world_describe();
    hd_world *world = open_world(WORLD_DATA "/version_1_large.hdw");
    hd_world *fresh = kept_world_create(&kept->desc);
    check_contents(world, fresh, kept);
    found_slot grass = find_slot(world, 1);
    cr_assert(grass.objects->kind == 0 && grass.objects->owner_count == 16);
    hd_world_destroy(world);
    hd_world_destroy(fresh);
}

Test(kept_files, a_world_and_a_tile_of_version_2_still_open_with_all_that_they_held) {
    const kept_world *kept = kept_world_describe();
    hd_world_desc desc = kept->desc;
    desc.brush_ids = wall_ids;
    hd_world *world = open_world(WORLD_DATA "/version_2.hdw"), *fresh = kept_world_create(&desc);
    cr_assert_eq(hd_world_enable(fresh, wall_ids[1], false), HD_OK);
    for (uint32_t id = 0; id < KEPT_OBJECTS; id++) {
        found_slot found = find_slot(world, id);
        hd_proxy_switch spheres =
            hd_proxy_switch_of_slot(&found.objects->proxy_switches, found.slot);
        REQUIRE(spheres.within.radius == (id == 1 ? switch_sphere.radius : 0));
        REQUIRE(spheres.beyond.radius == (id == KEPT_PLANTS ? switch_sphere.radius : 0));
        REQUIRE(id != 1 || spheres.within.centre[1] == switch_sphere.centre[2]);
    }
    check_contents(world, fresh, kept);

    hd_tile *twin = hd_world_tile(world, 1, 0), *tile;
    cr_assert(!hd_tile_load(world, &(hd_load_desc){.path = WORLD_DATA "/version_2.hdt"}, &tile));
    cr_assert(hd_world_detach(world, twin) == HD_OK && hd_world_attach(world, tile) == HD_OK);
    hd_tile_destroy(twin);
    check_contents(world, fresh, kept);

    uint32_t brushes = hd_world_describe(world).brushes;
    cr_assert(!hd_world_edit_objects(world, &(hd_object_edit){wall_ids, .removed_count = 2}));
    cr_assert_eq(hd_world_describe(world).brushes, brushes - 2);
    hd_world_destroy(world);
    hd_world_destroy(fresh);
}
