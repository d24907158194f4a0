// Pairing goes in rounds. It is PLOC: Meister and Bittner, "Parallel Locally-Ordered Clustering for
// Bounding Volume Hierarchy Construction" (2018). Each cluster chooses its nearest neighbour, the
// cheapest to join of those beside it along a curve, and those that choose each other become a
// node. A join never costs less than a join of its parts, so with everyone in sight this builds the
// very tree that taking the cheapest pair of all, one at a time, would.
#include "tree/pairing.h"

#include "base/memory.h"
#include "geometry/sphere.h"
#include "tree/curve.h"
#include "tree/hull_cost.h"
#include "tree/item.h"

#include <cglm/vec3.h>
#include <string.h>

// After k rounds the row may be no longer than HEAD_START * PACE^k times the count of objects.
// This bounds both the depth and the time. A forest just keeps this pace without being hurried.
#define HEAD_START 4.0
#define PACE 0.75

enum {
    ROW_FLOATS = 6,
    ROW_INDICES = 2,
};

typedef struct pairing {
    hd_cluster *clusters;
    uint32_t cluster_count;
    hd_row row;
    hd_curve_point *points;    // room for twice the items
    hd_hull_costs *hull_costs; // null when pairing by sphere
} pairing;

static void put_in_row(pairing *state, uint32_t place, uint32_t cluster) {
    state->row.cluster[place] = cluster;
    for (int k = 0; k < 4; k++) state->row.sphere[k][place] = state->clusters[cluster].sphere[k];
}

static void line_up(pairing *state, uint32_t first, uint32_t count) {
    hd_curve_point *points = state->points;
    for (uint32_t i = 0; i < count; i++) {
        glm_vec3_copy(state->clusters[first + i].sphere, points[i].at);
        points[i].item = first + i;
    }
    hd_sort_along_curve(points, points + count, count);
    for (uint32_t i = 0; i < count; i++) put_in_row(state, i, points[i].item);
    state->row.count = count;
}

static bool is_paired(const hd_row *row, uint32_t place) {
    return row->nearest[row->nearest[place]] == place;
}

static uint32_t length_after_joining(const hd_row *row) {
    uint32_t paired = 0;
    for (uint32_t i = 0; i < row->count; i++) paired += is_paired(row, i);
    return row->count - paired / 2;
}

// In a geometric series each would wait for the one before it.
static void grant_free_choices(hd_row *row) {
    for (uint32_t i = 0; i < row->count; i++) {
        if (!is_paired(row, row->nearest[i])) row->nearest[row->nearest[i]] = i;
    }
}

// Among nested objects all would wait for the same one.
static void pair_the_rest(hd_row *row) {
    uint32_t waiting = UINT32_MAX;
    for (uint32_t i = 0; i < row->count; i++) {
        if (is_paired(row, i)) continue;
        if (waiting == UINT32_MAX) {
            waiting = i;
        } else {
            row->nearest[i] = waiting;
            row->nearest[waiting] = i;
            waiting = UINT32_MAX;
        }
    }
}

static void keep_pace(hd_row *row, double longest) {
    if (row->count <= longest || length_after_joining(row) <= longest) return;
    grant_free_choices(row);
    if (length_after_joining(row) > longest) pair_the_rest(row);
}

static uint32_t join(pairing *state, uint32_t first, uint32_t second) {
    uint32_t index = state->cluster_count++;
    hd_cluster *a = &state->clusters[first];
    hd_cluster *b = &state->clusters[second];
    hd_cluster *node = &state->clusters[index];
    node->border = 0;
    hd_sphere_join(a->sphere, b->sphere, node->sphere);
    glm_vec3_minv(a->box[0], b->box[0], node->box[0]);
    glm_vec3_maxv(a->box[1], b->box[1], node->box[1]);
    node->child[0] = first;
    node->child[1] = second;
    node->count = a->count + b->count;
    if (state->hull_costs) hd_join_hulls(state->hull_costs, index);
    return index;
}

// Each new node takes the place of its first child, and the row closes up.
static void join_pairs(pairing *state) {
    hd_row *row = &state->row;
    uint32_t length = 0;
    for (uint32_t i = 0; i < row->count; i++) {
        if (!is_paired(row, i)) {
            put_in_row(state, length++, row->cluster[i]);
        } else if (i < row->nearest[i]) {
            put_in_row(state, length++,
                       join(state, row->cluster[i], row->cluster[row->nearest[i]]));
        }
    }
    row->count = length;
}

