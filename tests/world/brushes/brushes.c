// Brushes as they are stored.
#include "../meshes.h"

#include "base/memory.h"
#include "world/brushes/shape.h"

static hd_world *world_of(hd_brush brush) {
    return must_create(&(hd_world_desc){.brushes = &brush, .brush_count = 1});
}

static double height_over(const float plane[4], hd_vector point) {
    return hd_dot(hd_vector_of_floats(plane), point) + plane[3];
}

// The shape is closed, and each edge lies on or outside both of its planes and within `slack`.
static void check_shape(const hd_shape *shape, double slack) {
    uint32_t edges_at[HD_MAX_BRUSH_CORNERS][HD_MAX_BRUSH_CORNERS] = {{0}};
    for (uint32_t i = 0; i < 4 * shape->edge_count; i++) {
        uint32_t face = shape->edges[i / 4].face[i % 2];
        uint32_t corner = shape->edges[i / 4].corner[i / 2 % 2];
        double height =
            height_over(shape->planes[face], hd_vector_of_floats(shape->corners[corner]));
        REQUIRE(height >= -1e-12 && height <= slack);
        edges_at[face][corner]++;
    }
    for (uint32_t face = 0; face < shape->plane_count; face++) {
        REQUIRE(fabs(hd_length(hd_vector_of_floats(shape->planes[face])) - 1) < 1e-6);
        for (uint32_t i = 0; i < shape->corner_count; i++) {
            REQUIRE(edges_at[face][i] % 2 == 0);
            REQUIRE(height_over(shape->planes[face], hd_vector_of_floats(shape->corners[i])) <=
                    slack);
        }
    }
}

Test(brushes, the_shared_cube_and_prism_are_closed_and_the_prism_is_inscribed) {
    hd_world *world = must_create(&(hd_world_desc){0});
    check_shape(&world->shapes[HD_CUBE], 0);
    const hd_shape *prism = &world->shapes[HD_PRISM];
    check_shape(prism, 1e-6);
    cr_assert(prism->cylinder && !world->shapes[HD_CUBE].cylinder && prism->corner_count == 32);
    for (uint32_t i = 0; i < prism->corner_count; i++) {
        double radius = hypot((double)prism->corners[i][0], (double)prism->corners[i][1]);
        cr_assert(radius <= 1 && radius > 0.999999);
    }
    hd_world_destroy(world);
}

Test(brushes, coplanar_triangles_become_one_face_and_a_flat_brush_has_two) {
    static mesh model;
    rng random = rng_seeded(40);
    for (uint32_t sides = 3; sides <= 64; sides++) {
        for (int flat = 0; flat < 2; flat++) {
            model.point_count = model.triangle_count = 0;
            add_drum(&model, sides, 3, flat ? 0 : 5);
            tumble(&model, &random, 1e7, 0);
            hd_world *world = world_of(brush_of(&model));
            const hd_shape *shape = world->trees[0]->brushes[0].shape;
            check_shape(shape, 1e-5);
            REQUIRE(shape->corner_count == (flat ? sides : 2 * sides));
            REQUIRE(shape->plane_count == (flat ? 2 : sides + 2));
            REQUIRE(shape->edge_count == (flat ? sides : 3 * sides));
            hd_world_destroy(world);
        }
    }
}

// How far the shape reaches from its middle along `direction`, by its planes.
static double reach_of_planes(const hd_shape *shape, hd_vector direction) {
    double reach = INFINITY;
    for (uint32_t face = 0; face < shape->plane_count; face++) {
        double rate = hd_dot(hd_vector_of_floats(shape->planes[face]), direction);
        if (rate > 0) reach = fmin(reach, -shape->planes[face][3] / rate);
    }
    return reach;
}

