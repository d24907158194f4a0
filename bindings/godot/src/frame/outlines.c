#include "frame/outlines.h"

/// The cameras' lines come first. Their colour is yellow, and the boxes' red.
static const char SHADER[] = "shader_type spatial;\n"
                             "render_mode unshaded, depth_test_disabled, fog_disabled;\n"
                             "uniform int camera_ends;\n"
                             "varying flat vec4 colour;\n"
                             "void vertex() {\n"
                             "    colour = VERTEX_ID < camera_ends ? vec4(1.0, 0.8, 0.1, 1.0) : "
                             "vec4(1.0, 0.08, 0.05, 0.45);\n"
                             "}\n"
                             "void fragment() {\n"
                             "    ALBEDO = colour.rgb;\n"
                             "    ALPHA = colour.a;\n"
                             "}\n";

static const float CAMERA_LINE_METRES = 30;

/// Joins each of eight corners to those whose numbers differ from its own in one bit.
static void add_edges(outlines *to, const gd_vector3 corners[8]) {
    for (int corner = 0; corner < 8; corner++) {
        for (int bit = 1; bit < 8; bit *= 2) {
            if (corner & bit) continue;
            LIST_PUSH(to->drawn, corners[corner]);
            LIST_PUSH(to->drawn, corners[corner | bit]);
        }
    }
}

static void add_camera(outlines *to, const eye *e) {
    vec3 from_eye[8];
    eye_corners(e, e->near, from_eye);
    eye_corners(e, glm_min(e->far, CAMERA_LINE_METRES), from_eye + 4);
    gd_vector3 corners[8];
    for (int corner = 0; corner < 8; corner++)
        for (int i = 0; i < 3; i++) corners[corner].at[i] = e->position[i] + from_eye[corner][i];
    add_edges(to, corners);
}

static void add_box(outlines *to, const box *b) {
    gd_vector3 corners[8];
    for (int corner = 0; corner < 8; corner++)
        for (int i = 0; i < 3; i++) corners[corner].at[i] = corner >> i & 1 ? b->max[i] : b->min[i];
    add_edges(to, corners);
}

static void create(outlines *o, gd_object world) {
    gd_string code = gd_string_of(SHADER);
    o->shader = gd_RenderingServer_shader_create();
    gd_RenderingServer_shader_set_code(o->shader, &code);
    GD_FREE(STRING, &code);
    o->material = gd_RenderingServer_material_create();
    gd_RenderingServer_material_set_shader(o->material, o->shader);
    o->mesh = gd_RenderingServer_mesh_create();
    o->instance = gd_RenderingServer_instance_create2(o->mesh, gd_World3D_get_scenario(world));
    gd_RenderingServer_instance_geometry_set_material_override(o->instance, o->material);
    gd_RenderingServer_instance_geometry_set_cast_shadows_setting(
        o->instance, GD_GeometryInstance3D_SHADOW_CASTING_SETTING_OFF);
    gd_RenderingServer_instance_set_layer_mask(o->instance, UINT32_MAX);
}

static void fill_mesh(outlines *o, int64_t camera_ends) {
    gd_packed ends = {0};
    gd_PackedVector3Array_resize(&ends, o->drawn.count);
    memcpy(gd.packed_vector3_array_operator_index(&ends, 0), o->drawn.items,
           o->drawn.count * sizeof(gd_vector3));
    gd_variant vertices = gd_wrap(GD_TYPE(PACKED_VECTOR3_ARRAY), &ends);
    gd_array arrays, no_blend_shapes;
    gd_dictionary no_lods;
    GD_INIT(ARRAY, &arrays);
    GD_INIT(ARRAY, &no_blend_shapes);
    GD_INIT(DICTIONARY, &no_lods);
    gd_Array_push_back(&arrays, &vertices);
    gd_Array_resize(&arrays, GD_Mesh_ARRAY_MAX);
    gd_RenderingServer_mesh_clear(o->mesh);
    gd_RenderingServer_mesh_add_surface_from_arrays(o->mesh, GD_Mesh_PRIMITIVE_LINES, &arrays,
                                                    &no_blend_shapes, &no_lods, 0);

    gd_name name = gd_name_of("camera_ends");
    gd_variant value = gd_wrap(GD_TYPE(INT), &camera_ends);
    gd_RenderingServer_material_set_param(o->material, &name, &value);
    GD_FREE(STRING_NAME, &name);
    GD_FREE(DICTIONARY, &no_lods);
    GD_FREE(ARRAY, &no_blend_shapes);
    GD_FREE(ARRAY, &arrays);
    gd.variant_destroy(&vertices);
    GD_FREE(PACKED_VECTOR3_ARRAY, &ends);
}

void outlines_draw(outlines *o, gd_object world, const eyes *frozen, const box_list *hidden) {
    outlines now = {0};
    for (uint32_t i = 0; i < frozen->all.count; i++) add_camera(&now, &frozen->all.items[i]);
    uint32_t camera_ends = now.drawn.count;
    for (uint32_t i = 0; i < hidden->count; i++) add_box(&now, &hidden->items[i]);
    if (!now.drawn.items) return;

    bool same = now.drawn.count == o->drawn.count &&
                same_bits(now.drawn.items, o->drawn.items, now.drawn.count * sizeof(gd_vector3));
    free(o->drawn.items);
    o->drawn = now.drawn;
    if (!o->instance) create(o, world);
    if (!same) fill_mesh(o, camera_ends);
}

void outlines_clear(outlines *o) {
    if (!o->instance) return;
    const gd_rid all[] = {o->instance, o->mesh, o->material, o->shader};
    for (size_t i = 0; i < COUNT_OF(all); i++) gd_RenderingServer_free_rid(all[i]);
    free(o->drawn.items);
    *o = (outlines){0};
}
