// Saved worlds and tiles, in memory.
#include "../checks.h"
#include "portable/check.h"
#include "support/ceilings.h"

#include "base/archive/checksum.h"

static hd_status load(saved file, hd_world **world, hd_error *error) {
    return hd_world_load(
        &(hd_load_desc){
            .memory = file.bytes, .memory_size = file.size, .jobs.threads = 1, .error = error},
        world);
}

// Whether to look for buried objects is guessed as a tree comes in, by the terrain as it then is.
static bool have_like_trees(const hd_world *first, const hd_world *second) {
    int buried = 0;
    if (first->tree_count != second->tree_count) return false;
    for (uint32_t i = 0; i < first->tree_count; i++)
        buried += first->trees[i]->has_buried - second->trees[i]->has_buried;
    return buried == 0;
}

// Other trees may keep other hidden objects, though in the pinned cases they keep none.
static void require_same_sights(const hd_world *first, const hd_world *second, double offset) {
    const bool alike = have_like_trees(first, second);
    if (!alike && !judges_each_case()) return;
    hd_view_desc settings = {0};
    if (!alike) settings = (hd_view_desc){.quality = 10, .skip = HD_PART_TERRAIN};
    hd_view *views[2];
    cr_assert_eq(hd_view_create(first, &settings, &views[0]), HD_OK);
    cr_assert_eq(hd_view_create(second, &settings, &views[1]), HD_OK);
    rng random = rng_seeded(90);
    uint32_t seen = 0;
    for (int frame = 0; frame < 12; frame++) {
        const hd_pose pose = {{offset + rng_between(&random, 0, 200),
                               offset + rng_between(&random, 0, 165), offset + 10},
                              .heading = 30.0 * frame};
        hd_camera camera;
        hd_visible lists[2];
        cr_assert_eq(hd_camera_from_pose(&pose, &camera, NULL), HD_OK);
        for (int i = 0; i < 2; i++) cr_assert_eq(hd_cull(views[i], &camera, &lists[i]), HD_OK);
        cr_assert(lists[0].count == lists[1].count && lists[0].tile_count == lists[1].tile_count);
        seen += lists[0].count;
        if (!alike) {
            cr_assert_eq(digest_of_set(lists[0].ids, lists[0].count),
                         digest_of_set(lists[1].ids, lists[1].count));
            continue;
        }
        cr_assert_arr_eq(lists[0].ids, lists[1].ids, lists[0].count * sizeof(uint32_t));
        cr_assert_arr_eq(&lists[0].counts, &lists[1].counts, sizeof(hd_counts));
    }
    cr_assert_gt(seen, 0);
    for (int i = 0; i < 2; i++) hd_view_destroy(views[i]);
}

Test(file, the_checksum_is_xxh64) {
    uint8_t bytes[111];
    for (size_t i = 0; i < sizeof bytes; i++) bytes[i] = (uint8_t)(7 * i);
    cr_assert_eq(hd_checksum(bytes, 0, 0), 0xEF46DB3751D8E999);
    cr_assert_eq(hd_checksum(bytes, 15, 1), 0x3C2B429634B20A7E);
    cr_assert_eq(hd_checksum(bytes, 111, 5), 0xDD8936D0FCD97791);
}

Test(file, a_loaded_world_culls_and_saves_as_the_original_does) {
    for (uint64_t seed = 0; seed < 4; seed++) {
        double offset = seed % 2 ? 1e7 : 0;
        world_fixture *land = world_fixture_create(seed, 300, offset);
        land->desc.pairing = seed / 2 ? HD_PAIRING_HULL : HD_PAIRING_SPHERE;
        hd_world *world = must_create(&land->desc);
        for (uint32_t id = 0; id < 900; id += 7)
            REQUIRE(hd_world_enable(world, id, false) == HD_OK);
        const hd_terrain_edit edit = {7, 7, 2, 2, .heights = (float[]){40, 50, NAN, 9}};
        cr_assert_eq(hd_world_edit_terrain(world, &edit), HD_OK);

        saved file = save_world(world);
        hd_world *loaded;
        hd_error error = {0};
        cr_assert_eq(load(file, &loaded, &error), HD_OK, "%s", error.message);
        check_world(loaded);
        require_same_sights(world, loaded, offset);
        cr_assert(same_bytes(file, save_world(loaded)));
        cr_assert_eq(hd_world_describe(loaded).brushes, hd_world_describe(world).brushes);

        for (uint32_t id = 0; id < 900; id += 7)
            REQUIRE(hd_world_enable(loaded, id, true) == HD_OK);
        cr_assert_eq(count_visited(loaded), 900);
        hd_world_destroy(world);
        hd_world_destroy(loaded);
        world_fixture_destroy(land);
    }
}

