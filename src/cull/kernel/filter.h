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

// Eight boxes in steps of their tree's grid: least or greatest, and axis.
typedef struct grid_boxes {
    lanes corner[2][3];
} grid_boxes;

LANES_INLINE box_measures measure_grid_boxes(const hd_gauge *gauge, const grid_boxes *boxes) {
    box_measures sums = {splat(0), splat(0), splat(0)};
    for (int axis = 0; axis < 3; axis++) {
        lanes low = boxes->corner[0][axis], high = boxes->corner[1][axis];
        lanes side = mul(sub(high, low), splat(gauge->step[axis]));
        sums.nearest = add(sums.nearest, squared_gaps(gauge, axis, low, high));
        // NOLINTNEXTLINE(readability-suspicious-call-argument): crossed, they give the far side
        sums.farthest = add(sums.farthest, squared_gaps(gauge, axis, high, low));
        sums.diagonal = add(sums.diagonal, mul(side, side));
    }
    return sums;
}

LANES_INLINE box_measures measure_boxes(const hd_gauge *gauge, const hd_boxes *from) {
    grid_boxes boxes;
    for (int i = 0; i < 6; i++) boxes.corner[i / 3][i % 3] = load_u16(from->corner[i / 3][i % 3]);
    return measure_grid_boxes(gauge, &boxes);
}

LANES_INLINE mask look_too_small(const hd_gauge *gauge, lanes diagonal, lanes distance) {
    return below(diagonal, mul_add(splat(gauge->least_size_per_distance), distance,
                                   splat(gauge->least_size)));
}

// A column of the filter's table for eight objects. `rows` count only if the tree has several
// kinds.
LANES_INLINE lanes look_up(const filtering *job, const float *column, int_lanes rows) {
    return job->objects->kinds ? gather(column, rows) : splat(column[job->filter->row]);
}

LANES_INLINE lanes kinds_at(const filtering *job, uint32_t slot) {
    return job->objects->kinds ? load_u16(job->objects->kinds + slot) : splat(job->objects->kind);
}

LANES_INLINE int_lanes rows_of(const filtering *job, lanes kinds) {
    return round_down(least(kinds, splat((float)job->filter->table->kind_count)));
}

// As a square, like both its arguments. See lists/levels.h.
LANES_INLINE lanes remoteness_by_size(const hd_gauge *gauge, lanes distance, lanes size) {
    lanes height = mul_add(distance, splat(gauge->height.per_distance), splat(gauge->height.fixed));
    return least(divide(height, greatest(size, splat(HD_LEAST_SQUARED_SIZE))),
                 splat(HD_GREATEST_REMOTENESS));
}

LANES_INLINE lanes fades_at(const filtering *job, const hd_level_boundary *boundary, int_lanes rows,
                            lanes remoteness) {
    lanes past = sub(square_root(remoteness), look_up(job, boundary->fade_start, rows));
    lanes fade = mul(past, look_up(job, boundary->fade_rate, rows));
    return to_float(round_down(clamp(fade, splat(0), splat(HD_FADE_STEPS - 1))));
}

// `distance` and `size` are squares. A key never falls as an object recedes or shrinks.
LANES_INLINE lanes keys_at(const filtering *job, lanes kinds, lanes distance, lanes size) {
    const hd_levels *levels = &job->filter->table->levels;
    int_lanes rows = rows_of(job, kinds);
    lanes keys = mul(kinds, splat(HD_KEYS_PER_KIND)), remoteness = distance;
    if (levels->any_by_size) {
        remoteness = choose(below(splat(0), look_up(job, levels->by_size, rows)),
                            remoteness_by_size(&job->filter->gauge, distance, size), distance);
    }
    for (uint32_t i = 0; i < levels->boundary_count; i++) {
        const hd_level_boundary *boundary = &levels->boundaries[i];
        mask beyond = below(look_up(job, boundary->limit, rows), remoteness);
        lanes fades = levels->any_fade ? fades_at(job, boundary, rows, remoteness) : splat(0);
        keys = add(keys, choose(beyond, splat(HD_FADE_STEPS), fades));
    }
    return keys;
}

LANES_INLINE uint32_t lanes_ruled_out(const filtering *job, lanes kinds, const box_measures *its) {
    const hd_filter *table = job->filter->table;
    int_lanes rows = rows_of(job, kinds);
    mask too_small = look_too_small(&job->filter->gauge, its->diagonal, its->nearest);
    if (job->filter->least_size_weight == 0) {
        too_small = both(too_small, below(splat(0), look_up(job, table->size_weight, rows)));
    }
    return bits_of(either(below(look_up(job, table->draw_limit, rows), its->nearest), too_small));
}

static void filter_packet(const filtering *job, const hd_packet *packet) {
    box_measures its = measure_boxes(&job->filter->gauge, &packet->boxes);
    lanes kinds = kinds_at(job, packet->first);
    hd_clear_bits_from(job->marks, packet->first,
                       lanes_ruled_out(job, kinds, &its) & first_lanes(packet->count));
    if (!job->keys) return;
    store_int(job->keys + packet->first,
              round_down(keys_at(job, kinds, its.nearest, its.diagonal)));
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
        lanes level = gather(job->filter->table->levels.last_level, rows_of(job, kinds));
        lanes group = mul_add(kinds, splat(HD_MAX_LODS), level);
        store_int(job->keys + slot, round_down(mul(group, splat(HD_FADE_STEPS))));
    }
}

// What can be said of a node's children without opening them. A bit for each lane.
typedef struct child_fates {
    uint32_t left_out, settled;
    uint32_t keys[LANES]; // of the settled ones, in a tree of one kind
} child_fates;

// The diagonals are those of the objects in each box.
LANES_INLINE void find_fates_of(const filtering *job, box_measures its, lanes least_diagonal,
                                lanes greatest_diagonal, child_fates *fates) {
    const hd_tree_filter *filter = job->filter;
    lanes largest = mul(greatest_diagonal, greatest_diagonal);
    lanes smallest = mul(least_diagonal, least_diagonal);
    fates->left_out = bits_of(below(splat(filter->greatest_draw_limit), its.nearest));
    if (filter->least_size_weight != 0) {
        fates->left_out |= bits_of(look_too_small(&filter->gauge, largest, its.nearest));
    }
    fates->settled = ~bits_of(either(below(splat(filter->least_draw_limit), its.farthest),
                                     look_too_small(&filter->gauge, smallest, its.farthest)));
    lanes keys = splat(0);
    if (job->keys && job->objects->kinds) {
        lanes by_size = remoteness_by_size(&filter->gauge, its.nearest, largest);
        fates->settled &= bits_of(both(below(splat(filter->last_level_limits[0]), its.nearest),
                                       below(splat(filter->last_level_limits[1]), by_size)));
    } else if (job->keys) {
        keys = keys_at(job, splat(job->objects->kind), its.nearest, largest);
        fates->settled &=
            bits_of(at_most(keys_at(job, splat(job->objects->kind), its.farthest, smallest), keys));
    }
    store_int(fates->keys, round_down(keys));
}

LANES_INLINE void find_fates(const filtering *job, const hd_node *node, child_fates *fates) {
    find_fates_of(job, measure_boxes(&job->filter->gauge, &node->boxes),
                  splat(node->least_diagonal), splat(node->greatest_diagonal), fates);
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
