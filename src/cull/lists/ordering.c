// A mover goes down the same planes as the static objects, by its centre. Its distance alone could
// not place it, because an order by planes is not an order by distance.
#include "cull/lists/ordering.h"

#include "base/memory.h"
#include "cull/lists/slots.h"
#include "cull/numbers.h"
#include "tree/order.h"

bool hd_ordering_create(const hd_world *world, hd_ordering *ordering) {
    ordering->first_place = HD_NEW(&world->allocator, uint32_t, (size_t)world->capacity.tiles + 1);
    ordering->movers = HD_NEW(&world->allocator, hd_ranked, world->capacity.movers);
    ordering->spare = HD_NEW(&world->allocator, hd_ranked, world->capacity.movers);
    return ordering->first_place && ordering->movers && ordering->spare &&
           hd_tile_order_create(world, &ordering->tiles);
}

void hd_ordering_destroy(const hd_world *world, hd_ordering *ordering) {
    hd_tile_order_destroy(world, &ordering->tiles);
    hd_release(&world->allocator, ordering->first_place);
    hd_release(&world->allocator, ordering->movers);
    hd_release(&world->allocator, ordering->spare);
}

static void eye_from(const hd_rules *rules, const hd_tile *tile, double eye[4]) {
    for (int i = 0; i < 3; i++)
        eye[i] = rules->orthographic ? -rules->forward[i] : rules->eye[i] - tile->origin[i];
    eye[3] = !rules->orthographic;
}

uint32_t hd_order_tile(const hd_rules *rules, const hd_tile *tile, const uint64_t *marks,
                       uint32_t *slots) {
    double eye[4];
    eye_from(rules, tile, eye);
    return hd_order_slots(&tile->tree, eye, false, marks, slots);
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

// How many of a tile's `count` marked objects go before a box.
static uint32_t place_in_tile(const hd_rules *rules, const hd_tile *tile, const uint64_t *marks,
                              uint32_t count, const hd_box *box) {
    double eye[4], centre[4] = {0, 0, 0, 1};
    eye_from(rules, tile, eye);
    hd_vector_store(hd_sub(centre_of(box), hd_vector_of(tile->origin)), centre);
    hd_place place = hd_place_among_slots(&tile->tree, eye, marks, count, centre);
    if (!place.shared) return place.before;
    hd_box other = hd_slot_box(tile, place.slot);
    return place.before + goes_before(rules, &other, box);
}

void hd_order_movers(hd_ordering *ordering, const hd_world *world, const hd_rules *rules,
                     const uint64_t *marks, uint32_t count) {
    hd_ranked *movers = ordering->movers;
    for (uint32_t i = 0; i < count; i++) {
        const hd_box *box = &world->movers.items[movers[i].item].bounds;
        movers[i].rank = hd_rank_of((float)remoteness(rules, box));
    }
    hd_sort_ranked(movers, count, ordering->spare);

    for (uint32_t i = 0; i < count; i++) {
        movers[i].rank = 0;
        if (ordering->tiles.count == 0) continue;
        const hd_box *box = &world->movers.items[movers[i].item].bounds;
        double centre[3];
        hd_vector_store(centre_of(box), centre);
        uint32_t place = hd_tile_place_of(&ordering->tiles, centre);
        const hd_tile *tile = hd_tile_at(&ordering->tiles, place);
        const uint32_t *first = &ordering->first_place[place];
        movers[i].rank = first[0] + place_in_tile(rules, tile, marks + tile->first_word,
                                                  first[1] - first[0], box);
    }
    hd_sort_ranked(movers, count, ordering->spare);
}
