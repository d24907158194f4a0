#include "frame/eyes.h"

/// Each takes a view of the library's, with its memory.
enum {
    MOST_EYES = 16
};

/// How far TAA's jitter, or the rounding of a viewport's size, may move the edge of the view.
static const float SPARE_PIXELS = 2;

typedef struct screen {
    float width, height; ///< In pixels that are drawn.
    float stretch;       ///< The aspect that the camera assumes, over the true one.
} screen;

static screen screen_of(gd_object viewport) {
    gd_rect visible = gd_Viewport_get_visible_rect(viewport);
    screen result;
    if (gd_is(viewport, CLASS_SubViewport)) {
        gd_vector2i size = gd_SubViewport_get_size(viewport);
        result = (screen){.width = (float)size.x, .height = (float)size.y};
    } else {
        gd_transform_2d scale = gd_Viewport_get_stretch_transform(viewport);
        result = (screen){.width = roundf(visible.size[0] * scale.columns[0][0]),
                          .height = roundf(visible.size[1] * scale.columns[1][1])};
    }
    result.stretch = visible.size[0] / visible.size[1] * result.height / result.width;
    return result;
}

static void zoom(gd_projection *projection, float x, float y) {
    for (int column = 0; column < 4; column++) {
        projection->columns[column][0] *= x;
        projection->columns[column][1] *= y;
    }
}

/// The projection that the renderer will use. Camera3D reports another for a viewport whose 2D size
/// is overridden, and for an off-centre camera that keeps its width.
static lens lens_of(gd_object camera, screen on) {
    lens result = {gd_Camera3D_get_camera_projection(camera), (float)gd_Camera3D_get_near(camera),
                   (float)gd_Camera3D_get_far(camera)};
    if (gd_Camera3D_get_keep_aspect_mode(camera) == GD_Camera3D_KEEP_HEIGHT)
        zoom(&result.projection, on.stretch, 1);
    else if (gd_Camera3D_get_projection(camera) != GD_Camera3D_PROJECTION_FRUSTUM)
        zoom(&result.projection, 1, 1 / on.stretch);
    else
        zoom(&result.projection, on.stretch * on.width / on.height, on.width / on.height);
    return result;
}

static void aim(eye *e, const gd_transform *pose, lens through, screen on) {
    zoom(&through.projection, on.width / (on.width + 2 * SPARE_PIXELS),
         on.height / (on.height + 2 * SPARE_PIXELS));
    memcpy(e->camera.projection, &through.projection, sizeof e->camera.projection);
    e->near = through.near;
    e->far = through.far;
    e->is_orthographic = through.projection.columns[2][3] == 0;
    transform_axis(pose, 0, e->right);
    transform_axis(pose, 1, e->up);
    transform_axis(pose, 2, e->forward);
    glm_vec3_negate(e->forward);
    for (int i = 0; i < 3; i++) {
        e->position[i] = pose->origin[i];
        e->camera.origin[i] = pose->origin[i];
        for (int j = 0; j < 3; j++) e->camera.view[4 * i + j] = pose->rows[i][j];
    }
    e->camera.view[15] = 1;

    for (int side = 0; side < 4; side++) {
        float plane[4], sign = side % 2 ? -1 : 1;
        for (int i = 0; i < 4; i++)
            plane[i] =
                through.projection.columns[i][3] + sign * through.projection.columns[i][side / 2];
        float length = glm_vec3_norm(plane);
        for (int i = 0; i < 3; i++)
            e->sides[side][i] =
                (plane[0] * e->right[i] + plane[1] * e->up[i] - plane[2] * e->forward[i]) / length;
        e->sides[side][3] = plane[3] / length;
    }
}

void eye_corners(const eye *e, float depth, vec3 corners[4]) {
    const float *m = e->camera.projection;
    for (int corner = 0; corner < 4; corner++) {
        float w = m[15] - m[11] * depth;
        float x = ((corner & 1 ? w : -w) + m[8] * depth - m[12]) / m[0];
        float y = ((corner & 2 ? w : -w) + m[9] * depth - m[13]) / m[5];
        for (int i = 0; i < 3; i++)
            corners[corner][i] = x * e->right[i] + y * e->up[i] + depth * e->forward[i];
    }
}

/// Godot's rule for levels of detail, for any lens between two. Forward+ and Mobile also divide by
/// the project's 3D scale.
static void bound_lod_error(eye *e, gd_object viewport, screen on, const lens lenses[2]) {
    float threshold = (float)gd_Viewport_get_mesh_lod_threshold(viewport) / on.width;
    if (gd_RenderingServer_get_rendering_device())
        threshold /= (float)gd_setting("rendering/scaling_3d/scale", 1);
    float first = threshold * 2 / lenses[0].projection.columns[0][0];
    float second = threshold * 2 / lenses[1].projection.columns[0][0];
    e->lod_error[0] = glm_min(first, second) * 0.998f;
    e->lod_error[1] = glm_max(first, second) * 1.002f;
}

