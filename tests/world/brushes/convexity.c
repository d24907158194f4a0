// Which meshes pass for convex. Each is tried level, tumbled, and rounded as a text file rounds it.
#include "../meshes.h"
#include "support/ceilings.h"

static void expect_verdict(const mesh *given, bool convex, const char *name) {
    static mesh model;
    rng random = rng_seeded(30);
    const double units[] = {0, 1e-6, 1e-4, 1e-3};
    for (int trial = 0; trial < 25; trial++) {
        model = *given;
        if (trial > 0) tumble(&model, &random, trial % 3 ? 0 : 4308505.04, units[trial % 4]);
        hd_brush brush = brush_of(&model);
        hd_error error = {0};
        hd_status status = hd_brush_check(&brush, NULL, &error);
        cr_assert_eq(status, convex ? HD_OK : HD_ERROR_ARGUMENT, "%s, trial %d: %s", name, trial,
                     error.message);
        if (!convex) cr_assert(strstr(error.message, "not convex"), "%s", error.message);
    }
}

static mesh *fresh(void) {
    static mesh model;
    model.point_count = model.triangle_count = 0;
    return &model;
}

// From a solid, through slabs near the tolerance, to a flat sheet.
static const double heights[] = {3, 0.2, 0.02, 0.005, 0.002, 0};

enum {
    HEIGHTS = sizeof heights / sizeof *heights
};

Test(convexity, blocks_drums_slabs_and_sheets_pass) {
    for (int i = 0; i < HEIGHTS; i++) {
        mesh *model = fresh();
        add_block(model, 0, 0, 10, 4, heights[i]);
        expect_verdict(model, true, "block");
        add_drum(fresh(), 24, 2, heights[i]);
        expect_verdict(model, true, "drum");
        add_prism(fresh(), (double[]){0, 0, 3, 0, 6, 0, 6, 2, 6, 5, 3, 2.5}, 6, heights[i]);
        expect_verdict(model, true, "wedge with corners along its sides");
    }
}

Test(convexity, doubled_faces_and_t_junctions_pass) {
    mesh *model = fresh();
    add_block(model, 0, 0, 4, 4, 0);
    add_block(model, 0, 0, 4, 4, 0);
    expect_verdict(model, true, "two-sided quad");
    add_block(fresh(), 0, 0, 4, 2, 0);
    add_block(model, 0, 2, 1, 4, 0);
    add_block(model, 1, 2, 4, 4, 0);
    expect_verdict(model, true, "quad in three pieces");
    add_block(model, 0, 0, 4, 4, 3);
    // Leaves the three pieces as the block's only floor.
    memset(model->triangles[6], 0, 2 * sizeof model->triangles[0]);
    // Rounding to millimetres may part a T-junction of a solid far enough to have it refused.
    if (judges_each_case()) expect_verdict(model, true, "block with a floor in three pieces");
}

Test(convexity, an_l_shape_and_a_notch_fail_at_any_thickness) {
    for (int i = 0; i < HEIGHTS; i++) {
        mesh *model = fresh();
        add_prism(model, (double[]){0, 0, 6, 0, 6, 2, 2, 2, 2, 6, 0, 6}, 6, heights[i]);
        expect_verdict(model, false, "L");
        add_prism(fresh(), (double[]){3, 0.03, 6, 0, 6, 4, 0, 4, 0, 0}, 5, heights[i]);
        expect_verdict(model, false, "notch of 3 cm");
    }
}

Test(convexity, two_pieces_fail_even_with_a_narrow_slit) {
    for (int i = 0; i < HEIGHTS; i++) {
        mesh *model = fresh();
        add_block(model, 0, 0, 5, 3, heights[i]);
        add_block(model, 5.01, 0, 10, 3, heights[i]);
        expect_verdict(model, false, "slit");
    }
}

Test(convexity, a_frame_fails_even_if_doubled_or_laid_as_a_pinwheel) {
    mesh *model = fresh();
    for (int side = 0; side < 2; side++) {
        add_block(model, 0, 0, 4.1, 3.9, 0);
        add_block(model, 4.1, 0, 8, 4.1, 0);
        add_block(model, 3.9, 4.1, 8, 8, 0);
        add_block(model, 0, 3.9, 3.9, 8, 0);
        expect_verdict(model, false, "pinwheel");
    }
}

Test(convexity, a_block_that_lacks_any_triangles_fails) {
    mesh *model = fresh();
    for (uint32_t missing = 0; missing < 12; missing++) {
        add_block(fresh(), 0, 0, 10, 0.3, 3);
        memset(model->triangles[missing], 0, sizeof model->triangles[0]);
        expect_verdict(model, false, "open block");
    }
    add_block(fresh(), 0, 0, 4, 4, 4);
    model->triangle_count = 4;
    expect_verdict(model, false, "floor and ceiling alone");
    memset(model->triangles, 0, sizeof model->triangles);
    expect_verdict(model, false, "triangles of no area");
}

Test(convexity, a_dent_fails_and_the_same_bump_passes) {
    for (int bump = 0; bump < 2; bump++) {
        mesh *model = fresh();
        add_block(model, 0, 0, 4, 4, 4);
        memset(model->triangles[0], 0, 2 * sizeof model->triangles[0]);
        const hd_vector floor[] = {
            {2, 2, bump ? -0.02 : 0.02}, {0, 0, 0}, {4, 0, 0}, {4, 4, 0}, {0, 4, 0}, {0, 0, 0}};
        add_face(model, floor, 6);
        expect_verdict(model, bump, "dent or bump");
    }
}

Test(convexity, a_toy_sized_l_shape_fails) {
    mesh *model = fresh();
    add_prism(model, (double[]){0, 0, 4e-3, 0, 4e-3, 2e-3, 2e-3, 2e-3, 2e-3, 4e-3, 0, 4e-3}, 6,
              1e-3);
    hd_brush brush = brush_of(model);
    cr_assert_eq(hd_brush_check(&brush, NULL, NULL), HD_ERROR_ARGUMENT);
    brush.triangle_count = 0;
    cr_assert_eq(hd_brush_check(&brush, NULL, NULL), HD_OK, "without triangles it is on trust");
}
