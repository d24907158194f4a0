// Objects from near to far: each tree's by its planes, and the guests among them.
//
// A guest is a mover, or an object of a tree that lies over another. In a grouped list the only
// such trees are the overflows of edits, since any others that overlap hold different kinds.
#ifndef HD_CULL_LISTS_ORDERING_H
#define HD_CULL_LISTS_ORDERING_H

#include "cull/lists/guests.h"
#include "cull/lists/tree_order.h"
#include "cull/object_marks.h"

// All zero if the list is not ordered.
typedef struct hd_ordering {
    hd_tree_order trees;
    uint32_t *first_place; // where each tree starts in the list, by its place among `trees`
    bool grouped;

    const hd_object_tree **guest_trees;
    uint32_t guest_tree_count;
    uint32_t object_count, object_capacity; // of the guests that are not movers

    hd_guests guests;
    // In the end, from near to far: how many of the trees' objects go before a guest, and its item.
    hd_ranked *placed;
} hd_ordering;

// Holds on to what it got if it fails.
bool hd_ordering_create(const hd_world *world, bool grouped, hd_ordering *ordering);
void hd_ordering_destroy(const hd_world *world, hd_ordering *ordering);

static inline bool hd_orders_as_guests(const hd_ordering *ordering, const hd_object_tree *objects) {
    if (!ordering->grouped) return objects->is_guest;
    return objects->is_overflow &&
           objects->tree.slot_count <= ordering->object_capacity - ordering->object_count;
}

// As hd_order_slots() takes it.
static inline void hd_eye_from_tree(const hd_rules *rules, const hd_object_tree *objects,
                                    double eye[4]) {
    for (int i = 0; i < 3; i++)
        eye[i] = rules->orthographic ? -rules->forward[i] : rules->eye[i] - objects->origin[i];
    eye[3] = !rules->orthographic;
}

// Writes the slots that are set in a tree's `marks` from near to far, and returns how many.
uint32_t hd_order_tree(const hd_rules *rules, const hd_object_tree *objects, const uint64_t *marks,
                       uint32_t *slots);

static inline void hd_add_guest_mover(hd_ordering *ordering, uint32_t index) {
    ordering->guests.items[ordering->guests.count++] = index;
}

// Adds all of a tree's marked objects.
void hd_add_guest_objects(hd_ordering *ordering, const hd_object_marks *marks,
                          const hd_object_tree *objects);

// The object that a guest's `item` stands for, if that is no mover's.
hd_slot hd_guest_slot(const hd_object_marks *marks, uint32_t item);

struct hd_kernel;

// Fills `placed`, once the trees are listed.
void hd_order_guests(hd_ordering *ordering, const hd_world *world, const struct hd_kernel *kernel,
                     const hd_object_marks *marks, const hd_rules *rules);

// Readies it for the next list.
static inline void hd_ordering_clear(hd_ordering *ordering) {
    ordering->trees.count = ordering->guest_tree_count = 0;
    ordering->object_count = ordering->guests.count = 0;
}

#endif
