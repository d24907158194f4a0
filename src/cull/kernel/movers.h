// Moving objects. They have no tree: each frame sorts those in view into layers, eight at a time.
#ifndef HD_CULL_KERNEL_MOVERS_H
#define HD_CULL_KERNEL_MOVERS_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/brushes/candidates.h"

LANES_INLINE box_lanes load_movers(const walk *w, const uint32_t indices[LANES]) {
    const hd_frustum *frustum = &w->frame->frustum;
    const hd_stored_mover *movers = w->frame->world->movers.items;
    float corners[2][3][LANES];
    for (int lane = 0; lane < LANES; lane++) {
        const hd_box *bounds = &movers[indices[lane]].bounds;
        for (int axis = 0; axis < 3; axis++) {
            corners[0][axis][lane] = (float)(bounds->min[axis] - frustum->eye[axis]);
            corners[1][axis][lane] = (float)(bounds->max[axis] - frustum->eye[axis]);
        }
    }
    return load_float_boxes(w, corners);
}

static void queue_movers(walk *w) {
    const hd_mover_list *movers = &w->frame->movers;
    uint32_t planes = (1U << w->plane_count) - 1;
    for (uint32_t first = 0; first < movers->count; first += LANES) {
        uint32_t indices[LANES], layers[LANES], present = first_lanes(movers->count - first);
        for (uint32_t lane = 0; lane < LANES; lane++)
            indices[lane] = movers->indices[first + lane < movers->count ? first + lane : first];

        box_lanes box = load_movers(w, indices);
        screen_bounds screen = project(w, &box);
        box_test test;
        begin_box_test(w, &box, &screen, planes, present, &test);
        uint32_t in_view = test.in_view;
        store_int(layers, test.layers);
        w->counts.objects_tested += hd_count_bits(present);
        w->counts.objects_outside += hd_count_bits(present & ~in_view);
        w->mover_count += hd_count_bits(in_view);
        for (; in_view; in_view &= in_view - 1) {
            uint32_t lane = hd_lowest_bit(in_view);
            w->worker->next_mover[indices[lane]] = w->worker->first_mover[layers[lane]];
            w->worker->first_mover[layers[lane]] = indices[lane];
        }
    }
}

static void list_mover(walk *w, uint32_t index) {
    const hd_world *world = w->frame->world;
    hd_set_bit(w->worker->mover_marks, index, true);
    if (!w->tuning->brushes || !hd_mover_may_cast(&w->frame->rules, &world->movers.items[index]))
        return;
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
        uint32_t indices[LANES], count = 0;
        for (; count < LANES && *first != HD_NO_ENTRY; *first = w->worker->next_mover[*first])
            indices[count++] = *first;
        for (uint32_t lane = count; lane < LANES; lane++) indices[lane] = indices[0];
        w->mover_count -= count;

        box_lanes box = load_movers(w, indices);
        screen_bounds screen = project(w, &box);
        box_test test;
        begin_box_test(w, &box, &screen, 0, first_lanes(count), &test);
        lanes ground;
        uint32_t showing = lanes_over_ground(w, &test, &ground);
        if (has_more_than_ground(w)) showing = lanes_past_brushes(w, &box, &test, showing);
        w->counts.objects_occluded += count - hd_count_bits(showing);
        for (; showing; showing &= showing - 1) list_mover(w, indices[hd_lowest_bit(showing)]);
    }
}

#endif
