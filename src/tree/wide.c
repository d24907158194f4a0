#include "tree/wide.h"

#include "base/error.h"
#include "base/memory.h"
#include "tree/grid.h"
#include "tree/pairing.h"
#include "tree/runs.h"
#include "tree/splits.h"

#include <cglm/util.h>

enum {
    OBJECT_LEVEL,
    PACKET_LEVEL,
    FIRST_NODE_LEVEL,
    MOST_LEVELS = FIRST_NODE_LEVEL + 16, // each has at most a quarter of the runs below it
};

typedef struct level {
    hd_run *runs;
    uint32_t count;
    uint32_t first_reference; // how a node refers to the first of them
} level;

typedef struct builder {
    const hd_tree_input *input;
    hd_cluster *clusters;
    hd_tree_item *slots; // the items in slot order
    hd_run *runs;
    hd_cut *cuts;
    level levels[MOST_LEVELS];
    int top; // the root's level
} builder;

static void group_levels(builder *state, uint32_t count) {
    for (uint32_t slot = 0; slot < count; slot++) {
        const hd_tree_item *item = &state->slots[slot];
        state->runs[slot] = (hd_run){.low = {item->min[0], item->min[1], item->min[2]},
                                     .high = {item->max[0], item->max[1], item->max[2]},
                                     .first_slot = slot,
                                     .slot_count = 1};
    }
    state->levels[OBJECT_LEVEL] = (level){.runs = state->runs, .count = count};
    while (state->top < FIRST_NODE_LEVEL || state->levels[state->top].count > 1) {
        const level *below = &state->levels[state->top];
        hd_run *runs = below->runs + below->count;
        state->levels[++state->top] = (level){
            .runs = runs,
            .count = hd_cut_into_runs(below->runs, below->count, state->cuts, runs),
        };
    }
}

// Nodes lie level by level from the root, as a frame meets them. Returns their count.
static uint32_t number_nodes(builder *state) {
    uint32_t count = 0;
    for (int at = state->top; at >= FIRST_NODE_LEVEL; at--) {
        state->levels[at].first_reference = count;
        count += state->levels[at].count;
    }
    state->levels[PACKET_LEVEL].first_reference = HD_LEAF;
    return count;
}

static hd_grid_box on_grid(const hd_grid *grid, const float low[3], const float high[3]) {
    return hd_grid_enclose(grid, (const double[]){low[0], low[1], low[2]},
                           (const double[]){high[0], high[1], high[2]});
}

static void fill_boxes(const hd_grid *grid, const hd_run *members, uint32_t count,
                       hd_boxes *boxes) {
    for (uint32_t lane = 0; lane < count; lane++) {
        hd_boxes_set(boxes, lane, on_grid(grid, members[lane].low, members[lane].high));
    }
}

static void fill_packets(const builder *state, hd_wide_tree *tree) {
    for (uint32_t i = 0; i < tree->packet_count; i++) {
        const hd_run *run = &state->levels[PACKET_LEVEL].runs[i];
        hd_packet *packet = &tree->packets[i];
        *packet = (hd_packet){.first = run->first_slot, .count = run->slot_count};
        fill_boxes(&tree->grid, &state->runs[packet->first], packet->count, &packet->boxes);
    }
}

static uint16_t least_of(const uint16_t *values, uint32_t count) {
    uint16_t least = values[0];
    for (uint32_t i = 1; i < count; i++) least = values[i] < least ? values[i] : least;
    return least;
}

static void widen(hd_node *node, float trunk_width, float brush_width) {
    node->trunk_width = glm_max(node->trunk_width, trunk_width);
    node->brush_width = glm_max(node->brush_width, brush_width);
}

// Takes from a child, which is finished, what a node knows about all the objects below it.
static void sum_up_child(const builder *state, const hd_wide_tree *tree, hd_node *node,
                         uint32_t lane) {
    if (node->first_child & HD_LEAF) {
        const hd_packet *packet = &tree->packets[(node->first_child & ~HD_LEAF) + lane];
        node->lowest_top[lane] = least_of(packet->boxes.corner[1][2], packet->count);
        for (uint32_t slot = packet->first; slot < packet->first + packet->count; slot++) {
            widen(node, state->slots[slot].trunk_width, state->slots[slot].brush_width);
        }
    } else {
        const hd_node *child = &tree->nodes[node->first_child + lane];
        node->lowest_top[lane] = least_of(child->lowest_top, child->count);
        widen(node, child->trunk_width, child->brush_width);
    }
}

