// The forms that a glTF file's numbers may take.
#include "gltf_writer.h"

#include <cpl_string.h>
#include <meshoptimizer.h>

SCRATCH_SUITE(gltf_numbers);

#define ONE_MESH(node, primitive)                                                                  \
    "'nodes':[{'mesh':0" node "}],'meshes':[{'primitives':[{" primitive "}]}]"

static void expect_the_box(hd_scene_desc desc, double error) {
    const hd_scene *scene = load(desc);
    expect_box(scene, 0, (hd_box){{0, 0, 0}, {1, 2, 4}}, error);
    cr_expect(scene->meshes[0].opaque_count == 12 && scene->models[0].brush_count == 1);
}

Test(gltf_numbers, quantised_positions_of_each_type_give_the_same_box) {
    // Each type's least and greatest value, and what they stand for.
    static const struct {
        int type, size, values[2];
        bool normalized;
        double low, high;
    } types[] = {{5120, 1, {-128, 127}, true, -1, 1},      {5120, 1, {-100, 27}, false, -100, 27},
                 {5121, 1, {51, 255}, true, 0.2, 1},       {5122, 2, {-32767, 32767}, true, -1, 1},
                 {5122, 2, {-300, 700}, false, -300, 700}, {5123, 2, {0, 65535}, true, 0, 1},
                 {5123, 2, {9, 40000}, false, 9, 40000}};
    for (size_t i = 0; i < COUNT(types); i++) {
        uint8_t bytes[8][8] = {{0}};
        for (int k = 0; k < 8 * 3 * types[i].size; k++) {
            int vertex = k / (3 * types[i].size), place = k % (3 * types[i].size);
            int value = types[i].values[box_points[vertex][place / types[i].size] > 0];
            bytes[vertex][place] = (uint8_t)((unsigned)value >> 8 * (place % types[i].size));
        }
        gltf_begin();
        gltf_add_view("'buffer':0,'byteOffset':%zu,'byteLength':64,'byteStride':8",
                      gltf_add_bytes(bytes, 64));
        gltf_add_accessor(
            "'bufferView':2,'componentType':%d,'normalized':%s,'type':'VEC3','count':8",
            types[i].type, types[i].normalized ? "true" : "false");
        double scale = 1 / (types[i].high - types[i].low), move = -types[i].low * scale;
        char members[512];
        snprintf(members, sizeof members,
                 "'extensionsRequired':['KHR_mesh_quantization']," ONE_MESH(
                     ",'scale':[%.17g,%.17g,%.17g],'translation':[%.17g,%.17g,%.17g]",
                     "'attributes':{'POSITION':2},'indices':1"),
                 scale, 2 * scale, 4 * scale, move, 2 * move, 4 * move);
        expect_the_box(gltf_finish(members), 1e-9);
    }
}

static void add_meshopt_view(const void *packed, size_t size, const char *members) {
    gltf_add_view("'buffer':1,'byteLength':96,'extensions':{'EXT_meshopt_compression':{'buffer':0,"
                  "'byteOffset':%zu,'byteLength':%zu,%s}}",
                  gltf_add_bytes(packed, size), size, members);
}

static hd_scene_desc meshopt_box(bool as_triangles, const char *vertex_members, size_t cut) {
    unsigned indices[36];
    for (int i = 0; i < 36; i++) indices[i] = box_indices[i];
    uint32_t filtered[8][3];
    meshopt_encodeFilterExp(filtered, 8, 12, 16, box_points[0]);
    unsigned char packed[1024];
    gltf_begin();
    add_meshopt_view(packed,
                     meshopt_encodeVertexBuffer(packed, sizeof packed, filtered, 8, 12) - cut,
                     vertex_members);
    gltf_add_accessor("'bufferView':2,'componentType':5126,'type':'VEC3','count':8");
    size_t size = (as_triangles ? meshopt_encodeIndexBuffer
                                : meshopt_encodeIndexSequence)(packed, sizeof packed, indices, 36);
    add_meshopt_view(packed, size,
                     as_triangles ? "'mode':'TRIANGLES','count':36,'byteStride':2"
                                  : "'mode':'INDICES','count':36,'byteStride':2");
    gltf_add_accessor("'bufferView':3,'componentType':5123,'type':'SCALAR','count':36");
    return gltf_finish("'extensionsRequired':['EXT_meshopt_compression']," ONE_MESH(
        "", "'attributes':{'POSITION':2},'indices':3"));
}

Test(gltf_numbers, meshopt_compression_is_decoded) {
#define VERTICES(rest) "'mode':'ATTRIBUTES','filter':'EXPONENTIAL'," rest
    expect_the_box(meshopt_box(true, VERTICES("'count':8,'byteStride':12"), 0), 0);
    expect_the_box(meshopt_box(false, VERTICES("'count':8,'byteStride':12"), 0), 0);
    EXPECT_SAYS(refusal(meshopt_box(true, VERTICES("'count':8,'byteStride':12"), 9)), "meshopt");
    EXPECT_SAYS(refusal(meshopt_box(true, VERTICES("'count':8,'byteStride':6"), 0)), "meshopt");
    EXPECT_SAYS(refusal(meshopt_box(true, VERTICES("'count':99999999,'byteStride':12"), 0)),
                "meshopt");
}

