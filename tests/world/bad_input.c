// Descriptors that must be refused, and allocations that fail.
#include "meshes.h"

#include "support/counting_allocator.h"

// Gives the number of allocations that were made before the refusal.
static size_t refuse(hd_world_desc desc, hd_status expected, const char *words) {
    allocations counts = {0};
    hd_error error = {0};
    desc.error = &error;
    desc.allocator = counting_allocator(&counts);
    hd_world *world = (hd_world *)&desc;
    expect_refusal(hd_world_create(&desc, &world), &error, expected, words);
    cr_assert(!world && counts.live_bytes == 0);
    desc.error = NULL;
    cr_assert_eq(hd_world_create(&desc, &world), expected);
    return counts.calls;
}

// Spoils one thing in a sound fixture.
#define REFUSE(change, status, words)                                                              \
    do {                                                                                           \
        world_fixture *land = world_fixture_create(80, 10, 0);                                     \
        hd_world_desc *desc = &land->desc;                                                         \
        change;                                                                                    \
        calls = refuse(*desc, status, words);                                                      \
        world_fixture_destroy(land);                                                               \
    } while (0)

#define MALFORMED(change, words) REFUSE(change, HD_ERROR_ARGUMENT, words)

#define TOO_MUCH(change, words)                                                                    \
    do {                                                                                           \
        REFUSE(change, HD_ERROR_LIMIT, words);                                                     \
        cr_assert_eq(calls, 0, "%s is refused before allocating", words);                          \
    } while (0)

static size_t calls;

Test(bad_input, a_bad_object_is_named) {
    MALFORMED(land->boxes[3].max[1] = NAN, "objects.bounds[3] has a value that is NaN");
    MALFORMED(land->boxes[4].min[2] = -INFINITY, "objects.bounds[4]");
    MALFORMED(land->boxes[5].min[0] = 1000, "objects.bounds[5] is inverted");
    MALFORMED(land->trunks[1].radius = -1, "objects.trunks[1] has a negative radius");
    MALFORMED(land->trunks[1].height = -1, "objects.trunks[1] has a negative height");
    MALFORMED(land->trunks[2].base[0] = NAN, "objects.trunks[2]");
    MALFORMED(land->spheres[6].radius = NAN, "batches[0].spheres[6]");
    MALFORMED(land->transforms[7].rows[2][0] = NAN, "batches[1].transforms[7]");
    MALFORMED(land->model_numbers[8] = 2, "batches[1].models[8] is 2");
    const uint32_t ids[10] = {[9] = HD_NO_ID};
    MALFORMED(desc->objects.ids = ids, "objects.ids[9]");
    REFUSE(land->kinds[2] = HD_MAX_KINDS, HD_ERROR_LIMIT, "objects.kinds[2]");
    REFUSE(land->boxes[0].max[0] = 2e9, HD_ERROR_LIMIT, "objects.bounds[0] reaches beyond");
    REFUSE(land->transforms[0].rows[2][2] = 9e8, HD_ERROR_LIMIT, "transforms[0] reaches beyond");
}

Test(bad_input, a_bad_descriptor_is_named) {
    MALFORMED(desc->objects.spheres = land->spheres, "exactly one of");
    MALFORMED(land->batches[0].spheres = NULL, "batches[0].count");
    MALFORMED(desc->objects.models = land->model_numbers, "without transforms");
    MALFORMED(desc->objects.bounds_stride = 24, "objects.bounds_stride");
    MALFORMED(desc->batches = NULL, "batches is null");
    MALFORMED(desc->models = NULL, "models is null");
    MALFORMED(desc->brushes = NULL, "brushes is null");
    MALFORMED(desc->up = (hd_up)2, "up is 2");
    MALFORMED(desc->pairing = (hd_pairing)2, "pairing is 2");
    hd_world *world;
    cr_assert_eq(hd_world_create(NULL, &world), HD_ERROR_ARGUMENT);
    cr_assert_eq(hd_world_create(&(hd_world_desc){0}, NULL), HD_ERROR_ARGUMENT);
}

