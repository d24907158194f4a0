// A guest goes down the same planes as the trees' own objects, by its centre. Its distance alone
// could not place it, because an order by planes is not an order by distance. Neighbours take
// nearly the same path, so the nodes of a guest's own tree go down first, each as far as it can go
// whole.
#include "cull/lists/ordering.h"

#include "base/memory.h"
#include "cull/numbers.h"
#include "tree/order.h"
#include "world/objects/descent.h"

bool hd_ordering_create(const hd_world *world, bool grouped, hd_ordering *ordering) {
    const hd_allocator *allocator = &world->allocator;
    ordering->grouped = grouped;
    // Overflows are seldom more than this part of a list. Any beyond it are ordered as other trees.
    ordering->object_capacity = world->capacity.objects / (grouped ? 16 : 1);
    size_t guests = (size_t)world->capacity.movers + ordering->object_capacity;
    ordering->first_place = HD_NEW(allocator, uint32_t, (size_t)world->tree_capacity + 1);
    ordering->guest_trees = HD_NEW(allocator, const hd_object_tree *, world->tree_capacity);
    ordering->guests = hd_allocate(allocator, guests, 3 * sizeof(hd_ranked));
    if (!ordering->first_place || !ordering->guest_trees || !ordering->guests) return false;
    ordering->by_distance = ordering->guests + guests;
    ordering->spare = ordering->by_distance + guests;
    return hd_tree_order_create(world, &ordering->trees);
}

void hd_ordering_destroy(const hd_world *world, hd_ordering *ordering) {
    hd_tree_order_destroy(world, &ordering->trees);
    hd_release(&world->allocator, ordering->first_place);
    hd_release(&world->allocator, (void *)ordering->guest_trees);
    hd_release(&world->allocator, ordering->guests);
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

enum {
    KEPT_LEVELS = 6 // of a guest's tree; deeper nodes start from the last of these
};

// How far a box has come down the planes: those between the trees, and then those of one tree.
typedef struct path {
    hd_tree_run trees;
    const hd_object_tree *tree; // null until just one is left
    const uint64_t *marks;
    double eye[4];
    hd_place place; // its `before` counts from the start of the list
} path;

typedef struct placing {
    hd_ordering *ordering;
    const hd_object_marks *marks;
    const hd_rules *rules;
    hd_slot neighbour; // the listed object that a guest was last placed against, and its bounds
    hd_box neighbour_bounds;
    path paths[1 + KEPT_LEVELS]; // of the whole list, and of the child last entered at each depth
} placing;

// Takes all the centres in `box` as far as they go together.
static void narrow(const placing *job, const hd_box *box, uint16_t kind, path *way) {
    const hd_ordering *ordering = job->ordering;
    if (!way->tree) {
        hd_narrow_tree_run(&ordering->trees, box, kind, &way->trees);
        if (way->trees.count != 1) return;
        const uint32_t *first = &ordering->first_place[way->trees.first];
        way->tree = hd_tree_at(&ordering->trees, way->trees.first);
        way->marks = hd_marks_of(job->marks, way->tree);
        eye_from(job->rules, way->tree, way->eye);
        way->place = (hd_place){.count = first[1] - first[0], .before = first[0]};
    }
    if (way->place.count < 2) return;
    double centre[3], half[3];
    for (int axis = 0; axis < 3; axis++) {
        centre[axis] = hd_box_middle(box, axis) - way->tree->origin[axis];
        half[axis] = hd_box_side(box, axis) / 2;
    }
    hd_narrow_place(&way->tree->tree, way->eye, way->marks, centre, half, &way->place);
}

// How many of the trees' objects go before a guest.
static uint32_t place_of(placing *job, path way, const hd_box *box, uint16_t kind) {
    hd_box centre;
    for (int axis = 0; axis < 3; axis++)
        centre.min[axis] = centre.max[axis] = hd_box_middle(box, axis);
    narrow(job, &centre, kind, &way);
    if (!way.tree || way.place.count == 0) return way.place.before;
    uint32_t slot = hd_first_slot_in(&way.place, way.marks);
    if (way.tree != job->neighbour.tree || slot != job->neighbour.index) {
        job->neighbour = (hd_slot){way.tree, slot};
        job->neighbour_bounds = hd_slot_bounds(way.tree, slot);
    }
    return way.place.before + goes_before(job->rules, &job->neighbour_bounds, box);
}

static void put_guest(placing *job, const path *way, const hd_box *box, uint16_t kind,
                      uint32_t item) {
    hd_ordering *ordering = job->ordering;
    uint32_t number = ordering->guest_count++;
    ordering->guests[number] = (hd_ranked){place_of(job, *way, box, kind), item};
    ordering->by_distance[number] =
        (hd_ranked){hd_rank_of((float)remoteness(job->rules, box)), number};
}

static void place_packet(const hd_descent *descent, const hd_packet *packet, uint32_t depth) {
    placing *job = descent->context;
    const hd_object_tree *objects = descent->objects;
    const path *way = &job->paths[hd_minu(depth + 1, KEPT_LEVELS)];
    uint32_t first_item = HD_MAX_MOVERS + job->marks->first_word[objects->index] * 64;
    uint32_t lanes = hd_packet_bits(hd_marks_of(job->marks, objects), packet);
    for (; lanes; lanes &= lanes - 1) {
        uint32_t slot = packet->first + hd_lowest_bit(lanes);
        hd_box box = hd_lane_bounds(objects, &packet->boxes, hd_lowest_bit(lanes));
        put_guest(job, way, &box, hd_slot_kind(objects, slot),
                  job->ordering->grouped ? first_item + slot : objects->ids[slot]);
    }
}

static bool place_child(const hd_descent *descent, const hd_node *node, uint32_t lane,
                        uint32_t depth) {
    placing *job = descent->context;
    const hd_object_tree *objects = descent->objects;
    if (!hd_any_bit_in_run(hd_marks_of(job->marks, objects), node->edge[lane],
                           node->edge[lane + 1]))
        return false;
    if (depth >= KEPT_LEVELS) return true;
    hd_box box = hd_lane_bounds(objects, &node->boxes, lane);
    job->paths[depth + 1] = job->paths[depth];
    narrow(job, &box, objects->kind, &job->paths[depth + 1]);
    return true;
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

void hd_order_guests(hd_ordering *ordering, const hd_world *world, const hd_object_marks *marks,
                     const hd_rules *rules) {
    placing job = {.ordering = ordering, .marks = marks, .rules = rules};
    job.paths->trees.count = ordering->trees.count;
    uint32_t mover_count = ordering->guest_count;
    for (ordering->guest_count = 0; ordering->guest_count < mover_count;) {
        uint32_t index = ordering->guests[ordering->guest_count].item;
        const hd_stored_mover *mover = &world->movers.items[index];
        put_guest(&job, job.paths, &mover->bounds, mover->kind,
                  ordering->grouped ? index : mover->id);
    }
    for (uint32_t i = 0; i < ordering->guest_tree_count; i++) {
        hd_descend(&(hd_descent){ordering->guest_trees[i], place_child, place_packet, &job});
    }

    uint32_t count = ordering->guest_count;
    hd_ranked *sorted = ordering->by_distance;
    hd_sort_ranked(sorted, count, ordering->spare);
    for (uint32_t i = 0; i < count; i++) sorted[i] = ordering->guests[sorted[i].item];
    hd_sort_ranked(sorted, count, ordering->spare);
    memcpy(ordering->guests, sorted, count * sizeof *sorted);
}
