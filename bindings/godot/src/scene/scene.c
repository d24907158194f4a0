#include "scene/scene.h"

#include "scene/terrain.h"

enum {
    /// Nodes that nothing relies on are read in turn, this many in a frame. Until then one that has
    /// changed is drawn, and hides nothing.
    FOLLOWED_IN_TURN = 64,
    /// A game that draws no frames, such as a server, never empties the list of arrivals.
    MOST_ARRIVALS = 1 << 20,
};

static kind kind_of(const scene *s, gd_object object) {
    if (gd_is(object, CLASS_Viewport)) return KIND_VIEWPORT;
    if (!gd_is(object, CLASS_Node3D)) return KIND_FREE;
    if (gd.object_get_instance_id(gd_Node3D_get_world_3d(object)) != s->world) return KIND_FREE;
    static const struct {
        gd_class type;
        kind kind;
    } kinds[] = {
        {CLASS_SoftBody3D, KIND_OTHER_GEOMETRY},
        {CLASS_MeshInstance3D, KIND_MESH},
        {CLASS_MultiMeshInstance3D, KIND_MULTIMESH},
        {CLASS_GeometryInstance3D, KIND_OTHER_GEOMETRY},
        {CLASS_GridMap, KIND_OTHER_GEOMETRY},
        {CLASS_OccluderInstance3D, KIND_OCCLUDER},
        {CLASS_DirectionalLight3D, KIND_SUN},
        {CLASS_Light3D, KIND_LAMP},
        {CLASS_ReflectionProbe, KIND_PROBE},
        {CLASS_GPUParticlesCollisionHeightField3D, KIND_HEIGHT_FIELD},
        {CLASS_VoxelGI, KIND_BAKED_GI},
        {CLASS_LightmapGI, KIND_BAKED_GI},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (gd_is(object, kinds[i].type)) return kinds[i].kind;
    return is_terrain3d(object) ? KIND_TERRAIN3D : KIND_FREE;
}

static uint32_t take_slot(scene *s) {
    if (s->free_slots.count) return s->free_slots.items[--s->free_slots.count];
    LIST_PUSH(s->nodes, (node){0});
    LIST_PUSH(s->boxes, (box){0});
    LIST_PUSH(s->marks, (mark){0});
    LIST_PUSH(s->fingerprints, (fingerprint){0});
    return s->nodes.count - 1;
}

static void add_node(scene *s, gd_object object, uint64_t id, kind type) {
    uint32_t slot = take_slot(s);
    id_map_set(&s->slots, id, slot);
    node *n = &s->nodes.items[slot];
    *n = (node){.object = object, .kind = type, .why_kept = REASON_CLASS, .why_bare = REASON_CLASS};
    if (type >= KIND_VIEWPORT) LIST_PUSH(s->fixtures, slot);
    if (type >= KIND_OTHER_GEOMETRY) return;
    n->instance = gd_VisualInstance3D_get_instance(object);
    if (type == KIND_MESH && !s->layout.is_measured) s->layout = layout_of(object);
    if (type == KIND_MULTIMESH) {
        n->multimesh = allocate(1, sizeof *n->multimesh);
        LIST_PUSH(s->multimeshes, slot);
    }
    node_follow_ancestors(s, slot);
    node_follow_look(s, slot);
}

static void remove_node(scene *s, uint64_t id) {
    uint32_t slot = id_map_get(&s->slots, id);
    if (slot == NOT_FOUND) return;
    kind type = s->nodes.items[slot].kind;
    if (type >= KIND_VIEWPORT) index_list_remove(&s->fixtures, slot);
    if (type == KIND_MULTIMESH) index_list_remove(&s->multimeshes, slot);
    node_clear(s, slot);
    id_map_remove(&s->slots, id);
    id_map_remove(&s->visibility_parents, id);
    LIST_PUSH(s->free_slots, slot);
}

static void push_arrival(scene *s, gd_object object, bool with_children) {
    LIST_PUSH(s->arrivals, (arrival){gd.object_get_instance_id(object), with_children});
}

void scene_search_again(scene *s) {
    s->arrivals.count = 0;
    push_arrival(s, s->root, true);
}

static void on_node_added(const gd_event *event) {
    scene *s = event->context;
    gd_object object = NULL;
    if (!gd_unwrap(event->argument, GD_TYPE(OBJECT), &object)) return;
    // A light or a viewport changes what may be hidden, so it cannot wait for its turn.
    kind type = gd_is(object, CLASS_GeometryInstance3D) ? KIND_MESH : kind_of(s, object);
    uint64_t id = gd.object_get_instance_id(object);
    if (type >= KIND_VIEWPORT && id_map_get(&s->slots, id) == NOT_FOUND)
        add_node(s, object, id, type);
    if (type == KIND_FREE || type >= KIND_VIEWPORT) return;
    if (s->arrivals.count < MOST_ARRIVALS)
        push_arrival(s, object, false);
    else
        scene_search_again(s);
}

static void on_node_removed(const gd_event *event) {
    gd_object object = NULL;
    if (gd_unwrap(event->argument, GD_TYPE(OBJECT), &object))
        remove_node(event->context, gd.object_get_instance_id(object));
}

static void take_in(scene *s, arrival arrived) {
    gd_object object = gd.object_get_instance_from_id(arrived.id);
    if (!object || !gd_Node_is_inside_tree(object)) return;
    kind type = kind_of(s, object);
    if (type == KIND_FREE)
        remove_node(s, arrived.id);
    else if (id_map_get(&s->slots, arrived.id) == NOT_FOUND)
        add_node(s, object, arrived.id, type);
    if (!arrived.with_children) return;
    for (int64_t i = gd_Node_get_child_count(object, true); i-- > 0;)
        push_arrival(s, gd_Node_get_child(object, i, true), true);
}

static void listen(scene *s, bool on) {
    gd_listen(s->tree, "node_added", on_node_added, s, on);
    gd_listen(s->tree, "node_removed", on_node_removed, s, on);
}

void scene_start(scene *s, gd_object root, gd_object world) {
    *s = (scene){.tree = gd_Node_get_tree(root),
                 .root = root,
                 .world = gd.object_get_instance_id(world),
                 .frame = 1,
                 .static_group = gd_name_of("hulldown_static")};
    scene_search_again(s);
    listen(s, true);
}

void scene_stop(scene *s) {
    listen(s, false);
    for (uint32_t slot = 0; slot < s->nodes.count; slot++) node_clear(s, slot);
    shapes_free(&s->shapes);
    materials_free(&s->materials);
    GD_FREE(STRING_NAME, &s->static_group);
    void *blocks[] = {s->nodes.items,      s->boxes.items,        s->marks.items,
                      s->slots.cells,      s->fixtures.items,     s->visibility_parents.cells,
                      s->free_slots.items, s->changed.items,      s->multimeshes.items,
                      s->arrivals.items,   s->fingerprints.items, s->restless.items,
                      s->in_turn.items,    s->differing.items,    s->fetched.items};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) free(blocks[i]);
}

