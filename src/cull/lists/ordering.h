// Objects from near to far: each tree's by its planes, and the guests among them.
//
// A guest is a mover, or an object of a tree that lies over another. In a grouped list the only
// such trees are the overflows of edits, since any others that overlap hold different kinds.
#ifndef HD_CULL_LISTS_ORDERING_H
#define HD_CULL_LISTS_ORDERING_H

#include "cull/lists/tree_order.h"
#include "cull/object_marks.h"

// All zero if the list is not ordered.
typedef struct hd_ordering {
    hd_tree_order trees;
    uint32_t *first_place; // where each tree starts in the list, by its place among `trees`
    hd_ranked *guests;     // a mover's index; or HD_MAX_MOVERS plus the number of an object's mark
    hd_ranked *spare;
    uint32_t guest_count;
    uint32_t object_room; // among the guests
} hd_ordering;

// Holds on to what it got if it fails.
bool hd_ordering_create(const hd_world *world, bool grouped, hd_ordering *ordering);
void hd_ordering_destroy(const hd_world *world, hd_ordering *ordering);

// Ask before any mover is added.
static inline bool hd_orders_as_guests(const hd_ordering *ordering, const hd_object_tree *objects,
                                       bool grouped) {
    if (!grouped) return objects->is_guest;
    return objects->is_overflow &&
           objects->tree.slot_count <= ordering->object_room - ordering->guest_count;
}

// Writes the slots that are set in a tree's `marks` from near to far, and returns how many.
uint32_t hd_order_tree(const hd_rules *rules, const hd_object_tree *objects, const uint64_t *marks,
                       uint32_t *slots);

void hd_add_guest_mover(hd_ordering *ordering, const hd_world *world, const hd_rules *rules,
                        uint32_t index);

// Adds all of a tree's marked objects.
void hd_add_guest_objects(hd_ordering *ordering, const hd_object_marks *marks,
                          const hd_rules *rules, const hd_object_tree *objects);

// The object that a guest's `item` stands for, if that is no mover's.
hd_slot hd_guest_slot(const hd_object_marks *marks, uint32_t item);

// Sorts the guests from near to far, once the trees are listed. Each one's rank becomes the number
// of the trees' objects that go before it.
void hd_order_guests(hd_ordering *ordering, const hd_world *world, const hd_object_marks *marks,
                     const hd_rules *rules);

#endif
