#include "scene/layout.h"

#include "engine/box.h"

enum {
    /// Every search is for something that a node holds well before this, and ends there.
    MOST_BYTES = 4096,
    WORD = sizeof(uint64_t),
    WORDS = MOST_BYTES / WORD,
    CACHE_LINE = 64,
};

/// A node that is the add-on's own, and the words of it that are known to matter.
typedef struct probe {
    gd_object object;
    size_t first, last; ///< The offsets of its base and of its mesh.
    bool matters[WORDS];
} probe;

/// Zero if the value is not between the two offsets.
static size_t find(gd_object object, size_t from, size_t to, const void *value, size_t size) {
    for (size_t at = from; at + size <= to; at += sizeof(float))
        if (same_bits((const char *)object + at, value, size)) return at;
    return 0;
}

static gd_object create(const char *class_name) {
    gd_object object = gd_construct(class_name);
    gd_Object_notification(object, GD_Object_NOTIFICATION_POSTINITIALIZE, false);
    return object;
}

/// Sets a property, and notes the words that change. False if none does. Frees `value`.
static bool locate(probe *p, const char *property, gd_variant value) {
    const uint64_t *words = p->object;
    uint64_t *before = duplicate(words, p->last);
    gd_name name = gd_name_of(property);
    gd_Object_set(p->object, &name, &value);
    GD_FREE(STRING_NAME, &name);
    gd.variant_destroy(&value);
    bool found = false;
    for (size_t i = p->first / WORD; i < p->last / WORD; i++)
        if (words[i] != before[i]) found = p->matters[i] = true;
    free(before);
    return found;
}

/// A class's fields follow those of the class that it extends. VisualInstance3D's begin with its
/// base, and MeshInstance3D's with its mesh, so the rest lie between those two.
static bool locate_settings(probe *p, gd_object mesh) {
    static const struct {
        const char *property;
        double value;
    } numbers[] = {
        {"layers", 2},
        {"cast_shadow", 0},
        {"gi_mode", 0},
        {"ignore_occlusion_culling", 1},
        {"transparency", 0.5},
        {"lod_bias", 2},
        {"extra_cull_margin", 1},
        {"visibility_range_begin", 1},
        {"visibility_range_begin_margin", 1},
        {"visibility_range_end", 9},
        {"visibility_range_end_margin", 1},
    };
    static const char *const materials[] = {"material_override", "material_overlay"};

    gd_rid base = gd_VisualInstance3D_get_base(p->object);
    p->first = base ? find(p->object, 0, MOST_BYTES, &base, sizeof base) : 0;
    p->last = p->first ? find(p->object, p->first, MOST_BYTES, &mesh, sizeof mesh) : 0;
    if (!p->last) return false;
    p->matters[p->first / WORD] = p->matters[p->last / WORD] = true;
    bool all = locate(p, "custom_aabb", gd_wrap(GD_TYPE(AABB), &(gd_aabb){{1, 1, 1}, {1, 1, 1}}));
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        all &= locate(p, numbers[i].property, gd_wrap(GD_TYPE(FLOAT), &numbers[i].value));
    for (size_t i = 0; i < COUNT_OF(materials); i++)
        all &= locate(p, materials[i],
                      gd_wrap(GD_TYPE(OBJECT), &(gd_object){create("PlaceholderMaterial")}));
    return all;
}

/// After the mesh itself, the first word that changes when a node's mesh comes to have surfaces.
static size_t find_surface_materials(gd_object mesh, size_t from) {
    gd_object object = create("MeshInstance3D");
    const uint64_t *words = object;
    size_t found = 0;
    for (size_t i = from / WORD + 1; !found && i < WORDS; i++) {
        gd_MeshInstance3D_set_mesh(object, create("ArrayMesh"));
        uint64_t before = words[i];
        gd_MeshInstance3D_set_mesh(object, mesh);
        if (words[i] != before) found = i * WORD;
    }
    gd.object_destroy(object);
    return found;
}

/// A node keeps several transforms, which may all be equal. The global one is the last before the
/// local one.
static size_t find_transform(const probe *p, gd_object object) {
    gd_transform local = {{{1, 2, 3}, {4, 5, 6}, {7, 8, 8}}, {9, 10, 11}};
    gd_Node3D_set_transform(p->object, &local);
    size_t to = find(p->object, 0, p->first, &local, sizeof local), last = 0;
    gd_transform global = gd_Node3D_get_global_transform(object);
    for (size_t at = 0; (at = find(object, at + sizeof(float), to, &global, sizeof global));)
        last = at;
    return last;
}

/// Notes what the getter of a node's global transform reads.
static void locate_placement(probe *p, gd_object object) {
    gd_object tree = gd_Node_get_tree(object), viewport = gd_Node_get_viewport(object);
    size_t transform = find_transform(p, object);
    const size_t read[] = {
        WORD, // What follows the object's table of virtual functions.
        find(object, 0, p->first, &tree, sizeof tree),
        transform,
        transform + sizeof(gd_transform) - 1,
        // Node3D's flags lie just before its pointer to its viewport.
        find(object, transform, p->first, &viewport, sizeof viewport) - 1,
    };
    for (size_t i = 0; i < COUNT_OF(read); i++)
        if (read[i] < MOST_BYTES) p->matters[read[i] / WORD] = true;
}

/// Lists the words that matter, but for those between two others that are at most `gap` apart.
/// Empty if they are too many.
static offsets list_words(const probe *p, size_t gap) {
    offsets list = {0};
    for (size_t at = 0; at < MOST_BYTES; at += WORD) {
        if (!p->matters[at / WORD]) continue;
        if (list.count >= 2 && at <= list.at[list.count - 2] + gap) list.count--;
        if (list.count == COUNT_OF(list.at)) return (offsets){0};
        list.at[list.count++] = (uint16_t)at;
    }
    return list;
}

node_layout layout_of(gd_object object) {
    node_layout layout = {.is_measured = true};
    probe p = {.object = create("MeshInstance3D")};
    gd_object mesh = create("PointMesh");
    gd_MeshInstance3D_set_mesh(p.object, mesh);
    if (locate_settings(&p, mesh)) {
        layout.settings = list_words(&p, 0);
        layout.surface_materials = (uint16_t)find_surface_materials(mesh, p.last);
        p.matters[layout.surface_materials / WORD] = true;
        locate_placement(&p, object);
        layout.cache_lines = list_words(&p, CACHE_LINE);
    }
    gd.object_destroy(p.object);
    return layout;
}