Test(bad_input, bad_terrain_is_named) {
    MALFORMED(desc->terrain.rows = 1, "at least 2");
    MALFORMED(desc->terrain.cell[1] = 0, "terrain.cell[1]");
    MALFORMED(desc->terrain.cell[0] = NAN, "terrain.cell[0]");
    MALFORMED(desc->terrain.origin[2] = NAN, "terrain.origin");
    MALFORMED(desc->terrain.tile_cells = 24, "terrain.tile_cells is 24");
    MALFORMED(desc->terrain.row_stride = 21, "terrain.row_stride");
    MALFORMED(desc->terrain.heights = NULL, "terrain.holes");
    MALFORMED(land->heights[8][16] = INFINITY, "column 16, row 8");
    REFUSE(land->heights[11][20] = -3e38F, HD_ERROR_LIMIT, "terrain.heights");
}

Test(bad_input, a_bad_brush_or_model_is_named) {
    MALFORMED(land->brushes[0].box.min[2] = 99, "brushes[0].box is inverted");
    MALFORMED(land->brushes[1].cylinder.radius = NAN, "brushes[1].cylinder");
    MALFORMED(land->brushes[2].shape = HD_BRUSH_BOX, "brushes[2].shape is HD_BRUSH_BOX, but");
    MALFORMED(land->brushes[2].shape = (hd_brush_shape)3, "brushes[2].shape is 3");
    MALFORMED(land->brushes[2].points = NULL, "brushes[2].points is null");
    MALFORMED(land->brushes[2].point_count = 0, "brushes[2].point_count");
    MALFORMED(land->brushes[2].triangle_count = 1, "brushes[2].triangles is null");
    MALFORMED(land->wedge[4][1] = INFINITY, "brushes[2].points[4]");
    MALFORMED(land->models[0].bounds.max[0] = -9, "models[0].bounds");
    MALFORMED(land->model_brushes[1].box.max[0] = NAN, "models[0].brushes[1].box");

    static mesh bent;
    add_prism(&bent, (double[]){0, 0, 6, 0, 6, 2, 2, 2, 2, 6, 0, 6}, 6, 3);
    MALFORMED(land->brushes[1] = brush_of(&bent), "brushes[1].triangles[");
    MALFORMED(land->model_brushes[2] = brush_of(&bent), "models[1].brushes[0].triangles[");
    bent.triangles[5][1] = bent.point_count;
    MALFORMED(land->brushes[0] = brush_of(&bent), "brushes[0].triangles[5] has point 36");
}

Test(bad_input, what_is_past_a_limit_is_refused_before_allocating) {
    TOO_MUCH(desc->objects.count = HD_MAX_OBJECTS, "HD_MAX_OBJECTS");
    TOO_MUCH(land->batches[0].count = UINT32_MAX, "HD_MAX_OBJECTS");
    TOO_MUCH(desc->brush_count = UINT32_MAX, "HD_MAX_OBJECTS");
    TOO_MUCH(desc->batch_count = UINT32_MAX, "batch_count");
    TOO_MUCH(desc->model_count = HD_MAX_MODELS + 1, "model_count");
    TOO_MUCH(land->models[0].brush_count = HD_MAX_MODEL_BRUSHES + 1, "models[0].brush_count");
    TOO_MUCH(land->models[1].point_count = HD_MAX_BRUSH_POINTS + 1, "models[1].point_count");
    TOO_MUCH(land->brushes[2].point_count = HD_MAX_BRUSH_POINTS + 1, "brushes[2].point_count");
    TOO_MUCH(land->brushes[2].triangle_count = HD_MAX_BRUSH_TRIANGLES + 1, "triangle_count");
    TOO_MUCH(land->brushes[0].box.max[1] = 2e9, "brushes[0].box reaches beyond");
    TOO_MUCH(land->brushes[1].cylinder.base[2] = 1e9 - 10, "brushes[1].cylinder reaches beyond");
    TOO_MUCH(desc->terrain.columns = HD_MAX_TERRAIN_SIDE + 1, "columns");
    TOO_MUCH(desc->terrain.columns = desc->terrain.rows = 20000, "HD_MAX_TILES");
    TOO_MUCH(desc->terrain.cell[0] = 1e8, "terrain reaches beyond");
    TOO_MUCH(desc->capacity.objects = HD_MAX_OBJECTS + 1, "capacity.objects");
    TOO_MUCH(desc->capacity.tiles = HD_MAX_TILES + 1, "capacity.tiles");
    TOO_MUCH(desc->capacity.movers = HD_MAX_MOVERS + 1, "capacity.movers");
}

