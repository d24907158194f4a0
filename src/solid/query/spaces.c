// A breadth-first flood over the openings between empty leaves.
#include "base/buckets.h"
#include "base/float_state.h"
#include "solid/bsp/portals.h"

#include <hulldown/solid_spaces.h>

typedef struct flood {
    const hd_solid *solid;
    hd_spaces *result;
    hd_fragments portals;
    uint32_t *ends;     // the front and back leaf of each opening
    hd_buckets by_leaf; // of `ends`
    uint32_t *queue;
    HD_LIST(hd_space) spaces;
} flood;

// One block holds the openings, then the leaks, then the corners of both.
static hd_status export_portals(const flood *work) {
    const hd_solid *solid = work->solid;
    const hd_fragments *portals = &work->portals;
    hd_spaces *result = work->result;
    uint32_t count = portals->list.count;
    result->openings =
        hd_allocate(&solid->allocator, 1,
                    count * sizeof(hd_opening) + portals->corners.count * sizeof(double[3]));
    if (!result->openings) return HD_ERROR_MEMORY;
    double *corners = (double *)(void *)(result->openings + count);
    for (int leaks = 0; leaks < 2; leaks++) {
        for (uint32_t i = 0; i < count; i++) {
            const hd_fragment *portal = &portals->list.items[i];
            if (solid->leaves.items[portal->leaves[1]].solid != leaks) continue;
            result->openings[result->opening_count + result->leak_count] =
                (hd_opening){hd_solid_export(solid, portal, hd_contour_at(portals, i),
                                             corners + 3 * (size_t)portal->first),
                             portal->leaves[0], portal->leaves[1]};
            ++*(leaks ? &result->leak_count : &result->opening_count);
        }
    }
    result->leaks = result->openings + result->opening_count;
    return HD_OK;
}

// Spreads a new space from the leaves that are queued.
static hd_status spread(flood *work, uint32_t queued) {
    hd_spaces *result = work->result;
    uint32_t index = work->spaces.count;
    hd_space space = {0};
    double largest = -1;
    for (uint32_t i = 0; i < queued; i++) result->space_of_leaf[work->queue[i]] = index;
    for (; space.leaf_count < queued; space.leaf_count++) {
        uint32_t leaf = work->queue[space.leaf_count];
        hd_leaf described = hd_solid_leaf(work->solid, leaf);
        space.volume += described.volume;
        if (described.volume > largest)
            hd_vector_store(hd_vector_of(described.centre), space.point);
        largest = hd_max(largest, described.volume);
        for (uint32_t i = work->by_leaf.first[leaf]; i < work->by_leaf.first[leaf + 1]; i++) {
            uint32_t end = work->by_leaf.order[i], neighbour = work->ends[end ^ 1];
            if (result->space_of_leaf[neighbour] != HD_NO_ID) continue;
            result->space_of_leaf[neighbour] = index;
            if (index == 0) result->way_out[neighbour] = end / 2;
            work->queue[queued++] = neighbour;
        }
    }
    return HD_APPEND(&work->solid->allocator, work->spaces, space);
}

// Whether a leaf is more than a film between planes that all but coincide.
static bool has_room(const hd_solid *solid, uint32_t leaf) {
    const hd_solid_leaf_data *data = &solid->leaves.items[leaf];
    for (uint32_t child = hd_solid_root(solid); !(child & HD_SOLID_LEAF);) {
        double height = hd_plane_distance(solid->nodes.items[child].plane, data->centre);
        if (fabs(height) < 2 * solid->thickness) return false;
        child = solid->nodes.items[child].children[height < 0];
    }
    return data->volume > 0;
}

static hd_status flood_leaves(flood *work) {
    const hd_solid *solid = work->solid;
    hd_spaces *result = work->result;
    uint32_t outer = 0;
    for (uint32_t leaf = 0; leaf < solid->leaves.count; leaf++) {
        result->space_of_leaf[leaf] = result->way_out[leaf] = HD_NO_ID;
        if (solid->leaves.items[leaf].outer) work->queue[outer++] = leaf;
    }
    HD_TRY(spread(work, outer));
    for (uint32_t leaf = 0; leaf < solid->leaves.count; leaf++) {
        if (solid->leaves.items[leaf].solid || result->space_of_leaf[leaf] != HD_NO_ID) continue;
        work->queue[0] = leaf;
        if (has_room(solid, leaf)) HD_TRY(spread(work, 1));
    }
    return HD_OK;
}

static hd_status find_spaces(flood *work, hd_error *error) {
    const hd_solid *solid = work->solid;
    const hd_allocator *allocator = &solid->allocator;
    hd_spaces *result = work->result;
    HD_TRY(hd_solid_portals(solid, HD_PORTALS_EMPTY | HD_PORTALS_SKIN | HD_PORTALS_OPEN,
                            &work->portals, error));
    HD_TRY(export_portals(work));
    uint32_t leaves = solid->leaves.count, openings = result->opening_count;
    result->space_of_leaf = HD_NEW(allocator, uint32_t, leaves);
    result->way_out = HD_NEW(allocator, uint32_t, leaves);
    work->queue = HD_NEW(allocator, uint32_t, leaves);
    work->ends = HD_NEW(allocator, uint32_t, 2 * (size_t)openings);
    if (!result->space_of_leaf || !result->way_out || !work->queue || !work->ends)
        return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < openings; i++) {
        work->ends[2 * i] = result->openings[i].front;
        work->ends[2 * i + 1] = result->openings[i].back;
    }
    HD_TRY(hd_bucket_sort(allocator, work->ends, sizeof(uint32_t), 2 * openings, leaves,
                          &work->by_leaf));
    return flood_leaves(work);
}

static hd_status check_and_find(const hd_solid *solid, hd_spaces *spaces, hd_error *error) {
    if (!spaces) return HD_FAIL(error, HD_ERROR_ARGUMENT, "the place for the spaces is null");
    *spaces = (hd_spaces){0};
    if (!solid) return HD_FAIL(error, HD_ERROR_ARGUMENT, "solid is null");
    spaces->allocator = solid->allocator;
    flood work = {.solid = solid, .result = spaces};
    hd_status status = find_spaces(&work, error);
    spaces->spaces = work.spaces.items;
    spaces->space_count = work.spaces.count;
    hd_fragments_release(&solid->allocator, &work.portals);
    hd_buckets_release(&solid->allocator, &work.by_leaf);
    hd_release(&solid->allocator, work.ends);
    hd_release(&solid->allocator, work.queue);
    if (status != HD_OK) hd_spaces_release(spaces);
    return hd_name_memory_error(status, error);
}

hd_status hd_solid_spaces(const hd_solid *solid, hd_spaces *spaces, hd_error *error) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, check_and_find(solid, spaces, error));
}

void hd_spaces_release(hd_spaces *spaces) {
    if (!spaces) return;
    hd_release(&spaces->allocator, spaces->spaces);
    hd_release(&spaces->allocator, spaces->space_of_leaf);
    hd_release(&spaces->allocator, spaces->way_out);
    hd_release(&spaces->allocator, spaces->openings);
    *spaces = (hd_spaces){0};
}
