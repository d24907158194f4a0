#include "../meshes.h"

static hd_solid *combined(const hd_solid *a, hd_boolean operation, const hd_solid *b,
                          hd_solid_layout layout) {
    hd_error error = {0};
    hd_solid *solid;
    hd_status status = hd_solid_combine(
        a, operation, b, &(hd_solid_options){.layout = layout, .error = &error}, &solid);
    cr_assert_eq(status, HD_OK, "%s", error.message);
    return solid;
}

static bool holds(hd_boolean operation, bool a, bool b) {
    if (operation == HD_UNION) return a || b;
    return a && b == (operation == HD_INTERSECTION);
}

// The area of a solid's polygons, which must close round just its volume.
static double closed_area(const hd_solid *solid) {
    model skin = {0};
    hd_solid_visit(solid, add_polygon, &skin);
    cr_assert_float_eq(volume_of(&skin), hd_solid_describe(solid).volume, 1e-4);
    double area = area_of(&skin);
    model_release(&skin);
    return area;
}

static void check_pair(const model meshes[2], rng *random) {
    hd_solid_layout layout = (hd_solid_layout)rng_below(random, 2);
    hd_solid *a = solid_of(&meshes[0], layout), *b = solid_of(&meshes[1], HD_POLYGONS_IN_NODES),
             *results[3];
    double volumes[3];
    for (hd_boolean operation = 0; operation <= HD_DIFFERENCE; operation++) {
        results[operation] = combined(a, operation, b, layout);
        volumes[operation] = hd_solid_describe(results[operation]).volume;
        closed_area(results[operation]);
    }
    double volume_a = hd_solid_describe(a).volume, volume_b = hd_solid_describe(b).volume;
    cr_assert_float_eq(volumes[HD_UNION] + volumes[HD_INTERSECTION], volume_a + volume_b, 1e-5);
    cr_assert_float_eq(volumes[HD_DIFFERENCE] + volumes[HD_INTERSECTION], volume_a, 1e-5);
    for (int i = 0; i < 200; i++) {
        hd_vector point = random_point(random, bounds_of(&meshes[i % 2], 0));
        bool in_a = winding_at(&meshes[0], point) > 0.5, in_b = winding_at(&meshes[1], point) > 0.5;
        for (hd_boolean operation = 0; operation <= HD_DIFFERENCE; operation++) {
            if (hd_solid_contains(results[operation], XYZ(point)) == holds(operation, in_a, in_b))
                continue;
            cr_assert_lt(hd_min(distance_to(&meshes[0], point), distance_to(&meshes[1], point)),
                         1e-5);
        }
    }
    for (int i = 0; i < 3; i++) hd_solid_destroy(results[i]);
    hd_solid_destroy(a);
    hd_solid_destroy(b);
}

Test(booleans, random_solids_keep_the_volume_identities_and_their_points) {
    rng random = rng_seeded(10);
    for (int round = 0; round < 12; round++) {
        model meshes[2] = {{0}};
        for (int i = 0; i < 2; i++) add_jumble(&meshes[i], &random, 1 + rng_below(&random, 3));
        check_pair(meshes, &random);
        for (int i = 0; i < 2; i++) model_release(&meshes[i]);
    }
}

Test(booleans, boxes_on_a_lattice_share_faces_at_any_attitude) {
    rng random = rng_seeded(11);
    for (int round = 0; round < 30; round++) {
        model meshes[2] = {{0}};
        for (int i = 0; i < 6; i++) {
            hd_vector low = random_point(&random, (hd_box){{0, 0, 0}, {3, 3, 3}});
            hd_vector size = random_point(&random, (hd_box){{1, 1, 1}, {3, 3, 3}});
            low = at(floor(low.x), floor(low.y), floor(low.z));
            add_box(&meshes[i % 2], low,
                    hd_add(low, at(floor(size.x), floor(size.y), floor(size.z))), 0);
        }
        hd_transform turn = random_turn(&random, 0.5, at(100, -40, 3));
        for (int i = 0; i < 2 && round % 2; i++) transform_from(&meshes[i], 0, &turn);
        check_pair(meshes, &random);
        for (int i = 0; i < 2; i++) model_release(&meshes[i]);
    }
}

static hd_solid *box_solid(hd_vector low, hd_vector high, unsigned missing_sides) {
    model mesh = {0};
    add_box(&mesh, low, high, missing_sides);
    hd_solid *solid = solid_of(&mesh, HD_POLYGONS_IN_NODES);
    model_release(&mesh);
    return solid;
}