Test(brushes, joining_faces_that_are_nearly_coplanar_never_grows_a_shape) {
    static mesh model;
    rng random = rng_seeded(41);
    const hd_allocator allocator = {0};
    int fewer = 0;
    for (int trial = 0; trial < 40; trial++) {
        model.point_count = model.triangle_count = 0;
        add_drum(&model, 4 + rng_below(&random, 12), 3, 4);
        for (uint32_t i = 0; i < model.point_count; i++) model.points[i][2] -= 2;
        tumble(&model, &random, 0, 0.01);
        hd_shape exact;
        hd_shape joined;
        REQUIRE(!hd_shape_of_points(&allocator, model.points[0], model.point_count, 0, &exact));
        REQUIRE(!hd_shape_of_points(&allocator, model.points[0], model.point_count, 0.02, &joined));
        fewer += joined.plane_count < exact.plane_count;
        for (int ray = 0; ray < 500; ray++) {
            hd_vector way = {rng_between(&random, -1, 1), rng_between(&random, -1, 1),
                             rng_between(&random, -1, 1)};
            double ratio = reach_of_planes(&joined, way) / reach_of_planes(&exact, way);
            REQUIRE(ratio <= 1 + 1e-6 && ratio > 0.97);
        }
        hd_release(&allocator, exact.corners);
        hd_release(&allocator, joined.corners);
    }
    cr_assert_gt(fewer, 20);
}

Test(brushes, a_rounded_drum_of_64_sides_fits_and_one_of_65_is_refused) {
    static mesh model;
    rng random = rng_seeded(42);
    for (uint32_t sides = 64; sides <= 65; sides++) {
        model.point_count = model.triangle_count = 0;
        add_drum(&model, sides, 10, 5);
        tumble(&model, &random, 0, 1e-4);
        hd_brush brush = brush_of(&model);
        hd_error error = {0};
        hd_status status = hd_brush_check(&brush, NULL, &error);
        if (sides == 64) cr_assert_eq(status, HD_OK, "%s", error.message);
        if (sides == 65) expect_refusal(status, &error, HD_ERROR_LIMIT, "128 corners");
    }
}

Test(brushes, a_line_or_a_point_is_valid_and_hides_nothing) {
    const double line[] = {0, 0, 0, 1, 2, 3, 2, 4, 6};
    const hd_brush brushes[] = {
        {.box = {{1, 1, 1}, {1, 1, 1}}},
        {.box = {{1, 1, 1}, {1, 1, 9}}},
        {.shape = HD_BRUSH_CYLINDER, .cylinder = {{0, 0, 0}, 0, 5}},
        {.shape = HD_BRUSH_POINTS, .points = line, .point_count = 1},
        {HD_BRUSH_POINTS, .points = line, .point_count = 3, .triangles = (uint32_t[]){0, 1, 2},
         .triangle_count = 1},
    };
    for (size_t i = 0; i < sizeof brushes / sizeof *brushes; i++) {
        hd_world *world = world_of(brushes[i]);
        cr_assert(hd_world_describe(world).brushes == 0 && world->trees[0]->casting[0] == 0);
        cr_assert_eq(count_visited(world), 0);
        hd_world_destroy(world);
    }
}

Test(brushes, a_flat_box_and_a_disc_are_kept) {
    const hd_brush brushes[] = {{.box = {{0, 0, 0}, {4, 0, 3}}},
                                {.shape = HD_BRUSH_CYLINDER, .cylinder = {{0, 0, 7}, 2, 0}}};
    for (int i = 0; i < 2; i++) {
        hd_world *world = world_of(brushes[i]);
        const hd_object_tree *objects = world->trees[0];
        cr_assert(objects->casting[0] == 1 && objects->listed[0] == 0 &&
                  objects->ids[0] == HD_NO_ID);
        cr_assert_eq(objects->brushes[0].shape, &world->shapes[i ? HD_PRISM : HD_CUBE]);
        cr_assert_geq(world->top_tree.root.brush_width[0], 5);
        hd_world_destroy(world);
    }
}

Test(brushes, trunks_round_inward_and_only_just) {
    world_fixture *land = world_fixture_create(43, 500, 1e7);
    hd_world *world = must_create(&land->desc);
    for (uint32_t id = 0; id < land->count; id++) {
        found_slot at = find_slot(world, id);
        const hd_cylinder *given = &land->trunks[id];
        const hd_trunk *trunk = &at.objects->trunks[at.slot];
        const double *origin = at.objects->origin;
        REQUIRE((trunk->radius > 0) == (given->radius > 0));
        if (given->radius == 0) continue;
        double shift =
            hypot(trunk->x - (given->base[0] - origin[0]), trunk->y - (given->base[1] - origin[1]));
        double gaps[] = {given->radius - shift - trunk->radius,
                         trunk->bottom - (given->base[2] - origin[2]),
                         given->base[2] - origin[2] + given->height - trunk->top};
        for (int i = 0; i < 3; i++) REQUIRE(gaps[i] >= 0 && gaps[i] < 2e-5);
    }
    hd_world_destroy(world);
    world_fixture_destroy(land);
}