static bool uses_sdfgi(gd_object camera, gd_object world) {
    gd_object environment = gd_Camera3D_get_environment(camera);
    if (!environment) environment = gd_World3D_get_environment(world);
    if (!environment) environment = gd_World3D_get_fallback_environment(world);
    return environment && gd_Environment_is_sdfgi_enabled(environment);
}

static bool draws_3d(gd_object viewport) {
    if (gd_Viewport_is_3d_disabled(viewport)) return false;
    return !gd_is(viewport, CLASS_SubViewport) ||
           gd_SubViewport_get_update_mode(viewport) != GD_SubViewport_UPDATE_DISABLED;
}

static const char *problem_with(gd_object viewport) {
    if (gd_Viewport_is_using_xr(viewport))
        return "A viewport uses XR, whose eyes Hulldown cannot follow.";
    int64_t mode = gd_Viewport_get_debug_draw(viewport);
    if (mode == GD_Viewport_DEBUG_DRAW_WIREFRAME || mode == GD_Viewport_DEBUG_DRAW_DISABLE_LOD)
        return "A viewport's debug_draw changes what is drawn.";
    return NULL;
}

static void add_eyes(eyes *all, watched_viewport *watched, gd_object viewport, gd_object camera) {
    screen on = screen_of(viewport);
    if (!(on.width >= 1 && on.height >= 1)) return;
    lens now = lens_of(camera, on);

    // With physics interpolation, the renderer's lens lies between this one and the last tick's.
    uint64_t id = gd.object_get_instance_id(camera);
    int64_t tick = gd_Engine_get_physics_frames();
    if (id != watched->camera || !gd_Node_is_physics_interpolated_and_enabled(camera))
        watched->last = watched->before_tick = now;
    if (tick != watched->tick) watched->before_tick = watched->last;
    watched->camera = id;
    watched->tick = tick;
    watched->last = now;

    const lens lenses[2] = {now, watched->before_tick};
    gd_transform pose = gd_Camera3D_get_camera_transform(camera);
    for (int i = 0; i < (same_bits(&lenses[0], &lenses[1], sizeof now) ? 1 : 2); i++) {
        eye e = {.layers = (uint32_t)gd_Camera3D_get_cull_mask(camera)};
        aim(&e, &pose, lenses[i], on);
        bound_lod_error(&e, viewport, on, lenses);
        LIST_PUSH(all->all, e);
    }
}

static watched_viewport *watch(eyes *all, gd_object viewport, uint64_t world) {
    watched_viewport fresh = {.id = gd.object_get_instance_id(viewport), .world = world};
    for (uint32_t i = 0; i < all->viewports.count; i++)
        if (all->viewports.items[i].id == fresh.id) return &all->viewports.items[i];
    for (uint32_t i = all->viewports.count; i-- > 0;)
        if (!gd.object_get_instance_from_id(all->viewports.items[i].id))
            all->viewports.items[i] = all->viewports.items[--all->viewports.count];
    LIST_PUSH(all->viewports, fresh);
    return &all->viewports.items[all->viewports.count - 1];
}

static void follow_viewport(eyes *all, scene *s, gd_object viewport) {
    gd_object world = gd_Viewport_find_world_3d(viewport);
    uint64_t world_id = world ? gd.object_get_instance_id(world) : 0;
    watched_viewport *watched = watch(all, viewport, world_id);
    // Its nodes change worlds with it, and no signal tells of that.
    if ((watched->world == s->world) != (world_id == s->world)) scene_search_again(s);
    watched->world = world_id;

    gd_object camera = gd_Viewport_get_camera_3d(viewport);
    if (world_id != s->world || !camera || !draws_3d(viewport)) return;
    if (!all->problem) all->problem = problem_with(viewport);
    all->uses_sdfgi |= uses_sdfgi(camera, world);
    add_eyes(all, watched, viewport, camera);
}

void eyes_follow(eyes *e, scene *s, gd_object only) {
    e->all.count = 0;
    e->problem = NULL;
    e->uses_sdfgi = false;
    if (only && gd_Viewport_get_camera_3d(only))
        add_eyes(e, watch(e, only, s->world), only, gd_Viewport_get_camera_3d(only));
    for (uint32_t i = 0; !only && i < s->fixtures.count; i++) {
        const node *n = &s->nodes.items[s->fixtures.items[i]];
        if (n->kind == KIND_VIEWPORT) follow_viewport(e, s, n->object);
    }
    if (e->all.count == 0) e->problem = "No camera looks at this world.";
    if (e->all.count > MOST_EYES) e->problem = "More than 16 cameras look at this world.";
}

void eyes_free(eyes *e) {
    free(e->all.items);
    free(e->viewports.items);
}
