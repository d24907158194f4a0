// The tree over a surface's clusters. It is split from the top, so that its nodes are full: object
// trees spend memory on tight nodes, but a level has many surfaces of a few clusters each.
#include "base/sort.h"
#include "tree/grid.h"
#include "world/space.h"
#include "world/surfaces/packing.h"

#include <float.h>

typedef struct building {
    const hd_cluster_leaf *leaves;
    hd_ranked *order, *spare;
    hd_stored_surface *surface;
    uint32_t node_count;
} building;

// The clusters that each child of a node over `count` can hold: a power of eight.
static uint32_t child_capacity(uint32_t count) {
    uint32_t capacity = 1;
    while (capacity * HD_WIDTH < count) capacity *= HD_WIDTH;
    return capacity;
}

static uint32_t count_nodes(uint32_t clusters) {
    uint32_t count = 1, capacity = child_capacity(clusters);
    for (uint32_t first = 0; first < clusters; first += capacity) {
        uint32_t here = hd_minu(capacity, clusters - first);
        if (here > 1) count += count_nodes(here);
    }
    return count;
}

// A cluster's place in four dimensions. The fourth keeps small pieces apart from large ones, so
// that a frame drops them by the node.
static double key_of(const hd_cluster_leaf *leaf, int axis) {
    return axis < 3 ? hd_box_middle(&leaf->bounds, axis) : 8 * (double)leaf->piece_size;
}

static int widest_dimension(const building *job, const hd_ranked *run, uint32_t count) {
    double least[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
    double greatest[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (uint32_t i = 0; i < count; i++) {
        for (int axis = 0; axis < 4; axis++) {
            least[axis] = hd_min(least[axis], key_of(&job->leaves[run[i].item], axis));
            greatest[axis] = hd_max(greatest[axis], key_of(&job->leaves[run[i].item], axis));
        }
    }
    int widest = 0;
    for (int axis = 1; axis < 3; axis++) {
        if (greatest[axis] - least[axis] > greatest[widest] - least[widest]) widest = axis;
    }
    // Pieces that are large beside the whole run count as alike.
    double extent = greatest[widest] - least[widest];
    return hd_min(greatest[3], 1.5 * extent) - least[3] > extent ? 3 : widest;
}

// Halves a run of clusters across its widest dimension until each part fits one child.
static void split(const building *job, uint32_t first, uint32_t count, uint32_t capacity) {
    if (count <= capacity) return;
    hd_ranked *run = job->order + first;
    int widest = widest_dimension(job, run, count);
    for (uint32_t i = 0; i < count; i++)
        run[i].rank = hd_rank_of((float)key_of(&job->leaves[run[i].item], widest));
    hd_sort_ranked(run, count, job->spare);
    uint32_t half = (count + capacity - 1) / capacity / 2 * capacity;
    split(job, first, half, capacity);
    split(job, first + half, count - half, capacity);
}

static hd_cluster_leaf join_leaves(const building *job, uint32_t first, uint32_t count) {
    hd_cluster_leaf all = job->leaves[job->order[first].item];
    for (uint32_t i = first + 1; i < first + count; i++) {
        const hd_cluster_leaf *leaf = &job->leaves[job->order[i].item];
        hd_box_join(&all.bounds, &leaf->bounds);
        all.piece_size = hd_maxf(all.piece_size, leaf->piece_size);
    }
    return all;
}

static uint32_t add_node(building *job, uint32_t first, uint32_t count) {
    uint32_t index = job->node_count++, capacity = child_capacity(count);
    hd_surface_node *node = &job->surface->nodes[index];
    if (capacity > 1) split(job, first, count, capacity);
    for (uint32_t lane = 0; lane * capacity < count; lane++) {
        uint32_t start = first + lane * capacity, here = hd_minu(capacity, first + count - start);
        hd_cluster_leaf all = join_leaves(job, start, here);
        hd_boxes_set(&node->boxes, lane,
                     hd_grid_enclose(&job->surface->grid, all.bounds.min, all.bounds.max));
        node->piece_size[lane] = hd_maxf(all.piece_size, FLT_MIN);
        node->child[lane] = here == 1 ? HD_LEAF | all.place : add_node(job, start, here);
    }
    return index;
}

hd_status hd_build_cluster_tree(const hd_allocator *allocator, const hd_cluster_leaf *leaves,
                                hd_stored_surface *surface) {
    uint32_t count = surface->cluster_count;
    surface->nodes = HD_NEW_ZEROED(allocator, hd_surface_node, count_nodes(count));
    hd_ranked *order = surface->nodes ? HD_NEW(allocator, hd_ranked, 2 * (size_t)count) : NULL;
    if (!order) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) order[i].item = i;
    building job = {leaves, order, order + count, surface, 0};
    hd_cluster_leaf all = join_leaves(&job, 0, count);
    surface->bounds = all.bounds;
    surface->piece_size = all.piece_size;
    surface->grid = hd_grid_around(all.bounds.min, all.bounds.max);
    add_node(&job, 0, count);
    hd_release(allocator, order);
    return HD_OK;
}
