// A guest goes down the same planes as the trees' own objects, by its centre. Its distance alone
// could not place it, because an order by planes is not an order by distance.
#include "cull/lists/ordering.h"

#include "base/memory.h"
#include "cull/numbers.h"
#include "tree/order.h"

bool hd_ordering_create(const hd_world *world, bool grouped, hd_ordering *ordering) {
    // An overflow is at most a sixteenth of its host.
    ordering->object_room = world->capacity.objects / (grouped ? 16 : 1);
    size_t guests = (size_t)world->capacity.movers + ordering->object_room;
    ordering->first_place = HD_NEW(&world->allocator, uint32_t, (size_t)world->tree_capacity + 1);
    ordering->guests = HD_NEW(&world->allocator, hd_ranked, guests);
    ordering->spare = HD_NEW(&world->allocator, hd_ranked, guests);
    return ordering->first_place && ordering->guests && ordering->spare &&
           hd_tree_order_create(world, &ordering->trees);
}

void hd_ordering_destroy(const hd_world *world, hd_ordering *ordering) {
    hd_tree_order_destroy(world, &ordering->trees);
    hd_release(&world->allocator, ordering->first_place);
    hd_release(&world->allocator, ordering->guests);
    hd_release(&world->allocator, ordering->spare);
}

static void eye_from(const hd_rules *rules, const hd_object_tree *objects, double eye[4]) {
    for (int i = 0; i < 3; i++)
        eye[i] = rules->orthographic ? -rules->forward[i] : rules->eye[i] - objects->origin[i];
    eye[3] = !rules->orthographic;
}

uint32_t hd_order_tree(const hd_rules *rules, const hd_object_tree *objects, const uint64_t *marks,
                       uint32_t *slots) {
    double eye[4];
    eye_from(rules, objects, eye);
    return hd_order_slots(&objects->tree, eye, false, marks, slots);
}

static hd_vector centre_of(const hd_box *box) {
    return hd_scale(hd_add(hd_vector_of(box->min), hd_vector_of(box->max)), 0.5);
}

// Grows with the distance of a box's centre, or in an orthographic view with its depth.
static double remoteness(const hd_rules *rules, const hd_box *box) {
    hd_vector offset = hd_sub(centre_of(box), hd_vector_of(rules->eye));
    return hd_dot(offset, rules->orthographic ? hd_vector_of(rules->forward) : offset);
}

// By a plane between the two if there is one.
static bool goes_before(const hd_rules *rules, const hd_box *a, const hd_box *b) {
    for (int axis = 0; axis < 3; axis++) {
        if (a->max[axis] <= b->min[axis]) return !hd_eye_is_above(rules, axis, b->min[axis]);
        if (b->max[axis] <= a->min[axis]) return hd_eye_is_above(rules, axis, b->max[axis]);
    }
    return remoteness(rules, a) < remoteness(rules, b);
}

// How many of a tree's `count` marked objects go before a box.
static uint32_t place_in_tree(const hd_rules *rules, const hd_object_tree *objects,
                              const uint64_t *marks, uint32_t count, const hd_box *box) {
    double eye[4], centre[4] = {0, 0, 0, 1};
    eye_from(rules, objects, eye);
    hd_vector_store(hd_sub(centre_of(box), hd_vector_of(objects->origin)), centre);
    hd_place place = hd_place_among_slots(&objects->tree, eye, marks, count, centre);
    if (!place.shared) return place.before;
    hd_box other = hd_slot_bounds(objects, place.slot);
    return place.before + goes_before(rules, &other, box);
}

static void add_guest(hd_ordering *ordering, const hd_rules *rules, const hd_box *box,
                      uint32_t item) {
    ordering->guests[ordering->guest_count++] =
        (hd_ranked){hd_rank_of((float)remoteness(rules, box)), item};
}

void hd_add_guest_mover(hd_ordering *ordering, const hd_world *world, const hd_rules *rules,
                        uint32_t index) {
    add_guest(ordering, rules, &world->movers.items[index].bounds, index);
}

void hd_add_guest_objects(hd_ordering *ordering, const hd_object_marks *marks,
                          const hd_rules *rules, const hd_object_tree *objects) {
    uint32_t first_item = HD_MAX_MOVERS + marks->first_word[objects->index] * 64;
    for (uint32_t i = 0; i < objects->tree.packet_count; i++) {
        const hd_packet *packet = &objects->tree.packets[i];
        for (uint32_t lanes = hd_packet_bits(hd_marks_of(marks, objects), packet); lanes;
             lanes &= lanes - 1) {
            hd_box box = hd_lane_bounds(objects, &packet->boxes, hd_lowest_bit(lanes));
            add_guest(ordering, rules, &box, first_item + packet->first + hd_lowest_bit(lanes));
        }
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

// Gives its bounds too.
static uint16_t guest_kind(const hd_world *world, const hd_object_marks *marks, uint32_t item,
                           hd_box *bounds) {
    if (item < HD_MAX_MOVERS) {
        *bounds = world->movers.items[item].bounds;
        return world->movers.items[item].kind;
    }
    hd_slot slot = hd_guest_slot(marks, item);
    *bounds = hd_slot_bounds(slot.tree, slot.index);
    return hd_slot_kind(slot.tree, slot.index);
}

void hd_order_guests(hd_ordering *ordering, const hd_world *world, const hd_object_marks *marks,
                     const hd_rules *rules) {
    hd_ranked *guests = ordering->guests;
    hd_sort_ranked(guests, ordering->guest_count, ordering->spare);
    for (hd_ranked *guest = guests; guest < guests + ordering->guest_count; guest++) {
        guest->rank = 0;
        if (ordering->trees.count == 0) continue;
        hd_box box;
        uint16_t kind = guest_kind(world, marks, guest->item, &box);
        double centre[3];
        hd_vector_store(centre_of(&box), centre);
        uint32_t place = hd_tree_place_of(&ordering->trees, centre, kind);
        const hd_object_tree *host = hd_tree_at(&ordering->trees, place);
        const uint32_t *first = &ordering->first_place[place];
        guest->rank = first[0] + place_in_tree(rules, host, hd_marks_of(marks, host),
                                               first[1] - first[0], &box);
    }
    hd_sort_ranked(guests, ordering->guest_count, ordering->spare);
}
