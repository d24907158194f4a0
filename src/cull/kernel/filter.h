// Applying the view's rules to the marked objects of a tree, and finding their levels of detail.
//
// It descends only where a boundary runs: a child that lies wholly out of range is cleared, and one
// that lies within one level is given its key, with no look at its objects. lists/filter.h says why
// that gives just what deciding the objects one by one would.
#ifndef HD_CULL_KERNEL_FILTER_H
#define HD_CULL_KERNEL_FILTER_H

#include "cull/kernel/walk.h"

typedef struct filtering {
    const hd_tree_filter *filter;
    const hd_object_tree *objects;
    uint64_t *marks;
    uint32_t *keys; // by slot; null unless the list is grouped
} filtering;

LANES_INLINE lanes squared_gaps(const hd_gauge *gauge, int axis, lanes low, lanes high) {
    lanes gap =
        greatest(sub(low, splat(gauge->eye_high[axis])), sub(splat(gauge->eye_low[axis]), high));
    gap = mul(greatest(gap, splat(0)), splat(gauge->step[axis]));
    return mul(gap, gap);
}

// Squares, all of them.
typedef struct box_measures {
    lanes nearest, farthest, diagonal;
} box_measures;

LANES_INLINE box_measures measure_boxes(const hd_gauge *gauge, const hd_boxes *boxes) {
    box_measures sums = {splat(0), splat(0), splat(0)};
    for (int axis = 0; axis < 3; axis++) {
        lanes low = load_u16(boxes->corner[0][axis]), high = load_u16(boxes->corner[1][axis]);
        lanes side = mul(sub(high, low), splat(gauge->step[axis]));
        sums.nearest = add(sums.nearest, squared_gaps(gauge, axis, low, high));
        // NOLINTNEXTLINE(readability-suspicious-call-argument): crossed, they give the far side
        sums.farthest = add(sums.farthest, squared_gaps(gauge, axis, high, low));
        sums.diagonal = add(sums.diagonal, mul(side, side));
    }
    return sums;
}

LANES_INLINE mask look_too_small(const hd_gauge *gauge, lanes diagonal, lanes distance) {
    return below(diagonal, mul_add(splat(gauge->least_size_per_distance), distance,
                                   splat(gauge->least_size)));
}

// One of the filter's limits for eight objects. `rows` count only if the tree has several kinds.
LANES_INLINE lanes limits_of(const filtering *job, uint32_t which, int_lanes rows) {
    const float *limits = job->filter->table.limits[which];
    return job->objects->kinds ? gather(limits, rows) : splat(limits[job->filter->row]);
}

LANES_INLINE lanes kinds_at(const filtering *job, uint32_t slot) {
    return job->objects->kinds ? load_u16(job->objects->kinds + slot) : splat(job->objects->kind);
}

LANES_INLINE int_lanes rows_of(const filtering *job, lanes kinds) {
    return round_down(least(kinds, splat((float)job->filter->table.kind_count)));
}

LANES_INLINE lanes keys_at(const filtering *job, lanes kinds, lanes distance) {
    int_lanes rows = rows_of(job, kinds);
    lanes keys = mul(kinds, splat(HD_MAX_LODS));
    for (uint32_t level = 1; level <= job->filter->table.level_count; level++) {
        keys = choose(below(limits_of(job, level, rows), distance), add(keys, splat(1)), keys);
    }
    return keys;
}

static void filter_packet(const filtering *job, const hd_packet *packet) {
    const hd_gauge *gauge = &job->filter->gauge;
    box_measures its = measure_boxes(gauge, &packet->boxes);
    lanes kinds = kinds_at(job, packet->first);
    mask out = either(below(limits_of(job, HD_DRAW_LIMIT, rows_of(job, kinds)), its.nearest),
                      look_too_small(gauge, its.diagonal, its.nearest));
    hd_clear_bits_from(job->marks, packet->first, bits_of(out) & first_lanes(packet->count));
    if (job->keys)
        store_int(job->keys + packet->first, round_down(keys_at(job, kinds, its.nearest)));
}

