// The surfaces that models get from their files.
#include "gltf_writer.h"

SCRATCH_SUITE(surfaces);

static const hd_scene *load_box(const char *node, const char *material) {
    char members[1024];
    snprintf(members, sizeof members,
             "'nodes':[{'mesh':0%s}],'materials':[{%s}],"
             "'meshes':[{'primitives':[{" BOX_PRIMITIVE ",'material':0}]}]",
             node, material);
    gltf_begin();
    hd_scene_desc desc = gltf_finish(members);
    desc.no_mesh_brushes = true;
    return load(desc);
}

Test(surfaces, a_triangle_hides_from_the_sides_that_are_drawn_or_says_why_not) {
    static const struct {
        const char *node, *material;
        hd_opacity expected;
    } cases[] = {
        {"", "", HD_OPAQUE_FRONT},
        {"", "'doubleSided':true", HD_OPAQUE_BOTH},
        {"", "'doubleSided':'false'", HD_OPAQUE_FRONT},
        {",'scale':[-1,1,1]", "", HD_OPAQUE_FRONT},
        {",'extensions':{'OMI_physics_body':{},'KHR_audio_emitter':{}}", "", HD_OPAQUE_FRONT},
        {",'extensions':{'KHR_physics_rigid_bodies':{}}", "", HD_OPAQUE_FRONT},
        {"", "'doubleSided':true,'alphaMode':'MASK'", HD_SEE_THROUGH},
        {",'extensions':{'MSFT_lod':{}}", "", HD_UNKNOWN_EXTENSION},
        {"", "'extensions':{'ACME_dissolve':{}}", HD_UNKNOWN_EXTENSION},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const hd_scene *scene = load_box(cases[i].node, cases[i].material);
        cr_expect_eq(scene->meshes[0].opacities[11], cases[i].expected, "%zu", i);
        cr_assert_eq(scene->models[0].surface_count, cases[i].expected <= HD_OPAQUE_BOTH, "%zu", i);
        if (scene->models[0].surface_count == 0) continue;
        const hd_surface_desc *surface = scene->models[0].surfaces;
        cr_expect(surface->triangle_count == 12 && !surface->clockwise);
        cr_expect_eq(surface->triangle_sides[11],
                     cases[i].expected == HD_OPAQUE_BOTH ? HD_SIDES_BOTH : HD_SIDES_FRONT);
        for (size_t k = 0; k < 36; k++)
            cr_expect_arr_eq(surface->positions + 3 * (size_t)surface->indices[k],
                             box_points[box_indices[k]], sizeof *box_points);
    }
}

Test(surfaces, a_variant_that_is_one_sided_makes_its_triangles_one_sided) {
    gltf_begin();
    const hd_scene *scene = load(gltf_finish(
        "'nodes':[{'mesh':0}],'materials':[{'doubleSided':true},{}],'meshes':[{'primitives':["
        "{" BOX_PRIMITIVE ",'material':0,'extensions':{'KHR_materials_variants':"
        "{'mappings':[{'material':1},{'material':0}]}}}]}]"));
    cr_expect_eq(scene->models[0].surfaces->triangle_sides[0], HD_SIDES_FRONT);
}

Test(surfaces, models_far_from_each_other_keep_their_millimetres) {
    const hd_scene *scene =
        LOAD(.meshes = put("m.obj", "o near\n" BOX_OBJ(0, 0, 0, 1, 1, 1) "o far\n" BOX_OBJ(
                                        4308505.041, 0, 0, 4308506.043, 1, 1)));
    const hd_surface_desc *surface = scene->models[1].surfaces;
    cr_expect_eq(surface->triangle_sides[0], HD_SIDES_FRONT);
    for (size_t i = 0; i < 3 * (size_t)surface->vertex_count; i++)
        EXPECT_NEAR(surface->origin[i % 3] + (double)surface->positions[i],
                    scene->meshes[1].points[i], 1e-6);
}