Test(file, worlds_at_the_limits_load) {
    const double far = HD_MAX_COORDINATE;
    const hd_box boxes[] = {{{-far, -far, -far}, {far, far, far}},
                            {{far, far, far}, {far, far, far}},
                            {{-far, -far, -far}, {-far, -far, -far}},
                            {{0, 0, 0}, {1e-300, 0, 0}}};
    const hd_brush brushes[] = {
        {.box = boxes[0]},
        {.shape = HD_BRUSH_CYLINDER, .cylinder = {{0, 0, 0}, far, far}},
        {.shape = HD_BRUSH_POINTS, .points = boxes[0].min, .point_count = 8},
        {.shape = HD_BRUSH_POINTS,
         .points = (double[]){0, 0, 0, 1e-200, 0, 0, 0, 1e-200, 0, 0, 0, 1e-200},
         .point_count = 4}};
    const hd_model model = {
        .points = boxes[0].min, .point_count = 8, .brushes = brushes, .brush_count = 4};
    const hd_objects objects = {.count = 4, .bounds = boxes};
    const float heights[] = {-1e9F, 1e9F, 0, NAN};
    hd_world *world = must_create(&(hd_world_desc){.terrain = {.heights = heights,
                                                               .columns = 2,
                                                               .rows = 2,
                                                               .cell = {2 * far, 1e-6},
                                                               .origin = {-far}},
                                                   .objects = objects,
                                                   .models = &model,
                                                   .model_count = 1,
                                                   .brushes = brushes,
                                                   .brush_count = 4,
                                                   .capacity = {.tiles = 20, .objects = 20}});
    hd_tile *tile;
    cr_assert_eq(
        hd_tile_create(world,
                       &(hd_tile_desc){.objects = objects, .brushes = brushes, .brush_count = 4},
                       &tile),
        HD_OK);
    cr_assert_eq(hd_world_attach(world, tile), HD_OK);
    check_world(world);
    saved file = save_world(world);
    hd_world_destroy(world);
    hd_error error = {0};
    cr_assert_eq(load(file, &world, &error), HD_OK, "%s", error.message);
    cr_assert(same_bytes(file, save_world(world)));
    hd_world_destroy(world);
}

Test(file, an_attachment_and_the_capacity_come_back_and_movers_do_not) {
    hd_world *world = must_create(&(hd_world_desc){.capacity = {10, 20, 30}});
    hd_mover mover;
    cr_assert_eq(hd_mover_add(world, &(hd_mover_desc){0}, &mover), HD_OK);
    cr_assert_null(hd_world_attachment(world, NULL));
    uint8_t bytes[4001];
    hd_error error;
    size_t size;
    hd_save_desc desc = {.memory = bytes + 1,
                         .memory_size = 100,
                         .attachment = "names",
                         .attachment_size = 6,
                         .error = &error};
    expect_refusal(hd_world_save(world, &desc, &size), &error, HD_ERROR_LIMIT,
                   "memory_size is 100");
    desc.memory_size = size;
    cr_assert_eq(hd_world_save(world, &desc, NULL), HD_OK);
    hd_world_destroy(world);

    const hd_load_desc from = {.memory = bytes + 1, .memory_size = size, .capacity.tiles = 5};
    cr_assert_eq(hd_world_load(&from, &world), HD_OK);
    cr_assert_str_eq(hd_world_attachment(world, &size), "names");
    hd_world_info info = hd_world_describe(world);
    cr_assert(size == 6 && info.movers == 0);
    cr_assert(info.capacity.objects == 10 && info.capacity.tiles == 5 &&
              info.capacity.movers == 30);
    hd_world_destroy(world);
}

