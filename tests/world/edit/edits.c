// Adding, moving and removing objects and free brushes.
#include "ledger.h"

#include "support/counting_allocator.h"
#include "world/edit/insertion.h"

#include <pthread.h>

static const hd_view_desc frustum_only = {.skip = HD_PART_TERRAIN | HD_PART_BRUSHES};
static const hd_sun noon = {.direction = {0, 0, 1}, .splits = {400, 600}, .whole_slices = true};

static void check_saved_copy(const ledger *book) {
    saved file = save_world(book->world);
    hd_world *copy;
    hd_error error = {0};
    const hd_load_desc from = {.memory = file.bytes, .memory_size = file.size, .error = &error};
    cr_assert_eq(hd_world_load(&from, &copy), HD_OK, "%s", error.message);
    ledger_check(book, copy);
    hd_world_destroy(copy);
    free(file.bytes);
}

static void take_random_step(ledger *book) {
    rng *random = &book->random;
    uint32_t choice = rng_below(random, 100), patch = rng_below(random, LEDGER_PATCHES);
    if (choice < 80) {
        REQUIRE(ledger_edit(book, choice % 3 == 0, choice % 3 == 1, choice % 3 == 2) == HD_OK);
    } else if (choice < 82) {
        REQUIRE(ledger_edit(book, rng_below(random, 500), rng_below(random, 100),
                            rng_below(random, 500)) == HD_OK);
    } else if (choice < 90 || book->ground == NO_TERRAIN) {
        for (int i = 0; i < 20; i++) ledger_switch(book);
    } else if (book->away[patch] || choice < 94) {
        if (book->away[patch] && choice % 2) ledger_reload_tile(book, patch);
        ledger_toggle(book, patch);
    }
}

// The views are made first, so each must have grown for its lists to be whole.
static void live_through_edits(uint64_t seed, ledger_ground ground, uint32_t count) {
    allocations counts = {0};
    ledger *book = ledger_begin(seed, ground, count, counting_allocator(&counts));
    hd_view_desc settings[] = {frustum_only, frustum_only, frustum_only};
    settings[1].order = settings[2].order = HD_ORDER_NEAR_TO_FAR;
    settings[2].grouped = true;
    settings[2].jobs.threads = 2;
    hd_view *views[3];
    hd_shadows *shadows;
    for (int i = 0; i < 3; i++) REQUIRE(!hd_view_create(book->world, &settings[i], &views[i]));
    REQUIRE(!hd_shadows_create(book->world, &(hd_shadows_desc){.cascade_count = 2}, &shadows));
    const hd_camera camera = ledger_camera();
    for (int round = 0; round < 6; round++) {
        for (int step = 0; step < 100; step++) take_random_step(book);
        ledger_check(book, book->world);
        size_t calls = counts.calls;
        for (int i = 0; i < 3; i++) {
            hd_visible visible;
            hd_casters casters;
            REQUIRE(!hd_cull_shadows(views[i], &camera, shadows, &noon, &visible, &casters));
            ledger_check_list(book, &visible);
            ledger_check_list(book, &casters.cascades[1]);
        }
        cr_assert_eq(counts.calls, calls, "a frame allocates nothing");
        if (round % 3 == 2) check_saved_copy(book);
    }
    for (int i = 0; i < 3; i++) hd_view_destroy(views[i]);
    hd_shadows_destroy(shadows);
    for (uint32_t patch = 0; patch < LEDGER_PATCHES; patch++) {
        if (book->away[patch]) ledger_toggle(book, patch);
    }
    ledger_check(book, book->world);
    cr_assert_eq(hd_world_describe(book->world).bytes, counts.live_bytes);
    ledger_end(book);
    cr_assert_eq(counts.live_bytes, 0);
}

Test(edits, a_world_made_whole_holds_just_what_is_left) {
    live_through_edits(1, WHOLE_TERRAIN, 10000);
}

Test(edits, a_streamed_world_holds_just_what_is_left) {
    live_through_edits(2, STREAMED_TERRAIN, 16000);
}

Test(edits, a_world_with_no_terrain_holds_just_what_is_left) {
    live_through_edits(3, NO_TERRAIN, 10000);
}

Test(edits, a_world_that_starts_empty_grows_at_the_default_capacity) {
    live_through_edits(4, WHOLE_TERRAIN, 0);
    live_through_edits(5, NO_TERRAIN, 0);
}

