#include "scene/materials.h"

#include <string.h>

void materials_begin_frame(materials *all) {
    id_map_clear(&all->traits);
}

static unsigned standard_traits(gd_object m) {
    unsigned traits = 0;
    if (gd_BaseMaterial3D_get_transparency(m) != GD_BaseMaterial3D_TRANSPARENCY_DISABLED ||
        gd_BaseMaterial3D_get_blend_mode(m) != GD_BaseMaterial3D_BLEND_MODE_MIX ||
        gd_BaseMaterial3D_get_depth_draw_mode(m) == GD_BaseMaterial3D_DEPTH_DRAW_DISABLED ||
        gd_BaseMaterial3D_get_distance_fade(m) != GD_BaseMaterial3D_DISTANCE_FADE_DISABLED ||
        gd_BaseMaterial3D_is_proximity_fade_enabled(m) ||
        gd_BaseMaterial3D_get_feature(m, GD_BaseMaterial3D_FEATURE_REFRACTION) ||
        gd_BaseMaterial3D_get_flag(m, GD_BaseMaterial3D_FLAG_USE_SHADOW_TO_OPACITY))
        traits |= TRAIT_SEE_THROUGH;
    if (gd_BaseMaterial3D_get_billboard_mode(m) != GD_BaseMaterial3D_BILLBOARD_DISABLED ||
        gd_BaseMaterial3D_is_grow_enabled(m) ||
        gd_BaseMaterial3D_get_flag(m, GD_BaseMaterial3D_FLAG_FIXED_SIZE) ||
        gd_BaseMaterial3D_get_flag(m, GD_BaseMaterial3D_FLAG_USE_POINT_SIZE) ||
        gd_BaseMaterial3D_get_flag(m, GD_BaseMaterial3D_FLAG_PARTICLE_TRAILS_MODE))
        traits |= TRAIT_DISPLACED;
    if (gd_BaseMaterial3D_get_flag(m, GD_BaseMaterial3D_FLAG_DISABLE_DEPTH_TEST) ||
        gd_BaseMaterial3D_get_flag(m, GD_BaseMaterial3D_FLAG_USE_Z_CLIP_SCALE) ||
        gd_BaseMaterial3D_get_flag(m, GD_BaseMaterial3D_FLAG_USE_FOV_OVERRIDE) ||
        gd_BaseMaterial3D_get_depth_test(m) != GD_BaseMaterial3D_DEPTH_TEST_DEFAULT ||
        gd_BaseMaterial3D_get_stencil_mode(m) != GD_BaseMaterial3D_STENCIL_MODE_DISABLED)
        traits |= TRAIT_SHOWS_THROUGH;
    int64_t cull = gd_BaseMaterial3D_get_cull_mode(m);
    if (cull == GD_BaseMaterial3D_CULL_DISABLED) traits |= TRAIT_TWO_SIDED;
    if (cull == GD_BaseMaterial3D_CULL_FRONT) traits |= TRAIT_BACKS_ONLY;
    return traits;
}

static unsigned scan_string(const gd_string *code) {
    char *text = gd_text_of(code);
    unsigned traits = scan_shader(text);
    free(text);
    return traits;
}

typedef struct code_request {
    gd_rid shader;
    gd_string code;
} code_request;

static void fetch_code(const gd_event *event) {
    code_request *request = event->context;
    request->code = gd_RenderingServer_shader_get_code(request->shader);
}

/// Only the renderer has the code with its includes and macros worked in.
static unsigned scan_preprocessed(gd_object shader) {
    code_request request = {.shader = gd_Resource_get_rid(shader)};
    gd_on_render_thread(fetch_code, &request);
    unsigned traits = scan_string(&request.code);
    GD_FREE(STRING, &request.code);
    return traits;
}

static known_shader *find_shader(materials *all, uint64_t id) {
    for (uint32_t i = 0; i < all->shaders.count; i++)
        if (all->shaders.items[i].id == id) return &all->shaders.items[i];
    for (uint32_t i = 0; i < all->shaders.count; i++) {
        known_shader *known = &all->shaders.items[i];
        if (gd.object_get_instance_from_id(known->id)) continue;
        known->id = id;
        return known;
    }
    LIST_PUSH(all->shaders, (known_shader){.id = id, .traits = TRAIT_UNKNOWN});
    return &all->shaders.items[all->shaders.count - 1];
}

static unsigned shader_traits(materials *all, gd_object shader) {
    if (!shader) return TRAIT_UNKNOWN;
    known_shader *known = find_shader(all, gd.object_get_instance_id(shader));
    // Strings are copied on write, so code that still shares ours has not changed.
    gd_string code = gd_Shader_get_code(shader);
    if (code.words[0] != known->code.words[0]) {
        known->traits = scan_string(&code);
        if (known->traits & TRAIT_UNKNOWN) known->traits = scan_preprocessed(shader);
    }
    GD_FREE(STRING, &known->code);
    known->code = code;
    return known->traits;
}

static unsigned pass_traits(materials *all, gd_object material) {
    if (gd_is(material, CLASS_BaseMaterial3D)) return standard_traits(material);
    if (!gd_is(material, CLASS_ShaderMaterial)) return TRAIT_UNKNOWN;
    return shader_traits(all, gd_ShaderMaterial_get_shader(material));
}

unsigned material_traits(materials *all, gd_object material) {
    if (!material) return 0;
    uint64_t id = (uintptr_t)material;
    unsigned traits = id_map_get(&all->traits, id);
    if (traits != NOT_FOUND) return traits;
    traits = pass_traits(all, material);
    while ((material = gd_Material_get_next_pass(material)))
        traits |= traits_of_extra_pass(pass_traits(all, material));
    id_map_set(&all->traits, id, traits);
    return traits;
}

void materials_free(materials *all) {
    for (uint32_t i = 0; i < all->shaders.count; i++) GD_FREE(STRING, &all->shaders.items[i].code);
    free(all->shaders.items);
    free(all->traits.cells);
}
