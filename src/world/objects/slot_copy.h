// Copying a slot's box and brushes from a tree that is built into one that is being gathered.
#ifndef HD_WORLD_OBJECTS_SLOT_COPY_H
#define HD_WORLD_OBJECTS_SLOT_COPY_H

#include "world/objects/object_tree.h"

// The shapes that have been copied so far: a hash table from an old one to its copy.
typedef struct hd_shape_copies {
    const hd_shape *(*pairs)[2];
    size_t size; // a power of two
} hd_shape_copies;

// The place of a shape among the world's. Their count, or more, if it is a tree's or a model's own.
size_t hd_place_among_shared_shapes(const hd_world *world, const hd_shape *shape);

// The most shapes that copying a slot can add.
uint32_t hd_count_own_shapes(hd_slot slot);

// Makes a table with room for `count`. Release `pairs` afterwards.
hd_status hd_shape_copies_reserve(const hd_allocator *allocator, size_t count,
                                  hd_shape_copies *copies);

// Enters a shape with no copy, and says whether it was new.
bool hd_shape_copies_note(hd_shape_copies *copies, const hd_shape *shape);

// Points `*shape` to a copy that `to` owns, unless it is the world's.
hd_status hd_copy_shape(hd_object_tree *to, hd_shape_copies *copies, const hd_shape **shape);

// A slot on its way into the tree `to`, whose origin is set and whose `shapes` have room.
typedef struct hd_slot_copy {
    hd_object_tree *to;
    hd_shape_copies *copies;
    hd_tree_item *item;       // receives its box and its widths
    hd_trunk *trunk;          // receives its trunk, if it has one
    hd_placed_brush *brushes; // receives its other brushes
    uint32_t brush_count;     // receives their number
} hd_slot_copy;

// Fails only for lack of memory.
hd_status hd_copy_slot(hd_slot slot, hd_slot_copy *copy);

#endif
