// An object tree while it is filled: gather.c reads its entries, and arrange.c lays them out.
#ifndef HD_WORLD_OBJECTS_FILLING_H
#define HD_WORLD_OBJECTS_FILLING_H

#include "world/objects/gather.h"
#include "world/objects/slot_copy.h"

// What is read of an entry in the one pass over the user's arrays.
typedef struct hd_reading {
    hd_box bounds;
    hd_cylinder trunk;
    uint32_t id; // a free occluder's too
    uint16_t kind;
    bool enabled;
} hd_reading;

typedef struct hd_filling {
    hd_object_tree *objects;
    const hd_allocator *scratch; // of all the arrays below
    const hd_selection *entries;
    const hd_source *source;
    uint32_t count;
    hd_shape_copies copies;

    // By item:
    hd_reading *readings;
    hd_tree_item *items;
    hd_trunk *trunks;
    uint32_t *first_brush; // and one more for the end
    hd_placed_brush *brushes;
    uint32_t brush_count;
    uint32_t trunk_count;
    uint32_t surface_count; // at most
    bool may_have_switch;   // any of them
    float (*points)[3];
    size_t point_count;
    uint32_t *item_of_slot;
    hd_border *borders; // between their tiles
} hd_filling;

static inline uint32_t hd_item_number(const hd_filling *fill, uint32_t item) {
    return fill->entries->numbers[item];
}

static inline bool hd_entry_occludes(hd_entry entry) {
    bool allowed = true;
    if (entry.batch->occludes) HD_READ(entry, occludes, &allowed);
    return allowed;
}

// That of an instance that may use it, or null.
static inline const hd_stored_surface *hd_surface_of_model(const hd_world *world, hd_entry entry) {
    if (!entry.batch || !hd_has_transforms(entry.batch) || !hd_entry_occludes(entry)) return NULL;
    return hd_model_at(world, hd_entry_model(entry))->surface;
}

static inline bool hd_may_have_surface(const hd_filling *fill, hd_entry entry) {
    if (entry.tree) return hd_surface_in_slot(&entry.tree->surfaces, entry.index);
    return entry.is_surface || hd_surface_of_model(fill->objects->world, entry);
}

// Builds the tree over the gathered items, lays out the rest by slot, and finishes the tree.
hd_status hd_arrange(hd_filling *fill);

#endif
