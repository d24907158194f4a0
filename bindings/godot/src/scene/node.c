// Reads one node, works out what may be done with it, and does that in the rendering server alone.
#include "scene/scene.h"

enum {
    UNBOUNDED = TRAIT_SHOWS_THROUGH | TRAIT_UNKNOWN
};

static bool is_followed(const node *n) {
    return n->kind == KIND_MESH || n->kind == KIND_MULTIMESH || n->kind == KIND_OCCLUDER;
}

static void note_change(scene *s, uint32_t slot) {
    if (!s->marks.items[slot].changed) LIST_PUSH(s->changed, slot);
    s->marks.items[slot].changed = true;
}

/// The box that the user gave, or null.
static const gd_aabb *given_bounds(const node *n) {
    if (aabb_is_set(&n->placement.custom_aabb)) return &n->placement.custom_aabb;
    if (n->multimesh) return n->multimesh->has_custom_aabb ? &n->multimesh->bounds : NULL;
    return aabb_is_set(&n->shape->custom_aabb) ? &n->shape->custom_aabb : NULL;
}

/// Godot draws all of a mesh whose custom AABB is in view, so the box holds both.
static box local_bounds(const node *n) {
    box bounds = n->multimesh ? box_of(&n->multimesh->bounds) : n->shape->bounds;
    const gd_aabb *given = given_bounds(n);
    if (given) bounds = box_joined(bounds, box_of(given));
    return box_grown(bounds, (float)n->placement.margin);
}

static reason why_kept(const node *n) {
    const look *l = &n->look;
    if (n->kind == KIND_OCCLUDER) return REASON_CLASS;
    if (l->ignores_occlusion) return REASON_IGNORED;
    if (l->traits & TRAIT_UNKNOWN) return REASON_UNKNOWN_MATERIAL;
    if (l->traits & TRAIT_SHOWS_THROUGH) return REASON_SHOWS_THROUGH;
    if (given_bounds(n)) return REASON_NONE;
    if (n->shape->deformed) return REASON_DEFORMED;
    return l->traits & TRAIT_DISPLACED && n->placement.margin <= 0 ? REASON_DISPLACED : REASON_NONE;
}

static reason why_bare(const node *n) {
    const look *l = &n->look;
    if (n->multimesh) return REASON_INSTANCED;
    if (n->shape->deformed) return REASON_DEFORMED;
    if (!n->form && l->traits & TRAIT_UNKNOWN) return REASON_UNKNOWN_MATERIAL;
    if (!n->form && l->traits & TRAIT_SHOWS_THROUGH) return REASON_SHOWS_THROUGH;
    if (!n->form && l->traits & TRAIT_DISPLACED) return REASON_DISPLACED;
    if (!n->form || l->is_faded) return REASON_SEE_THROUGH;
    if (l->casting == GD_GeometryInstance3D_SHADOW_CASTING_SETTING_SHADOWS_ONLY)
        return REASON_SHADOWS_ONLY;
    if (l->has_visibility_parent) return REASON_VISIBILITY_PARENT;
    // Godot would drop it from the view while some of its triangles were still there.
    const gd_aabb *given = given_bounds(n);
    box declared = given ? box_of(given) : n->shape->bounds;
    return box_holds(&declared, &n->shape->bounds) ? REASON_NONE : REASON_SMALL_BOUNDS;
}

static unsigned flags_of(const node *n) {
    const look *l = &n->look;
    unsigned flags = n->multimesh ? FLAG_HAS_INSTANCES : 0;
    if (n->why_kept == REASON_NONE && l->visible) flags |= FLAG_HIDEABLE;
    if (l->casting != GD_GeometryInstance3D_SHADOW_CASTING_SETTING_OFF) flags |= FLAG_CASTS;
    if (l->casting == GD_GeometryInstance3D_SHADOW_CASTING_SETTING_ON) flags |= FLAG_PLAIN_CASTER;
    if (l->gi_mode == GD_GeometryInstance3D_GI_MODE_STATIC) flags |= FLAG_STATIC_GI;
    if (l->gi_mode == GD_GeometryInstance3D_GI_MODE_DYNAMIC) flags |= FLAG_DYNAMIC_GI;
    if (l->range_begin > 0 || l->end_margin > 0 || l->is_visibility_parent)
        flags |= FLAG_RANGE_STATE;
    if (l->range_begin > 0 || l->range_end > 0) flags |= FLAG_HAS_RANGE;
    if (n->multimesh || l->traits & TRAIT_DISPLACED || (n->shape && n->shape->deformed))
        flags |= FLAG_GIVEN_BOUNDS;
    return n->is_static ? flags | FLAG_STATIC : flags;
}