static void fill_node(const builder *state, const hd_wide_tree *tree, const hd_run *run,
                      const level *below, hd_node *node) {
    const hd_run *members = &below->runs[run->first_member];
    *node = (hd_node){.first_child = below->first_reference + run->first_member,
                      .count = run->member_count};
    fill_boxes(&tree->grid, members, node->count, &node->boxes);
    for (uint32_t lane = 0; lane < node->count; lane++) {
        node->edge[lane] = members[lane].first_slot;
        sum_up_child(state, tree, node, lane);
    }
    for (uint32_t lane = node->count; lane <= HD_WIDTH; lane++) {
        node->edge[lane] = run->first_slot + run->slot_count;
    }
}

static void fill_nodes(const builder *state, hd_wide_tree *tree) {
    for (int at = FIRST_NODE_LEVEL; at <= state->top; at++) {
        const level *nodes = &state->levels[at];
        for (uint32_t i = 0; i < nodes->count; i++) {
            fill_node(state, tree, &nodes->runs[i], nodes - 1,
                      &tree->nodes[nodes->first_reference + i]);
        }
    }
}

static hd_status lay_out(const hd_allocator *allocator, builder *state, hd_wide_tree *tree) {
    group_levels(state, tree->slot_count);
    tree->node_count = number_nodes(state);
    tree->packet_count = state->levels[PACKET_LEVEL].count;
    tree->nodes = HD_NEW(allocator, hd_node, tree->node_count);
    tree->packets = HD_NEW(allocator, hd_packet, tree->packet_count);
    tree->splits = HD_NEW(allocator, hd_split, tree->slot_count - 1);
    if (!tree->nodes || !tree->packets || !tree->splits) return HD_ERROR_MEMORY;

    const hd_run *root = state->levels[state->top].runs;
    tree->grid = hd_grid_around((const double[]){root->low[0], root->low[1], root->low[2]},
                                (const double[]){root->high[0], root->high[1], root->high[2]});
    fill_packets(state, tree);
    fill_nodes(state, tree);
    hd_wide_tree_measure(tree);
    hd_find_splits(state->clusters, state->input->borders, state->slots, tree->slot_count,
                   tree->splits);
    return HD_OK;
}

// Releasing `runs` frees all four arrays.
static bool reserve_arrays(const hd_allocator *scratch, uint32_t count, builder *state) {
    size_t room = (size_t)count + 1;
    size_t each =
        2 * sizeof(hd_run) + sizeof(hd_tree_item) + sizeof(hd_cut) + 2 * sizeof(hd_cluster);
    state->runs = hd_allocate(scratch, room, each);
    if (!state->runs) return false;
    state->cuts = (void *)(state->runs + 2 * room);
    state->slots = (void *)(state->cuts + room);
    state->clusters = (void *)(state->slots + room);
    return true;
}

static hd_status fill_slots(const hd_allocator *scratch, builder *state, uint32_t *item_of_slot) {
    const hd_tree_input *input = state->input;
    HD_TRY(hd_pair_items(scratch, input, state->clusters, item_of_slot));
    for (uint32_t slot = 0; slot < input->count; slot++)
        state->slots[slot] = input->items[item_of_slot[slot]];
    return HD_OK;
}

hd_status hd_wide_tree_build(const hd_allocator *allocator, const hd_allocator *scratch,
                             const hd_tree_input *input, hd_wide_tree *tree,
                             uint32_t *item_of_slot) {
    *tree = (hd_wide_tree){.grid.step = {1, 1, 1}};
    uint32_t count = input->count;
    if (count == 0) return HD_OK;
    builder state = {.input = input};
    if (!reserve_arrays(scratch, count, &state)) return HD_ERROR_MEMORY;
    tree->slot_count = count;
    hd_status status = fill_slots(scratch, &state, item_of_slot);
    if (status == HD_OK) status = lay_out(allocator, &state, tree);
    hd_release(scratch, state.runs);
    if (status != HD_OK) hd_wide_tree_release(allocator, tree);
    return status;
}

void hd_wide_tree_release(const hd_allocator *allocator, hd_wide_tree *tree) {
    hd_release(allocator, tree->nodes);
    hd_release(allocator, tree->packets);
    hd_release(allocator, tree->splits);
    *tree = (hd_wide_tree){0};
}
