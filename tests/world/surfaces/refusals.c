// Surfaces that must be refused, and allocations that fail, in each call that takes a surface.
#include "street.h"

#include "../checks.h"
#include "support/counting_allocator.h"

#include <math.h>
#include <stdio.h>

// A world with a sound street's models, and nothing in it.
static hd_world *bare_world(allocations *counts) {
    const hd_world_desc *full = &street_describe()->desc;
    return must_create(&(hd_world_desc){.models = full->models,
                                        .model_count = full->model_count,
                                        .up = full->up,
                                        .capacity = full->capacity,
                                        .allocator = counting_allocator(counts),
                                        .jobs.threads = 1});
}

// Offers the street with `bad` for its second free wall, and then for a model's second part.
static void refuse(hd_surface_desc bad, hd_status expected, const char *cause) {
    allocations counts = {0};
    hd_world *world = bare_world(&counts), *made;
    saved before = save_world(world);
    const size_t live = counts.live_bytes, calls = counts.calls;
    street *row = street_describe();
    const hd_surface_desc sound = row->free_walls[1];
    row->free_walls[1] = bad;
    hd_error error = {0};
    row->desc.error = &error;
    row->desc.allocator = counting_allocator(&counts);
    char words[200];
    snprintf(words, sizeof words, "surfaces[1]%s", cause);

    expect_refusal(hd_world_create(&row->desc, &made), &error, expected, words);
    hd_tile_desc contents = street_tile(row);
    contents.error = &error;
    hd_tile *tile;
    expect_refusal(hd_tile_create(world, &contents, &tile), &error, expected, words);
    const hd_object_edit edit = street_edit(row);
    expect_refusal(hd_world_edit_objects(world, &edit), hd_world_error(world), expected, words);
    cr_assert(!made && !tile);

    row->free_walls[1] = sound;
    row->parts[2] = bad;
    uint32_t index;
    expect_refusal(hd_world_add_model(world, &row->models[1], &index), hd_world_error(world),
                   expected, words);
    snprintf(words, sizeof words, "models[1].surfaces[1]%s", cause);
    expect_refusal(hd_world_create(&row->desc, &made), &error, expected, words);

    cr_assert(expected != HD_ERROR_LIMIT || counts.calls == calls, "it is refused at once");
    cr_assert_eq(counts.live_bytes, live);
    cr_assert(same_bytes(before, save_world(world)));
    hd_world_destroy(world);
}

#define REFUSE(change, status, cause)                                                              \
    do {                                                                                           \
        float points[4][3] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};                         \
        uint32_t indices[] = {0, 1, 2, 0, 2, 3};                                                   \
        hd_surface_desc quad = {*points, 0, 4, 2, .indices = indices};                             \
        change;                                                                                    \
        refuse(quad, status, cause);                                                               \
    } while (0)

#define MALFORMED(change, cause) REFUSE(change, HD_ERROR_ARGUMENT, cause)

Test(bad_surfaces, the_model_and_the_triangle_are_named) {
    static const uint16_t narrow[] = {0, 1, 2, 0, 65535, 3};
    static const uint8_t sides[] = {HD_SIDES_BOTH, 3};
    MALFORMED(indices[5] = 4, ".vertex_count is 4, but triangle 1 uses vertex 4");
    MALFORMED(indices[0] = UINT32_MAX, ".vertex_count is 4, but triangle 0 uses vertex 4294967295");
    MALFORMED((quad.indices = NULL, quad.indices16 = narrow),
              ".vertex_count is 4, but triangle 1 uses vertex 65535");
    MALFORMED(quad.indices = NULL, ".vertex_count is 4, but triangle 1 uses vertex 4");
    MALFORMED(points[3][1] = NAN, ".positions[3], in triangle 1,");
    MALFORMED(points[1][2] = -INFINITY, ".positions[1], in triangle 0,");
    MALFORMED((points[3][0] = NAN, quad.sides = HD_SIDES_NONE), ".positions[3], in triangle 1,");
    MALFORMED(quad.triangle_sides = sides, ".triangle_sides[1] is 3");
}

Test(bad_surfaces, a_descriptor_that_contradicts_itself_is_refused) {
    static const uint16_t narrow[] = {0, 1, 2, 0, 2, 3};
    MALFORMED(quad.positions = NULL, ".positions is null");
    MALFORMED(quad.position_stride = 8, ".position_stride is 8");
    MALFORMED(quad.indices16 = narrow, ".indices and indices16 are both given");
    MALFORMED(quad.sides = (hd_sides)3, ".sides is 3");
    MALFORMED(quad.origin[2] = NAN, ".origin");
}

