// The objects in a box or a sphere. Either is a body that stands still, which the walk can take.
#include "base/bits.h"
#include "base/error.h"
#include "solid/query/world_probe.h"
#include "solid/query/world_walk.h"

typedef struct search {
    const hd_world *world;
    const hd_query *query;
    hd_aabb box;
    double radius; // what grows `box`
    hd_probe body;
    const hd_tile *tile; // the one being searched
    hd_found *found;
} search;

static void consider(const search *searching, hd_aabb bounds, uint32_t id) {
    hd_vector above = hd_sub(bounds.min, searching->box.max);
    hd_vector below = hd_sub(searching->box.min, bounds.max);
    double square = 0;
    for (int axis = 0; axis < 3; axis++) {
        double gap = hd_max(0, hd_max(hd_along(above, axis), hd_along(below, axis)));
        square += gap * gap;
    }
    if (square > searching->radius * searching->radius) return;
    if (hd_query_ignores(searching->query, id)) return;
    hd_found *found = searching->found;
    if (found->count < found->capacity) found->ids[found->count] = id;
    found->count++;
}

static hd_vector corner_of(const hd_tile *tile, const hd_boxes *boxes, int side, uint32_t lane) {
    const hd_grid *grid = &tile->tree.grid;
    double corner[3];
    for (int axis = 0; axis < 3; axis++) {
        double steps = boxes->corner[side][axis][lane];
        corner[axis] = tile->origin[axis] + (grid->low[axis] + steps * grid->step[axis]);
    }
    return hd_vector_of(corner);
}

static void search_packet(void *context, const hd_grid_probe *entered, uint32_t leaf) {
    const search *searching = context;
    const hd_tile *tile = searching->tile;
    const hd_packet *packet = &tile->tree.packets[leaf];
    hd_lanes lanes;
    hd_grid_probe_test(entered, &packet->boxes, packet->count, &lanes);
    for (uint32_t mask = lanes.mask; mask; mask &= mask - 1) {
        uint32_t lane = hd_lowest_bit(mask), slot = packet->first + lane;
        if (!hd_bit(tile->listed, slot)) continue;
        hd_aabb bounds = {corner_of(tile, &packet->boxes, 0, lane),
                          corner_of(tile, &packet->boxes, 1, lane)};
        consider(searching, bounds, tile->ids[slot]);
    }
}

static void search_tile(void *context, const hd_grid_probe *entered, uint32_t leaf) {
    search *searching = context;
    const hd_tile *tile = searching->tile = searching->world->tiles[leaf];
    hd_tree_walk walk = {.nodes = tile->tree.nodes, .visit = search_packet, .context = searching};
    if (tile->tree.slot_count > 0 &&
        hd_grid_probe_enter(entered->probe, tile->origin, &tile->tree.grid, &walk.entered)) {
        hd_walk_wide_tree(&walk, 0);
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
    search searching = {world, query, box, radius, .found = found};
    searching.body = (hd_probe){.start = hd_aabb_centre(box),
                                .half_size = hd_aabb_half(box),
                                .radius = radius,
                                .slack = 1e-6};
    const hd_tile_tree *tiles = &world->tile_tree;
    hd_tree_walk walk = {.nodes = tiles->nodes, .visit = search_tile, .context = &searching};
    if (world->tile_count > 0 &&
        hd_grid_probe_enter(&searching.body, tiles->origin, &tiles->grid, &walk.entered)) {
        hd_walk_wide_tree(&walk, 0);
    }
    for (uint32_t i = 0; i < world->movers.count; i++) {
        const hd_stored_mover *mover = &world->movers.items[i];
        if (mover->enabled && mover->id != HD_NO_ID) {
            consider(&searching, hd_aabb_of_box(&mover->bounds), mover->id);
        }
    }
    return HD_OK;
}

hd_status hd_world_find_in_box(const hd_world *world, const hd_box *box, const hd_query *query,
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

hd_status hd_world_find_in_sphere(const hd_world *world, const hd_sphere *sphere,
                                  const hd_query *query, hd_found *found) {
    HD_TRY(hd_query_check(world, &query, found));
    if (!sphere) return HD_FAIL(query->error, HD_ERROR_ARGUMENT, "sphere is null");
    HD_TRY(hd_check_point(sphere->centre, "sphere.centre", query->error));
    HD_TRY(hd_check_length(sphere->radius, "sphere.radius", query->error));
    hd_vector centre = hd_vector_of(sphere->centre);
    return find(world, hd_aabb_at(centre), sphere->radius, query, found);
}