Test(file, tiles_carry_their_shapes_to_a_world_with_no_models) {
    world_fixture *land = world_fixture_create(91, 200, 0);
    hd_world *world = must_create(&land->desc);
    hd_world *bare = must_create(&(hd_world_desc){.terrain = hd_world_describe(world).terrain});
    for (uint32_t i = 0; i < world->tile_count; i++) {
        saved file = save_tile(world->tiles[i]);
        hd_tile *tile;
        cr_assert_eq(hd_tile_load(bare,
                                  &(hd_load_desc){.memory = file.bytes, .memory_size = file.size},
                                  &tile),
                     HD_OK);
        cr_assert_eq(hd_world_attach(bare, tile), HD_OK);
        cr_assert(same_bytes(file, save_tile(tile)));
    }
    check_world(bare);
    require_same_sights(world, bare, 0);
    cr_assert_eq(hd_world_enable(bare, 599, false), HD_OK);
    hd_world_destroy(world);
    hd_world_destroy(bare);
    world_fixture_destroy(land);
}

Test(file, a_tile_for_another_grid_or_axis_is_refused_and_so_is_the_wrong_kind_of_file) {
    world_fixture *land = world_fixture_create(92, 5, 0);
    hd_world *world = must_create(&land->desc);
    saved file = save_tile(world->tiles[0]);
    hd_error error;
    const hd_load_desc from = {.memory = file.bytes, .memory_size = file.size, .error = &error};
    hd_world_desc others[] = {
        {.terrain = hd_world_describe(world).terrain}, {.up = HD_UP_Z}, {.up = HD_UP_Y}};
    others[0].terrain.cell[0]++;
    for (int i = 0; i < 3; i++) {
        hd_world *other = must_create(&others[i]);
        hd_tile *tile;
        expect_refusal(hd_tile_load(other, &from, &tile), &error, HD_ERROR_ARGUMENT,
                       i < 2 ? "terrain" : "up axis");
        hd_world_destroy(other);
    }
    hd_world_destroy(world);
    expect_refusal(hd_world_load(&from, &world), &error, HD_ERROR_FORMAT, "another kind");
    expect_refusal(load((saved){(uint8_t *)"x,y,z\n1,2,3\n", 12}, &world, &error), &error,
                   HD_ERROR_FORMAT, "not a saved world");
    expect_refusal(load((saved){0}, &world, &error), &error, HD_ERROR_ARGUMENT, "exactly one");
    free(file.bytes);
    world_fixture_destroy(land);
}

static saved small_file(void) {
    world_fixture *land = world_fixture_create(93, 3, 0);
    hd_world *world = must_create(&land->desc);
    saved file = save_world(world);
    hd_world_destroy(world);
    world_fixture_destroy(land);
    return file;
}

Test(file, every_truncation_and_any_extra_byte_is_refused) {
    saved file = small_file();
    hd_world *world;
    hd_error error;
    for (size_t size = 0; size < file.size; size++) {
        REQUIRE(load((saved){file.bytes, size}, &world, &error) == HD_ERROR_FORMAT);
        REQUIRE(!world && strstr(error.message, "truncated"));
    }
    saved longer = {calloc(file.size + 1, 1), file.size + 1};
    if (!longer.bytes) abort();
    memcpy(longer.bytes, file.bytes, file.size);
    expect_refusal(load(longer, &world, &error), &error, HD_ERROR_FORMAT, "altered");
    free(longer.bytes);
    free(file.bytes);
}

Test(file, a_flipped_bit_in_any_byte_is_refused) {
    saved file = small_file();
    rng random = rng_seeded(94);
    for (size_t at = 0; at < file.size; at++) {
        uint8_t bit = (uint8_t)(1U << rng_below(&random, 8));
        file.bytes[at] ^= bit;
        hd_world *world;
        hd_error error;
        REQUIRE(load(file, &world, &error) != HD_OK);
        REQUIRE(at < 12 || (error.status == HD_ERROR_FORMAT && strstr(error.message, "checksum")));
        file.bytes[at] ^= bit;
    }
    free(file.bytes);
}

