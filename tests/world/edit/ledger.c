#include "ledger.h"

#include "support/oracle/must.h"

enum {
    TILE_CELLS = 8,
    SAMPLES = LEDGER_ACROSS * TILE_CELLS + 1,
    METRES = LEDGER_ACROSS * LEDGER_PATCH_METRES
};

static const float level[SAMPLES * SAMPLES];

static bool is_present(const ledger *book, uint32_t id) {
    return book->items[id].exists && !book->away[book->items[id].patch];
}

bool ledger_lists(const ledger *book, uint32_t id) {
    return is_present(book, id) && !book->items[id].is_brush && !book->items[id].is_off;
}

static ledger_item random_item(ledger *book, uint32_t id, double overhang) {
    static const double sizes[LEDGER_KINDS] = {0.4, 7, 8, 60};
    static const uint16_t kinds[] = {0, 0, 0, 0, 0, 1, 1, 2};
    rng *random = &book->random;
    uint16_t kind = rng_below(random, 300) ? kinds[rng_below(random, 8)] : 3;
    double x = rng_between(random, -overhang, METRES), y = rng_between(random, 0, METRES);
    double size = sizes[kind];
    ledger_item item = {{{x - size / 4, y - size / 4, 0}, {x + size / 4, y + size / 4, size}},
                        {{x, y, 0}, kind == 1 ? 0.3 : 0, size / 2},
                        id,
                        OFF_THE_PATCHES,
                        kind,
                        .exists = true,
                        .is_brush = !rng_below(random, 50)};
    uint32_t patch = (uint32_t)(y / LEDGER_PATCH_METRES) * LEDGER_ACROSS +
                     (uint32_t)fabs(x / LEDGER_PATCH_METRES);
    if (book->ground != NO_TERRAIN && x >= 0 && !book->away[patch]) item.patch = patch;
    return item;
}

// Some items, as every descriptor takes them.
typedef struct cargo {
    ledger_item *items;
    hd_objects objects;
    hd_brush *brushes;
    uint32_t *brush_ids;
    uint32_t brush_count;
} cargo;

static cargo cargo_with_room(uint32_t count) {
    ledger_item *items = must_allocate(count + 1, sizeof *items);
    return (cargo){items,
                   {.bounds = &items->box,
                    .bounds_stride = sizeof *items,
                    .trunks = &items->trunk,
                    .trunks_stride = sizeof *items,
                    .ids = &items->id,
                    .ids_stride = sizeof *items,
                    .kinds = &items->kind,
                    .kinds_stride = sizeof *items},
                   must_allocate(count + 1, sizeof(hd_brush)),
                   must_allocate(count + 1, sizeof(uint32_t)),
                   0};
}

static void load_item(cargo *load, const ledger_item *item) {
    if (item->is_brush) {
        load->brush_ids[load->brush_count] = item->id;
        load->brushes[load->brush_count++] = (hd_brush){.box = item->box};
    } else {
        load->items[load->objects.count++] = *item;
    }
}

static void free_cargo(cargo *load) {
    free(load->items);
    free(load->brushes);
    free(load->brush_ids);
}

static void stream_in(ledger *book, uint32_t patch) {
    cargo load = cargo_with_room(book->id_count);
    for (uint32_t id = 0; id < book->id_count; id++) {
        if (book->items[id].patch == patch) load_item(&load, &book->items[id]);
    }
    const hd_tile_desc desc = {patch % LEDGER_ACROSS,      patch / LEDGER_ACROSS,
                               .heights = level,           .objects = load.objects,
                               .brushes = load.brushes,    .brush_count = load.brush_count,
                               .brush_ids = load.brush_ids};
    hd_tile *tile;
    REQUIRE(hd_tile_create(book->world, &desc, &tile) == HD_OK);
    REQUIRE(hd_world_attach(book->world, tile) == HD_OK);
    free_cargo(&load);
}

ledger *ledger_begin(uint64_t seed, ledger_ground ground, uint32_t count, hd_allocator allocator) {
    ledger *book = must_allocate(1, sizeof *book);
    book->random = rng_seeded(seed);
    book->ground = ground;
    book->id_count = count;
    bool streamed = ground == STREAMED_TERRAIN;
    cargo load = cargo_with_room(count);
    for (uint32_t id = 0; id < count; id++) {
        book->items[id] = random_item(book, id, streamed ? 0 : 100);
        if (!streamed) load_item(&load, &book->items[id]);
    }
    const double cell = (double)LEDGER_PATCH_METRES / TILE_CELLS;
    const hd_terrain terrain = {.heights = streamed ? NULL : level,
                                .columns = SAMPLES,
                                .rows = SAMPLES,
                                .cell = {cell, cell},
                                .tile_cells = TILE_CELLS};
    book->world = must_create(&(hd_world_desc){
        .terrain = ground == NO_TERRAIN ? (hd_terrain){0} : terrain,
        .objects = load.objects,
        .brushes = load.brushes,
        .brush_count = load.brush_count,
        .brush_ids = load.brush_ids,
        .capacity = {.objects = streamed ? LEDGER_IDS : 0, .tiles = streamed ? LEDGER_PATCHES : 0},
        .allocator = allocator,
        .jobs.threads = 1});
    free_cargo(&load);
    for (uint32_t patch = 0; streamed && patch < LEDGER_PATCHES; patch++) stream_in(book, patch);
    return book;
}

