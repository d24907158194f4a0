// Keeping the objects of a wide cull, and picking out those that one frame lists. See reuse/kept.h.
#ifndef HD_CULL_KERNEL_KEPT_H
#define HD_CULL_KERNEL_KEPT_H

#include "cull/kernel/filter.h"
#include "cull/kernel/queries/snapshots.h"

static void keep_packet(const hd_object_tree *objects, const hd_packet *packet, uint32_t marked,
                        hd_kept_boxes *kept) {
    const uint32_t at = kept->count, first = packet->first;
    for (int axis = 0; axis < 3; axis++) {
        int_lanes low = round_down(load_u16(packet->boxes.corner[0][axis]));
        int_lanes high = round_down(load_u16(packet->boxes.corner[1][axis]));
        store_packed(kept->sides[axis] + at, add_int(low, shift_left(high, 16)), marked);
    }
    store_packed(kept->ids + at, load_int(objects->ids + first), marked);
    store_packed(kept->slots + at, add_int(splat_int(first), round_down(lane_numbers())), marked);
    if (objects->kinds)
        store_packed(kept->kinds + at, round_down(load_u16(objects->kinds + first)), marked);
    kept->count = at + hd_count_bits(marked);
}

// A child that is small enough starts a chunk, unless it lies `in_chunk` already.
static void keep_node(const hd_object_tree *objects, const hd_node *node, const uint64_t *marks,
                      bool in_chunk, hd_kept_boxes *kept) {
    const hd_wide_tree *tree = &objects->tree;
    const bool has_packets = node->first_child & HD_LEAF;
    const uint32_t first_child = node->first_child & ~HD_LEAF;
    uint32_t marked[LANES], wanted = 0;
    for (uint32_t lane = 0; lane < node->count; lane++) {
        uint32_t first = node->edge[lane], end = node->edge[lane + 1];
        marked[lane] = has_packets ? (uint32_t)hd_bits_from(marks, first) & first_lanes(end - first)
                                   : hd_any_bit_in_run(marks, first, end);
        if (!marked[lane]) continue;
        wanted |= 1U << lane;
        if (!has_packets) prefetch_bytes(&tree->nodes[first_child + lane], sizeof(hd_node));
    }
    for (; wanted; wanted &= wanted - 1) {
        uint32_t lane = hd_lowest_bit(wanted);
        bool small = node->edge[lane + 1] - node->edge[lane] <= most_slots_in_a_chunk;
        if (small && !in_chunk) {
            const hd_node *sizes = has_packets ? node : &tree->nodes[first_child + lane];
            hd_start_chunk(kept, hd_lane_box(&node->boxes, lane), sizes->least_diagonal,
                           sizes->greatest_diagonal);
        }
        if (has_packets) {
            // Packets lie in the order in which they are wanted.
            prefetch_bytes((const char *)&tree->packets[first_child + lane] + 1024,
                           2 * HD_CACHE_LINE - 1);
            keep_packet(objects, &tree->packets[first_child + lane], marked[lane], kept);
        } else {
            keep_node(objects, &tree->nodes[first_child + lane], marks, small, kept);
        }
    }
}

static void keep_objects(const hd_object_tree *objects, const uint64_t *marks,
                         hd_kept_boxes *kept) {
    keep_node(objects, objects->tree.nodes, marks, false, kept);
}

LANES_INLINE grid_boxes load_kept_boxes(uint32_t *const sides[3], uint32_t first) {
    grid_boxes boxes;
    for (int axis = 0; axis < 3; axis++) {
        int_lanes both_sides = load_int(sides[axis] + first), high = shift_right(both_sides, 16);
        boxes.corner[0][axis] = to_float(sub_int(both_sides, shift_left(high, 16)));
        boxes.corner[1][axis] = to_float(high);
    }
    return boxes;
}

