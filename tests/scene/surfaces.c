// The surfaces that models get from their files.
#include "gltf_writer.h"

#include <hulldown/view.h>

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

typedef struct shell_case {
    const char *name, *wall, *front; // Materials. A null `front` leaves the shell open there.
    double crate_z;                  // The shell runs from 0 to -8, and the eye looks along -z.
    double eye_z;
    bool has_brushes, crate_shows;
} shell_case;

// A shell 10 m wide, 4 m high and 8 m deep, and a crate.
static const hd_scene *load_shell(const shell_case *shell) {
    uint16_t walls[36], front[36];
    size_t wall_count = 0, front_count = 0;
    for (size_t i = 0; i < 36; i += 3) {
        const uint16_t *corners = box_indices + i;
        bool in_front =
            box_points[corners[0]][2] + box_points[corners[1]][2] + box_points[corners[2]][2] == 12;
        memcpy(in_front ? front + front_count : walls + wall_count, corners, 3 * sizeof *corners);
        *(in_front ? &front_count : &wall_count) += 3;
    }
    gltf_begin();
    gltf_add_array(walls, 30 * sizeof *walls, "'componentType':5123,'count':30,'type':'SCALAR'");
    gltf_add_array(front, 6 * sizeof *front, "'componentType':5123,'count':6,'type':'SCALAR'");
    char members[1024];
    snprintf(members, sizeof members,
             "'nodes':[{'children':[1,2]},{'mesh':0,'translation':[-5,0,-8],'scale':[10,2,2]},"
             "{'mesh':1,'translation':[-0.5,1,%g],'scale':[1,0.5,0.25]}],'materials':[{%s},{%s}],"
             "'meshes':[{'primitives':[{'attributes':{'POSITION':0},'indices':2,'material':0}%s]},"
             "{'primitives':[{" BOX_PRIMITIVE "}]}]",
             shell->crate_z, shell->wall, shell->front ? shell->front : "",
             shell->front ? ",{'attributes':{'POSITION':0},'indices':3,'material':1}" : "");
    return LOAD(.meshes = gltf_finish(members).meshes);
}

#define BOTH "'doubleSided':true"

Test(surfaces, no_guess_at_an_inside_hides_what_the_triangles_show) {
    static const shell_case cases[] = {{"a block", "", "", -20, 10, true, false},
                                       {"a two-sided block", BOTH, BOTH, -20, 10, true, false},
                                       {"a house, from within", "", "", -20, -1, true, true},
                                       {"a shop", BOTH, "'alphaMode':'BLEND'", -5, 10, false, true},
                                       {"a garage", BOTH, NULL, -5, 10, false, true},
                                       {"a facade, from behind", "", NULL, -20, 10, false, true},
                                       {"a sky", BOTH, BOTH, -6, -1, false, true}};
    for (const shell_case *shell = cases; shell < cases + COUNT(cases); shell++) {
        const hd_scene *scene = load_shell(shell);
        cr_expect_eq(scene->models[0].brush_count > 0, shell->has_brushes, "%s", shell->name);
        hd_world_desc desc = hd_scene_world_desc(scene);
        hd_world *world;
        hd_view *view;
        hd_camera camera;
        hd_visible visible;
        cr_assert(hd_world_create(&desc, &world) == HD_OK &&
                  hd_view_create(world, &(hd_view_desc){0}, &view) == HD_OK &&
                  hd_camera_from_pose(&(hd_pose){.position = {0, -shell->eye_z, 1.7}}, &camera,
                                      NULL) == HD_OK &&
                  hd_cull(view, &camera, &visible) == HD_OK);
        cr_expect_eq(visible.count, 1U + shell->crate_shows, "%s", shell->name);
        cr_expect_eq(hd_world_describe(world).brushes, 0);
        hd_view_destroy(view);
        hd_world_destroy(world);
    }
}