// The arrays hold two triangles, so reading them before counting would be seen. The walls before
// this one count toward the limit too.
Test(bad_surfaces, too_many_triangles_are_refused_before_any_is_read) {
    REFUSE(quad.triangle_count = HD_MAX_TRIANGLES, HD_ERROR_LIMIT, " brings the triangles to");
    REFUSE(quad.triangle_count = UINT32_MAX, HD_ERROR_LIMIT, " brings the triangles to");
}

Test(bad_surfaces, a_vertex_that_no_triangle_uses_may_be_anything) {
    street *row = street_describe();
    row->points[WALL_POINTS - 1][0] = NAN;
    for (int i = 0; i < 3; i++) {
        row->parts[i].triangle_count -= 2;
        row->free_walls[i].triangle_count -= 2;
    }
    row->free_walls[0] = (hd_surface_desc){0};
    hd_world_destroy(must_create(&row->desc));
}

typedef struct attempt {
    hd_world *world; // bare
    street *row;
    saved world_file, tile_file;
    hd_error error;
} attempt;

// Makes one call, and frees whatever it hands back.
typedef hd_status call(attempt *with);

static hd_status create_world(attempt *with) {
    hd_world *made;
    hd_status status = hd_world_create(&with->row->desc, &made);
    hd_world_destroy(made);
    return status;
}

static hd_status load_world(attempt *with) {
    hd_world *made;
    hd_status status = hd_world_load(&(hd_load_desc){.memory = with->world_file.bytes,
                                                     .memory_size = with->world_file.size,
                                                     .allocator = with->row->desc.allocator,
                                                     .jobs.threads = 1,
                                                     .error = &with->error},
                                     &made);
    hd_world_destroy(made);
    return status;
}

static hd_status create_tile(attempt *with) {
    hd_tile_desc desc = street_tile(with->row);
    desc.error = &with->error;
    hd_tile *made;
    hd_status status = hd_tile_create(with->world, &desc, &made);
    hd_tile_destroy(made);
    return status;
}

static hd_status load_tile(attempt *with) {
    hd_tile *made;
    hd_status status = hd_tile_load(with->world,
                                    &(hd_load_desc){.memory = with->tile_file.bytes,
                                                    .memory_size = with->tile_file.size,
                                                    .error = &with->error},
                                    &made);
    hd_tile_destroy(made);
    return status;
}

static hd_status edit_world(attempt *with) {
    const hd_object_edit edit = street_edit(with->row);
    hd_status status = hd_world_edit_objects(with->world, &edit);
    with->error = *hd_world_error(with->world);
    return status;
}

static hd_status add_model(attempt *with) {
    uint32_t index;
    hd_status status = hd_world_add_model(with->world, &with->row->models[1], &index);
    with->error = *hd_world_error(with->world);
    return status;
}

// Fails each of the call's allocations in turn, until it needs no more.
static void starve(call *make) {
    allocations counts = {0};
    attempt with = {.world = bare_world(&counts), .row = street_describe()};
    hd_world *full = must_create(&with.row->desc);
    with.world_file = save_world(full);
    with.tile_file = save_tile(full->tiles[0]);
    hd_world_destroy(full);
    with.row->desc.allocator = counting_allocator(&counts);
    with.row->desc.error = &with.error;

    size_t failures = 0;
    for (;; failures++) {
        saved before = save_world(with.world);
        counts.failing_call = counts.calls + failures + 1;
        hd_status status = make(&with);
        bool failed = counts.calls >= counts.failing_call;
        counts.failing_call = 0;
        bool same = same_bytes(before, save_world(with.world));
        if (status == HD_OK && (!failed || !same)) break;
        if (status == HD_OK) continue; // it could do without that block
        expect_refusal(status, &with.error, HD_ERROR_MEMORY, "memory");
        REQUIRE(failed && same);
    }
    cr_assert_gt(failures, 10);
    hd_world_destroy(with.world);
    cr_assert_eq(counts.live_bytes, 0);
    free(with.world_file.bytes);
    free(with.tile_file.bytes);
}

Test(bad_surfaces, a_failed_allocation_leaks_nothing_and_changes_nothing) {
    call *const calls[] = {create_world, load_world, create_tile, load_tile, edit_world, add_model};
    for (size_t i = 0; i < sizeof calls / sizeof *calls; i++) starve(calls[i]);
}