typedef struct trial {
    allocations counts;
    hd_error error;
    world_fixture *land;
    hd_world *world;
    saved world_file, tile_file;
} trial;

static hd_status create_world(trial *run) {
    hd_world *world;
    hd_status status = hd_world_create(&run->land->desc, &world);
    hd_world_destroy(world);
    return status;
}

static hd_status create_tile(trial *run) {
    const hd_world_desc *all = &run->land->desc;
    hd_tile_desc desc = world_fixture_patch(run->land, 2, 1);
    desc.objects = all->objects;
    desc.batches = all->batches;
    desc.batch_count = all->batch_count;
    desc.brushes = all->brushes;
    desc.brush_count = all->brush_count;
    desc.error = &run->error;
    hd_tile *tile;
    hd_status status = hd_tile_create(run->world, &desc, &tile);
    hd_tile_destroy(tile);
    return status;
}

static hd_status load_world(trial *run) {
    hd_world *world;
    hd_status status = hd_world_load(&(hd_load_desc){.memory = run->world_file.bytes,
                                                     .memory_size = run->world_file.size,
                                                     .allocator = run->land->desc.allocator,
                                                     .jobs.threads = 1,
                                                     .error = &run->error},
                                     &world);
    hd_world_destroy(world);
    return status;
}

static hd_status load_tile(trial *run) {
    const hd_load_desc desc = {
        .memory = run->tile_file.bytes, .memory_size = run->tile_file.size, .error = &run->error};
    hd_tile *tile;
    hd_status status = hd_tile_load(run->world, &desc, &tile);
    hd_tile_destroy(tile);
    return status;
}

static hd_status measure_both(trial *run) {
    const hd_save_desc desc = {.error = &run->error};
    hd_status status = hd_world_save(run->world, &desc, NULL);
    return status != HD_OK ? status : hd_tile_save(run->world->tiles[0], &desc, NULL);
}

static void fail_each_allocation(trial *run, hd_status (*call)(trial *)) {
    size_t held = run->counts.live_bytes;
    for (size_t failing = 1;; failing++) {
        run->counts.calls = 0;
        run->counts.failing_call = failing;
        run->error = (hd_error){0};
        hd_status status = call(run);
        REQUIRE(run->counts.live_bytes == held);
        if (run->counts.calls < failing) {
            cr_assert(status == HD_OK && failing > 2);
            break;
        }
        expect_refusal(status, &run->error, HD_ERROR_MEMORY, "out of memory");
    }
    run->counts.failing_call = 0;
}

Test(bad_input, each_allocation_may_fail_with_no_leak_and_no_harm_to_the_world) {
    static mesh block;
    add_block(&block, 5, 5, 9, 9, 3);
    for (int pairing = 0; pairing < 2; pairing++) {
        trial run = {.land = world_fixture_create(81, 12, 0)};
        run.land->brushes[0] = brush_of(&block);
        run.land->desc.pairing = (hd_pairing)pairing;
        run.land->desc.allocator = counting_allocator(&run.counts);
        run.land->desc.error = &run.error;
        run.world = must_create(&run.land->desc);
        run.world_file = save_world(run.world);
        run.tile_file = save_tile(run.world->tiles[0]);

        hd_status (*const actions[])(trial *) = {create_world, create_tile, load_world, load_tile,
                                                 measure_both};
        for (int i = 0; i < 5; i++) fail_each_allocation(&run, actions[i]);

        cr_assert(same_bytes(run.world_file, save_world(run.world)));
        free(run.tile_file.bytes);
        hd_world_destroy(run.world);
        world_fixture_destroy(run.land);
    }
}