static void expect(const hd_solid *a, hd_boolean operation, const hd_solid *b, double volume,
                   double area) {
    hd_solid *result = combined(a, operation, b, HD_POLYGONS_IN_NODES);
    cr_assert_float_eq(hd_solid_describe(result).volume, volume, 1e-9);
    cr_assert_float_eq(closed_area(result), area, 1e-9);
    hd_solid_destroy(result);
}

Test(booleans, coplanar_faces_are_kept_once_or_not_at_all) {
    hd_solid *cube = box_solid(at(0, 0, 0), at(1, 1, 1), 0),
             *beside = box_solid(at(1, 0, 0), at(2, 1, 1), 0);
    hd_solid *across = box_solid(at(0.5, 0, 0), at(1.5, 1, 1), 0);
    expect(cube, HD_UNION, cube, 1, 6);
    expect(cube, HD_INTERSECTION, cube, 1, 6);
    expect(cube, HD_DIFFERENCE, cube, 0, 0);
    expect(cube, HD_UNION, beside, 2, 10);
    expect(cube, HD_INTERSECTION, beside, 0, 0);
    expect(cube, HD_DIFFERENCE, beside, 1, 6);
    expect(cube, HD_UNION, across, 1.5, 8);
    expect(cube, HD_DIFFERENCE, across, 0.5, 4);

    hd_solid *nothing = combined(cube, HD_DIFFERENCE, cube, HD_POLYGONS_IN_LEAVES);
    expect(nothing, HD_UNION, beside, 1, 6);
    expect(nothing, HD_UNION, nothing, 0, 0);
    hd_solid_destroy(nothing);
    hd_solid_destroy(cube);
    hd_solid_destroy(beside);
    hd_solid_destroy(across);
}

static uint32_t triangle_met(const hd_solid *solid, hd_ray ray) {
    hd_hit hit;
    cr_assert(hd_solid_ray(solid, &ray, &hit, NULL) == HD_OK && hit.surface == HD_SURFACE_POLYGON);
    return hit.id;
}

Test(booleans, polygons_name_their_triangles_and_a_leak_is_closed) {
    hd_solid *hut = box_solid(at(0, 0, 0), at(3, 3, 3), LOW_Z),
             *notch = box_solid(at(1, 1, 2), at(2, 2, 4), 0);
    expect(hut, HD_DIFFERENCE, notch, 26, 58);
    hd_solid *result = combined(hut, HD_DIFFERENCE, notch, HD_POLYGONS_IN_NODES);
    cr_assert_eq(triangle_met(result, (hd_ray){{0.2, 0.5, 9}, .direction = {0, 0, -1}}) / 2, 4);
    cr_assert_eq(triangle_met(result, (hd_ray){{1.2, 1.5, 9}, .direction = {0, 0, -1}}) / 2, 5 + 4);
    cr_assert_eq(triangle_met(result, (hd_ray){{1.2, 1.5, -9}, .direction = {0, 0, 1}}), HD_NO_ID);
    hd_solid_destroy(result);
    hd_solid_destroy(hut);
    hd_solid_destroy(notch);
}

Test(booleans, a_long_chain_does_not_shred_the_polygons) {
    rng random = rng_seeded(12);
    hd_solid *block = box_solid(at(0, 0, 0), at(10, 10, 1), 0);
    for (int i = 0; i < 25; i++) {
        model drill = {0};
        add_box(&drill, at(-0.5, -0.5, -1), at(0.5, 0.5, 2), 0);
        double turn = rng_between(&random, 0, PI), c = cos(turn), s = sin(turn);
        int column = i % 5, row = i / 5;
        transform_from(
            &drill, 0,
            &(hd_transform){{{c, -s, 0, 1 + 2 * column}, {s, c, 0, 1 + 2 * row}, {0, 0, 1, 0}}});
        hd_solid *tool = solid_of(&drill, HD_POLYGONS_IN_NODES);
        hd_solid *next = combined(block, HD_DIFFERENCE, tool, HD_POLYGONS_IN_NODES);
        hd_solid_destroy(block);
        hd_solid_destroy(tool);
        model_release(&drill);
        block = next;
        cr_assert_float_eq(hd_solid_describe(block).volume, 99 - i, 1e-4);
    }
    cr_assert_float_eq(closed_area(block), 2 * 75 + 40 + 4 * 25, 1e-3);
    cr_assert_lt(hd_solid_describe(block).polygons, 2000, "%u", hd_solid_describe(block).polygons);
    hd_solid_destroy(block);
}