// The boxes that are inside all the planes: in part, or else `wholly`.
LANES_INLINE uint32_t lanes_within_planes(const hd_refinement *job, const grid_boxes *boxes,
                                          bool wholly) {
    lanes clearance = splat(0);
    for (uint32_t i = 0; i < job->plane_count; i++) {
        const float *plane = job->planes[i];
        lanes sum = splat(plane[3]);
        for (int axis = 0; axis < 3; axis++)
            sum =
                mul_add(boxes->corner[(plane[axis] > 0) != wholly][axis], splat(plane[axis]), sum);
        clearance = least(clearance, sum);
    }
    return bits_of(at_most(splat(0), clearance));
}

// Where a run's objects are written.
typedef struct refined_list {
    uint32_t *values, *keys;
    uint32_t count;
} refined_list;

// `key` counts only if the chunk is not `ruled` object by object.
LANES_INLINE void refine_chunk(const hd_refinement *job, uint32_t chunk, bool clipped, bool ruled,
                               uint32_t key, refined_list *list) {
    const hd_kept_boxes *kept = job->kept;
    const filtering rules = {job->filter, job->run->objects, NULL, NULL};
    const uint32_t start = kept->chunks.first[chunk], end = kept->chunks.first[chunk + 1];
    if (!clipped && !ruled && list->keys && key % HD_FADE_STEPS == 0) {
        hd_add_span(job->spans, (hd_id_span){job->values + start, end - start, key});
        return;
    }
    if (!clipped && !ruled) {
        for (uint32_t i = 0; i < end - start; i += LANES) {
            store_int(list->values + list->count + i, load_int(job->values + start + i));
            if (list->keys) store_int(list->keys + list->count + i, splat_int(key));
        }
        list->count += end - start;
        return;
    }
    for (uint32_t first = start; first < end; first += LANES) {
        // The next chunk most often needs a look too.
        prefetch(job->values + first + most_slots_in_a_chunk);
        for (int axis = 0; axis < 3; axis++)
            prefetch(kept->sides[axis] + first + most_slots_in_a_chunk);
        grid_boxes boxes = load_kept_boxes(kept->sides, first);
        uint32_t listed = first_lanes(end - first);
        if (clipped) listed &= lanes_within_planes(job, &boxes, false);
        int_lanes keys = splat_int(key);
        if (ruled) {
            box_measures its = measure_grid_boxes(&job->filter->gauge, &boxes);
            lanes kinds = rules.objects->kinds ? to_float(load_int(kept->kinds + first))
                                               : splat(rules.objects->kind);
            listed &= ~lanes_ruled_out(&rules, kinds, &its);
            if (list->keys) keys = round_down(keys_at(&rules, kinds, its.nearest, its.diagonal));
        }
        if (list->keys) store_packed(list->keys + list->count, keys, listed);
        store_packed(list->values + list->count, load_int(job->values + first), listed);
        list->count += hd_count_bits(listed);
    }
}

static uint32_t refine_run(const hd_refinement *job, uint32_t *values, uint32_t *keys) {
    const hd_kept_chunks *chunks = &job->kept->chunks;
    const hd_kept_run *run = job->run;
    refined_list list = {.count = 0};
    list.values = values;
    list.keys = keys;
    for (uint32_t first = run->first_chunk; first < run->end_chunk; first += LANES) {
        grid_boxes boxes = load_kept_boxes(chunks->sides, first);
        uint32_t wanted =
            first_lanes(run->end_chunk - first) & lanes_within_planes(job, &boxes, false);
        if (!wanted) continue;
        uint32_t inside = lanes_within_planes(job, &boxes, true);
        child_fates fates = {.settled = ALL_LANES};
        if (job->filter) {
            const filtering rules = {job->filter, run->objects, NULL, keys};
            find_fates_of(&rules, measure_grid_boxes(&job->filter->gauge, &boxes),
                          load_recorded(chunks->diagonals[0] + first),
                          load_recorded(chunks->diagonals[1] + first), &fates);
            if (keys && run->objects->kinds) fates.settled = 0;
        }
        for (wanted &= ~fates.left_out; wanted; wanted &= wanted - 1) {
            uint32_t lane = hd_lowest_bit(wanted);
            refine_chunk(job, first + lane, !(inside >> lane & 1), !(fates.settled >> lane & 1),
                         fates.keys[lane], &list);
        }
    }
    return list.count;
}

#endif
