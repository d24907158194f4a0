// Where a glTF mesh is drawn, and whether it may hide anything.
#include "gltf_writer.h"

SCRATCH_SUITE(gltf_poses);

static uint32_t brushes_of(const hd_scene *scene, uint32_t object) {
    cr_assert_lt(object, scene->instance_count);
    return scene->models[scene->instance_models[object]].brush_count;
}

Test(gltf_poses, a_room_that_faces_inward_hides_nothing_unless_it_is_double_sided) {
    uint16_t turned[36];
    for (int i = 0; i < 36; i++) turned[i] = box_indices[35 - i];
    gltf_begin();
    gltf_add_array(turned, sizeof turned, "'componentType':5123,'type':'SCALAR','count':36");
#define ROOM "'attributes':{'POSITION':0},'indices':2"
    const hd_scene *scene = load(gltf_finish(
        "'nodes':[{'mesh':0,'children':[1,2]},{'mesh':1},{'mesh':2}],"
        "'materials':[{'doubleSided':true}],'meshes':[{'primitives':[{" BOX_PRIMITIVE "}]},"
        "{'primitives':[{" ROOM "}]},{'primitives':[{" ROOM ",'material':0}]}]"));
    cr_expect(brushes_of(scene, 0) == 1 && brushes_of(scene, 1) == 0 && brushes_of(scene, 2) == 1);
    EXPECT_SAYS(warnings(), "seen from outside");
}

#define FLOATS(type, count) "'componentType':5126,'type':'" type "','count':" #count

Test(gltf_poses, morph_targets_take_the_nodes_weights_or_else_the_meshes) {
    static const float shrink[8][3] = {[4] = {0, 0, -2}, {0, 0, -2}, {0, 0, -2}, {0, 0, -2}};
    gltf_begin();
    gltf_add_array(shrink, sizeof shrink, FLOATS("VEC3", 8));
    // A sparse target, with no base, that moves vertex 7 alone.
    gltf_add_array((uint8_t[]){7}, 1, "'componentType':5121,'type':'SCALAR','count':1");
    gltf_add_array((float[]){10, 0, 0}, 12, FLOATS("VEC3", 1));
    gltf_add_accessor(FLOATS("VEC3", 8) ",'sparse':{'count':1,'values':{'bufferView':4},"
                                        "'indices':{'bufferView':3,'componentType':5121}}");
#define MORPHING "'primitives':[{" BOX_PRIMITIVE ",'targets':[{'POSITION':2},{'POSITION':5}]}]"
    const hd_scene *scene = load(gltf_finish(
        "'nodes':[{'mesh':0,'children':[1,2]},{'mesh':0,'weights':[-1,0.5]},{'mesh':1}],"
        "'meshes':[{" MORPHING ",'weights':[1,0]},{" MORPHING "}]"));
    expect_box(scene, 0, (hd_box){{0, 0, 0}, {1, 2, 2}}, 0);
    expect_box(scene, 1, (hd_box){{0, 0, 0}, {6, 2, 6}}, 0);
    expect_box(scene, 2, (hd_box){{0, 0, 0}, {1, 2, 4}}, 0);
    for (uint32_t i = 0; i < 3; i++) cr_expect_eq(brushes_of(scene, i), 0);
    EXPECT_SAYS(warnings(), "3 meshes are skinned, morphing or animated");
}

// The lower vertices follow the first joint. The upper are half the first's and half the second's,
// through a second set of weights.
static void add_skin_attributes(void) {
    static const uint8_t joints[2][8][4] = {{{0}}, {[4] = {0, 1}, {0, 1}, {0, 1}, {0, 1}}};
    static const uint8_t weights[2][8][4] = {
        {{255}, {255}, {255}, {255}, {100}, {100}, {100}, {100}},
        {[4] = {0, 100}, {0, 100}, {0, 100}, {0, 100}}};
    gltf_begin();
    for (int set = 0; set < 2; set++) {
        gltf_add_array(joints[set], 32, "'componentType':5121,'type':'VEC4','count':8");
        gltf_add_array(weights[set], 32,
                       "'componentType':5121,'normalized':true,'type':'VEC4','count':8");
    }
}

#define SKINNED                                                                                    \
    "'nodes':[{'scale':[0.5,0.5,0.5],'children':[1,2]},{'mesh':0,'skin':0,'translation':[999,0,0]" \
    "},"                                                                                           \
    "{'translation':[200,0,0],'children':[3]},{'translation':[0,0,40]}],"                          \
    "'meshes':[{'primitives':[{'indices':1,'attributes':{'POSITION':0,'JOINTS_0':2,'WEIGHTS_0':3," \
    "'JOINTS_1':4,'WEIGHTS_1':5}}]}],"

Test(gltf_poses, a_skin_follows_its_joints_and_ignores_its_node) {
    add_skin_attributes();
    const hd_scene *scene = load(gltf_finish(SKINNED "'skins':[{'joints':[2,3]}]"));
    expect_box(scene, 0, (hd_box){{100, 0, 0}, {100.5, 1, 12}}, 1e-9);
    cr_expect_eq(brushes_of(scene, 0), 0);

    // Inverse bind matrices that undo the joints' transforms leave the mesh as it was modelled.
    static const float inverses[2][16] = {{2, [5] = 2, [10] = 2, [12] = -200, 0, 0, 1},
                                          {2, [5] = 2, [10] = 2, [12] = -200, 0, -40, 1}};
    gltf_add_array(inverses, sizeof inverses, FLOATS("MAT4", 2));
    scene = load(gltf_finish(SKINNED "'skins':[{'joints':[2,3],'inverseBindMatrices':6}]"));
    expect_box(scene, 0, (hd_box){{0, 0, 0}, {1, 2, 4}}, 1e-9);

    EXPECT_SAYS(refusal(gltf_finish(SKINNED "'skins':[{'joints':[2]}]")), "uses joint 1");
    EXPECT_SAYS(refusal(gltf_finish(SKINNED "'skins':[{'joints':[2,9]}]")), "lacks a joint");
    EXPECT_SAYS(
        refusal(gltf_finish(SKINNED "'skins':[{'joints':[2,3,0],'inverseBindMatrices':6}]")),
        "inverse bind matrix");
    EXPECT_SAYS(refusal(gltf_finish(SKINNED "'skins':[]")), "skin");
}