void ledger_end(ledger *book) {
    for (uint32_t patch = 0; patch < LEDGER_PATCHES; patch++) hd_tile_destroy(book->away[patch]);
    hd_world_destroy(book->world);
    free(book);
}

hd_status ledger_edit(ledger *book, uint32_t removals, uint32_t moves, uint32_t additions) {
    uint32_t *removed = must_allocate(removals + moves + 1, sizeof *removed);
    ledger_item *added = must_allocate(moves + additions + 1, sizeof *added);
    uint32_t removed_count = 0, added_count = 0;
    // A prime step passes every id before it comes to one again.
    uint32_t id = rng_below(&book->random, book->id_count);
    for (uint32_t i = 0; i < removals + moves && i < book->id_count; i++) {
        id = (id + 30011) % book->id_count;
        if (!is_present(book, id)) continue;
        removed[removed_count++] = id;
        if (i < removals) continue;
        added[added_count] = random_item(book, id, 100);
        added[added_count++].is_off = book->items[id].is_off;
    }
    REQUIRE(book->id_count + additions <= LEDGER_IDS);
    for (uint32_t i = 0; i < additions; i++) {
        added[added_count++] = random_item(book, book->id_count + i, 100);
    }
    cargo load = cargo_with_room(added_count);
    for (uint32_t i = 0; i < added_count; i++) load_item(&load, &added[i]);
    hd_status status = hd_world_edit_objects(
        book->world,
        &(hd_object_edit){removed, removed_count, load.objects, .brushes = load.brushes,
                          .brush_count = load.brush_count, .brush_ids = load.brush_ids});
    if (status == HD_OK) {
        for (uint32_t i = 0; i < removed_count; i++) book->items[removed[i]].exists = false;
        for (uint32_t i = 0; i < added_count; i++) book->items[added[i].id] = added[i];
        book->id_count += additions;
    }
    free_cargo(&load);
    free(removed);
    free(added);
    return status;
}

void ledger_switch(ledger *book) {
    uint32_t id = rng_below(&book->random, book->id_count);
    hd_status status = hd_world_enable(book->world, id, book->items[id].is_off);
    REQUIRE(status == (is_present(book, id) ? HD_OK : HD_ERROR_NOT_FOUND));
    book->items[id].is_off ^= status == HD_OK;
}

void ledger_toggle(ledger *book, uint32_t patch) {
    hd_tile *tile = hd_world_tile(book->world, patch % LEDGER_ACROSS, patch / LEDGER_ACROSS);
    hd_status status =
        tile ? hd_world_detach(book->world, tile) : hd_world_attach(book->world, book->away[patch]);
    cr_assert_eq(status, HD_OK, "%s", hd_world_error(book->world)->message);
    book->away[patch] = tile;
}

void ledger_reload_tile(ledger *book, uint32_t patch) {
    saved file = save_tile(book->away[patch]);
    hd_tile_destroy(book->away[patch]);
    const hd_load_desc from = {.memory = file.bytes, .memory_size = file.size};
    REQUIRE(hd_tile_load(book->world, &from, &book->away[patch]) == HD_OK);
    free(file.bytes);
}

static void count_casting(void *context, hd_object_tree *objects, uint32_t slot) {
    *(uint32_t *)context += hd_bit(objects->casting, slot);
}

void ledger_check(const ledger *book, const hd_world *world) {
    check_world(world);
    hd_box *boxes = visited_boxes(world, LEDGER_IDS);
    uint32_t objects = 0, brushes = 0;
    for (uint32_t id = 0; id < book->id_count; id++) {
        const ledger_item *item = &book->items[id];
        bool present = is_present(book, id), hides = item->is_brush || item->trunk.radius > 0;
        objects += present && !item->is_brush;
        brushes += present && hides;
        uint32_t casting = 0;
        REQUIRE(hd_world_visit_id(world, id, count_casting, &casting) == present);
        REQUIRE(casting == (present && hides && !item->is_off));
        REQUIRE(isinf(boxes[id].min[0]) ? !ledger_lists(book, id) : ledger_lists(book, id));
        if (!ledger_lists(book, id)) continue;
        // However often it has been carried from tree to tree.
        REQUIRE(hd_box_holds(&boxes[id], &item->box));
        REQUIRE(hd_box_diagonal(&boxes[id]) < hd_box_diagonal(&item->box) + 0.15);
    }
    hd_world_info info = hd_world_describe(world);
    REQUIRE(info.objects == objects && info.brushes == brushes);
    free(boxes);
}

void ledger_check_list(const ledger *book, const hd_visible *list) {
    bool *listed = must_allocate(LEDGER_IDS, sizeof *listed);
    for (uint32_t i = 0; i < list->count; i++) {
        REQUIRE(list->ids[i] < book->id_count && !listed[list->ids[i]]);
        listed[list->ids[i]] = true;
    }
    for (uint32_t id = 0; id < book->id_count; id++) REQUIRE(listed[id] == ledger_lists(book, id));
    free(listed);
}

hd_camera ledger_camera(void) {
    const hd_pose above = {
        {METRES / 2.0, METRES / 2.0, 500}, .pitch = -90, .aspect = 1, .ortho_height = 2 * METRES};
    hd_camera camera;
    REQUIRE(hd_camera_from_pose(&above, &camera, NULL) == HD_OK);
    return camera;
}
