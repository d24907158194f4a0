#include "node/culler_node.h"

/// Those that are in a world, in the order of their coming. Only the main thread touches it.
static LIST(culler_node *) in_worlds;

static bool in_editor(void) {
    return gd_Engine_is_editor_hint();
}

static void read_settings(culler_node *n) {
    const gd_variant *values = n->values;
    settings *set = &n->settings;
    GD_FREE(NODE_PATH, &set->terrain.path);
    *set = (settings){0};
    int64_t layers = 0;
    double margin = 0, lod_distance = 0;
    gd_unwrap(&values[PROPERTY_ENABLED], GD_TYPE(BOOL), &set->enabled);
    gd_unwrap(&values[PROPERTY_CULL_INSTANCES], GD_TYPE(BOOL), &set->cull_instances);
    gd_unwrap(&values[PROPERTY_FROZEN], GD_TYPE(BOOL), &set->frozen);
    gd_unwrap(&values[PROPERTY_TERRAIN], GD_TYPE(NODE_PATH), &set->terrain.path);
    gd_unwrap(&values[PROPERTY_TERRAIN_IMAGE], GD_TYPE(OBJECT), &set->terrain.image);
    gd_unwrap(&values[PROPERTY_TERRAIN_BOUNDS], GD_TYPE(AABB), &set->terrain.image_bounds);
    gd_unwrap(&values[PROPERTY_TERRAIN_LAYERS], GD_TYPE(INT), &layers);
    gd_unwrap(&values[PROPERTY_TERRAIN_MARGIN], GD_TYPE(FLOAT), &margin);
    gd_unwrap(&values[PROPERTY_TERRAIN_LOD_DISTANCE], GD_TYPE(FLOAT), &lod_distance);
    set->terrain.layers = (uint32_t)layers;
    set->terrain.margin = (float)margin;
    set->terrain.lod_distance = (float)lod_distance;
}

culler_node *culler_node_create(gd_object object) {
    culler_node *n = allocate(1, sizeof *n);
    n->object = object;
    n->values[PROPERTY_ENABLED] = gd_wrap(GD_TYPE(BOOL), &(bool){true});
    n->values[PROPERTY_CULL_INSTANCES] = gd_empty(GD_TYPE(BOOL));
    n->values[PROPERTY_FROZEN] = gd_empty(GD_TYPE(BOOL));
    n->values[PROPERTY_TERRAIN] = gd_empty(GD_TYPE(NODE_PATH));
    n->values[PROPERTY_TERRAIN_BOUNDS] = gd_empty(GD_TYPE(AABB));
    n->values[PROPERTY_TERRAIN_LAYERS] = gd_wrap(GD_TYPE(INT), &(int64_t){1});
    n->values[PROPERTY_TERRAIN_MARGIN] = gd_empty(GD_TYPE(FLOAT));
    n->values[PROPERTY_TERRAIN_LOD_DISTANCE] = gd_empty(GD_TYPE(FLOAT));
    read_settings(n);
    return n;
}

void culler_node_destroy(culler_node *n) {
    for (int i = 0; i < PROPERTY_COUNT; i++) gd.variant_destroy(&n->values[i]);
    GD_FREE(NODE_PATH, &n->settings.terrain.path);
    free(n);
}

/// The first that is enabled has charge of a world.
bool culler_node_has_rival(const culler_node *n) {
    for (uint32_t i = 0; i < in_worlds.count && in_worlds.items[i] != n; i++)
        if (in_worlds.items[i]->world == n->world && in_worlds.items[i]->settings.enabled)
            return true;
    return false;
}

counts culler_node_totals(void) {
    counts sum = {0};
    for (uint32_t i = 0; i < in_worlds.count; i++) {
        if (!in_worlds.items[i]->culler) continue;
        const counts *one = &in_worlds.items[i]->culler->counts;
        sum.in_view += one->in_view;
        sum.hidden += one->hidden;
        sum.shadows_only += one->shadows_only;
        sum.hidden_instances += one->hidden_instances;
        sum.occluders += one->occluders;
        sum.microseconds += one->microseconds;
    }
    return sum;
}

static void stop(culler_node *n) {
    culler_destroy(n->culler);
    n->culler = NULL;
}

/// The editor's own cameras see everything, so there it works only to show the frozen view.
static bool may_work(const culler_node *n) {
    return !culler_node_has_rival(n) && (n->settings.frozen || !in_editor());
}

static void work(culler_node *n) {
    if (!n->culler && n->settings.enabled && may_work(n))
        n->culler = culler_create(n->object, in_editor());
    if (!n->culler) return;
    culler_frame(n->culler, &n->settings);
    const char *problem = n->culler->terrain.problem;
    if (problem && problem != n->warned) gd_warn(problem);
    n->warned = problem;
    // The editor draws a frame only when something has changed.
    if (in_editor() && culler_is_building(n->culler)) gd_Node3D_update_gizmos(n->object);
}

static void before_drawing(const gd_event *event) {
    (void)event;
    // One that has lost its world puts everything back before its successor hides anything.
    for (uint32_t i = 0; i < in_worlds.count; i++)
        if (!may_work(in_worlds.items[i])) stop(in_worlds.items[i]);
    for (uint32_t i = 0; i < in_worlds.count; i++) work(in_worlds.items[i]);
}

static void attend(bool on) {
    gd_listen(gd_singleton("RenderingServer"), "frame_pre_draw", before_drawing, NULL, on);
    report_to_monitors(on);
}

static void enter_world(culler_node *n) {
    gd_load_singletons();
    n->world = gd.object_get_instance_id(gd_Node3D_get_world_3d(n->object));
    if (in_worlds.count == 0) attend(true);
    LIST_PUSH(in_worlds, n);
}

static void exit_world(culler_node *n) {
    stop(n);
    n->world = 0;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < in_worlds.count; i++)
        if (in_worlds.items[i] != n) in_worlds.items[kept++] = in_worlds.items[i];
    in_worlds.count = kept;
    if (kept > 0) return;
    attend(false);
    free(in_worlds.items);
    memset(&in_worlds, 0, sizeof in_worlds);
}

void culler_node_notify(culler_node *n, int32_t what) {
    if (what == GD_Node3D_NOTIFICATION_ENTER_WORLD && !n->world) enter_world(n);
    if (what == GD_Node3D_NOTIFICATION_EXIT_WORLD && n->world) exit_world(n);
}

void culler_node_set(culler_node *n, property which, const gd_variant *value) {
    gd_variant old = n->values[which];
    gd.variant_new_copy(&n->values[which], value);
    read_settings(n);
    gd.variant_destroy(&old);
    if (!n->world) return;
    if (n->culler && !n->settings.enabled) culler_put_back(n->culler);
    if (n->culler) n->culler->waking_frame = 0;
    if (in_editor()) gd_Node_update_configuration_warnings(n->object);
}
