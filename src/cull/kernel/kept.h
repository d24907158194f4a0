// Keeping the objects of a wide cull, and picking out those that one frame lists. See reuse/kept.h.
#ifndef HD_CULL_KERNEL_KEPT_H
#define HD_CULL_KERNEL_KEPT_H

#include "cull/kernel/filter.h"

static void keep_packet(const hd_object_tree *objects, const hd_packet *packet, uint32_t marked,
                        hd_kept_objects *kept) {
    const uint32_t at = kept->count;
    for (int axis = 0; axis < 3; axis++) {
        int_lanes low = round_down(load_u16(packet->boxes.corner[0][axis]));
        int_lanes high = round_down(load_u16(packet->boxes.corner[1][axis]));
        store_packed(kept->sides[axis] + at, add_int(low, shift_left(high, 16)), marked);
    }
    store_packed(kept->ids + at, load_int(objects->ids + packet->first), marked);
    store_packed(kept->slots + at, add_int(splat_int(packet->first), round_down(lane_numbers())),
                 marked);
    if (objects->kinds)
        store_packed(kept->kinds + at, round_down(load_u16(objects->kinds + packet->first)),
                     marked);
    kept->count = at + hd_count_bits(marked);
}

static void keep_node(const hd_object_tree *objects, const hd_node *node, const uint64_t *marks,
                      hd_kept_objects *kept) {
    for (uint32_t lane = 0; lane < node->count; lane++) {
        uint32_t first = node->edge[lane], end = node->edge[lane + 1];
        uint32_t child = node->first_child + lane;
        if (child & HD_LEAF) {
            uint32_t marked = (uint32_t)hd_bits_from(marks, first) & first_lanes(end - first);
            if (marked)
                keep_packet(objects, &objects->tree.packets[child & ~HD_LEAF], marked, kept);
        } else if (hd_any_bit_in_run(marks, first, end)) {
            keep_node(objects, &objects->tree.nodes[child], marks, kept);
        }
    }
}

static void keep_objects(const hd_object_tree *objects, const uint64_t *marks,
                         hd_kept_objects *kept) {
    keep_node(objects, objects->tree.nodes, marks, kept);
}

LANES_INLINE grid_boxes load_kept_boxes(const hd_kept_objects *kept, uint32_t first) {
    grid_boxes boxes;
    for (int axis = 0; axis < 3; axis++) {
        int_lanes sides = load_int(kept->sides[axis] + first), high = shift_right(sides, 16);
        boxes.corner[0][axis] = to_float(sub_int(sides, shift_left(high, 16)));
        boxes.corner[1][axis] = to_float(high);
    }
    return boxes;
}

LANES_INLINE uint32_t lanes_within_planes(const hd_refinement *job, const grid_boxes *boxes) {
    lanes clearance = splat(0);
    for (uint32_t i = 0; i < job->plane_count; i++) {
        const float *plane = job->planes[i];
        lanes sum = splat(plane[3]);
        for (int axis = 0; axis < 3; axis++)
            sum = mul_add(boxes->corner[plane[axis] > 0][axis], splat(plane[axis]), sum);
        clearance = least(clearance, sum);
    }
    return bits_of(at_most(splat(0), clearance));
}

static uint32_t refine_run(const hd_refinement *job, uint32_t *values, uint32_t *keys) {
    const hd_kept_objects *kept = job->kept;
    const filtering rules = {job->filter, job->run.objects, NULL, NULL};
    uint32_t count = 0;
    for (uint32_t first = job->run.first; first < job->run.end; first += LANES) {
        grid_boxes boxes = load_kept_boxes(kept, first);
        uint32_t listed = first_lanes(job->run.end - first) & lanes_within_planes(job, &boxes);
        if (!listed) continue;
        if (job->filter) {
            box_measures its = measure_grid_boxes(&job->filter->gauge, &boxes);
            lanes kinds = rules.objects->kinds ? to_float(load_int(kept->kinds + first))
                                               : splat(rules.objects->kind);
            listed &= ~lanes_ruled_out(&rules, kinds, &its);
            if (keys) {
                store_packed(keys + count,
                             round_down(keys_at(&rules, kinds, its.nearest, its.diagonal)), listed);
            }
        }
        store_packed(values + count, load_int(job->values + first), listed);
        count += hd_count_bits(listed);
    }
    return count;
}

#endif