/// Works out all that follows from a node's placement and look.
static void derive(scene *s, uint32_t slot) {
    node *n = &s->nodes.items[slot];
    box *bounds = &s->boxes.items[slot];
    n->why_kept = n->why_bare = REASON_NO_MESH;
    if (n->shape) {
        box local = local_bounds(n);
        *bounds = box_transformed(&local, &n->placement.transform);
        bool sane =
            box_is_sane(bounds) && fabsf(transform_determinant(&n->placement.transform)) > 1e-18f;
        n->why_kept = sane ? why_kept(n) : REASON_TRANSFORM;
        n->why_bare = sane ? why_bare(n) : REASON_TRANSFORM;
        if (!sane) *bounds = (box){0};
    }
    mark *m = &s->marks.items[slot];
    m->layers = n->look.visible ? n->look.layers : 0;
    m->flags = (uint16_t)(flags_of(n) | (m->flags & FLAG_RESTLESS));
    s->fingerprints.items[slot] = (fingerprint){0};
    note_change(s, slot);
}

/// The Mesh or Occluder3D that the node draws, or null.
static gd_object resource_of(const node *n) {
    if (n->kind == KIND_OCCLUDER) return gd_OccluderInstance3D_get_occluder(n->object);
    gd_object base = n->multimesh ? gd_MultiMeshInstance3D_get_multimesh(n->object)
                                  : gd_MeshInstance3D_get_mesh(n->object);
    if (!base || gd_Resource_get_rid(base) != n->placement.base) return NULL;
    return n->multimesh ? multimesh_read_resource(n->multimesh, base) : base;
}

static bool follow_shape(scene *s, node *n) {
    gd_object resource = resource_of(n);
    shape *old = n->shape;
    if (old ? resource && old->id == gd.object_get_instance_id(resource) && !old->stale : !resource)
        return false;
    n->shape = resource ? shape_acquire(&s->shapes, resource, s->frame) : NULL;
    form_release(&s->shapes, n->form);
    n->form = NULL;
    shape_release(&s->shapes, old);
    return true;
}

static sides sides_of(unsigned traits) {
    if (traits & (TRAIT_SEE_THROUGH | TRAIT_DISPLACED | UNBOUNDED)) return SIDES_NONE;
    if (traits & TRAIT_TWO_SIDED) return SIDES_BOTH;
    return traits & TRAIT_BACKS_ONLY ? SIDES_BACK : SIDES_FRONT;
}

/// Gives the traits of all the node's materials, and fills in each surface's sides.
static uint8_t read_materials(scene *s, const node *n, uint8_t *drawn) {
    const uint8_t *own = shape_traits(n->shape, &s->materials, s->frame);
    gd_object replacement = gd_GeometryInstance3D_get_material_override(n->object);
    gd_object overlay = gd_GeometryInstance3D_get_material_overlay(n->object);
    unsigned all = traits_of_extra_pass(material_traits(&s->materials, overlay));
    if (n->shape->stale) all |= TRAIT_UNKNOWN;
    for (uint32_t i = 0; i < n->shape->surface_count; i++) {
        gd_object material = replacement;
        if (!material && !n->multimesh && !n->shape->stale)
            material = gd_MeshInstance3D_get_surface_override_material(n->object, i);
        unsigned traits = material ? material_traits(&s->materials, material) : own[i];
        drawn[i] = (uint8_t)(n->shape->stale ? SIDES_NONE : sides_of(traits));
        all |= traits;
    }
    return (uint8_t)all;
}

static void read_geometry_look(const scene *s, const node *n, look *l) {
    gd_object o = n->object;
    l->casting = (uint8_t)gd_GeometryInstance3D_get_cast_shadows_setting(o);
    l->gi_mode = (uint8_t)gd_GeometryInstance3D_get_gi_mode(o);
    l->ignores_occlusion = gd_GeometryInstance3D_is_ignoring_occlusion_culling(o);
    l->is_faded = gd_GeometryInstance3D_get_transparency(o) > 0;
    l->lod_bias = (float)gd_GeometryInstance3D_get_lod_bias(o);
    l->range_begin = (float)gd_GeometryInstance3D_get_visibility_range_begin(o);
    l->range_end = (float)gd_GeometryInstance3D_get_visibility_range_end(o);
    if (l->range_begin > 0)
        l->begin_margin = fabsf((float)gd_GeometryInstance3D_get_visibility_range_begin_margin(o));
    if (l->range_end > 0)
        l->end_margin = fabsf((float)gd_GeometryInstance3D_get_visibility_range_end_margin(o));
    l->is_visibility_parent =
        s->visibility_parents.count &&
        id_map_get(&s->visibility_parents, gd.object_get_instance_id(o)) != NOT_FOUND;
}

