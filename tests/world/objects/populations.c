// Which objects share a tree: by their kinds and sizes, and across the borders of tiles.
#include "../edit/ledger.h"

#include "world/objects/population.h"

enum {
    GRASS = 0,
    FLOWERS = 4, // kinds 1 to 4: as small as grass, and each far rarer
    SPECIES = 40,
    FIRST_SPECIES = 100,
    CLIFF = HD_MAX_KINDS - 1,
    COUNT = 12000
};

typedef struct plant {
    hd_sphere ball;
    uint16_t kind;
} plant;

static hd_world *world_of_plants(uint32_t count) {
    static plant plants[COUNT];
    rng random = rng_seeded(80);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t kind = i % 2 ? GRASS : 1 + rng_below(&random, FLOWERS);
        if (i % 4 == 0) kind = FIRST_SPECIES + rng_below(&random, SPECIES);
        if (i % 1000 == 0) kind = CLIFF;
        double radius = kind == CLIFF ? 50 : kind >= FIRST_SPECIES ? 6 : 0.2;
        plants[i] = (plant){{{rng_between(&random, 0, 900), rng_between(&random, 0, 900)}, radius},
                            (uint16_t)kind};
    }
    const hd_brush wall = {.box = {{0, 0, 0}, {9, 1, 3}}};
    return must_create(&(hd_world_desc){
        .objects = {count, .spheres = &plants->ball, .spheres_stride = sizeof(plant),
                    .kinds = &plants->kind, .kinds_stride = sizeof(plant)},
        .brushes = &wall,
        .brush_count = 1});
}

Test(populations, common_kinds_stand_alone_and_the_rest_share_trees_by_size) {
    hd_world *world = world_of_plants(COUNT);
    check_world(world);
    for (uint32_t i = 0; i < world->tree_count; i++) {
        const hd_object_tree *objects = world->trees[i];
        if (!objects->kinds) {
            cr_assert(objects->kind == GRASS && objects->is_guest);
            continue;
        }
        uint16_t least = objects->distinct_kinds[0];
        uint32_t kinds = least == CLIFF ? 1 : least == FIRST_SPECIES ? SPECIES : FLOWERS;
        cr_assert_eq(objects->distinct_kind_count, kinds);
        cr_assert_eq(objects->distinct_kinds[kinds - 1], least + kinds - 1);
        cr_assert(least != GRASS && objects->has_free_brushes == (least == CLIFF));
        cr_assert_eq(objects->is_guest, least != CLIFF, "the largest objects are the hosts");
    }
    cr_assert_eq(count_visited(world), COUNT);
    hd_world_destroy(world);
}

Test(populations, a_small_world_is_not_parted) {
    hd_world *world = world_of_plants(4000);
    cr_assert(world->tree_count == 1 && !world->trees[0]->is_guest);
    hd_world_destroy(world);
}

Test(populations, every_kind_at_every_size_still_has_a_number) {
    enum {
        EACH = 16
    };
    static uint16_t kinds[HD_MAX_KINDS * EACH];
    static float sizes[HD_MAX_KINDS * EACH];
    for (int i = 0; i < HD_MAX_KINDS * EACH; i++) {
        kinds[i] = (uint16_t)(i / EACH);
        sizes[i] = i < EACH ? 0 : ldexpf(1, kinds[i] % 64 - 32);
    }
    hd_populations found;
    cr_assert(!hd_find_populations(&(hd_allocator){0}, kinds, sizes, HD_MAX_KINDS * EACH,
                                   HD_MAX_OBJECTS, &found));
    cr_assert(found.count > 16 && found.count <= HD_MAX_POPULATIONS);
    for (int kind = 1; kind < HD_MAX_KINDS; kind++) {
        REQUIRE(found.of_kind[kind] < found.count);
        REQUIRE(kind <= 64 || found.of_kind[kind] == found.of_kind[kind - 64]);
    }
    cr_assert_eq(found.host, found.of_kind[63]);
}

Test(populations, tiles_that_share_trees_can_each_leave_be_saved_and_return) {
    ledger *book = ledger_begin(81, WHOLE_TERRAIN, 12000, (hd_allocator){0});
    const hd_tile *tile = hd_world_tile(book->world, 1, 1);
    cr_assert_geq(tile->share_count, 3);
    for (uint32_t i = 0; i < tile->share_count; i++) {
        cr_assert_gt(tile->shares[i].objects->owner_count, 1);
    }
    for (int i = 0; i < 500; i++) ledger_switch(book);
    for (uint32_t patch = 0; patch < LEDGER_PATCHES; patch++) {
        if (patch % 7) ledger_toggle(book, patch);
    }
    ledger_check(book, book->world);

    saved file = save_world(book->world);
    hd_world *rest;
    cr_assert(
        !hd_world_load(&(hd_load_desc){.memory = file.bytes, .memory_size = file.size}, &rest));
    ledger_check(book, rest);
    hd_world_destroy(rest);
    free(file.bytes);

    for (uint32_t patch = 0; patch < LEDGER_PATCHES; patch++) {
        if (!book->away[patch]) continue;
        if (patch % 2) ledger_reload_tile(book, patch);
        ledger_toggle(book, patch);
    }
    ledger_check(book, book->world);
    ledger_end(book);
}
