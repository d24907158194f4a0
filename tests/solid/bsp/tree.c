#include "../ray_caster.h"
#include "solid/bsp/polygon.h"

#include <string.h>

Test(polygons, a_shared_edge_is_cut_at_the_same_point_from_both_sides) {
    rng random = rng_seeded(1);
    for (int round = 0; round < 2000; round++) {
        hd_plane cut = {random_direction(&random), rng_between(&random, -0.1, 0.1)};
        hd_vector a = step(random_direction(&random), cut.normal, 2),
                  b = step(random_direction(&random), cut.normal, -2);
        hd_vector one[3] = {b, hd_add(a, cut.normal), a}, other[3] = {a, hd_sub(b, cut.normal), b};
        static hd_contour_buffer fronts[2], back;
        hd_contour_split((hd_contour){one, 3}, cut, 1e-6, &fronts[0], &back);
        hd_contour_split((hd_contour){other, 3}, cut, 1e-6, &fronts[1], &back);
        hd_vector first = fronts[0].corners[0], second = fronts[1].corners[0];
        cr_assert(first.x == second.x && first.y == second.y && first.z == second.z);
        cr_assert_lt(fabs(hd_plane_distance(cut, first)), 1e-14);
    }
}

Test(polygons, a_corner_within_the_thickness_lies_on_the_plane) {
    hd_vector corners[3] = {{0, 0, -0.9e-3}, {1, 0, 0.9e-3}, {0, 1, 1}};
    hd_plane ground = {{0, 0, 1}, 0};
    cr_assert_eq(hd_classify((hd_contour){corners, 3}, ground, 1e-3), HD_FRONT);
    cr_assert_eq(hd_classify((hd_contour){corners, 3}, ground, 1e-4), HD_ACROSS);
    cr_assert_eq(hd_classify((hd_contour){corners, 2}, ground, 1e-3), HD_ON);
}

static void add_area(void *areas, const hd_polygon *polygon) {
    ((double *)areas)[polygon->triangle] += polygon_area(polygon);
}

Test(tree, every_triangle_is_kept_whole_in_either_layout) {
    rng random = rng_seeded(2);
    for (int round = 0; round < 12; round++) {
        model mesh = {0};
        add_jumble(&mesh, &random, 5);
        hd_solid *solid = solid_of(&mesh, (hd_solid_layout)(round % 2));
        double areas[512] = {0};
        hd_solid_visit(solid, add_area, areas);
        for (uint32_t i = 0; i < mesh.count; i++) {
            model one = {mesh.triangles + i, .count = 1};
            cr_assert_float_eq(areas[i], area_of(&one), 1e-10);
        }
        hd_solid_info info = hd_solid_describe(solid);
        cr_assert(info.leaves == info.nodes + 1 && info.polygons > mesh.count &&
                  info.triangles == mesh.count);
        cr_assert_float_eq(info.bounds.max[1], bounds_of(&mesh, 0).max[1], 1e-12);
        hd_solid_destroy(solid);
        model_release(&mesh);
    }
}

typedef struct facing {
    const hd_solid *solid;
    uint32_t leaf, count;
} facing;

static void check_facing(void *context, const hd_polygon *polygon) {
    facing *expected = context;
    hd_vector before = step(polygon_middle(polygon), hd_vector_of(polygon->normal), 1e-9);
    expected->count++;
    cr_assert_eq(hd_solid_leaf_at(expected->solid, XYZ(before)), expected->leaf);
}

Test(tree, polygons_in_leaves_face_their_leaf) {
    model mesh = {0};
    add_ball(&mesh, 8, 0.4);
    for (hd_solid_layout layout = 0; layout <= HD_POLYGONS_IN_LEAVES; layout++) {
        hd_solid *solid = solid_of(&mesh, layout);
        hd_solid_info info = hd_solid_describe(solid);
        facing expected = {.solid = solid};
        for (; expected.leaf < info.leaves; expected.leaf++) {
            uint32_t before = expected.count;
            hd_solid_visit_leaf(solid, expected.leaf, check_facing, &expected);
            cr_assert(expected.count == before || !hd_solid_leaf(solid, expected.leaf).solid);
        }
        cr_assert_eq(expected.count, layout == HD_POLYGONS_IN_LEAVES ? info.polygons : 0);
        cr_assert_eq(hd_solid_leaf(solid, info.leaves).volume, 0);
        hd_solid_destroy(solid);
    }
    model_release(&mesh);
}

