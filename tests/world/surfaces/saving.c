// Surfaces in files: those of today, and those that were kept from version 3.
#include "street.h"

#include "../checks.h"

// Whether the wall hides the crate behind it, from the south or from the north.
static bool hides(hd_view *view, uint32_t wall, bool from_north) {
    const hd_box *crates = &street_describe()->crates[2 * wall];
    const double middle = (crates[0].min[2] + crates[1].max[2]) / 2;
    const hd_pose pose = {{crates->min[0] + 1, 0, middle + (from_north ? -20 : 20)},
                          .heading = from_north ? 180 : 0,
                          .up = HD_UP_Y};
    hd_camera camera;
    hd_visible visible;
    REQUIRE(!hd_camera_from_pose(&pose, &camera, NULL) && !hd_cull(view, &camera, &visible));
    bool listed[2] = {false, false}; // the northern crate, and the southern
    for (uint32_t i = 0; i < visible.count; i++)
        if (visible.ids[i] / 2 == wall) listed[visible.ids[i] % 2] = true;
    REQUIRE(listed[!from_north]);
    return !listed[from_north];
}

// A letter for each wall: it hides from the south, from the north, from both, or not at all.
static void expect_walls(const hd_world *world, const char *expected) {
    hd_view *view;
    REQUIRE(hd_view_create(world, &(hd_view_desc){.quality = 10}, &view) == HD_OK);
    char found[STREET_WALLS + 1] = "";
    for (uint32_t wall = 0; wall < STREET_WALLS; wall++)
        found[wall] = "-SNB"[hides(view, wall, false) + 2 * hides(view, wall, true)];
    cr_assert_str_eq(found, expected);
    hd_view_destroy(view);
}

// Takes a world in which two walls are switched off, and frees it.
static void check_street(hd_world *world) {
    check_world(world);
    expect_walls(world, "SB-SNB--");
    cr_assert(street_switch(world, true));
    expect_walls(world, "SBSSNB-S");
    const uint32_t removed[] = {FIRST_WALL_ID, FIRST_WALL_ID + 3};
    cr_assert(!hd_world_edit_objects(world, &(hd_object_edit){removed, .removed_count = 2}));
    expect_walls(world, "-BS-NB-S");
    hd_world_destroy(world);
}

static void check_world_file(hd_load_desc from) {
    hd_error error = {0};
    hd_world *world;
    from.error = &error;
    cr_assert_eq(hd_world_load(&from, &world), HD_OK, "%s", error.message);
    // Its models have kept their surfaces too.
    const hd_transform *place = &street_describe()->transforms[PLACED_WALLS - 2];
    hd_mover mover;
    cr_assert(
        !hd_mover_add(world, &(hd_mover_desc){HD_NO_ID, .transform = place, .model = 1}, &mover));
    expect_walls(world, "SB-SNBB-");
    cr_assert(!hd_mover_remove(world, mover));
    check_street(world);
}

// The tile brings its models' surfaces, so the world may have those, others in their place, or
// none.
static void check_tile_file(hd_load_desc from) {
    for (int models = 0; models < 3; models++) {
        street *row = street_describe();
        row->parts[0].clockwise = models == 2;
        hd_world *world = must_create(&(hd_world_desc){.models = row->models,
                                                       .model_count = models ? 2 : 0,
                                                       .up = HD_UP_Y,
                                                       .capacity = row->desc.capacity});
        hd_error error = {0};
        hd_tile *tile;
        from.error = &error;
        cr_assert_eq(hd_tile_load(world, &from, &tile), HD_OK, "%s", error.message);
        cr_assert_eq(hd_world_attach(world, tile), HD_OK);
        check_street(world);
    }
}

Test(saved_surfaces, a_world_and_a_tile_keep_each_side_id_and_switch) {
    hd_world *world = must_create(&street_describe()->desc);
    cr_assert(street_switch(world, false));
    saved whole = save_world(world), tile = save_tile(world->tiles[0]);
    check_street(world);
    check_world_file((hd_load_desc){.memory = whole.bytes, .memory_size = whole.size});
    check_tile_file((hd_load_desc){.memory = tile.bytes, .memory_size = tile.size});

    cr_assert(
        !hd_world_load(&(hd_load_desc){.memory = whole.bytes, .memory_size = whole.size}, &world));
    cr_assert(same_bytes(whole, save_world(world)), "saving it again gives the same bytes");
    hd_world_destroy(world);
    free(tile.bytes);
}

Test(kept_files, a_world_and_a_tile_of_version_3_still_open_with_their_surfaces) {
    check_world_file((hd_load_desc){.path = WORLD_DATA "/version_3.hdw"});
    check_tile_file((hd_load_desc){.path = WORLD_DATA "/version_3.hdt"});
}

static saved save_street(const street *row) {
    hd_world *world = must_create(&row->desc);
    saved file = save_world(world);
    hd_world_destroy(world);
    return file;
}

// Puts the triangles in another order, and starts each at another corner.
static void shuffle_triangles(street *row, rng *random, bool reversed) {
    for (uint32_t i = WALL_TRIANGLES; i > 0; i--) {
        uint32_t held[3], other = rng_below(random, i), first = rng_below(random, 3);
        memcpy(held, row->indices[other], sizeof held);
        memmove(row->indices[other], row->indices[i - 1], sizeof held);
        for (uint32_t k = 0; k < 3; k++)
            row->indices[i - 1][k] = held[(first + (reversed ? 2 - k : k)) % 3];
    }
}

Test(saved_surfaces, the_same_triangles_give_the_same_bytes_in_any_order_winding_or_form) {
    rng random = rng_seeded(310);
    for (int form = 0; form < 12; form++) {
        saved plain = save_street(street_describe());
        street *row = street_describe();
        shuffle_triangles(row, &random, form % 2);
        uint16_t narrow[3 * WALL_TRIANGLES];
        float unshared[3 * WALL_TRIANGLES][5] = {{0}};
        for (int i = 0; i < 3 * WALL_TRIANGLES; i++) {
            narrow[i] = (uint16_t)row->indices[i / 3][i % 3];
            memcpy(unshared[i], row->points[narrow[i]], sizeof *row->points);
        }
        for (int i = 0; i < 3 + FREE_WALLS; i++) {
            hd_surface_desc *surface = i < 3 ? &row->parts[i] : &row->free_walls[i - 3];
            surface->clockwise = form % 2;
            if (form % 3 > 0) surface->indices = NULL;
            if (form % 3 == 1) surface->indices16 = narrow;
            if (form % 3 < 2) continue;
            surface->positions = *unshared;
            surface->position_stride = sizeof *unshared;
            surface->vertex_count = 3 * WALL_TRIANGLES;
        }
        row->desc.jobs.threads = 1 + (uint32_t)form / 6;
        cr_assert(same_bytes(plain, save_street(row)), "form %d", form);
    }
}