Test(gltf_numbers, draco_compression_is_decoded) {
    // The box, through Draco 1.5's encoder at 14 bits.
    GByte packed[] =
        "RFJBQ08CAgEBAAAACAwACwAAA19LFQEBEAH/AAABAAkDAAACAQEBAA8DARgBCCcBCAEYBABQBJgEAP9/"
        "AOD/AwAA8P/1/wIA/r//XwAACAAAAAD/PwAAAAAAAAAAAAAAAAAAAACAQA4=";
    size_t size = (size_t)CPLBase64DecodeInPlace(packed);
    gltf_begin();
    size_t offset = gltf_add_bytes(packed, size);
    gltf_add_view("'buffer':0,'byteOffset':%zu,'byteLength':%zu", offset, size);
    gltf_add_view("'buffer':0,'byteOffset':%zu,'byteLength':%zu", offset, size / 2);
    gltf_add_accessor("'componentType':5126,'type':'VEC3','count':8");
#define DRACO(view, id)                                                                            \
    "'extensionsRequired':['KHR_draco_mesh_compression']," ONE_MESH(                               \
        "", "'attributes':{'POSITION':2},'extensions':{'KHR_draco_mesh_compression':{"             \
            "'bufferView':" #view ",'attributes':{'POSITION':" #id "}}}")
    expect_the_box(gltf_finish(DRACO(2, 0)), 1e-3);
    EXPECT_SAYS(refusal(gltf_finish(DRACO(3, 0))), "damaged");
    EXPECT_SAYS(refusal(gltf_finish(DRACO(2, 5))), "lacks POSITION");
}

Test(gltf_numbers, strips_and_fans_are_triangles_and_lines_only_widen_the_bounds) {
    gltf_begin();
    gltf_add_array((uint8_t[]){0, 1, 2, 3}, 4, "'componentType':5121,'type':'SCALAR','count':4");
    static const struct {
        int mode;
        uint32_t count, triangles[6];
    } modes[] = {{0, 0, {0}},
                 {1, 0, {0}},
                 {3, 0, {0}},
                 {4, 1, {0, 1, 2}},
                 {5, 2, {0, 1, 2, 1, 3, 2}},
                 {6, 2, {0, 1, 2, 0, 2, 3}}};
    for (size_t i = 0; i < COUNT(modes); i++) {
        char members[256];
        snprintf(members, sizeof members,
                 ONE_MESH("", "'attributes':{'POSITION':0},'indices':2,'mode':%d"), modes[i].mode);
        const hd_scene *scene = load(gltf_finish(members));
        expect_box(scene, 0, (hd_box){{0, 0, 0}, {1, 2, 0}}, 0);
        cr_assert_eq(scene->meshes[0].triangle_count, modes[i].count);
        cr_expect_arr_eq(scene->meshes[0].triangles, modes[i].triangles, 12 * modes[i].count);
    }
}

Test(gltf_numbers, a_texture_colours_the_triangles) {
    // A TGA picture of two pixels: red, and then blue.
    put_bytes("two.tga", "\0\0\2\0\0\0\0\0\0\0\0\0\2\0\1\0\x18\0\0\0\xFF\xFF\0\0", 24);
    gltf_begin();
    gltf_add_accessor("'componentType':5126,'type':'VEC2','count':8");
    const hd_scene *scene = load(
        gltf_finish(ONE_MESH("", "'attributes':{'POSITION':0,'TEXCOORD_0':2},'indices':1,'material'"
                                 ":0") ",'images':[{'uri':'two.tga'}],'textures':[{'source':0}],'"
                                       "materials':[{'pbrMetallicRoughness':"
                                       "{'baseColorTexture':{'index':0,'extensions':{'KHR_texture_"
                                       "transform':{'offset':[0.75,0]}}}}}]"));
    cr_expect_arr_eq(scene->meshes[0].colours, "\0\0\xFF", 3);
}

Test(gltf_numbers, numbers_that_are_not_there_are_refused) {
    static const char *const cases[][2] = {
        {"'bufferView':0,'componentType':5126,'type':'VEC3','count':9", "does not fit"},
        {"'bufferView':0,'byteOffset':4,'componentType':5126,'type':'VEC3','count':8",
         "does not fit"},
        {"'bufferView':0,'componentType':5126,'type':'VEC3','count':7", "uses vertex 7"},
        {"'bufferView':0,'componentType':5126,'type':'VEC2','count':8", "is not VEC3"},
        {"'bufferView':7,'componentType':5126,'type':'VEC3','count':8", "buffer view 7 is missing"},
        {"'bufferView':2,'componentType':5126,'type':'VEC3','count':8", "runs past its buffer"},
        {"'componentType':5126,'type':'VEC3','count':2,'sparse':{'count':2,'values':{'bufferView':"
         "0},"
         "'indices':{'bufferView':1,'componentType':5123}}",
         "index past its end"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        gltf_begin();
        gltf_add_view("'buffer':0,'byteOffset':100,'byteLength':96");
        gltf_add_accessor("%s", cases[i][0]);
        EXPECT_SAYS(refusal(gltf_finish(ONE_MESH("", "'attributes':{'POSITION':2},'indices':1"))),
                    cases[i][1]);
    }
    EXPECT_SAYS(REFUSAL(.meshes = put("m.gltf", "{\"asset\":{\"version\":\"1.0\"}}")), "glTF 1.0");
}
