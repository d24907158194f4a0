#include "world_fixture.h"

#include "base/archive/archive.h"
#include "base/archive/checksum.h"

#include <math.h>
#include <stdio.h>

static const double wedge[6][3] = {{-2, -1, 0}, {2, -1, 0}, {0, -1, 3},
                                   {-2, 1, 0},  {2, 1, 0},  {0, 1, 3}};

static void *must_have(void *block) {
    if (!block) abort();
    return block;
}

static void must_succeed(hd_status status, const hd_error *error) {
    if (status == HD_OK) return;
    fprintf(stderr, "%s\n", error->message);
    abort();
}

static void lay_terrain(world_fixture *land, rng *random, double offset) {
    for (int row = 0; row < FIXTURE_ROWS; row++) {
        for (int column = 0; column < FIXTURE_COLUMNS; column++) {
            land->heights[row][column] = (float)rng_between(random, -8, 8);
        }
    }
    land->heights[3][8] = NAN;
    land->holes[9][17] = true;
    land->desc.terrain = (hd_terrain){.heights = land->heights[0],
                                      .holes = land->holes[0],
                                      .columns = FIXTURE_COLUMNS,
                                      .rows = FIXTURE_ROWS,
                                      .cell = {10, 15},
                                      .origin = {offset, offset, offset},
                                      .tile_cells = 8};
}

static void make_models(world_fixture *land) {
    land->model_brushes[0] =
        (hd_brush){.shape = HD_BRUSH_CYLINDER, .cylinder = {{0, 0, 0}, 0.5, 4}};
    land->model_brushes[1] = (hd_brush){.box = {{-1, -1, 4}, {1, 1, 6}}};
    land->model_brushes[2] =
        (hd_brush){.shape = HD_BRUSH_POINTS, .points = wedge[0], .point_count = 6};
    land->models[0] = (hd_model){
        .bounds = {{-2, -2, 0}, {2, 2, 8}}, .brushes = land->model_brushes, .brush_count = 2};
    land->models[1] = (hd_model){
        .points = wedge[0], .point_count = 6, .brushes = land->model_brushes + 2, .brush_count = 1};
    land->desc.models = land->models;
    land->desc.model_count = 2;
}

static void make_brushes(world_fixture *land, double at) {
    for (int i = 0; i < 18; i++) land->wedge[i / 3][i % 3] = at + 60 + 4 * wedge[i / 3][i % 3];
    land->brushes[0] = (hd_brush){.box = {{at + 30, at + 20, at}, {at + 31, at + 60, at + 25}}};
    land->brushes[1] =
        (hd_brush){.shape = HD_BRUSH_CYLINDER, .cylinder = {{at + 120, at + 90, at}, 3, 30}};
    land->brushes[2] =
        (hd_brush){.shape = HD_BRUSH_POINTS, .points = land->wedge[0], .point_count = 6};
    land->desc.brushes = land->brushes;
    land->desc.brush_count = 3;
}

static void pick_place(rng *random, double offset, double place[3]) {
    place[0] = offset + rng_between(random, -20, 220);
    place[1] = offset + rng_between(random, -20, 185);
    place[2] = offset + rng_between(random, -5, 5);
}

static void place_objects(world_fixture *land, rng *random, uint32_t i, double offset) {
    double at[3];
    pick_place(random, offset, at);
    double height = rng_between(random, 5, 20);
    land->boxes[i] =
        (hd_box){{at[0] - 2, at[1] - 2, at[2]}, {at[0] + 2, at[1] + 2, at[2] + height}};
    land->trunks[i] = (hd_cylinder){{at[0], at[1], at[2]}, i % 5 == 4 ? 0 : 0.3, height / 2};
    land->kinds[i] = (uint16_t)(i % 3);

    pick_place(random, offset, land->spheres[i].centre);
    land->spheres[i].radius = rng_between(random, 0, 3);

    pick_place(random, offset, at);
    double c = rng_between(random, -1, 1);
    double s = sqrt(1 - c * c);
    double lean = i % 3 == 2 ? 0.3 : 0;
    land->transforms[i] =
        (hd_transform){{{c, -s, lean, at[0]}, {s, c, 0, at[1]}, {0, 0, 1.5, at[2]}}};
    land->model_numbers[i] = i % 2;
}