Test(edits, removing_everything_leaves_no_tree_and_no_loose_tile) {
    ledger *book = ledger_begin(6, WHOLE_TERRAIN, 3000, (hd_allocator){0});
    cr_assert_eq(ledger_edit(book, 0, 0, 10), HD_OK);
    cr_assert_eq(ledger_edit(book, book->id_count, 0, 0), HD_OK);
    ledger_check(book, book->world);
    hd_world_info info = hd_world_describe(book->world);
    cr_assert(book->world->tree_count == 0 && info.objects == 0 && info.tiles == LEDGER_PATCHES);
    check_saved_copy(book);
    ledger_end(book);
}

Test(edits, a_world_grown_in_small_steps_has_few_more_trees_than_a_fresh_one) {
    for (ledger_ground ground = WHOLE_TERRAIN; ground <= NO_TERRAIN; ground += 2) {
        ledger *grown = ledger_begin(7, ground, 0, (hd_allocator){0});
        while (grown->id_count < 12000) REQUIRE(ledger_edit(grown, 0, 0, 100) == HD_OK);
        ledger *fresh = ledger_begin(7, ground, grown->id_count, (hd_allocator){0});
        uint32_t bases = 0;
        for (uint32_t i = 0; i < grown->world->tree_count; i++) {
            bases += !grown->world->trees[i]->is_overflow;
        }
        cr_assert_leq(grown->world->tree_count, 2 * bases);
        cr_assert_leq(bases, 3 * fresh->world->tree_count);
        ledger_end(grown);
        ledger_end(fresh);
    }
}

Test(edits, one_large_edit_parts_the_kinds_as_a_fresh_build_does) {
    ledger *book = ledger_begin(11, WHOLE_TERRAIN, 0, (hd_allocator){0});
    cr_assert_eq(ledger_edit(book, 0, 0, 12000), HD_OK);
    uint32_t grass = 0;
    for (uint32_t i = 0; i < book->world->tree_count; i++) {
        if (book->world->trees[i]->kind == 0) grass += book->world->trees[i]->tree.slot_count;
    }
    cr_assert_gt(grass, 7000, "nearly all of it has trees to itself");
    ledger_end(book);
}

Test(edits, one_edit_leaves_the_large_trees_alone) {
    ledger *book = ledger_begin(8, WHOLE_TERRAIN, 16000, (hd_allocator){0});
    const hd_box tuft = {{300, 300, 0}, {300.2, 300.2, 0.4}};
    uint32_t old = 0, id = LEDGER_IDS;
    while (book->items[old].is_brush || book->items[old].kind || book->items[old].patch != 7) old++;
    const hd_object_tree *base = find_slot(book->world, old).objects;
    uint32_t initial = base->initial_index;
    size_t slot_capacity = book->world->slot_capacity;
    const hd_object_edit edit = {&old, 1, .objects = {.count = 1, .bounds = &tuft, .ids = &id}};
    cr_assert_eq(hd_world_edit_objects(book->world, &edit), HD_OK);
    cr_assert_eq(book->world->ids.trees[initial], base);
    cr_assert_eq(book->world->slot_capacity, slot_capacity, "no view had to grow");
    found_slot added = find_slot(book->world, id);
    cr_assert(hd_base_of(added.objects) == base && added.objects->tree.slot_count == 1);
    cr_assert_eq(added.tile, hd_world_tile(book->world, 1, 1));
    ledger_end(book);
}