static bool follow_form(scene *s, node *n, const uint8_t *drawn) {
    uint32_t count = n->shape && !n->multimesh && !n->shape->deformed ? n->shape->surface_count : 0;
    if (n->form && same_bits(n->form->sides, drawn, count)) return false;
    bool hides = false;
    for (uint32_t i = 0; i < count; i++) hides |= drawn[i] != SIDES_NONE;
    form *old = n->form;
    n->form = hides ? form_acquire(&s->shapes, n->shape, drawn) : NULL;
    form_release(&s->shapes, old);
    return old || hides;
}

static bool read_look(scene *s, node *n) {
    n->looked_frame = s->frame;
    look now = {.layers = (uint32_t)gd_VisualInstance3D_get_layer_mask(n->object),
                .visible = gd_Node3D_is_visible_in_tree(n->object),
                .has_visibility_parent = n->look.has_visibility_parent,
                .lod_bias = 1};
    uint8_t drawn[MAX_SURFACES] = {SIDES_BOTH}; // As an occluder's one surface is.
    if (n->kind != KIND_OCCLUDER) {
        read_geometry_look(s, n, &now);
        if (n->shape) now.traits = read_materials(s, n, drawn);
    }
    bool changed = follow_form(s, n, drawn) || !same_bits(&now, &n->look, sizeof now);
    n->look = now;
    return changed;
}

/// The game's own call may have undone ours, so a node whose look has changed starts afresh.
static void follow_new_look(scene *s, uint32_t slot) {
    node_set_state(s, slot, 0);
    derive(s, slot);
}

/// The box of a plain mesh holds all that it draws, whatever its custom AABB and its margin are. So
/// those two are read only `with_bounds`.
static bool follow_placement(scene *s, uint32_t slot, bool with_bounds) {
    node *n = &s->nodes.items[slot];
    if (!is_followed(n)) return false;
    with_bounds = with_bounds && n->bounded_frame != s->frame && n->kind != KIND_OCCLUDER;
    if (n->placed_frame == s->frame && !with_bounds) return false;
    bool is_new = n->looked_frame == 0;
    placement now = n->placement;
    if (n->placed_frame != s->frame) {
        n->placed_frame = s->frame;
        now.transform = gd_Node3D_get_global_transform_interpolated(n->object);
        now.base = gd_VisualInstance3D_get_base(n->object);
    }
    if (with_bounds) {
        n->bounded_frame = s->frame;
        now.custom_aabb = gd_GeometryInstance3D_get_custom_aabb(n->object);
        now.margin = gd_GeometryInstance3D_get_extra_cull_margin(n->object);
    }
    bool may_differ = now.base != n->placement.base || !n->shape || n->shape->stale || n->multimesh;
    bool moved = !same_bits(&now, &n->placement, sizeof now);
    if (moved) n->placement = now;
    bool reshaped = may_differ && follow_shape(s, n);
    if (n->multimesh) moved |= multimesh_take_change(n->multimesh);

    if (!moved && !reshaped && !is_new) {
        if (s->frame - n->moved_frame > RESTLESS_FRAMES)
            s->marks.items[slot].flags &= (uint16_t)~FLAG_RESTLESS;
        return false;
    }
    // A new MultiMesh has yet to be given its bounds.
    if (!is_new || n->multimesh) {
        n->moved_frame = s->frame;
        if (!(s->marks.items[slot].flags & FLAG_RESTLESS)) LIST_PUSH(s->restless, slot);
        s->marks.items[slot].flags |= FLAG_RESTLESS;
    }
    if (n->multimesh) multimesh_forget(n->multimesh, s->frame);
    if (n->multimesh || reshaped || is_new) {
        read_look(s, n);
        follow_new_look(s, slot);
    } else {
        derive(s, slot);
    }
    return true;
}

bool node_follow_placement(scene *s, uint32_t slot) {
    return follow_placement(s, slot, s->marks.items[slot].flags & FLAG_GIVEN_BOUNDS);
}