// Gives keys to a run of slots that all lie at one level: `key` itself if they are of one kind.
// Like filter_packet(), it may overwrite the keys that follow, so runs must come in their order.
static void settle_keys(const filtering *job, uint32_t first, uint32_t end, uint32_t key) {
    if (!job->objects->kinds) {
        for (uint32_t slot = first; slot < end; slot += LANES)
            store_int(job->keys + slot, splat_int(key));
        return;
    }
    for (uint32_t slot = first; slot < end; slot += LANES) {
        lanes kinds = kinds_at(job, slot);
        lanes level = gather(job->filter->table.last_level, rows_of(job, kinds));
        store_int(job->keys + slot, round_down(mul_add(kinds, splat(HD_MAX_LODS), level)));
    }
}

// What can be said of a node's children without opening them. A bit for each lane.
typedef struct child_fates {
    uint32_t left_out, settled;
    uint32_t keys[LANES]; // of the settled ones, in a tree of one kind
} child_fates;

LANES_INLINE void find_fates(const filtering *job, const hd_node *node, child_fates *fates) {
    const hd_tree_filter *filter = job->filter;
    box_measures its = measure_boxes(&filter->gauge, &node->boxes);
    lanes largest = splat(node->greatest_diagonal * node->greatest_diagonal);
    lanes smallest = splat(node->least_diagonal * node->least_diagonal);
    fates->left_out = bits_of(either(below(splat(filter->greatest_draw_limit), its.nearest),
                                     look_too_small(&filter->gauge, largest, its.nearest)));
    fates->settled = ~bits_of(either(below(splat(filter->least_draw_limit), its.farthest),
                                     look_too_small(&filter->gauge, smallest, its.farthest)));
    lanes keys = splat(0);
    if (job->keys && job->objects->kinds) {
        fates->settled &= bits_of(below(splat(filter->last_level_limit), its.nearest));
    } else if (job->keys) {
        keys = keys_at(job, kinds_at(job, 0), its.nearest);
        fates->settled &= bits_of(at_most(keys_at(job, kinds_at(job, 0), its.farthest), keys));
    }
    store_int(fates->keys, round_down(keys));
}

static void filter_node(const filtering *job, const hd_node *node) {
    const hd_wide_tree *tree = &job->objects->tree;
    child_fates fates;
    find_fates(job, node, &fates);
    for (uint32_t lane = 0; lane < node->count; lane++) {
        uint32_t first = node->edge[lane], end = node->edge[lane + 1];
        uint32_t child = node->first_child + lane;
        if (!hd_any_bit_in_run(job->marks, first, end)) continue;
        if (fates.left_out >> lane & 1) {
            hd_clear_bit_run(job->marks, first, end);
        } else if (fates.settled >> lane & 1) {
            if (job->keys) settle_keys(job, first, end, fates.keys[lane]);
        } else if (child & HD_LEAF) {
            filter_packet(job, &tree->packets[child & ~HD_LEAF]);
        } else {
            filter_node(job, &tree->nodes[child]);
        }
    }
}

static uint32_t filter_tree(const hd_tree_filter *filter, const hd_object_tree *objects,
                            uint64_t *marks, uint32_t *keys) {
    filtering job = {filter, objects, NULL, NULL};
    job.marks = marks;
    job.keys = keys;
    const hd_node *root = objects->tree.nodes;
    child_fates fates;
    find_fates(&job, root, &fates);
    bool alike = !(first_lanes(root->count) & ~fates.settled) && !(keys && objects->kinds);
    for (uint32_t lane = 1; lane < root->count; lane++) alike &= fates.keys[lane] == fates.keys[0];
    if (alike) return fates.keys[0];
    filter_node(&job, root);
    return HD_KEYS_DIFFER;
}

#endif