// Pairs the items from `first` up to `end` into one cluster, and returns it.
static uint32_t pair_in_rounds(pairing *state, uint32_t first, uint32_t end) {
    line_up(state, first, end - first);
    double longest = HEAD_START * state->row.count;
    while (state->row.count > 1) {
        if (state->hull_costs) {
            hd_choose_by_hull(state->hull_costs, &state->row);
        } else {
            hd_choose_by_sphere(&state->row);
        }
        longest *= PACE;
        keep_pace(&state->row, longest);
        join_pairs(state);
    }
    return state->row.cluster[0];
}

// Pairs the items between each two borders, and joins those across the borders from the lowest
// level up. Returns the root.
static uint32_t pair_within_borders(pairing *state, const hd_tree_input *input) {
    // Clusters that wait for all that lies beyond their border. The borders' levels fall.
    struct {
        uint32_t cluster, border;
    } waiting[HD_BORDER_LEVELS];
    uint32_t count = 0, first = 0;
    for (uint32_t next = 0;; next++) {
        bool is_last = next == input->border_count;
        uint32_t end = is_last ? input->count : input->borders[next].item;
        uint32_t level = is_last ? HD_BORDER_LEVELS : input->borders[next].level;
        uint32_t cluster = pair_in_rounds(state, first, end);
        for (; count > 0 && input->borders[waiting[count - 1].border].level <= level; count--) {
            cluster = join(state, waiting[count - 1].cluster, cluster);
            state->clusters[cluster].border = waiting[count - 1].border + 1;
        }
        if (is_last) return cluster;
        waiting[count].cluster = cluster;
        waiting[count++].border = next;
        first = end;
    }
}

// Numbers the slots below a cluster. Children are turned so that the slots run from `start` toward
// `goal` without long jumps, which makes any run of slots compact. Returns where they end.
static float *number_slots(hd_cluster *clusters, uint32_t index, float *start, float *goal,
                           uint32_t *item_of_slot) {
    hd_cluster *cluster = &clusters[index];
    if (cluster->count == 1) {
        *item_of_slot = index;
        return cluster->sphere;
    }
    vec3 heading, across;
    glm_vec3_sub(goal, start, heading);
    glm_vec3_sub(clusters[cluster->child[1]].sphere, clusters[cluster->child[0]].sphere, across);
    bool turned = glm_vec3_dot(heading, across) < 0;
    uint32_t first = cluster->child[turned];
    uint32_t second = cluster->child[!turned];
    cluster->child[0] = first;
    cluster->child[1] = second;
    cluster->turned = turned;
    float *middle = number_slots(clusters, first, start, clusters[second].sphere, item_of_slot);
    return number_slots(clusters, second, middle, goal, item_of_slot + clusters[first].count);
}

static hd_row row_in(float *floats, uint32_t *indices, size_t count) {
    return (hd_row){
        .cluster = indices,
        .nearest = indices + count,
        .sphere = {floats, floats + count, floats + 2 * count, floats + 3 * count},
        .cost = floats + 4 * count,
        .scratch = floats + 5 * count,
        .count = (uint32_t)count,
    };
}

hd_status hd_pair_items(const hd_allocator *allocator, const hd_tree_input *input,
                        hd_cluster *clusters, uint32_t *item_of_slot) {
    const hd_tree_item *items = input->items;
    uint32_t count = input->count;
    bool by_hull = input->by_hull;
    for (uint32_t i = 0; i < count; i++) {
        clusters[i] = (hd_cluster){.count = 1};
        hd_item_sphere(&items[i], clusters[i].sphere);
        memcpy(clusters[i].box[0], items[i].min, sizeof items[i].min);
        memcpy(clusters[i].box[1], items[i].max, sizeof items[i].max);
    }
    hd_curve_point *points = hd_allocate(allocator, count, 2 * sizeof *points);
    float *floats = hd_allocate(allocator, count, ROW_FLOATS * sizeof *floats);
    uint32_t *indices = hd_allocate(allocator, count, ROW_INDICES * sizeof *indices);
    hd_hull_costs *costs = by_hull ? hd_hull_costs_create(allocator, items, clusters, count) : NULL;
    bool has_memory = points && floats && indices && (costs || !by_hull);
    if (has_memory) {
        pairing state = {clusters, count, row_in(floats, indices, count), points, costs};
        uint32_t root = pair_within_borders(&state, input);
        (void)number_slots(clusters, root, clusters[root].box[0], clusters[root].box[1],
                           item_of_slot);
    }
    hd_release(allocator, points);
    hd_release(allocator, floats);
    hd_release(allocator, indices);
    hd_hull_costs_release(allocator, costs);
    return has_memory ? HD_OK : HD_ERROR_MEMORY;
}
