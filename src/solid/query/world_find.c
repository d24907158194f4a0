// The objects in a box or a sphere. The walk takes either as a body that stands still.
#include "base/bits.h"
#include "base/error.h"
#include "base/float_state.h"
#include "solid/query/world_probe.h"
#include "solid/query/world_walk.h"

typedef struct search {
    const hd_query *query;
    hd_aabb box;
    double radius; // what grows `box`
    hd_probe body;
    hd_found *found;
} search;

static bool is_within_reach(const search *searching, hd_aabb bounds) {
    hd_vector above = hd_sub(bounds.min, searching->box.max);
    hd_vector below = hd_sub(searching->box.min, bounds.max);
    double square = 0;
    for (int axis = 0; axis < 3; axis++) {
        double gap = hd_max(0, hd_max(hd_along(above, axis), hd_along(below, axis)));
        square += gap * gap;
    }
    return square <= searching->radius * searching->radius;
}

static void consider(const search *searching, hd_aabb bounds, uint32_t id) {
    if (!is_within_reach(searching, bounds) || hd_query_ignores(searching->query, id)) return;
    hd_found *found = searching->found;
    if (found->count < found->capacity) found->ids[found->count] = id;
    found->count++;
}

static void search_slot(void *context, const hd_object_tree *objects, const hd_packet *packet,
                        uint32_t slot) {
    if (!hd_bit(objects->listed, slot)) return;
    hd_box bounds = hd_lane_bounds(objects, &packet->boxes, slot - packet->first);
    consider(context, hd_aabb_of_box(&bounds), objects->ids[slot]);
}

static void search_movers(const search *searching, const hd_movers *movers) {
    hd_mover_walk walk;
    hd_start_mover_walk(&walk, movers);
    for (const hd_mover_branch *branch; (branch = hd_next_mover_branch(&walk));) {
        if (!is_within_reach(searching, hd_aabb_of_box(&branch->bounds))) continue;
        uint32_t place = hd_open_mover_branch(&walk, branch);
        for (; place != HD_NO_MOVER; place = movers->next[place]) {
            const hd_stored_mover *mover = &movers->items[place];
            if (mover->id != HD_NO_ID)
                consider(searching, hd_aabb_of_box(&mover->bounds), mover->id);
        }
    }
}

static hd_status find(const hd_world *world, hd_aabb box, double radius, const hd_query *query,
                      hd_found *found) {
    if (found->capacity > 0 && !found->ids) {
        return HD_FAIL(query->error, HD_ERROR_ARGUMENT, "found.ids is null, but capacity is %u",
                       found->capacity);
    }
    found->count = 0;
    box = (hd_aabb){hd_swap_axes(world->up, box.min), hd_swap_axes(world->up, box.max)};
    search searching = {query, box, radius, .found = found};
    searching.body = (hd_probe){.start = hd_aabb_centre(box),
                                .half_size = hd_aabb_half(box),
                                .radius = radius,
                                .slack = 1e-6};
    hd_walk_slots(world, &searching.body, false, search_slot, &searching);
    search_movers(&searching, &world->movers);
    return HD_OK;
}

static hd_status find_in_box(const hd_world *world, const hd_box *box, const hd_query *query,
                             hd_found *found) {
    HD_TRY(hd_query_check(world, &query, found));
    if (!box) return HD_FAIL(query->error, HD_ERROR_ARGUMENT, "box is null");
    HD_TRY(hd_check_point(box->min, "box.min", query->error));
    HD_TRY(hd_check_point(box->max, "box.max", query->error));
    for (int axis = 0; axis < 3; axis++) {
        if (box->min[axis] > box->max[axis]) {
            return HD_FAIL(query->error, HD_ERROR_ARGUMENT, "box.min[%d] is above box.max[%d]",
                           axis, axis);
        }
    }
    return find(world, hd_aabb_of_box(box), 0, query, found);
}

hd_status hd_world_find_in_box(const hd_world *world, const hd_box *box, const hd_query *query,
                               hd_found *found) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, find_in_box(world, box, query, found));
}

static hd_status find_in_sphere(const hd_world *world, const hd_sphere *sphere,
                                const hd_query *query, hd_found *found) {
    HD_TRY(hd_query_check(world, &query, found));
    if (!sphere) return HD_FAIL(query->error, HD_ERROR_ARGUMENT, "sphere is null");
    HD_TRY(hd_check_point(sphere->centre, "sphere.centre", query->error));
    HD_TRY(hd_check_length(sphere->radius, "sphere.radius", query->error));
    hd_vector centre = hd_vector_of(sphere->centre);
    return find(world, hd_aabb_at(centre), sphere->radius, query, found);
}

hd_status hd_world_find_in_sphere(const hd_world *world, const hd_sphere *sphere,
                                  const hd_query *query, hd_found *found) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, find_in_sphere(world, sphere, query, found));
}