#define ANIMATING(target) ",'animations':[{'channels':[{'sampler':0,'target':{" target "}}]}]"
#define POINTER(to) "'path':'pointer','extensions':{'KHR_animation_pointer':{'pointer':'" to "'}}"
#define FAMILY                                                                                     \
    "'nodes':[{'mesh':0,'children':[1,3]},{'children':[2]},{'mesh':0},{'mesh':0}]," BOX_MESH

Test(gltf_poses, an_animation_takes_the_brushes_from_all_that_it_moves) {
    static const char *const files[] = {FAMILY ANIMATING("'node':1,'path':'rotation'"),
                                        FAMILY ANIMATING(POINTER("/nodes/1/translation"))};
    gltf_begin();
    for (size_t i = 0; i < COUNT(files); i++) {
        const hd_scene *scene = load(gltf_finish(files[i]));
        for (uint32_t k = 0; k < 3; k++) cr_expect_eq(brushes_of(scene, k), k != 1);
        expect_box(scene, 1, (hd_box){{0, 0, 0}, {1, 2, 4}}, 0);
    }
}

#define SWITCHED(state) "'extensions':{'KHR_node_visibility':{'visible':" #state "}}"
#define PARTLY_HIDDEN                                                                              \
    "'extensionsRequired':['KHR_node_visibility'],'nodes':[{'children':[1,3]},{'children':[2]"     \
    "," SWITCHED(false) "},{'mesh':0," SWITCHED(                                                   \
        true) "},{'mesh':0,'translation':[5,0,0]}]," BOX_MESH

Test(gltf_poses, a_node_that_is_switched_off_is_left_out_with_its_children) {
    gltf_begin();
    const hd_scene *scene = load(gltf_finish(PARTLY_HIDDEN));
    cr_assert_eq(scene->instance_count, 1);
    expect_box(scene, 0, (hd_box){{5, 0, 0}, {6, 2, 4}}, 0);
    cr_expect_str_eq(hd_scene_object_id(scene, 0), "1");
    EXPECT_SAYS(warnings(), "KHR_node_visibility");

    // One that an animation may switch on is an object, but no occluder.
    scene = load(gltf_finish(
        PARTLY_HIDDEN ANIMATING(POINTER("/nodes/1/extensions/KHR_node_visibility/visible"))));
    cr_expect(brushes_of(scene, 0) == 0 && brushes_of(scene, 1) == 1);
    scene = load(gltf_finish("'nodes':[{'mesh':0," SWITCHED(false) "}]," BOX_MESH));
    cr_expect_eq(scene->instance_count, 0);
}

Test(gltf_poses, lights_cameras_and_repeated_names_never_stop_a_load) {
    gltf_begin();
    const hd_scene *scene = load(gltf_finish(
        "'extensionsRequired':['KHR_lights_punctual'],"
        "'extensions':{'KHR_lights_punctual':{'lights':[{'type':'spot','name':'a'}]}},"
        "'cameras':[{'name':'a','type':'perspective','perspective':{'yfov':1,'znear':1}}],"
        "'nodes':[{'name':'a','camera':0,'children':[1,2,3]},{'name':'a','mesh':0},"
        "{'name':'a','mesh':0,'extensions':{'KHR_lights_punctual':{'light':0}}},"
        "{'name':'a','camera':0}]," BOX_MESH));
    cr_expect(scene->instance_count == 2 && scene->model_count == 1 && brushes_of(scene, 1) == 1);
    cr_expect_str_empty(warnings());
}

Test(gltf_poses, an_unknown_extension_hides_nothing_or_is_refused_if_required) {
#define PAINTED(extras, materials)                                                                 \
    "'nodes':[{'mesh':0}],'meshes':[{'primitives':[{" BOX_PRIMITIVE ",'material':0" extras         \
    "}]}],'materials':[" materials "]"
    static const char *const doubtful[] = {
        "'nodes':[{'children':[1],'extensions':{'ACME_x':{}}},{'mesh':0}]," BOX_MESH,
        PAINTED("", "{'extensions':{'ACME_x':{}}}"), PAINTED(",'extensions':{'ACME_x':{}}", "{}")};
    gltf_begin();
    for (size_t i = 0; i < COUNT(doubtful); i++) {
        cr_expect_eq(brushes_of(load(gltf_finish(doubtful[i])), 0), 0);
        EXPECT_SAYS(warnings(), "ACME_x");
    }
    cr_expect_eq(
        brushes_of(load(gltf_finish(PAINTED("", "{'extensions':{'KHR_materials_sheen':{}}}"))), 0),
        1);
    cr_expect_eq(
        brushes_of(load(gltf_finish(PAINTED(
                       ",'extensions':{'KHR_materials_variants':{'mappings':[{'material':1}]}}",
                       "{},{'alphaMode':'BLEND'}"))),
                   0),
        0);
    EXPECT_SAYS(refusal(gltf_finish("'extensionsRequired':['ACME_x']," PAINTED("", "{}"))),
                "ACME_x");
}
