// Reads the Terrain3D add-on, version 1.0 or 1.1, through its scripting interface.
#include "scene/terrain.h"

enum {
    BACKGROUND_NONE = 0
};

typedef LIST(gd_vector2i) location_list;

static double number(const gd_variant *owner, const char *property, double otherwise) {
    return gd_take_number(gd_get(owner, property), otherwise);
}

/// The object lasts while the terrain holds it.
static gd_object object_in(gd_variant variant) {
    gd_object object = NULL;
    gd_take(variant, GD_TYPE(OBJECT), &object);
    return object;
}

bool is_terrain3d(gd_object object) {
    gd_name method = gd_name_of("get_mesh_lods");
    bool has = gd_Object_has_method(object, &method);
    GD_FREE(STRING_NAME, &method);
    return has;
}

static void note_change(const gd_event *event) {
    ((terrain *)event->context)->stale = true;
}

static void listen(terrain *t, bool on) {
    static const char *const signals[] = {"region_map_changed", "height_maps_changed",
                                          "control_maps_changed", "maps_edited"};
    gd_object data = t->data ? gd.object_get_instance_from_id(t->data) : NULL;
    for (size_t i = 0; data && i < COUNT_OF(signals); i++)
        gd_listen(data, signals[i], note_change, t, on);
}

void terrain3d_forget(terrain *t) {
    listen(t, false);
    t->data = 0;
}

static location_list read_locations(gd_variant *data) {
    location_list locations = {0};
    gd_variant array = gd_call(data, "get_region_locations", NULL);
    gd_vector2i location;
    while (gd_take(gd_item(&array, locations.count), GD_TYPE(VECTOR2I), &location))
        LIST_PUSH(locations, location);
    gd.variant_destroy(&array);
    return locations;
}

static bool has_region(const location_list *locations, int32_t x, int32_t y) {
    for (uint32_t i = 0; i < locations->count; i++)
        if (locations->items[i].x == x && locations->items[i].y == y) return true;
    return false;
}

/// A world background bends each quarter of a region that borders on no region toward itself.
static unsigned bent_quarters(const location_list *locations, gd_vector2i at) {
    unsigned quarters = 0;
    for (unsigned quarter = 0; quarter < 4; quarter++) {
        int32_t x = at.x + (quarter & 1 ? 1 : -1), y = at.y + (quarter & 2 ? 1 : -1);
        if (!has_region(locations, x, at.y) || !has_region(locations, at.x, y) ||
            !has_region(locations, x, y))
            quarters |= 1u << quarter;
    }
    return quarters;
}

static bool read_region(patch *p, gd_variant *data, gd_vector2i location, int64_t side) {
    gd_variant key = gd_wrap(GD_TYPE(VECTOR2I), &location);
    gd_variant region = gd_call(data, "get_region", &key);
    gd_object heights = object_in(gd_call(&region, "get_height_map", NULL));
    gd_object control = object_in(gd_call(&region, "get_control_map", NULL));
    bool read = patch_read_heights(p, heights, NULL) && gd_Image_get_width(heights) == side &&
                gd_Image_get_height(heights) == side &&
                patch_read_control(p, control, (size_t)(side * side));
    gd.variant_destroy(&region);
    return read;
}

/// The grid starts on a vertex of the coarsest ring, since the library counts its lattices from
/// there.
static const char *lay_out(ground *g, const location_list *locations, int64_t side,
                           int64_t coarsest, int64_t first[2]) {
    int64_t end[2] = {INT64_MIN, INT64_MIN};
    first[0] = first[1] = INT64_MAX;
    for (uint32_t i = 0; i < locations->count; i++) {
        int64_t start[2] = {locations->items[i].x * side, locations->items[i].y * side};
        for (int axis = 0; axis < 2; axis++) {
            if (start[axis] < first[axis]) first[axis] = start[axis] & -coarsest;
            if (start[axis] + side > end[axis]) end[axis] = start[axis] + side;
        }
    }
    if ((double)(end[0] - first[0]) * (double)(end[1] - first[1]) > MOST_TERRAIN_SAMPLES)
        return "Terrain3D's regions span more than 16,384 by 16,384 samples, so they hide nothing.";
    g->columns = (uint32_t)(end[0] - first[0]);
    g->rows = (uint32_t)(end[1] - first[1]);
    g->patch_columns = g->patch_rows = (uint32_t)side;
    g->origin[0] = (float)first[0] * g->cell[0];
    g->origin[2] = (float)first[1] * g->cell[1];
    return NULL;
}

