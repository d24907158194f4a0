#include "scratch.h"

#include <sys/stat.h>

SCRATCH_SUITE(gltf);

Test(gltf, nodes_share_a_model_and_keep_double_precision) {
    put("m.gltf",
        "\xEF\xBB\xBF" GLTF("0,2",
                            "{\"translation\":[747389.68,5,-4308505.04],\"children\":[1]},"
                            "{\"mesh\":0,\"rotation\":[0,0.7071067811865476,0,0.7071067811865476],"
                            "\"scale\":[2,3,1]},"
                            "{\"mesh\":0,\"matrix\":[-1,0,0,0,0,1,0,0,0,0,1,0,10,20,30,1]}",
                            ""));
    const hd_scene *scene = LOAD(.meshes = "m.gltf");
    cr_expect(scene->model_count == 1 && scene->instance_count == 2);
    expect_box(scene, 0, (hd_box){{747389.68, 4308505.04, 5}, {747389.68, 4308507.04, 8}}, 1e-6);
    expect_box(scene, 1, (hd_box){{9, -30, 20}, {10, -30, 21}}, 0);
    EXPECT_SAYS(warnings(), "1 of 1 models got no brush");
    expect_box(LOAD(.meshes = "m.gltf", .mesh_up = "z"), 1, (hd_box){{9, 20, 30}, {10, 21, 30}}, 0);
}

Test(gltf, gpu_instances_are_read_from_every_kind_of_buffer) {
    static const float points[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
#define SCALED INSTANCED_NODE("\"scale\":[10,10,10],")
    static const char json[] = GLTF_AROUND("", "0", SCALED, "") "   ";
    uint32_t length = (sizeof json - 1) / 4 * 4;
    const uint32_t head[] = {0x46546C67, 2, 64 + length, length, 0x4E4F534A},
                   tail[] = {36, 0x004E4942};
    char glb[sizeof json + 64];
    memcpy(glb, head, 20), memcpy(glb + 20, json, length);
    memcpy(glb + 20 + length, tail, 8), memcpy(glb + 28 + length, points, 36);
    cr_assert_eq(mkdir("in", 0700), 0);
    put_bytes("in/a b.bin", points, sizeof points);
    const char *files[] = {
        put("a.gltf", GLTF("0", SCALED, "")), put_bytes("b.glb", glb, 64 + length),
        put("in/c.gltf", GLTF_AROUND("\"uri\":\"a%20b.bin\",", "0", SCALED, ""))};
    for (size_t i = 0; i < COUNT(files); i++) {
        const hd_scene *scene = LOAD(.meshes = files[i], .no_mesh_brushes = true);
        cr_expect(scene->model_count == 1 && scene->instance_count == 3);
        expect_box(scene, 2, (hd_box){{0, 0, 10}, {10, 0, 20}}, 0);
    }
    EXPECT_SAYS(REFUSAL(.meshes = put_bytes("b.glb", glb, 50 + length)), "truncated");
}

Test(gltf, see_through_materials_get_no_brush) {
    cr_expect_eq(
        LOAD(.meshes = put("m.gltf", GLTF("0", "{\"mesh\":0}", "")))->meshes[0].opaque_count, 1);
    const char *files[] = {
        GLTF("0", "{\"mesh\":0}", "\"alphaMode\":\"MASK\""),
        GLTF("0", "{\"mesh\":0}", "\"alphaMode\":\"BLEND\""),
        GLTF("0", "{\"mesh\":0}",
             "\"extensions\":{\"KHR_materials_transmission\":{\"transmissionFactor\":1}}")};
    for (size_t i = 0; i < COUNT(files); i++)
        cr_expect_eq(LOAD(.meshes = put("m.gltf", files[i]))->meshes[0].opaque_count, 0, "%zu", i);
}

Test(gltf, broken_files_are_refused_with_their_cause) {
    static const char *const cases[][3] = {
        {"m.gltf", GLTF("0", "{\"children\":[1]},{\"children\":[0]}", ""), "cycle"},
        {"m.gltf", GLTF("0", "{\"children\":[1,1]},{\"mesh\":0}", ""), "another parent"},
        {"m.gltf", GLTF("0", "{\"mesh\":0,\"rotation\":[0,0,0,0]}", ""), "not finite"},
        {"m.gltf", GLTF("0", "{}", ""), "no meshes"},
        {"m.gltf", GLTF_AROUND("\"uri\":\"lost.bin\",", "0", "{\"mesh\":0}", ""), "lost.bin"},
        {"m.gltf", "{\"accessors\":[{\"count\":4000000000}]}", "limit"},
        {"m.gltf", "{\"asset\":", "ends early"},
        {"m.fbx", "", ".gltf, .glb or .obj"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_SAYS(REFUSAL(.meshes = put(cases[i][0], cases[i][1])), cases[i][2]);
}
