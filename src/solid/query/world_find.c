// The objects in a box or a sphere, and the triangles in a box. The walk takes either as a body
// that stands still.
#include "base/bits.h"
#include "base/error.h"
#include "base/float_state.h"
#include "solid/query/world_probe.h"
#include "solid/query/world_walk.h"
#include "world/surfaces/search.h"

typedef struct search {
    const hd_query *query;
    hd_aabb box;
    double radius; // what grows `box`
    hd_probe body;
    hd_found *found; // for objects; null for triangles
    const hd_world *world;
    hd_triangle_visitor *visit;
    void *context;
} search;

// The search of one surface.
typedef struct surface_search {
    const search *whole;
    uint32_t id;
    bool stopped;
} surface_search;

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

static bool wants_box(void *context, hd_aabb box) {
    const surface_search *searching = context;
    return !searching->stopped && is_within_reach(searching->whole, box);
}

static void consider_triangle(void *context, const hd_vector corners[3], bool two_sided) {
    surface_search *searching = context;
    if (!wants_box(searching, hd_aabb_of(corners, 3))) return;
    const search *whole = searching->whole;
    hd_up up = whole->world->up;
    hd_triangle triangle = {.sides = two_sided ? HD_SIDES_BOTH : HD_SIDES_FRONT,
                            .id = searching->id};
    // Swapping two axes is a mirroring, which the order of the corners must undo.
    for (int i = 0; i < 3; i++) {
        hd_vector_store(hd_swap_axes(up, corners[up == HD_UP_Y ? 2 - i : i]), triangle.corners[i]);
    }
    searching->stopped = !whole->visit(whole->context, &triangle);
}

static void search_surface(const search *whole, const hd_placed_surface *placed, uint32_t id) {
    if (!placed || hd_query_ignores(whole->query, id)) return;
    surface_search searching = {whole, id, false};
    hd_search_surface(placed, &(hd_triangle_search){.wants = wants_box,
                                                    .visit = consider_triangle,
                                                    .context = &searching});
}

static void search_slot(void *context, const hd_object_tree *objects, const hd_packet *packet,
                        uint32_t slot) {
    const search *searching = context;
    if (!searching->found) {
        search_surface(searching, hd_slot_surface(objects, slot), objects->ids[slot]);
    } else if (hd_bit(objects->listed, slot)) {
        hd_box bounds = hd_lane_bounds(objects, &packet->boxes, slot - packet->first);
        consider(searching, hd_aabb_of_box(&bounds), objects->ids[slot]);
    }
}

static void search_mover(const search *searching, uint32_t place) {
    const hd_stored_mover *mover = &searching->world->movers.items[place];
    hd_placed_surface surface;
    if (searching->found) {
        if (mover->id != HD_NO_ID) consider(searching, hd_aabb_of_box(&mover->bounds), mover->id);
    } else if (hd_mover_surface(searching->world, place, &surface)) {
        search_surface(searching, &surface, mover->id);
    }
}

static void search_movers(const search *searching, const hd_movers *movers) {
    hd_mover_walk walk;
    hd_start_mover_walk(&walk, movers);
    for (const hd_mover_branch *branch; (branch = hd_next_mover_branch(&walk));) {
        if (!is_within_reach(searching, hd_aabb_of_box(&branch->bounds))) continue;
        uint32_t place = hd_open_mover_branch(&walk, branch);
        for (; place != HD_NO_MOVER; place = movers->next[place]) search_mover(searching, place);
    }
}

// `box` is in the user's axes.
static void search_world(search *searching, hd_aabb box) {
    const hd_world *world = searching->world;
    searching->box = (hd_aabb){hd_swap_axes(world->up, box.min), hd_swap_axes(world->up, box.max)};
    searching->body = (hd_probe){.start = hd_aabb_centre(searching->box),
                                 .half_size = hd_aabb_half(searching->box),
                                 .radius = searching->radius,
                                 .slack = 1e-6};
    hd_walk_slots(world, &searching->body, !searching->found, search_slot, searching);
    search_movers(searching, &world->movers);
}

static hd_status find(const hd_world *world, hd_aabb box, double radius, const hd_query *query,
                      hd_found *found) {
    if (found->capacity > 0 && !found->ids) {
        return HD_FAIL(query->error, HD_ERROR_ARGUMENT, "found.ids is null, but capacity is %u",
                       found->capacity);
    }
    found->count = 0;
    search_world(&(search){query, .radius = radius, .found = found, .world = world}, box);
    return HD_OK;
}

static hd_status check_box(const hd_box *box, hd_error *error) {
    if (!box) return HD_FAIL(error, HD_ERROR_ARGUMENT, "box is null");
    HD_TRY(hd_check_point(box->min, "box.min", error));
    HD_TRY(hd_check_point(box->max, "box.max", error));
    for (int axis = 0; axis < 3; axis++) {
        if (box->min[axis] > box->max[axis]) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT, "box.min[%d] is above box.max[%d]", axis,
                           axis);
        }
    }
    return HD_OK;
}

static hd_status find_in_box(const hd_world *world, const hd_box *box, const hd_query *query,
                             hd_found *found) {
    HD_TRY(hd_query_check(world, &query, found));
    HD_TRY(check_box(box, query->error));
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

static hd_status find_triangles(search *searching, const hd_box *box) {
    HD_TRY(hd_query_check(searching->world, &searching->query, searching));
    HD_TRY(check_box(box, searching->query->error));
    if (!searching->visit)
        return HD_FAIL(searching->query->error, HD_ERROR_ARGUMENT, "visit is null");
    if (!searching->query->skip_surfaces) search_world(searching, hd_aabb_of_box(box));
    return HD_OK;
}

hd_status hd_world_find_triangles(const hd_world *world, const hd_box *box, const hd_query *query,
                                  hd_triangle_visitor *visit, void *context) {
    search searching = {query, .world = world, .visit = visit, .context = context};
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, find_triangles(&searching, box));
}