static const char *read_regions(terrain *t, gd_variant *data, int64_t side, float spacing,
                                int rings) {
    ground now = {.cell = {spacing, spacing}, .height_scale = 1};
    location_list locations = read_locations(data);
    int64_t first[2] = {0};
    const char *problem =
        locations.count ? lay_out(&now, &locations, side, (int64_t)1 << rings, first) : NULL;
    for (uint32_t i = 0; !problem && i < locations.count; i++) {
        gd_vector2i at = locations.items[i];
        LIST_PUSH(now.patches,
                  (patch){
                      .column = (uint32_t)(at.x * side - first[0]),
                      .row = (uint32_t)(at.y * side - first[1]),
                      .quarters_left_out = t->blends_edges ? bent_quarters(&locations, at) : 0,
                  });
        if (!read_region(&now.patches.items[i], data, at, side))
            problem = "A region of Terrain3D has maps of an unknown size or format.";
    }
    free(locations.items);
    ground_free(&t->ground);
    t->ground = now;
    return problem;
}

/// The rings move to their target once in each physics tick.
static void follow_centre(terrain *t, gd_variant *self, bool is_new) {
    vec3 now = {NAN, NAN, NAN};
    if (!gd_take(gd_call(self, "get_snapped_position", NULL), GD_TYPE(VECTOR3), now))
        gd_take(gd_call(self, "get_clipmap_target_position", NULL), GD_TYPE(VECTOR3), now);
    int64_t tick = gd_Engine_get_physics_frames();
    if (is_new || tick != t->tick) {
        glm_vec3_copy(is_new ? now : t->centres[0], t->centres[1]);
        glm_vec3_copy(now, t->centres[2]);
    }
    glm_vec3_copy(now, t->centres[0]);
    t->tick = tick;
}

static void follow_rings(terrain *t, const gd_variant *self, float spacing, int rings) {
    // Ring k has cells of 2^k spacings. It reaches twice `mesh_size` of them from the centre, and
    // starts to morph into the next at `mesh_size` + 4.
    float mesh_size = (float)number(self, "mesh_size", 8);
    t->lod_distance = (mesh_size + 4) * spacing;
    t->reach = ldexpf(mesh_size * spacing, rings);
    if (number(self, "tessellation_level", 0) > 0)
        t->margin += (float)number(self, "displacement_scale", 2);
    t->layers = (uint32_t)(int64_t)number(self, "render_layers", 0);
    if (number(self, "cast_shadows", 1) ==
        GD_GeometryInstance3D_SHADOW_CASTING_SETTING_SHADOWS_ONLY)
        t->layers = 0;
}

void terrain3d_follow(terrain *t, gd_object object, bool is_named) {
    gd_variant self = gd_wrap(GD_TYPE(OBJECT), &object);
    gd_variant data = gd_get(&self, "data"), material = gd_get(&self, "material");
    gd_object data_object = NULL;
    gd_unwrap(&data, GD_TYPE(OBJECT), &data_object);
    uint64_t id = data_object ? gd.object_get_instance_id(data_object) : 0;
    bool is_new = id != t->data;
    if (is_new) {
        terrain3d_forget(t);
        t->data = id;
        listen(t, true);
    }

    float spacing = (float)number(&self, "vertex_spacing", 0);
    int rings = (int)glm_clamp((float)number(&self, "mesh_lods", 1), 1, 16);
    int64_t side = (int64_t)number(&self, "region_size", 0);
    bool blends_edges = number(&material, "world_background", 1) != BACKGROUND_NONE;
    bool has_own_shader = false;
    gd_take(gd_get(&material, "shader_override_enabled"), GD_TYPE(BOOL), &has_own_shader);
    follow_rings(t, &self, spacing, rings);
    follow_centre(t, &self, is_new);

    if (!id || !(spacing > 0) || side < 2 || isnan(t->centres[0][0])) {
        t->problem = "This Terrain3D has no data, or is of an unknown version.";
    } else if (has_own_shader && !is_named) {
        t->problem =
            "Terrain3D has a shader override. If that keeps the heights, name it in terrain.";
    } else if (is_new || t->stale || t->problem || blends_edges != t->blends_edges ||
               spacing != t->ground.cell[0]) {
        t->stale = false;
        t->blends_edges = blends_edges;
        t->problem = read_regions(t, &data, side, spacing, rings);
    }
    gd.variant_destroy(&material);
    gd.variant_destroy(&data);
    gd.variant_destroy(&self);
}