Test(brushes, an_instance_has_a_trunk_only_while_its_cylinder_stays_upright_and_round) {
    const hd_brush posts[] = {{.shape = HD_BRUSH_CYLINDER, .cylinder = {{1, 0, 0}, 0.5, 4}},
                              {.shape = HD_BRUSH_CYLINDER, .cylinder = {{-1, 0, 0}, 0.5, 4}}};
    const hd_model gate = {.bounds = {{-2, -1, 0}, {2, 1, 4}}, .brushes = posts, .brush_count = 2};
    const hd_transform transforms[] = {
        {{{1.2F, -1.6F, 0, 0}, {1.6F, 1.2F, 1e-7, 0}, {1e-7, 0, 3, 0}}}, // turned, in floats
        {{{-2, 0, 0, 0}, {0, 2, 0, 0}, {0, 0, -3, 12}}},                 // mirrored, upside down
        {{{2, 0, 0, 0}, {0, 1.9, 0, 0}, {0, 0, 3, 0}}},                  // oval
        {{{2, 0, 0.01, 0}, {0, 2, 0, 0}, {0, 0, 3, 0}}},                 // leaning
        {{{2, 0, 0, 0}, {0, 2, 0, 0}, {0.5, 0, 3, 0}}},                  // with slanted ends
    };
    hd_world *world = must_create(&(hd_world_desc){
        .models = &gate, .model_count = 1, .objects = {.count = 5, .transforms = transforms}});
    for (uint32_t id = 0; id < 5; id++) {
        found_slot at = find_slot(world, id);
        const hd_trunk *trunk = &at.objects->trunks[at.slot];
        const uint32_t *first = &at.objects->first_brush[at.slot];
        cr_assert_eq(first[1] - first[0], id < 2 ? 1 : 2);
        cr_assert_eq(at.objects->brushes[first[0]].shape, &world->shapes[HD_PRISM]);
        cr_assert(id < 2 ? trunk->radius > 0.9999 && trunk->radius < 1.000001 : trunk->radius == 0);
        if (id < 2) cr_assert_float_eq(trunk->top + at.objects->origin[2], 12, 1e-5);
    }
    hd_world_destroy(world);
}

Test(brushes, a_model_far_from_its_pivot_keeps_its_precision) {
    const hd_brush wall = {.box = {{4e6 + 0.123, 0, 0}, {4e6 + 1.123, 1, 1}}};
    const hd_model model = {.bounds = wall.box, .brushes = &wall, .brush_count = 1};
    const hd_transform back = {{{1, 0, 0, -4e6}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    hd_world *world = must_create(&(hd_world_desc){
        .models = &model, .model_count = 1, .objects = {.count = 1, .transforms = &back}});
    const hd_object_tree *objects = world->trees[0];
    cr_assert_float_eq(objects->brushes[0].rows[0][3] + objects->origin[0], 0.623, 1e-6);
    hd_world_destroy(world);
}

Test(brushes, an_objects_box_grows_to_hold_a_brush_that_pokes_out) {
    const hd_brush beam = {.box = {{0, 0, 0}, {9, 1, 1}}};
    const double corners[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1};
    const hd_model models[] = {
        {.bounds = {{0, 0, 0}, {1, 1, 1}}, .brushes = &beam, .brush_count = 1},
        {.points = corners, .point_count = 4, .brushes = &beam, .brush_count = 1}};
    const hd_transform same = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    const hd_objects ball = {.count = 1,
                             .spheres = &(hd_sphere){{0, 0, 0}, 1},
                             .trunks = &(hd_cylinder){{8, 0, 0}, 1, 1}};
    hd_world *world = must_create(&(hd_world_desc){
        .models = models,
        .model_count = 2,
        .batches = &ball,
        .batch_count = 1,
        .objects = {
            .count = 2, .transforms = (hd_transform[]){same, same}, .models = (uint32_t[]){0, 1}}});
    hd_box *boxes = visited_boxes(world, 3);
    for (int id = 0; id < 3; id++) cr_assert(hd_box_holds(&boxes[id], &beam.box));
    free(boxes);
    hd_world_destroy(world);
}