Test(file, a_newer_version_is_refused_as_such) {
    saved file = small_file();
    file.bytes[8] = HD_FILE_VERSION + 1;
    reseal(file.bytes, file.size);
    hd_world *world;
    hd_error error;
    expect_refusal(load(file, &world, &error), &error, HD_ERROR_VERSION, "newer release");
    free(file.bytes);
}

// Saves a world with one value spoilt, which gives a malformed file with sound checksums.
#define SPOIL(value, bad, words)                                                                   \
    do {                                                                                           \
        char kept[sizeof(value)];                                                                  \
        memcpy(kept, &(value), sizeof kept);                                                       \
        (value) = (bad);                                                                           \
        expect_malformed(world, words);                                                            \
        memcpy(&(value), kept, sizeof kept);                                                       \
    } while (0)

static void expect_malformed(const hd_world *world, const char *words) {
    saved file = save_world(world);
    hd_world *loaded;
    hd_error error = {0};
    expect_refusal(load(file, &loaded, &error), &error, HD_ERROR_FORMAT, words);
    free(file.bytes);
}

Test(file, sound_checksums_do_not_excuse_a_bad_index_count_or_float) {
    world_fixture *land = world_fixture_create(95, 400, 0);
    hd_world *world = must_create(&land->desc);
    hd_tile *tile = world->tiles[0];
    hd_object_tree *objects = tile->shares[0].objects;
    hd_wide_tree *tree = &objects->tree;
    hd_node *last = &tree->nodes[tree->node_count - 1];
    SPOIL(objects->origin[1], NAN, "origin");
    SPOIL(tile->ground->column, 3, "patch's place");
    SPOIL(tile->ground->column, 1, "malformed");
    SPOIL(((float *)hd_ground_row(tile->ground, &tile->world->terrain, 0))[1], INFINITY, "height");
    SPOIL(hd_ground_cuts(hd_world_tile(world, 2, 0)->ground)[0], 1 << 4, "holes");
    SPOIL(tree->grid.step[2], 0, "step");
    SPOIL(tree->nodes->count, 9, "node's box");
    SPOIL(tree->nodes->first_child, 0, "link to a node");
    SPOIL(tree->nodes->first_child, tree->node_count, "link to a node");
    SPOIL(tree->nodes->first_child, 2, "node's");
    SPOIL(last->first_child, HD_LEAF | tree->packet_count, "link to a packet");
    SPOIL(last->edge[1], UINT32_MAX, "node's lane");
    SPOIL(last->trunk_width, NAN, "width");
    SPOIL(objects->owner_edges[1], 0, "owner's run");
    SPOIL(objects->brush_drift, NAN, "drift");
    SPOIL(tree->packets->first, 1, "run of slots");
    const int side = tree->packets->boxes.corner[0][0][0] > 0; // that can pass the other
    SPOIL(tree->packets->boxes.corner[side][0][0], side ? 0 : UINT16_MAX, "packet's box");
    SPOIL(tree->splits[3].first_count, 0, "split");
    SPOIL(tree->splits[0].first_count, tree->slot_count, "split");
    uint32_t object = objects->ids[0] == HD_NO_ID ? 3 : 0;
    cr_assert_eq(hd_world_enable(world, objects->ids[object], false), HD_OK);
    SPOIL(objects->ids[object], HD_NO_ID, "switch");
    SPOIL(objects->kinds[0], HD_MAX_KINDS, "kind");
    SPOIL(objects->trunks[0].top, NAN, "trunk");
    SPOIL(objects->first_brush[1], UINT32_MAX, "run of brushes");
    SPOIL(objects->brushes[0].rows[2][3], INFINITY, "brush's place");
    SPOIL(world->shapes[HD_CUBE].edges[0].corner[1], 8, "edge");
    SPOIL(world->shapes[HD_CUBE].planes[0][0], NAN, "plane");
    SPOIL(world->models[1].corners[0][0], 1e300, "corner");
    SPOIL(world->models[0].exact_brushes[0].placement.rows[0][3], 50, "model's brush");
    SPOIL(world->limit.movers, UINT32_MAX, "capacity.movers");
    hd_world_destroy(world);
    world_fixture_destroy(land);
}
