// Bad input and failing allocations: a clear error, with nothing made and nothing leaked.
#include "random_terrain.h"
#include "support/counting_allocator.h"

#include <string.h>

static hd_error error;

static void expect(hd_status found, hd_status status, const char *words) {
    cr_assert(found == status && error.status == status && strstr(error.message, words),
              "wanted \"%s\", got %d: %s", words, found, error.message);
    error = (hd_error){0};
}

static void expect_bad_mesh(hd_mesh mesh, hd_status status, const char *words) {
    hd_solid *solid;
    hd_brush_set set;
    expect(hd_solid_create(&mesh, &(hd_solid_options){.error = &error}, &solid), status, words);
    expect(hd_brushes_from_mesh(&(hd_mesh_brushes_desc){mesh, .error = &error}, &set), status,
           words);
    cr_assert(!solid && !set.brushes);
}

Test(refusals, bad_meshes) {
    double points[9] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    expect_bad_mesh((hd_mesh){0}, HD_ERROR_ARGUMENT, "no triangles");
    expect_bad_mesh((hd_mesh){.point_count = 3, .triangle_count = 1}, HD_ERROR_ARGUMENT,
                    "exactly one");
    expect_bad_mesh((hd_mesh){points, .point_count = 3, .triangle_count = 2}, HD_ERROR_ARGUMENT,
                    "triangle 1 uses point 3");
    expect_bad_mesh((hd_mesh){points, .points_stride = 8, 3, .triangle_count = 1},
                    HD_ERROR_ARGUMENT, "points_stride");
    expect_bad_mesh(
        (hd_mesh){points, .point_count = 3, .triangle_count = HD_MAX_MESH_TRIANGLES + 1},
        HD_ERROR_LIMIT, "1048576");
    hd_mesh mesh = {points, .point_count = 3, .triangle_count = 1};
    points[4] = NAN;
    expect_bad_mesh(mesh, HD_ERROR_ARGUMENT, "point 1, in triangle 0, is not finite");
    points[4] = 1e30;
    expect_bad_mesh(mesh, HD_ERROR_LIMIT, "point 1");
    hd_solid *solid;
    for (int i = 0; i < 9; i++) points[i] = i % 4 ? 0 : 1e-200;
    expect(hd_solid_create(&mesh, &(hd_solid_options){.error = &error}, &solid), HD_ERROR_ARGUMENT,
           "any area");
}

