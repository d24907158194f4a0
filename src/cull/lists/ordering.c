#include "cull/lists/ordering.h"

#include "base/memory.h"
#include "cull/frame.h"
#include "cull/lists/sifting.h"
#include "tree/order.h"

bool hd_ordering_create(const hd_world *world, bool grouped, hd_ordering *ordering) {
    const hd_allocator *allocator = &world->allocator;
    ordering->grouped = grouped;
    // Overflows are seldom more than this part of a list. Any beyond it are ordered as other trees.
    ordering->object_capacity = world->capacity.objects / (grouped ? 16 : 1);
    size_t room = (size_t)world->capacity.movers + ordering->object_capacity + HD_WIDTH;
    hd_guests *guests = &ordering->guests;
    ordering->first_place = HD_NEW(allocator, uint32_t, (size_t)world->tree_capacity + 1);
    ordering->guest_trees = HD_NEW(allocator, const hd_object_tree *, world->tree_capacity);
    ordering->placed = HD_NEW(allocator, hd_ranked, room);
    guests->boxes = HD_NEW(allocator, hd_guest, room);
    guests->items = HD_NEW(allocator, uint32_t, room);
    guests->numbers = HD_NEW(allocator, uint32_t, 2 * room);
    if (!ordering->first_place || !ordering->guest_trees || !ordering->placed || !guests->boxes ||
        !guests->items || !guests->numbers)
        return false;
    guests->spare = guests->numbers + room;
    return hd_tree_order_create(world, &ordering->trees);
}

void hd_ordering_destroy(const hd_world *world, hd_ordering *ordering) {
    hd_tree_order_destroy(world, &ordering->trees);
    hd_release(&world->allocator, ordering->first_place);
    hd_release(&world->allocator, (void *)ordering->guest_trees);
    hd_release(&world->allocator, ordering->placed);
    hd_release(&world->allocator, ordering->guests.boxes);
    hd_release(&world->allocator, ordering->guests.items);
    hd_release(&world->allocator, ordering->guests.numbers);
}

uint32_t hd_order_tree(const hd_rules *rules, const hd_object_tree *objects, const uint64_t *marks,
                       uint32_t *slots) {
    double eye[4];
    hd_eye_from_tree(rules, objects, eye);
    return hd_order_slots(&objects->tree, eye, false, marks, slots);
}

void hd_add_guest_objects(hd_ordering *ordering, const hd_object_marks *marks,
                          const hd_object_tree *objects) {
    ordering->guest_trees[ordering->guest_tree_count++] = objects;
    for (uint32_t word = 0; word < hd_words_for(objects->tree.slot_count); word++) {
        ordering->object_count += hd_count_bits(hd_marks_of(marks, objects)[word]);
    }
}

hd_slot hd_guest_slot(const hd_object_marks *marks, uint32_t item) {
    uint32_t mark = item - HD_MAX_MOVERS;
    const hd_object_tree *const *found = marks->trees;
    for (uint32_t count = marks->tree_count; count > 1; count -= count / 2) {
        if (marks->first_word[found[count / 2]->index] <= mark / 64) found += count / 2;
    }
    return (hd_slot){*found, mark - marks->first_word[(*found)->index] * 64};
}

// Positions count from the eye. An orthographic view's may be far from all that it sees.
static void take_viewpoint(hd_guests *guests, const hd_tree_order *trees, const hd_rules *rules) {
    const bool parallel = guests->orthographic = rules->orthographic;
    const double *origin = parallel && trees->count ? hd_tree_at(trees, 0)->origin : rules->eye;
    for (int axis = 0; axis < 3; axis++) {
        guests->origin[axis] = origin[axis];
        guests->forward[axis] = parallel ? (float)rules->forward[axis] : 0;
        guests->eye[axis] = !parallel ? 0 : rules->forward[axis] < 0 ? INFINITY : -INFINITY;
    }
}

static void gather(hd_ordering *ordering, const hd_movers *movers, const hd_kernel *kernel,
                   const hd_object_marks *marks) {
    hd_guests *guests = &ordering->guests;
    for (uint32_t i = 0; i < guests->count; i++) {
        const hd_stored_mover *mover = &movers->items[guests->items[i]];
        hd_measure_guest(guests, &mover->bounds, &guests->boxes[i]);
        guests->boxes[i].kind = mover->kind;
        if (!ordering->grouped) guests->items[i] = mover->id;
    }
    for (uint32_t i = 0; i < ordering->guest_tree_count; i++) {
        const hd_object_tree *objects = ordering->guest_trees[i];
        uint32_t first_item = HD_MAX_MOVERS + marks->first_word[objects->index] * 64;
        kernel->gather_guests(guests, objects, hd_marks_of(marks, objects),
                              ordering->grouped ? first_item : 0);
    }
}

// Guests with no listed object between them go by their remoteness.
static void sort_between_objects(hd_ordering *ordering) {
    const hd_guests *guests = &ordering->guests;
    hd_ranked *placed = ordering->placed;
    hd_ranked *spare = (hd_ranked *)guests->numbers; // they are done with, and have the room
    for (uint32_t first = 0, end = 0; first < guests->count; first = end) {
        const uint32_t place = placed[first].rank;
        for (; end < guests->count && placed[end].rank == place; end++) {
            const uint32_t number = placed[end].item;
            placed[end] =
                (hd_ranked){hd_rank_of(guests->boxes[number].remoteness), guests->items[number]};
        }
        hd_sort_ranked(placed + first, end - first, spare);
        for (uint32_t i = first; i < end; i++) placed[i].rank = place;
    }
}

void hd_order_guests(hd_ordering *ordering, const hd_world *world, const hd_kernel *kernel,
                     const hd_object_marks *marks, const hd_rules *rules) {
    take_viewpoint(&ordering->guests, &ordering->trees, rules);
    gather(ordering, &world->movers, kernel, marks);
    hd_sift_guests(ordering, kernel, marks, rules);
    sort_between_objects(ordering);
}
