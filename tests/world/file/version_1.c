// data/ has a world and a tile in version 1 of the format. Never write them again: they stand for
// the files that users have kept.
//
// The world is a ridge 40 m high at x = 100, on 21 x 3 samples 10 m apart, with a missing sample
// and a cut cell. Trees 1000 to 1019 stand in a row across it, and 1001 is switched off. Object 7
// is an instance of a tetrahedron with a box and a hull for brushes. A free quad stands off the
// terrain.
#include "../checks.h"

static const char world_path[] = WORLD_DATA "/version_1.hdw";
static const char tile_path[] = WORLD_DATA "/version_1.hdt";

static hd_world *open_world(void) {
    hd_world *world;
    hd_error error = {0};
    cr_assert_eq(hd_world_load(&(hd_load_desc){.path = world_path, .error = &error}, &world), HD_OK,
                 "%s", error.message);
    return world;
}

// From the west, the ridge hides the trees at its far foot.
static void check_sights(const hd_world *world) {
    hd_view *view;
    hd_camera camera;
    hd_visible visible;
    cr_assert_eq(hd_view_create(world, &(hd_view_desc){.quality = 10}, &view), HD_OK);
    cr_assert_eq(hd_camera_from_pose(&(hd_pose){{1, 10, 2}, .heading = 90}, &camera, NULL), HD_OK);
    cr_assert_eq(hd_cull(view, &camera, &visible), HD_OK);
    uint32_t trees = 0;
    for (uint32_t i = 0; i < visible.count; i++) {
        if (visible.ids[i] >= 1000) trees |= 1U << (visible.ids[i] - 1000);
    }
    cr_assert_eq(trees & 0xFF, 0xFD);
    cr_assert_eq(trees >> 13 & 0xF, 0);
    hd_view_destroy(view);
}

static void check_object(void *context, uint32_t id, uint16_t kind, const hd_box *bounds) {
    ++*(int *)context;
    double x = 5 + 10.0 * (id - 1000);
    hd_box given =
        id == 7 ? (hd_box){{30, 0, 0}, {34, 4, 4}} : (hd_box){{x - 1, 9, 0}, {x + 1, 11, 8}};
    cr_assert(hd_box_holds(bounds, &given) &&
              hd_box_diagonal(bounds) < hd_box_diagonal(&given) + 0.1);
    cr_assert_eq(kind, id == 7 ? 0 : id % 3);
}

Test(version_1, a_kept_world_still_opens_with_all_that_it_held) {
    hd_world *world = open_world();
    check_world(world);
    hd_world_info info = hd_world_describe(world);
    cr_assert(info.objects == 21 && info.brushes == 23 && info.tiles == 4 &&
              info.capacity.movers == 5);
    cr_assert(info.terrain.columns == 21 && info.terrain.rows == 3 && info.terrain.tile_cells == 8);
    cr_assert_str_eq(hd_world_attachment(world, NULL), "kept for good");
    float heights[3][21];
    hd_world_read_heights(world, heights[0]);
    cr_assert(heights[1][10] == 40 && heights[1][9] == 0 && isnan(heights[0][20]));
    cr_assert_eq(hd_ground_cuts(hd_world_tile(world, 2, 0)->ground)[0], 1 << (8 + 2));
    int visited = 0;
    hd_world_visit(world, check_object, &visited);
    cr_assert_eq(visited, 20);
    found_slot tree = find_slot(world, 1002);
    cr_assert_float_eq(tree.objects->trunks[tree.slot].radius, 0.01, 1e-5);
    check_sights(world);
    hd_world_destroy(world);
}

Test(version_1, a_kept_tile_still_opens_and_takes_the_place_of_its_twin) {
    hd_world *world = open_world();
    hd_tile *twin = hd_world_tile(world, 0, 0);
    hd_tile *tile;
    cr_assert_eq(hd_tile_load(world, &(hd_load_desc){.path = tile_path}, &tile), HD_OK);
    cr_assert(tile->object_count == twin->object_count && tile->brush_count == twin->brush_count);
    cr_assert(hd_world_detach(world, twin) == HD_OK && hd_world_attach(world, tile) == HD_OK);
    hd_tile_destroy(twin);
    int visited = 0;
    hd_world_visit(world, check_object, &visited);
    cr_assert_eq(visited, 20);
    check_sights(world);
    hd_world_destroy(world);
}