// Each instance is moved once, an edit at a time. No edit may build a tree of more than `most`.
static void move_one_by_one(uint32_t count, double spread, uint32_t brush_count, uint32_t most) {
    static const float heights[257 * 257];
    static hd_brush brushes[256];
    for (uint32_t i = 0; i < brush_count; i++)
        brushes[i].box = (hd_box){{i, 0, 0}, {i + 0.5, 1, 1}};
    const hd_model model = {
        .bounds = {{0, 0, 0}, {1, 1, 1}}, .brushes = brushes, .brush_count = brush_count};
    hd_transform *places = calloc(count, sizeof *places);
    REQUIRE(places);
    rng random = rng_seeded(12);
    for (uint32_t i = 0; i < count; i++) {
        double x = 500 + spread * rng_between(&random, -1, 1),
               y = 500 + spread * rng_between(&random, -1, 1);
        places[i] = (hd_transform){{{1, 0, 0, x}, {0, 1, 0, y}, {0, 0, 1, 0}}};
    }
    hd_world *world = must_create(&(hd_world_desc){
        .terrain =
            {.heights = heights, .columns = 257, .rows = 257, .cell = {4, 4}, .tile_cells = 256},
        .objects = {.count = count, .transforms = places},
        .models = &model,
        .model_count = 1});
    for (uint32_t id = 0; id < count; id++) {
        const hd_object_edit edit = {
            &id, 1, .objects = {.count = 1, .transforms = &places[id], .ids = &id}};
        REQUIRE(hd_world_edit_objects(world, &edit) == HD_OK);
        for (uint32_t i = 0; i < world->tree_count; i++) {
            REQUIRE(world->trees[i]->initial_index != HD_NOT_INITIAL ||
                    world->trees[i]->tree.slot_count <= most);
        }
        if (id % 250 == 49) check_world(world);
    }
    cr_assert(!world->ids.trees[0] && world->tombstone_count <= count / 4,
              "the first tree is gone");
    cr_assert(count_visited(world) == count &&
              world->tree_count <= count / (brush_count < 4 ? 20 : 1));

    uint32_t *ids = calloc(count, sizeof *ids);
    REQUIRE(ids);
    for (uint32_t id = 0; id < count; id++) ids[id] = id;
    const hd_object_edit all = {ids, count / 4,
                                .objects = {.count = count / 4, .transforms = places, .ids = ids}};
    cr_assert(!hd_world_edit_objects(world, &all) && count_visited(world) == count);
    if (brush_count < 4) cr_assert_eq(world->tree_count, 1, "a large edit joins them again");
    free(ids);
    free(places);
    hd_world_destroy(world);
}

Test(edits, no_single_edit_builds_a_large_tree) {
    move_one_by_one(2000, 400, 0, 420);
    move_one_by_one(1000, 0, 1, 420);
    move_one_by_one(100, 200, 256, 8);
}

Test(edits, the_last_lists_stay_readable_while_their_view_grows) {
    ledger *book = ledger_begin(9, NO_TERRAIN, 300, (hd_allocator){0});
    ledger *before = malloc(sizeof *before);
    hd_view *view;
    hd_shadows *shadows;
    cr_assert(before && !hd_view_create(book->world, &frustum_only, &view));
    cr_assert(!hd_shadows_create(book->world, &(hd_shadows_desc){.cascade_count = 2}, &shadows));
    const hd_camera camera = ledger_camera();
    for (int round = 0; round < 2; round++) {
        hd_visible visible;
        hd_casters casters;
        cr_assert(!hd_cull_shadows(view, &camera, shadows, &noon, &visible, &casters));
        *before = *book;
        for (int i = 0; i < 3; i++) cr_assert_eq(ledger_edit(book, 0, 0, book->id_count), HD_OK);
        ledger_check_list(before, &visible);
        ledger_check_list(before, &casters.cascades[1]);
    }
    hd_view_destroy(view);
    hd_shadows_destroy(shadows);
    free(before);
    ledger_end(book);
}

static bool lists_anything(hd_view *view) {
    hd_camera camera;
    hd_visible visible;
    REQUIRE(!hd_camera_from_pose(&(hd_pose){.position = {0, 0, 2}}, &camera, NULL));
    REQUIRE(!hd_cull(view, &camera, &visible));
    return visible.count > 0;
}

Test(edits, a_wall_hides_until_it_is_moved_switched_off_or_removed) {
    const hd_box crate = {{-1, 50, 0}, {1, 51, 1}};
    hd_world *world = must_create(&(hd_world_desc){.objects = {.count = 1, .bounds = &crate}});
    hd_view *view;
    cr_assert_eq(hd_view_create(world, NULL, &view), HD_OK);
    const uint32_t id = 7;
    hd_brush wall = {.box = {{-10, 20, -5}, {10, 21, 10}}};
    const hd_object_edit build = {.brushes = &wall, .brush_count = 1, .brush_ids = &id};
    const hd_object_edit move = {&id, 1, .brushes = &wall, .brush_count = 1, .brush_ids = &id};
    cr_assert(!hd_world_edit_objects(world, &build) && !lists_anything(view));
    cr_assert(!hd_world_enable(world, id, false) && lists_anything(view));
    cr_assert(!hd_world_edit_objects(world, &move) && lists_anything(view), "it stays off");
    cr_assert(!hd_world_enable(world, id, true) && !lists_anything(view));
    wall.box.min[0] = 5;
    cr_assert(!hd_world_edit_objects(world, &move) && lists_anything(view));
    wall.box.min[0] = -10;
    cr_assert(!hd_world_edit_objects(world, &move) && !lists_anything(view));
    cr_assert(!hd_world_edit_objects(world, &(hd_object_edit){&id, .removed_count = 1}));
    cr_assert(lists_anything(view) && hd_world_describe(world).brushes == 0);
    hd_view_destroy(view);
    hd_world_destroy(world);
}