bool node_follow_look(scene *s, uint32_t slot) {
    // The look reads the mesh, which only the placement shows to be still there.
    bool changed = follow_placement(s, slot, true);
    node *n = &s->nodes.items[slot];
    if (n->looked_frame != s->frame && is_followed(n) && read_look(s, n)) {
        follow_new_look(s, slot);
        changed = true;
    }
    fingerprint_kit kit = scene_kit(s);
    if (n->kind == KIND_MESH)
        s->fingerprints.items[slot] = fingerprint_take(&kit, n->object, n->shape);
    return changed;
}

void node_follow_visibility(scene *s, uint32_t slot) {
    const node *n = &s->nodes.items[slot];
    if (is_followed(n) && gd_Node3D_is_visible_in_tree(n->object) != n->look.visible)
        node_follow_look(s, slot);
}

static void note_visibility_parent(scene *s, gd_object parent) {
    uint64_t id = gd.object_get_instance_id(parent);
    id_map_set(&s->visibility_parents, id, 1);
    uint32_t slot = id_map_get(&s->slots, id);
    node *n = slot == NOT_FOUND ? NULL : &s->nodes.items[slot];
    if (!n || !is_followed(n) || n->look.is_visibility_parent) return;
    n->look.is_visibility_parent = true;
    follow_new_look(s, slot);
}

/// A node takes its visibility parent from the nearest ancestor that names one.
static bool find_visibility_parent(scene *s, gd_object object) {
    for (; object; object = gd_Node3D_get_parent_node_3d(object)) {
        gd_path path = gd_Node3D_get_visibility_parent(object);
        bool named = !gd_NodePath_is_empty(&path);
        gd_object parent = named ? gd_Node_get_node_or_null(object, &path) : NULL;
        GD_FREE(NODE_PATH, &path);
        if (gd_is(parent, CLASS_GeometryInstance3D)) note_visibility_parent(s, parent);
        if (named) return true;
    }
    return false;
}

static bool is_static(const scene *s, gd_object object) {
    while (object && !gd_Node_is_in_group(object, &s->static_group))
        object = gd_Node_get_parent(object);
    return object != NULL;
}

void node_follow_ancestors(scene *s, uint32_t slot) {
    node *n = &s->nodes.items[slot];
    if (!is_followed(n)) return;
    bool has_parent = find_visibility_parent(s, n->object), promised = is_static(s, n->object);
    if (has_parent == n->look.has_visibility_parent && promised == n->is_static) return;
    n->look.has_visibility_parent = has_parent;
    n->is_static = promised;
    follow_new_look(s, slot);
}

static int64_t casting_in(const node *n, unsigned state) {
    if (state & STATE_SHADOWS_ONLY)
        return GD_GeometryInstance3D_SHADOW_CASTING_SETTING_SHADOWS_ONLY;
    if (state & STATE_SHADOWLESS) return GD_GeometryInstance3D_SHADOW_CASTING_SETTING_OFF;
    return gd_GeometryInstance3D_get_cast_shadows_setting(n->object);
}

void node_set_state(scene *s, uint32_t slot, unsigned state) {
    mark *m = &s->marks.items[slot];
    const node *n = &s->nodes.items[slot];
    unsigned flipped = m->state ^ state;
    if (flipped & STATE_GONE)
        gd_RenderingServer_instance_set_visible(
            n->instance, !(state & STATE_GONE) && gd_Node3D_is_visible_in_tree(n->object));
    if (flipped & (STATE_SHADOWS_ONLY | STATE_SHADOWLESS))
        gd_RenderingServer_instance_geometry_set_cast_shadows_setting(n->instance,
                                                                      casting_in(n, state));
    if (flipped & m->state & STATE_REPACKED) multimesh_unpack(n->multimesh, n->object);
    s->states = s->states - (m->state != 0) + (state != 0);
    m->state = (uint8_t)state;
}

void node_clear(scene *s, uint32_t slot) {
    node *n = &s->nodes.items[slot];
    node_set_state(s, slot, 0);
    form_release(&s->shapes, n->form);
    shape_release(&s->shapes, n->shape);
    multimesh_free(n->multimesh);
    *n = (node){0};
    s->fingerprints.items[slot] = (fingerprint){0};
    s->marks.items[slot] = (mark){.changed = s->marks.items[slot].changed};
    note_change(s, slot);
}
