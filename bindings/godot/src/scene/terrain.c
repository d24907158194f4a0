#include "scene/terrain.h"

static const char *const TURNED =
    "The terrain's node is turned or mirrored, so the terrain hides nothing.";

/// Takes a grid from its node's space to the world's. False unless the axes stay as they are.
static bool place(ground *g, gd_object object) {
    gd_transform t = gd_Node3D_get_global_transform_interpolated(object);
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            if (i == j ? !(t.rows[i][j] > 1e-6f) : fabsf(t.rows[i][j]) > 1e-7f * t.rows[j][j])
                return false;
        g->origin[i] = g->origin[i] * t.rows[i][i] + t.origin[i];
    }
    g->cell[0] *= t.rows[0][0];
    g->cell[1] *= t.rows[2][2];
    g->height_scale *= t.rows[1][1];
    return true;
}

static patch *begin_grid(ground *g, int64_t columns, int64_t rows) {
    g->columns = g->patch_columns = (uint32_t)columns;
    g->rows = g->patch_rows = (uint32_t)rows;
    LIST_PUSH(g->patches, (patch){0});
    return g->patches.items;
}

static const char *read_image(ground *g, const terrain_settings *settings, const ground *before) {
    gd_object image = settings->image;
    const gd_aabb *bounds = &settings->image_bounds;
    patch *p = begin_grid(g, gd_Image_get_width(image), gd_Image_get_height(image));
    if (g->columns < 2 || g->rows < 2 || !patch_read_heights(p, image, before->patches.items))
        return "terrain_image must be at least 2 by 2 pixels, and not compressed.";
    if (!(bounds->size[0] > 0 && bounds->size[1] > 0 && bounds->size[2] > 0))
        return "terrain_bounds must have a size above zero along each axis.";
    g->cell[0] = bounds->size[0] / (float)(g->columns - 1);
    g->cell[1] = bounds->size[2] / (float)(g->rows - 1);
    g->height_scale = bounds->size[1];
    memcpy(g->origin, bounds->position, sizeof g->origin);
    return NULL;
}

static const char *read_shape(ground *g, gd_object object) {
    gd_object shape =
        gd_is(object, CLASS_CollisionShape3D) ? gd_CollisionShape3D_get_shape(object) : NULL;
    if (!gd_is(shape, CLASS_HeightMapShape3D))
        return "terrain must be a Terrain3D or a CollisionShape3D with a HeightMapShape3D, unless "
               "terrain_image is set.";
    patch *p = begin_grid(g, gd_HeightMapShape3D_get_map_width(shape),
                          gd_HeightMapShape3D_get_map_depth(shape));
    if (g->columns < 2 || g->rows < 2 || !patch_read_shape(p, shape, (size_t)g->columns * g->rows))
        return "The terrain's HeightMapShape3D must be at least 2 by 2.";
    g->cell[0] = g->cell[1] = g->height_scale = 1;
    g->origin[0] = -0.5f * (float)(g->columns - 1);
    g->origin[2] = -0.5f * (float)(g->rows - 1);
    return NULL;
}

static gd_object find_terrain3d(const scene *s) {
    for (uint32_t i = 0; s && i < s->fixtures.count; i++) {
        const node *n = &s->nodes.items[s->fixtures.items[i]];
        if (n->kind == KIND_TERRAIN3D) return n->object;
    }
    return NULL;
}

void terrain_follow(terrain *t, const terrain_settings *settings, gd_object culler,
                    const scene *s) {
    bool is_named = !gd_NodePath_is_empty(&settings->path);
    gd_object object = settings->image ? culler : find_terrain3d(s);
    if (is_named) object = gd_Node_get_node_or_null(culler, &settings->path);
    if (!gd_is(object, CLASS_Node3D) || !gd_Node_is_inside_tree(object)) {
        terrain_free(t);
        t->problem = is_named ? "terrain does not lead to a Node3D." : NULL;
        return;
    }
    t->layers = settings->layers;
    t->margin = settings->margin;
    t->lod_distance = settings->lod_distance;
    if (!settings->image && is_terrain3d(object)) {
        terrain3d_follow(t, object, is_named);
    } else {
        terrain3d_forget(t);
        ground now = {0};
        t->problem =
            settings->image ? read_image(&now, settings, &t->ground) : read_shape(&now, object);
        if (!t->problem && !place(&now, object)) t->problem = TURNED;
        ground_free(&t->ground);
        t->ground = now;
    }
    if (t->problem) ground_free(&t->ground);
    if (!gd_Node3D_is_visible_in_tree(object)) t->layers = 0;
}

/// How far the ground reaches from a point, along x or z.
static float extent_from(const ground *g, const vec3 point) {
    float x = point[0] - g->origin[0], z = point[2] - g->origin[2];
    return glm_max(glm_max(x, (float)g->columns * g->cell[0] - x),
                   glm_max(z, (float)g->rows * g->cell[1] - z));
}

terrain_use terrain_use_for(const terrain *t, const vec3 eye, float far_corner, uint32_t layers) {
    const terrain_use none = {0};
    if (t->ground.patches.count == 0 || !(t->layers & layers)) return none;
    terrain_use use = {true, t->margin, t->lod_distance};
    if (!t->data) return use;

    // Terrain3D's rings lie round a target that need not be this eye. Each ring may then begin
    // that much nearer. Two fixed steps spare the view new settings in every frame.
    float astray = 0;
    for (size_t i = 0; i < COUNT_OF(t->centres); i++)
        astray = glm_max(astray, hypotf(eye[0] - t->centres[i][0], eye[2] - t->centres[i][2]));
    if (!(astray <= 0.75f * t->lod_distance)) return none;
    if (astray + glm_min(far_corner, extent_from(&t->ground, eye)) > t->reach) return none;
    use.lod_distance *= astray <= 0.125f * t->lod_distance ? 0.875f : 0.25f;
    return use;
}

void terrain_free(terrain *t) {
    terrain3d_forget(t);
    ground_free(&t->ground);
}
