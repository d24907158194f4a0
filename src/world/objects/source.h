// The user's objects and free occluders as one numbered run of entries: each batch in turn, then
// the brushes, then the surfaces. An object's number is its id, unless it was given one. Last come
// any entries that were picked one by one, such as the slots of trees that are to be built into
// others.
#ifndef HD_WORLD_OBJECTS_SOURCE_H
#define HD_WORLD_OBJECTS_SOURCE_H

#include "world/world.h"

#include <string.h>

typedef struct hd_entry {
    const hd_objects *batch;    // null unless it is one of the user's objects
    const hd_object_tree *tree; // null unless it is a slot; with both null it is a free occluder
    uint32_t index;             // in its batch, in its tree, or among the free brushes or surfaces
    bool is_surface;            // a free one
} hd_entry;

typedef struct hd_source {
    const hd_objects *first_batch;
    const hd_objects *batches; // the further ones
    uint32_t batch_count;
    const hd_brush *brushes;
    uint32_t brush_count;
    const uint32_t *brush_ids; // may be null
    const hd_surface_desc *surfaces;
    uint32_t surface_count;
    const uint32_t *surface_ids; // may be null
    const hd_entry *picked;
    uint32_t picked_count;
    bool needs_ids; // a batch without them is refused

    uint64_t triangle_count; // hd_source_check() adds those of its surfaces
    uint32_t object_count;   // set by hd_source_check()
    uint32_t *batch_ends; // set by hd_source_open(): one for the first, then one for each further
} hd_source;

// Checks all but the objects one by one. Allocates nothing.
hd_status hd_source_check(hd_source *source, hd_error *error);

// Readies a checked source to be read, unless it has picked entries alone. Release `batch_ends`
// afterwards.
hd_status hd_source_open(hd_source *source, const hd_allocator *allocator, hd_error *error);

static inline uint32_t hd_source_count(const hd_source *source) {
    return source->object_count + source->brush_count + source->surface_count +
           source->picked_count;
}

hd_entry hd_source_entry(const hd_source *source, uint32_t number);

// Starts to bring an entry's place and trunk into the cache.
void hd_entry_prefetch(hd_entry entry);

// Checks one entry, and gives hd_entry_bounds() for it.
hd_status hd_entry_check(const hd_world *world, const hd_source *source, hd_entry entry,
                         hd_box *bounds, hd_error *error);

// A box round a checked entry, without its trunk. An instance's is that of its model's box.
hd_box hd_entry_bounds(const hd_world *world, const hd_source *source, hd_entry entry);

// About how long an object with so many brushes takes to build into a tree, if a plain one takes 1.
static inline uint32_t hd_weight_with(uint32_t brush_count) {
    return 1 + brush_count / 4;
}

// The same for a checked entry.
uint32_t hd_entry_weight(const hd_world *world, hd_entry entry);

// False if it surely has none.
static inline bool hd_entry_may_have_switch(hd_entry entry) {
    if (entry.tree) return entry.tree->proxy_switches.runs != NULL;
    return entry.batch && (entry.batch->shown_within || entry.batch->shown_beyond);
}

hd_proxy_switch hd_entry_proxy_switch(hd_up up, hd_entry entry);

static inline const char *hd_strided(const void *array, size_t stride, size_t index, size_t size) {
    return (const char *)array + index * (stride ? stride : size);
}

// Copies an entry's value from the array `field` of its batch, whose stride need not be aligned.
#define HD_READ(entry, field, value)                                                               \
    memcpy(value,                                                                                  \
           hd_strided((entry).batch->field, (entry).batch->field##_stride, (entry).index,          \
                      sizeof *(value)),                                                            \
           sizeof *(value))

static inline uint32_t hd_entry_model(hd_entry entry) {
    uint32_t model = 0;
    if (entry.batch->models) HD_READ(entry, models, &model);
    return model;
}

// HD_MIXED_KINDS for a free occluder.
static inline uint16_t hd_entry_kind(hd_entry entry) {
    if (entry.tree && entry.tree->ids[entry.index] != HD_NO_ID) {
        return hd_slot_kind(entry.tree, entry.index);
    }
    if (!entry.batch) return HD_MIXED_KINDS;
    uint16_t kind = 0;
    if (entry.batch->kinds) HD_READ(entry, kinds, &kind);
    return kind;
}

static inline bool hd_has_spheres(const hd_objects *batch) {
    return batch->spheres || batch->float_spheres;
}

static inline bool hd_has_transforms(const hd_objects *batch) {
    return batch->transforms || batch->float_transforms;
}

static inline bool hd_has_trunks(const hd_objects *batch) {
    return batch->trunks || batch->float_trunks;
}

// Each reads from doubles or from floats, and adds the batch's origin.
hd_transform hd_entry_transform(hd_up up, hd_entry entry);
hd_cylinder hd_entry_trunk(hd_entry entry); // in the user's axes

#endif
