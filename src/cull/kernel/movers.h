// Moving objects. The branches of their octree wait in the layers' lists just as they do. A branch
// that shows queues what is in it, and a mover that shows is listed.
//
// An entry of those lists is a mover's place, or else the capacity for movers plus the index of a
// branch.
#ifndef HD_CULL_KERNEL_MOVERS_H
#define HD_CULL_KERNEL_MOVERS_H

#include "cull/kernel/brushes/candidates.h"
#include "cull/kernel/occlusion.h"
#include "cull/kernel/range.h"
#include "cull/kernel/surfaces/entering.h"

enum {
    FETCHED_MOVERS = 8 * LANES
};

// Null if the entry is a mover.
static inline const hd_mover_branch *branch_of_entry(const hd_world *world, uint32_t entry) {
    uint32_t first = world->capacity.movers;
    return entry < first ? NULL : &world->movers.branches[entry - first];
}

// Fills the spare lanes of `entries`.
LANES_INLINE box_lanes load_movers(const walk *w, uint32_t entries[LANES], uint32_t count) {
    const hd_frustum *frustum = &w->frame->frustum;
    const hd_world *world = w->frame->world;
    float corners[2][3][LANES];
    for (uint32_t lane = count; lane < LANES; lane++) entries[lane] = entries[0];
    for (int lane = 0; lane < LANES; lane++) {
        const hd_mover_branch *branch = branch_of_entry(world, entries[lane]);
        const hd_box *bounds =
            branch ? &branch->bounds : &world->movers.items[entries[lane]].bounds;
        for (int axis = 0; axis < 3; axis++) {
            corners[0][axis][lane] = (float)(bounds->min[axis] - frustum->eye[axis]);
            corners[1][axis][lane] = (float)(bounds->max[axis] - frustum->eye[axis]);
        }
    }
    return load_float_boxes(w, corners);
}

// The branches that are near enough for the rules to list anything in them, or to let it hide.
static uint32_t branches_in_range(const walk *w, const uint32_t entries[LANES], lanes distances) {
    float ranges[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        const hd_mover_branch *branch = branch_of_entry(w->frame->world, entries[lane]);
        ranges[lane] = branch->has_no_id
                           ? HD_ANY_RANGE
                           : hd_possible_range_of_kind(&w->frame->rules, branch->kind);
    }
    return lanes_in_range(distances, load(ranges));
}

// Puts those that are in view into their layers. They are all movers, or all branches.
static void queue_mover_entries(walk *w, uint32_t entries[LANES], uint32_t count) {
    bool branches = branch_of_entry(w->frame->world, entries[0]);
    box_lanes box = load_movers(w, entries, count);
    uint32_t present = first_lanes(count), layers[LANES];
    if (branches && w->frame->rules.any)
        present &= branches_in_range(w, entries, squared_distances(w, &box));
    screen_bounds screen = project(w, &box);
    box_test test;
    begin_box_test(w, &box, &screen, first_lanes(w->plane_count), present, &test);
    uint32_t in_view = test.in_view;
    store_int(layers, test.layers);
    *(branches ? &w->counts.nodes_tested : &w->counts.objects_tested) += count;
    *(branches ? &w->counts.nodes_outside : &w->counts.objects_outside) +=
        count - hd_count_bits(in_view);
    w->mover_count += hd_count_bits(in_view);
    for (; in_view; in_view &= in_view - 1) {
        uint32_t lane = hd_lowest_bit(in_view);
        w->worker->next_mover[entries[lane]] = w->worker->first_mover[layers[lane]];
        w->worker->first_mover[layers[lane]] = entries[lane];
    }
}

static void open_mover_branch(walk *w, const hd_mover_branch *branch) {
    const hd_world *world = w->frame->world;
    uint32_t entries[FETCHED_MOVERS], count = 0;
    for (uint32_t octant = 0; branch->child && octant < HD_OCTANTS; octant++) {
        uint32_t index = branch->child * HD_OCTANTS + octant;
        entries[count] = world->capacity.movers + index;
        count += world->movers.branches[index].count > 0;
    }
    // Movers lie scattered, so several vectors of them are asked for before any is read.
    for (uint32_t place = branch->first; count || place != HD_NO_MOVER; count = 0) {
        for (; place != HD_NO_MOVER && count < FETCHED_MOVERS; place = world->movers.next[place]) {
            prefetch_bytes(&world->movers.items[place].bounds, sizeof(hd_box));
            entries[count++] = place;
        }
        for (uint32_t first = 0; first < count; first += LANES)
            queue_mover_entries(w, entries + first, hd_minu(count - first, LANES));
    }
}

static void queue_movers(walk *w) {
    open_mover_branch(w, &w->frame->world->movers.branches[HD_ROOT_BRANCH]);
}

static void list_mover(walk *w, uint32_t index) {
    const hd_world *world = w->frame->world;
    hd_set_bit(w->worker->mover_marks, index, true);
    if (!hd_mover_may_cast(&w->frame->rules, &world->movers.items[index])) return;
    if (w->tuning->surfaces) enter_mover_surface(w, index);
    if (!w->tuning->brushes) return;
    const hd_stored_model *model = &world->models[world->movers.models[index]];
    hd_box box = hd_box_from_eye(&w->frame->frustum, &world->movers.items[index].bounds);
    if (hd_box_longest_side(&box) * w->casting.range[HD_OTHER_BRUSHES] <
        hd_apparent_distance(&w->frame->frustum, hd_box_distance(&box)))
        return;
    for (uint32_t i = 0; i < model->brush_count; i++) {
        hd_posed_brush posed;
        hd_pose_mover_brush(&w->frame->frustum, &world->movers.transforms[index],
                            &model->brushes[i], &posed);
        add_posed_brush(w, &posed);
    }
    update_range(w);
}

static void test_movers(walk *w) {
    uint32_t *first = &w->worker->first_mover[w->layer];
    while (*first != HD_NO_ENTRY) {
        uint32_t entries[LANES], count = 0;
        for (; count < LANES && *first != HD_NO_ENTRY; *first = w->worker->next_mover[*first])
            entries[count++] = *first;
        w->mover_count -= count;

        box_lanes box = load_movers(w, entries, count);
        screen_bounds screen = project(w, &box);
        box_test test;
        begin_box_test(w, &box, &screen, 0, first_lanes(count), &test);
        lanes ground;
        uint32_t showing = lanes_over_ground(w, &test, &ground);
        if (has_more_than_ground(w)) showing = lanes_past_occluders(w, &box, &test, showing);
        for (uint32_t lane = 0; lane < count; lane++) {
            const hd_mover_branch *branch = branch_of_entry(w->frame->world, entries[lane]);
            if (!(showing >> lane & 1)) {
                ++*(branch ? &w->counts.nodes_occluded : &w->counts.objects_occluded);
            } else if (branch) {
                open_mover_branch(w, branch);
            } else {
                list_mover(w, entries[lane]);
            }
        }
    }
}

#endif