static hd_tile *tile_of_boxes(const hd_world *world, uint32_t count, const uint32_t *ids) {
    static const hd_box boxes[100];
    hd_tile *tile;
    const hd_tile_desc desc = {.objects = {.count = count, .bounds = boxes, .ids = ids}};
    REQUIRE(hd_tile_create(world, &desc, &tile) == HD_OK);
    return tile;
}

Test(edits, a_capacity_that_was_set_still_limits_attaching) {
    hd_world *world = must_create(&(hd_world_desc){.capacity = {.objects = 3, .tiles = 1}});
    const hd_box boxes[4] = {0};
    const uint32_t ids[] = {10, 11, 12, 13};
    hd_tile *one = tile_of_boxes(world, 1, NULL), *two = tile_of_boxes(world, 2, NULL);
    cr_assert(!hd_world_edit_objects(world, &(hd_object_edit){.objects = {2, boxes, .ids = ids}}));
    expect_refusal(hd_world_attach(world, two), hd_world_error(world), HD_ERROR_LIMIT,
                   "capacity.objects");
    cr_assert_eq(hd_world_attach(world, one), HD_OK, "the edit took no tile's place");
    cr_assert(!hd_world_edit_objects(world, &(hd_object_edit){.objects = {4, boxes, .ids = ids}}));
    cr_assert_eq(hd_world_describe(world).capacity.objects, 7);
    hd_tile_destroy(two);
    hd_world_destroy(world);
}

// Every tile counts from 0, and has ids of its own that lie far apart.
Test(edits, an_id_is_found_in_every_attached_tile_that_has_it) {
    enum {
        TILES = 60
    };
    hd_world *world = must_create(&(hd_world_desc){.capacity = {10000, .tiles = 2 * TILES}});
    hd_tile *tiles[TILES][2];
    for (uint32_t i = 0; i < TILES; i++) {
        const uint32_t ids[] = {0, 1000 + i, 4000000000U - i};
        tiles[i][0] = tile_of_boxes(world, 100, NULL);
        tiles[i][1] = tile_of_boxes(world, 3, ids);
        for (int k = 0; k < 2; k++) cr_assert_eq(hd_world_attach(world, tiles[i][k]), HD_OK);
    }
    for (uint32_t i = 0; i < TILES; i++) {
        for (int k = 0; i % 3 && k < 2; k++) {
            cr_assert_eq(hd_world_detach(world, tiles[i][k]), HD_OK);
            if (i % 3 == 1) hd_tile_destroy(tiles[i][k]);
        }
    }
    for (uint32_t i = 0; i < TILES; i++) {
        cr_assert_eq(hd_world_enable(world, 4000000000U - i, true), i % 3 ? HD_ERROR_NOT_FOUND : 0);
    }
    const uint32_t removed[] = {0, 99, 0};
    cr_assert(!hd_world_edit_objects(world, &(hd_object_edit){removed, .removed_count = 3}));
    cr_assert_eq(count_visited(world), TILES / 3 * 100);
    for (uint32_t i = 2; i < TILES; i += 3) {
        for (int k = 0; k < 2; k++) cr_assert_eq(hd_world_attach(world, tiles[i][k]), HD_OK);
    }
    cr_assert_eq(count_visited(world), TILES / 3 * 203, "detached tiles were out of reach");
    check_world(world);
    hd_world_destroy(world);
}

// Its ids are those of the world's own objects, and too far apart to go by blocks.
static void *make_and_destroy_tiles(void *world) {
    uint32_t ids[100];
    for (uint32_t i = 0; i < 100; i++) ids[i] = 20 * i;
    for (int i = 0; i < 300; i++) hd_tile_destroy(tile_of_boxes(world, 100, ids));
    return NULL;
}

Test(edits, tiles_may_be_made_and_destroyed_on_other_threads_meanwhile) {
    ledger *book = ledger_begin(10, STREAMED_TERRAIN, 2000, (hd_allocator){0});
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) {
        cr_assert(!pthread_create(&threads[i], NULL, make_and_destroy_tiles, book->world));
    }
    for (int step = 0; step < 150; step++) take_random_step(book);
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    ledger_check(book, book->world);
    ledger_end(book);
}