Test(tree, points_are_inside_where_the_mesh_winds_round_them) {
    rng random = rng_seeded(3);
    for (int round = 0; round < 12; round++) {
        model mesh = {0};
        add_jumble(&mesh, &random, 4);
        hd_solid *solid = solid_of(&mesh, HD_POLYGONS_IN_NODES);
        hd_box bounds = bounds_of(&mesh, 0.1);
        for (int i = 0; i < 400; i++) {
            hd_vector point = random_point(&random, bounds);
            if (hd_solid_contains(solid, XYZ(point)) == (winding_at(&mesh, point) > 0.5)) continue;
            cr_assert_lt(distance_to(&mesh, point), 1e-5);
        }
        cr_assert_not(hd_solid_contains(solid, (double[]){NAN, 0, 0}));
        hd_solid_destroy(solid);
        model_release(&mesh);
    }
}

static void expect_volume(const model *mesh, double volume) {
    hd_solid *solid = solid_of(mesh, HD_POLYGONS_IN_NODES);
    double found = hd_solid_describe(solid).volume;
    cr_assert_leq(fabs(found - volume), 1e-5 * volume, "%g, not %g", found, volume);
    hd_solid_destroy(solid);
}

Test(tree, the_volume_is_right_from_millimetres_to_kilometres_and_far_from_the_origin) {
    rng random = rng_seeded(4);
    for (int power = -3; power <= 4; power++) {
        model mesh = {0};
        add_ball(&mesh, 9, 0.4);
        hd_transform place =
            random_turn(&random, pow(10, power), at(power >= 0 ? 4.3e6 : 0, 7, -2));
        transform_from(&mesh, 0, &place);
        expect_volume(&mesh, volume_of(&mesh));
        model_release(&mesh);
    }
}

Test(tree, flipped_repeated_and_degenerate_triangles_change_nothing) {
    rng random = rng_seeded(5);
    for (uint32_t tenths_flipped = 0; tenths_flipped <= 10; tenths_flipped++) {
        model mesh = {0};
        add_ball(&mesh, 7, 0.4);
        double volume = volume_of(&mesh);
        for (uint32_t i = mesh.count; i-- > 0;) {
            if (rng_below(&random, 10) < tenths_flipped) flip(&mesh, i);
            hd_vector a = mesh.triangles[i][0], b = mesh.triangles[i][1], c = mesh.triangles[i][2];
            if (i % 3 == 0) add_triangle(&mesh, b, c, a);
            if (i % 5 == 0) add_triangle(&mesh, a, a, c);
            if (i % 7 == 0) add_triangle(&mesh, a, b, step(a, hd_sub(b, a), 0.5));
            if (i % 11 == 0) add_triangle(&mesh, c, b, a);
        }
        expect_volume(&mesh, volume);
        model_release(&mesh);
    }
}

Test(tree, a_cavity_stays_empty_and_a_part_that_is_inside_out_is_turned) {
    for (int inverted = 0; inverted < 2; inverted++) {
        model mesh = {0};
        add_box(&mesh, at(0, 0, 0), at(3, 3, 3), 0);
        add_box(&mesh, at(1, 1, 1), at(2, 2, 2), 0);
        add_box(&mesh, at(4, 0, 0), at(6, 1, 1), 0);
        for (uint32_t i = 0; i < mesh.count; i++) {
            if ((i >= 12) != inverted) flip(&mesh, i);
        }
        expect_volume(&mesh, 27 - 1 + 2);
        model_release(&mesh);
    }
}

Test(tree, a_box_with_both_faces_on_every_side_has_an_inside_and_a_sheet_has_none) {
    model mesh = {0};
    for (int copy = 0; copy < 2; copy++) {
        add_box(&mesh, at(0, 0, 0), at(1, 2, 3), 0);
        add_quad(&mesh, at(2, 0, 0), at(2, 5, 0), at(2, 5, 5), at(2, 0, 5));
    }
    for (uint32_t i = 0; i < mesh.count / 2; i++) flip(&mesh, i);
    expect_volume(&mesh, 6);
    model_release(&mesh);
}

static hd_solid_info described(const model *mesh, hd_solid_options options) {
    hd_mesh triangles = mesh_of(mesh);
    hd_solid *solid;
    cr_assert_eq(hd_solid_create(&triangles, &options, &solid), HD_OK);
    hd_solid_info info = hd_solid_describe(solid);
    hd_solid_destroy(solid);
    return info;
}

