#include "scene/fingerprint.h"

/// Matching is mostly waiting for memory. A fingerprint leads to its node, and that to its
/// surfaces' materials, so each is prefetched this many nodes ahead. Farther is slower: the
/// processor drops the requests that it has no room for.
enum {
    FINGERPRINTS_AHEAD = 12,
    NODES_AHEAD = 6,
    MATERIALS_AHEAD = 3
};

/// It can be undone for either argument, so a change to one word alone always changes a hash.
static inline uint64_t mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15u;
    return hash ^ hash >> 32;
}

static inline uint64_t word_at(const void *bytes, size_t offset) {
    uint64_t word;
    memcpy(&word, (const char *)bytes + offset, sizeof word);
    return word;
}

static inline uint64_t hash_node(const node_layout *layout, gd_object object) {
    gd_transform transform = gd_Node3D_get_global_transform_interpolated(object);
    uint64_t placed = 1, set = 2;
    for (size_t at = 0; at < sizeof transform; at += sizeof placed)
        placed = mix(placed, word_at(&transform, at));
    for (uint32_t i = 0; i < layout->settings.count; i++)
        set = mix(set, word_at(object, layout->settings.at[i]));
    return mix(placed, set);
}

/// Materials and meshes are shared, and each is read once in a frame. Zero for a stale shape.
static inline uint64_t hash_materials(const fingerprint_kit *kit, const fingerprint *f) {
    const uint8_t *own = shape_traits(f->shape, kit->materials, kit->frame);
    if (f->shape->stale) return 0;
    uint64_t hash = mix(1u << 16, f->overlay ? material_traits(kit->materials, f->overlay) : 0);
    if (f->replacement) return mix(hash, material_traits(kit->materials, f->replacement));
    for (uint32_t i = 0; i < f->shape->surface_count; i++) {
        gd_object material = gd_MeshInstance3D_get_surface_override_material(f->object, i);
        hash = mix(hash, material ? material_traits(kit->materials, material) : own[i]);
    }
    return hash;
}

fingerprint fingerprint_take(const fingerprint_kit *kit, gd_object object, shape *drawn) {
    if (kit->layout->settings.count == 0 || !drawn) return (fingerprint){0};
    fingerprint f = {.object = object,
                     .of_node = hash_node(kit->layout, object),
                     .shape = drawn,
                     .replacement = gd_GeometryInstance3D_get_material_override(object),
                     .overlay = gd_GeometryInstance3D_get_material_overlay(object)};
    f.of_materials = hash_materials(kit, &f);
    return f.of_materials ? f : (fingerprint){0};
}

// A macro, because GCC drops the call of a function that does nothing but prefetch.
#ifdef __GNUC__
#define PREFETCH(address, offset) __builtin_prefetch((const char *)(address) + (offset))
#else
#define PREFETCH(address, offset) ((void)(address), (void)(offset))
#endif

void fingerprints_match(const fingerprint_kit *kit, const fingerprint *all, const index_list *slots,
                        index_list *differing) {
    const node_layout *layout = kit->layout;
    const uint32_t *slot = slots->items;
    for (uint32_t left = slots->count; left > 0; left--, slot++) {
        if (left > FINGERPRINTS_AHEAD) {
            PREFETCH(&all[slot[FINGERPRINTS_AHEAD]], 0);
            PREFETCH(&all[slot[FINGERPRINTS_AHEAD]], sizeof *all - 1);
        }
        gd_object object = left > NODES_AHEAD ? all[slot[NODES_AHEAD]].object : NULL;
        for (uint32_t i = 0; object && i < layout->cache_lines.count; i++)
            PREFETCH(object, layout->cache_lines.at[i]);
        object = left > MATERIALS_AHEAD ? all[slot[MATERIALS_AHEAD]].object : NULL;
        if (object) {
            const void *array;
            memcpy(&array, (const char *)object + layout->surface_materials, sizeof array);
            PREFETCH(array, -1); // Its length.
            PREFETCH(array, 0);
        }

        const fingerprint *f = &all[*slot];
        if (!f->object || hash_node(layout, f->object) != f->of_node ||
            hash_materials(kit, f) != f->of_materials)
            LIST_PUSH(*differing, *slot);
    }
}
