#include "frame/lighting.h"

/// The radius of Godot's softest filter at a blur of 1, and one more for the texels' own size.
static const float FILTER_TEXELS = 4, SPARE_TEXELS = 2;

static float parameter(gd_object light, int64_t which) {
    return (float)gd_Light3D_get_param(light, which);
}

static void add_sun(lighting *l, gd_object light, const gd_transform *pose, float cascade_texels) {
    float blur = parameter(light, GD_Light3D_PARAM_SHADOW_BLUR);
    float texels = fabsf(parameter(light, GD_Light3D_PARAM_SHADOW_NORMAL_BIAS)) +
                   FILTER_TEXELS * blur + SPARE_TEXELS;
    float angle = glm_rad(glm_clamp(parameter(light, GD_Light3D_PARAM_SIZE), 0, 89));
    sun added = {
        .distance = parameter(light, GD_Light3D_PARAM_SHADOW_MAX_DISTANCE),
        .spread = texels / cascade_texels + tanf(angle) * glm_max(blur, 1),
        .pancake_size = parameter(light, GD_Light3D_PARAM_SHADOW_PANCAKE_SIZE),
    };
    transform_axis(pose, 2, added.direction);
    glm_vec3_scale_as(added.direction, -1, added.direction);
    LIST_PUSH(l->suns, added);
}

/// A probe draws a cube round its origin, whose far planes reach at least to its farthest wall.
static void add_probe(lighting *l, gd_object probe, const gd_transform *pose) {
    gd_vector3 size = gd_ReflectionProbe_get_size(probe);
    gd_vector3 origin = gd_ReflectionProbe_get_origin_offset(probe);
    float reach = (float)gd_ReflectionProbe_get_max_distance(probe);
    box cube;
    for (int i = 0; i < 3; i++) {
        reach = glm_max(reach, 0.5f * size.at[i] + fabsf(origin.at[i]));
        cube.min[i] = cube.max[i] = origin.at[i];
    }
    cube = box_grown(cube, reach);
    cube = box_transformed(&cube, pose);
    LIST_PUSH(l->probes, cube);
    if (gd_ReflectionProbe_are_shadows_enabled(probe)) LIST_PUSH(l->shadowed_probes, cube);
}

static box bounds_of(gd_object volume, const gd_transform *pose) {
    gd_aabb aabb = gd_VisualInstance3D_get_aabb(volume);
    box local = box_of(&aabb);
    return box_transformed(&local, pose);
}

/// Splits take a quarter of the atlas each, and several suns share it.
static float cascade_texels(const scene *s) {
    float suns = 0;
    for (uint32_t i = 0; i < s->fixtures.count; i++) {
        const node *n = &s->nodes.items[s->fixtures.items[i]];
        if (n->kind == KIND_SUN && gd_Light3D_has_shadow(n->object)) suns++;
    }
    return (float)gd_setting("rendering/lights_and_shadows/directional_shadow/size", 2048) /
           (2 * suns);
}

void lighting_follow(lighting *l, const scene *s) {
    l->suns.count = l->lamps.count = l->probes.count = l->shadowed_probes.count = 0;
    l->has_baked_gi = false;
    for (uint32_t i = 0; i < s->fixtures.count; i++) {
        const node *n = &s->nodes.items[s->fixtures.items[i]];
        if (n->kind == KIND_VIEWPORT || n->kind == KIND_TERRAIN3D) continue;
        if ((n->kind == KIND_SUN || n->kind == KIND_LAMP) && !gd_Light3D_has_shadow(n->object))
            continue;
        if (!gd_Node3D_is_visible_in_tree(n->object)) continue;
        gd_transform pose = gd_Node3D_get_global_transform_interpolated(n->object);
        if (n->kind == KIND_SUN)
            add_sun(l, n->object, &pose, cascade_texels(s));
        else if (n->kind == KIND_LAMP)
            LIST_PUSH(l->lamps, bounds_of(n->object, &pose));
        else if (n->kind == KIND_PROBE)
            add_probe(l, n->object, &pose);
        else if (n->kind == KIND_HEIGHT_FIELD)
            LIST_PUSH(l->probes, bounds_of(n->object, &pose));
        else
            l->has_baked_gi = true;
    }
}

void lighting_free(lighting *l) {
    free(l->suns.items);
    free(l->lamps.items);
    free(l->probes.items);
    free(l->shadowed_probes.items);
}