Test(refusals, bad_options) {
    model box = {0};
    add_box(&box, at(0, 0, 0), at(1, 1, 1), 0);
    hd_mesh mesh = mesh_of(&box);
    hd_solid *solid = solid_of(&box, HD_POLYGONS_IN_NODES), *other;
    const struct {
        hd_solid_options options;
        hd_status status;
        const char *words;
    } cases[] = {{{.layout = (hd_solid_layout)7}, HD_ERROR_ARGUMENT, "layout"},
                 {{.thickness = NAN}, HD_ERROR_ARGUMENT, "thickness"},
                 {{.thickness = 0.5}, HD_ERROR_ARGUMENT, "a hundredth"},
                 {{.split_cost = -1}, HD_ERROR_ARGUMENT, "split_cost"},
                 {{.candidates = 999}, HD_ERROR_LIMIT, "candidates"},
                 {{.max_parts = UINT32_MAX}, HD_ERROR_LIMIT, "max_parts"},
                 {{.max_parts = 3}, HD_ERROR_LIMIT, "outgrew"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hd_solid_options options = cases[i].options;
        options.error = &error;
        expect(hd_solid_create(&mesh, &options, &other), cases[i].status, cases[i].words);
        expect(hd_solid_combine(solid, HD_UNION, solid, &options, &other), cases[i].status,
               cases[i].words);
    }
    expect(
        hd_solid_combine(solid, (hd_boolean)3, solid, &(hd_solid_options){.error = &error}, &other),
        HD_ERROR_ARGUMENT, "operation");
    hd_brush_set set;
    expect(hd_brushes_from_mesh(&(hd_mesh_brushes_desc){mesh, 2000, .error = &error}, &set),
           HD_ERROR_LIMIT, "max_brushes");
    hd_solid_destroy(solid);
    model_release(&box);
}

Test(refusals, a_mesh_that_crosses_itself_everywhere_stops_at_the_limit) {
    rng random = rng_seeded(100);
    model soup = {0};
    for (int i = 0; i < 2000; i++)
        add_triangle(&soup, random_direction(&random), random_direction(&random),
                     random_direction(&random));
    hd_mesh mesh = mesh_of(&soup);
    hd_solid *solid;
    expect(hd_solid_create(&mesh, &(hd_solid_options){.max_parts = 20000, .error = &error}, &solid),
           HD_ERROR_LIMIT, "limit of 20000");
    model_release(&soup);
}

static void ignore(void *context, const hd_polygon *fragment, bool visible) {
    (void)context, (void)fragment, (void)visible;
}

Test(refusals, bad_queries) {
    hd_world *world = world_of((hd_world_desc){0});
    const hd_query query = {.error = &error};
    const double way[3] = {1, 0, 0}, broken[3] = {0, NAN, 0};
    hd_hit hit;
    hd_slide slide;
    hd_found found = {0};
    bool clear;
    cr_assert(hd_world_ray(world, &(hd_ray){.direction = {0, 1e-310, 0}}, NULL, &hit) == HD_OK &&
              hit.surface == HD_SURFACE_NONE);
    expect(hd_world_ray(world, &(hd_ray){0}, &query, &hit), HD_ERROR_ARGUMENT, "direction is zero");
    expect(hd_world_ray(world, &(hd_ray){.direction = {INFINITY}}, &query, &hit), HD_ERROR_ARGUMENT,
           "direction is not finite");
    expect(hd_world_ray(world, &(hd_ray){{0, 0, 1e12}, {1}, 0}, &query, &hit), HD_ERROR_LIMIT,
           "ray.origin[2]");
    expect(hd_world_ray(world, &(hd_ray){{0}, {1}, -1}, &query, &hit), HD_ERROR_ARGUMENT,
           "ray.length");
    expect(hd_world_ray(NULL, &(hd_ray){0}, &query, &hit), HD_ERROR_ARGUMENT, "world is null");
    expect(hd_world_line_of_sight(world, way, broken, &query, &clear), HD_ERROR_ARGUMENT, "to[1]");
    expect(hd_world_line_of_sight(world, way, way, &(hd_query){(hd_diagonal)9, .error = &error},
                                  &clear),
           HD_ERROR_ARGUMENT, "diagonal");
    expect(hd_world_sweep(world, &(hd_body){.radius = -1}, way, &query, &hit), HD_ERROR_ARGUMENT,
           "body.radius");
    expect(hd_world_slide(world, &(hd_body){0}, broken, &query, &slide), HD_ERROR_ARGUMENT,
           "motion[1]");
    expect(hd_world_find_in_box(world, &(hd_box){.min = {0, 1, 0}}, &query, &found),
           HD_ERROR_ARGUMENT, "box.min[1]");
    expect(hd_world_find_in_sphere(world, &(hd_sphere){.radius = NAN}, &query, &found),
           HD_ERROR_ARGUMENT, "sphere.radius");
    expect(hd_world_find_in_sphere(world, &(hd_sphere){0}, &query, &(hd_found){.capacity = 4}),
           HD_ERROR_ARGUMENT, "found.ids");
    hd_world_destroy(world);

    model box = {0};
    add_box(&box, at(0, 0, 0), at(1, 1, 1), 0);
    hd_solid *solid = solid_of(&box, HD_POLYGONS_IN_NODES);
    expect(hd_solid_visible(solid, &(hd_sight){.eye = {NAN}, .error = &error}, ignore, NULL),
           HD_ERROR_ARGUMENT, "sight.eye[0]");
    expect(hd_solid_visible(solid,
                            &(hd_sight){.camera = &(hd_camera){.origin = {0}}, .error = &error},
                            ignore, NULL),
           HD_ERROR_ARGUMENT, "singular");
    expect(hd_solid_order(solid, &(hd_sight){.error = &error}, HD_ORDER_ANY, NULL, NULL),
           HD_ERROR_ARGUMENT, "visit is null");
    hd_solid_destroy(solid);
    model_release(&box);
}

Test(refusals, bad_heightfields) {
    float heights[4] = {0};
    const hd_terrain good = {heights, .columns = 2, .rows = 2, .cell = {1, 1}};
    hd_hill_brushes_desc desc = {good, .margin_metres = -1, .error = &error};
    hd_brush_set set;
    expect(hd_brushes_from_terrain(&desc, &set), HD_ERROR_ARGUMENT, "margin_metres");
    desc.margin_metres = 0;
    desc.terrain.cell[1] = 0;
    expect(hd_brushes_from_terrain(&desc, &set), HD_ERROR_ARGUMENT, "cell[1]");
    desc.terrain.rows = desc.terrain.columns = 1U << 20;
    expect(hd_brushes_from_terrain(&desc, &set), HD_ERROR_LIMIT, "limits");
    desc.terrain = good;
    heights[2] = INFINITY;
    expect(hd_brushes_from_terrain(&desc, &set), HD_ERROR_ARGUMENT, "column 0, row 1");
}

// Fails each of a call's allocations in turn, until it has made them all.
static void starve(hd_status (*call)(hd_allocator allocator, const model *mesh),
                   unsigned missing_sides) {
    model mesh = {0};
    add_box(&mesh, at(0, 0, 0), at(2, 1, 1), 0);
    add_box(&mesh, at(0, 0, 0.5), at(0.01, 0.01, 1.2), missing_sides);
    for (size_t failing = 1;; failing++) {
        allocations counts = {.failing_call = failing};
        hd_status status = call(counting_allocator(&counts), &mesh);
        cr_assert_eq(counts.live_bytes, 0, "a leak when allocation %zu fails", failing);
        if (counts.calls < failing) {
            cr_assert(status == HD_OK && failing > 5);
            break;
        }
        expect(status, HD_ERROR_MEMORY, "memory");
    }
    model_release(&mesh);
}

static hd_status use_solids(hd_allocator allocator, const model *mesh) {
    static char bytes[1 << 16];
    hd_mesh triangles = mesh_of(mesh);
    hd_solid_options options = {HD_POLYGONS_IN_LEAVES, .allocator = allocator, .error = &error};
    hd_solid *first, *both = NULL, *loaded = NULL;
    hd_spaces found = {0};
    size_t size = 0;
    hd_status status = hd_solid_create(&triangles, &options, &first);
    if (status == HD_OK) status = hd_solid_combine(first, HD_UNION, first, &options, &both);
    if (status == HD_OK) status = hd_solid_spaces(both, &found, &error);
    if (status == HD_OK)
        status =
            hd_solid_visible(both, &(hd_sight){.eye = {5, 4, 3}, .error = &error}, ignore, NULL);
    if (status == HD_OK)
        status = hd_solid_save(
            both, &(hd_save_desc){.memory = bytes, sizeof bytes, .error = &error}, &size);
    if (status == HD_OK)
        status = hd_solid_load(
            &(hd_load_desc){.memory = bytes, size, .allocator = allocator, .error = &error},
            &loaded);
    hd_spaces_release(&found);
    hd_solid_destroy(first);
    hd_solid_destroy(both);
    hd_solid_destroy(loaded);
    return status;
}

static hd_status make_brushes(hd_allocator allocator, const model *mesh) {
    hd_brush_set set;
    hd_status status = hd_brushes_from_mesh(
        &(hd_mesh_brushes_desc){mesh_of(mesh), 1, allocator, &error, {0}}, &set);
    hd_brush_set_release(&set);
    return status;
}

static hd_status make_blocks(hd_allocator allocator, const model *mesh) {
    (void)mesh;
    hd_terrain terrain = {(float[9]){0, 1, 0, 1, 5, 1, 0, 1, 0}, .columns = 3, .rows = 3,
                          .cell = {1, 1}};
    hd_brush_set set;
    hd_status status = hd_brushes_from_terrain(
        &(hd_hill_brushes_desc){terrain, .allocator = allocator, .error = &error}, &set);
    hd_brush_set_release(&set);
    return status;
}

Test(memory, solids_survive_each_failed_allocation) {
    starve(use_solids, 0);
}

Test(memory, brushes_survive_each_failed_allocation) {
    starve(make_brushes, HIGH_Z);
    starve(make_blocks, 0);
}