world_fixture *world_fixture_create(uint64_t seed, uint32_t count, double offset) {
    rng random = rng_seeded(seed);
    world_fixture *land = must_have(calloc(1, sizeof *land));
    land->count = count;
    land->boxes = must_have(calloc(count, sizeof(hd_box)));
    land->trunks = must_have(calloc(count, sizeof(hd_cylinder)));
    land->kinds = must_have(calloc(count, sizeof(uint16_t)));
    land->spheres = must_have(calloc(count, sizeof(hd_sphere)));
    land->transforms = must_have(calloc(count, sizeof(hd_transform)));
    land->model_numbers = must_have(calloc(count, sizeof(uint32_t)));
    lay_terrain(land, &random, offset);
    make_models(land);
    make_brushes(land, offset);
    for (uint32_t i = 0; i < count; i++) place_objects(land, &random, i, offset);
    land->desc.objects = (hd_objects){
        .count = count, .bounds = land->boxes, .trunks = land->trunks, .kinds = land->kinds};
    land->batches[0] = (hd_objects){.count = count, .spheres = land->spheres};
    land->batches[1] =
        (hd_objects){.count = count, .transforms = land->transforms, .models = land->model_numbers};
    land->desc.batches = land->batches;
    land->desc.batch_count = 2;
    land->desc.capacity.movers = 4;
    land->desc.jobs.threads = 1;
    return land;
}

void world_fixture_destroy(world_fixture *land) {
    free(land->boxes);
    free(land->trunks);
    free(land->kinds);
    free(land->spheres);
    free(land->transforms);
    free(land->model_numbers);
    free(land);
}

hd_tile_desc world_fixture_patch(const world_fixture *land, uint32_t column, uint32_t row) {
    return (hd_tile_desc){.column = column,
                          .row = row,
                          .heights = &land->heights[8 * row][8 * column],
                          .row_stride = sizeof land->heights[0]};
}

hd_world *must_create(const hd_world_desc *desc) {
    hd_error error = {0};
    hd_world_desc own = *desc;
    own.error = &error;
    hd_world *world;
    must_succeed(hd_world_create(&own, &world), &error);
    return world;
}

static saved save_either(const hd_world *world, const hd_tile *tile) {
    hd_error error = {0};
    saved file = {0};
    for (int pass = 0; pass < 2; pass++) {
        if (pass) file.bytes = must_have(malloc(file.size));
        const hd_save_desc desc = {.memory = file.bytes, .memory_size = file.size, .error = &error};
        must_succeed(world ? hd_world_save(world, &desc, &file.size)
                           : hd_tile_save(tile, &desc, &file.size),
                     &error);
    }
    return file;
}

saved save_world(const hd_world *world) {
    return save_either(world, NULL);
}

saved save_tile(const hd_tile *tile) {
    return save_either(NULL, tile);
}

bool same_bytes(saved first, saved second) {
    bool same = first.size == second.size && memcmp(first.bytes, second.bytes, first.size) == 0;
    free(first.bytes);
    free(second.bytes);
    return same;
}

static void put_at(uint8_t *bytes, uint64_t value) {
    hd_copy_little(bytes, &value, sizeof value, 1);
}

static void seal(uint8_t *bytes, size_t size, uint64_t seed) {
    put_at(bytes + size - HD_CHECKSUM_BYTES, hd_checksum(bytes, size - HD_CHECKSUM_BYTES, seed));
}

void reseal(uint8_t *bytes, size_t size) {
    if (size < HD_ARCHIVE_HEADER) return;
    put_at(bytes + 16, size);
    seal(bytes, HD_ARCHIVE_HEADER, 0);
    uint32_t count = hd_get_u32(&(hd_reader){bytes + 12, 4, false});
    size_t directory_size = 8 * (size_t)count + HD_CHECKSUM_BYTES;
    if (directory_size > size - HD_ARCHIVE_HEADER) return;
    uint8_t *directory = bytes + HD_ARCHIVE_HEADER;
    size_t start = HD_ARCHIVE_HEADER + directory_size;
    for (size_t section = 0; section < count; section++) {
        if (section + 1 == count) put_at(directory + 8 * section, size - start);
        uint64_t length = hd_get_u64(&(hd_reader){directory + 8 * section, 8, false});
        if (length < HD_CHECKSUM_BYTES || length > size - start) break;
        seal(bytes + start, length, section + 1);
        start += length;
    }
    seal(directory, directory_size, 0);
}