Test(tree, convex_meshes_and_fans_make_shallow_trees) {
    model ball = {0}, cone = {0};
    add_ball(&ball, 30, 0);
    for (int i = 0; i < 1500; i++) {
        hd_vector a = at(cos(2 * PI * i / 1500), sin(2 * PI * i / 1500), 0);
        hd_vector b = at(cos(2 * PI * (i + 1) / 1500), sin(2 * PI * (i + 1) / 1500), 0);
        add_triangle(&cone, a, b, at(0, 0, 2));
        add_triangle(&cone, b, a, at(0, 0, 0));
    }
    for (int i = 0; i < 2; i++) {
        model *mesh = i ? &cone : &ball;
        hd_solid_info info = described(mesh, (hd_solid_options){0});
        cr_assert(info.depth < 48 && info.polygons < 3 * mesh->count, "%u deep, %u polygons",
                  info.depth, info.polygons);
        cr_assert_float_eq(info.volume, volume_of(mesh), 1e-4);
        model_release(mesh);
    }
}

Test(tree, costly_splits_trade_depth_for_polygons) {
    model mesh = {0};
    add_ball(&mesh, 16, 0.2);
    hd_solid_info balanced = described(&mesh, (hd_solid_options){.split_cost = 0.01});
    hd_solid_info thrifty =
        described(&mesh, (hd_solid_options){.split_cost = 50, .candidates = 20});
    cr_assert(thrifty.polygons < balanced.polygons && thrifty.depth > balanced.depth);
    cr_assert_eq(described(&mesh, (hd_solid_options){.thickness = 1e-3}).thickness, 1e-3);
    model_release(&mesh);
}

Test(tree, indexed_floats_with_a_stride_are_read) {
    float vertices[4][5] = {
        {0, 0, 0, NAN, NAN}, {1, 0, 0, NAN, NAN}, {0, 2, 0, NAN, NAN}, {0, 0, 3, NAN, NAN}};
    hd_mesh mesh = {.float_points = vertices[0],
                    .points_stride = sizeof vertices[0],
                    .point_count = 4,
                    .triangles = (uint32_t[]){0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3},
                    .triangle_count = 4};
    hd_solid *solid;
    cr_assert_eq(hd_solid_create(&mesh, NULL, &solid), HD_OK);
    cr_assert_float_eq(hd_solid_describe(solid).volume, 1, 1e-12);
    hd_solid_destroy(solid);
}

Test(solid_rays, agree_with_embree) {
    rng random = rng_seeded(6);
    for (int round = 0; round < 8; round++) {
        model mesh = {0};
        add_jumble(&mesh, &random, 6);
        hd_solid *solid = solid_of(&mesh, (hd_solid_layout)(round % 2));
        ray_caster rays = ray_caster_of(&mesh);
        int hits = 0, differing = 0;
        for (int i = 0; i < 2000; i++) {
            hd_vector from = random_point(&random, (hd_box){{-2, -2, -2}, {2, 2, 2}});
            hd_vector way = hd_scale(random_direction(&random), 3);
            cast truth = cast_ray(&rays, from, way);
            hd_hit hit;
            hd_solid_ray(solid,
                         &(hd_ray){{from.x, from.y, from.z}, .direction = {way.x, way.y, way.z}},
                         &hit, NULL);
            hits += hit.surface == HD_SURFACE_POLYGON && hd_dot(hd_vector_of(hit.normal), way) < 0;
            differing += hit.id != truth.triangle || fabs(hit.time - truth.time) > 1e-3;
        }
        // Embree's floats may put a ray that grazes an edge on its other side.
        cr_assert(hits > 300 && differing <= 1, "%d hits, %d differ", hits, differing);
        caster_release(&rays);
        hd_solid_destroy(solid);
        model_release(&mesh);
    }
}

static void shoot_at_corners(void *solid, const hd_polygon *polygon) {
    for (uint32_t i = 0; i < 2 * polygon->corner_count; i++) {
        hd_vector way = hd_add(corner_of(polygon, i / 2), corner_of(polygon, (i + 1) / 2));
        hd_hit hit;
        hd_solid_ray(solid, &(hd_ray){.direction = {way.x, way.y, way.z}}, &hit, NULL);
        if (!(fabs(hit.time - 0.5) < 1e-6)) cr_assert_fail("a ray slipped through");
    }
}

Test(solid_rays, find_no_crack_at_any_corner_or_edge) {
    model mesh = {0};
    add_ball(&mesh, 14, 0.3);
    for (hd_solid_layout layout = 0; layout <= HD_POLYGONS_IN_LEAVES; layout++) {
        hd_solid *solid = solid_of(&mesh, layout);
        hd_solid_visit(solid, shoot_at_corners, solid);
        hd_solid_destroy(solid);
    }
    model_release(&mesh);
}