void scene_begin_frame(scene *s, int64_t deadline) {
    s->frame++;
    materials_begin_frame(&s->materials);
    for (uint32_t taken = 1; s->arrivals.count > 0; taken++) {
        take_in(s, s->arrivals.items[--s->arrivals.count]);
        if (taken % 32 == 0 && gd_now() > deadline) return;
    }
    shapes_read(&s->shapes, s->frame, deadline);
}

bool scene_is_loading(const scene *s) {
    return s->arrivals.count > 0 || s->shapes.unread.count > 0;
}

bool scene_is_searching(const scene *s) {
    return s->arrivals.count > 0 && s->arrivals.items[0].with_children;
}

static void fetch_multimesh_bounds(const gd_event *event) {
    const scene *s = event->context;
    for (uint32_t i = 0; i < s->fetched.count; i++)
        multimesh_fetch_bounds(s->nodes.items[s->fetched.items[i]].multimesh);
}

/// Only the renderer knows a MultiMesh's bounds. It is asked for all of these in one visit.
static void fetch_bounds(scene *s, const index_list *slots) {
    s->fetched.count = 0;
    for (uint32_t i = 0; i < slots->count; i++) {
        if (!(s->marks.items[slots->items[i]].flags & FLAG_HAS_INSTANCES)) continue;
        node *n = &s->nodes.items[slots->items[i]];
        if (n->multimesh->fetched_frame == s->frame) continue;
        n->multimesh->fetched_frame = s->frame;
        n->multimesh->source = gd_VisualInstance3D_get_base(n->object);
        n->placed_frame = 0;
        LIST_PUSH(s->fetched, slots->items[i]);
    }
    if (s->fetched.count) gd_on_render_thread(fetch_multimesh_bounds, s);
}

void scene_verify(scene *s, const index_list *slots) {
    fingerprint_kit kit = scene_kit(s);
    s->differing.count = 0;
    fingerprints_match(&kit, s->fingerprints.items, slots, &s->differing);
    fetch_bounds(s, &s->differing);
    for (uint32_t i = 0; i < s->differing.count; i++) node_follow_look(s, s->differing.items[i]);
}

static void follow_restless(scene *s) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < s->restless.count; i++)
        if (s->marks.items[s->restless.items[i]].flags & FLAG_RESTLESS)
            s->restless.items[kept++] = s->restless.items[i];
    s->restless.count = kept;
    fetch_bounds(s, &s->restless);
    for (uint32_t i = 0; i < kept; i++) node_follow_placement(s, s->restless.items[i]);
}

static void follow_in_turn(scene *s) {
    s->in_turn.count = 0;
    for (uint32_t i = 0; i < FOLLOWED_IN_TURN && i < s->nodes.count; i++) {
        s->next_to_follow = (s->next_to_follow + 1) % s->nodes.count;
        LIST_PUSH(s->in_turn, s->next_to_follow);
    }
    scene_verify(s, &s->in_turn);
    for (uint32_t i = 0; i < s->in_turn.count; i++) {
        uint32_t slot = s->in_turn.items[i];
        node_follow_visibility(s, slot);
        node_follow_ancestors(s, slot);
        // If the game has hidden it and shown it again since its last turn, it is being drawn.
        if (s->marks.items[slot].state & STATE_GONE)
            gd_RenderingServer_instance_set_visible(s->nodes.items[slot].instance, false);
    }
}

void scene_follow(scene *s) {
    follow_restless(s);
    follow_in_turn(s);
}

void scene_follow_all(scene *s) {
    for (uint32_t slot = 0; slot < s->nodes.count; slot++) node_follow_placement(s, slot);
}

uint32_t scene_take_change(scene *s) {
    if (s->changed.count == 0) return NOT_FOUND;
    uint32_t slot = s->changed.items[--s->changed.count];
    s->marks.items[slot].changed = false;
    return slot;
}
