#include "../meshes.h"

// Two rooms in a block, with a wall between. The first has a shaft to the sky if `vented`.
static hd_solid *bunker(const hd_transform *turn, bool vented, hd_solid_layout layout) {
    model block = {0}, hollows = {0};
    add_box(&block, at(0, 0, 0), at(10, 4, 4), 0);
    add_box(&hollows, at(1, 1, 1), at(4, 3, 3), 0);
    add_box(&hollows, at(4.01, 1, 1), at(9.01, 3, 3), 0);
    if (vented) add_box(&hollows, at(2, 2, 2), at(2.01, 2.01, 5), 0);
    transform_from(&block, 0, turn);
    transform_from(&hollows, 0, turn);
    hd_solid *a = solid_of(&block, layout), *b = solid_of(&hollows, layout), *result;
    cr_assert_eq(
        hd_solid_combine(a, HD_DIFFERENCE, b, &(hd_solid_options){.layout = layout}, &result),
        HD_OK);
    hd_solid_destroy(a);
    hd_solid_destroy(b);
    model_release(&block);
    model_release(&hollows);
    return result;
}

static uint32_t leaf_at(const hd_solid *solid, const hd_transform *turn, hd_vector point) {
    hd_vector turned = transformed(turn, point);
    return hd_solid_leaf_at(solid, XYZ(turned));
}

// The area of the narrowest opening on a leaf's way out.
static double narrowest_way_out(const hd_solid *solid, const hd_spaces *found, uint32_t leaf) {
    double narrowest = INFINITY;
    while (found->way_out[leaf] != HD_NO_ID) {
        const hd_opening *opening = &found->openings[found->way_out[leaf]];
        cr_assert(opening->front == leaf || opening->back == leaf);
        narrowest = hd_min(narrowest, polygon_area(&opening->polygon));
        leaf = opening->front == leaf ? opening->back : opening->front;
    }
    cr_assert(hd_solid_leaf(solid, leaf).outer);
    return narrowest;
}

Test(spaces, rooms_are_sealed_until_a_shaft_opens_one) {
    rng random = rng_seeded(20);
    for (int round = 0; round < 24; round++) {
        bool vented = round % 2;
        hd_transform turn = random_turn(&random, 1, at(5, 5, 5));
        hd_solid *solid = bunker(&turn, vented, (hd_solid_layout)(round / 2 % 2));
        hd_spaces found;
        cr_assert_eq(hd_solid_spaces(solid, &found, NULL), HD_OK);
        cr_assert(found.space_count == (vented ? 2 : 3) && found.leak_count == 0);
        uint32_t first = leaf_at(solid, &turn, at(1.5, 1.5, 1.5)),
                 second = leaf_at(solid, &turn, at(7, 2, 2));
        const hd_space *sealed = &found.spaces[found.space_of_leaf[second]];
        cr_assert_float_eq(sealed->volume, 20, 1e-6);
        cr_assert_eq(found.space_of_leaf[hd_solid_leaf_at(solid, sealed->point)],
                     found.space_of_leaf[second]);
        cr_assert_eq(found.way_out[second], HD_NO_ID);
        cr_assert_eq(found.space_of_leaf[leaf_at(solid, &turn, at(0.5, 0.5, 0.5))], HD_NO_ID);
        cr_assert_eq(found.space_of_leaf[leaf_at(solid, &turn, at(50, 0, 0))], 0);
        cr_assert_eq(found.space_of_leaf[first] == 0, vented);
        if (vented) cr_assert_leq(narrowest_way_out(solid, &found, first), 1.5e-4);
        hd_spaces_release(&found);
        hd_solid_destroy(solid);
    }
}

Test(spaces, openings_lie_between_their_leaves_and_closed_meshes_do_not_leak) {
    rng random = rng_seeded(21);
    for (int round = 0; round < 8; round++) {
        model mesh = {0};
        add_jumble(&mesh, &random, 3);
        hd_solid *solid = solid_of(&mesh, HD_POLYGONS_IN_NODES);
        hd_spaces found;
        cr_assert_eq(hd_solid_spaces(solid, &found, NULL), HD_OK);
        cr_assert(found.opening_count > 0 && found.leak_count == 0, "%u leaks", found.leak_count);
        for (const hd_opening *opening = found.openings;
             opening < found.openings + found.opening_count; opening++) {
            if (polygon_area(&opening->polygon) < 1e-3) continue;
            hd_vector middle = polygon_middle(&opening->polygon),
                      normal = hd_vector_of(opening->polygon.normal);
            hd_vector before = step(middle, normal, 1e-9), behind = step(middle, normal, -1e-9);
            cr_assert_eq(hd_solid_leaf_at(solid, XYZ(before)), opening->front);
            cr_assert_eq(hd_solid_leaf_at(solid, XYZ(behind)), opening->back);
            cr_assert_lt(winding_at(&mesh, middle), 0.5);
        }
        hd_spaces_release(&found);
        hd_solid_destroy(solid);
        model_release(&mesh);
    }
}

Test(spaces, a_sliver_beside_a_crease_is_no_leak) {
    rng random = {0xA2684A87BD05DF3FU}; // its seventh jumble has such a sliver
    model mesh = {0};
    for (int round = 0; round < 7; round++) {
        mesh.count = 0;
        add_jumble(&mesh, &random, 3);
    }
    hd_solid *solid = solid_of(&mesh, HD_POLYGONS_IN_NODES);
    hd_spaces found;
    cr_assert(hd_solid_spaces(solid, &found, NULL) == HD_OK && found.leak_count == 0);
    hd_spaces_release(&found);
    hd_solid_destroy(solid);
    model_release(&mesh);
}

Test(spaces, a_leak_lies_where_a_triangle_is_missing) {
    rng random = rng_pinned(22);
    for (int round = 0; round < 6; round++) {
        model mesh = {0}, missing = {0};
        add_ball(&mesh, 6, 0.2);
        hd_vector *gone = mesh.triangles[rng_below(&random, mesh.count)];
        add_triangle(&missing, gone[0], gone[1], gone[2]);
        gone[0] = gone[1];
        hd_solid *solid = solid_of(&mesh, HD_POLYGONS_IN_NODES);
        hd_spaces found;
        cr_assert_eq(hd_solid_spaces(solid, &found, NULL), HD_OK);
        double area = 0;
        for (uint32_t i = 0; i < found.leak_count; i++) {
            area += polygon_area(&found.leaks[i].polygon);
            cr_assert_lt(distance_to(&missing, polygon_middle(&found.leaks[i].polygon)), 0.12);
            cr_assert(hd_solid_leaf(solid, found.leaks[i].back).solid);
        }
        cr_assert(area > 0.99 * area_of(&missing) && area < 3 * area_of(&missing));
        hd_spaces_release(&found);
        hd_solid_destroy(solid);
        model_release(&mesh);
        model_release(&missing);
    }
}

Test(spaces, glass_seals_a_space_and_encloses_no_solid) {
    model mesh = {0};
    add_box(&mesh, at(0, 0, 0), at(1, 2, 3), 0);
    for (uint32_t i = 0; i < mesh.count; i++) mesh.see_through[i] = true;
    hd_solid *solid = solid_of(&mesh, HD_POLYGONS_IN_NODES);
    hd_spaces found;
    cr_assert_eq(hd_solid_spaces(solid, &found, NULL), HD_OK);
    cr_assert(found.space_count == 2 && hd_solid_describe(solid).volume == 0);
    cr_assert_float_eq(found.spaces[1].volume, 6, 1e-9);
    hd_spaces_release(&found);
    hd_solid_destroy(solid);
    model_release(&mesh);
}
