// The wide tree of an object tree in a file. A frame follows it without a check, so every link is
// checked here.
#include "tree/pairing.h"
#include "world/boxes.h"
#include "world/file/sections.h"

enum {
    MAX_NODE_LEVELS = 32,
    MAX_SPLIT_LEVELS = 128
};

_Static_assert(HD_MAX_TREE_DEPTH < MAX_SPLIT_LEVELS, "every tree that is built must load");

#define LEAST_STEP 0x1p-24F
#define GREATEST_STEP 0x1p17F

static const hd_record grid_record = {
    sizeof(hd_grid), {{offsetof(hd_grid, low), 4, 3}, {offsetof(hd_grid, step), 4, 3}}};

static const hd_record node_record = {sizeof(hd_node),
                                      {{offsetof(hd_node, boxes), 2, 48},
                                       {offsetof(hd_node, lowest_top), 2, 8},
                                       {offsetof(hd_node, edge), 4, 9},
                                       {offsetof(hd_node, first_child), 4, 1},
                                       {offsetof(hd_node, count), 4, 1},
                                       {offsetof(hd_node, trunk_width), 4, 1},
                                       {offsetof(hd_node, brush_width), 4, 1}}};

static const hd_record packet_record = {sizeof(hd_packet),
                                        {{offsetof(hd_packet, boxes), 2, 48},
                                         {offsetof(hd_packet, first), 4, 1},
                                         {offsetof(hd_packet, count), 4, 1}}};

static const hd_record split_record = {sizeof(hd_split),
                                       {{offsetof(hd_split, normal), 2, 3},
                                        {offsetof(hd_split, overlapping), 2, 1},
                                        {offsetof(hd_split, offset), 4, 1},
                                        {offsetof(hd_split, first_count), 4, 1}}};

void hd_put_tree(hd_writer *writer, const hd_wide_tree *tree) {
    hd_put_u32(writer, tree->slot_count);
    hd_put_u32(writer, tree->node_count);
    hd_put_u32(writer, tree->packet_count);
    hd_put_records(writer, &grid_record, &tree->grid, 1);
    hd_put_records(writer, &node_record, tree->nodes, tree->node_count);
    hd_put_records(writer, &packet_record, tree->packets, tree->packet_count);
    hd_put_records(writer, &split_record, tree->splits, tree->slot_count - 1);
}

// Whether `count` lanes hold boxes inside `outer`, and the rest are zero.
static bool lanes_are_sound(const hd_boxes *boxes, uint32_t count, hd_grid_box outer) {
    if (count < 1 || count > HD_WIDTH) return false;
    static const uint16_t ones_then_zeros[2 * HD_WIDTH] = {0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF,
                                                           0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF};
    const uint16_t *used = ones_then_zeros + HD_WIDTH - count;
    uint16_t wrong = 0;
    // Lanes go outermost, since that is the loop which compilers vectorise.
    for (int lane = 0; lane < HD_WIDTH; lane++) {
        for (int axis = 0; axis < 3; axis++) {
            uint16_t least = boxes->corner[0][axis][lane];
            uint16_t greatest = boxes->corner[1][axis][lane];
            uint16_t floor = outer.corner[0][axis] & used[lane];
            uint16_t ceiling = outer.corner[1][axis] & used[lane];
            wrong |= (uint16_t)((least < floor) | (greatest < least) | (ceiling < greatest));
        }
    }
    return !wrong;
}

typedef struct walk {
    const hd_wide_tree *tree;
    uint32_t nodes_met;
    uint32_t packets_met;
    hd_error *error;
} walk;

// What a parent says of its child.
typedef struct claim {
    hd_grid_box box;
    uint32_t first, end; // its slots
} claim;

static hd_status check_packet(walk *check, uint32_t index, claim parent) {
    HD_REQUIRE(check->error, index == check->packets_met && index < check->tree->packet_count,
               "a link to a packet");
    const hd_packet *packet = &check->tree->packets[check->packets_met++];
    HD_REQUIRE(check->error,
               packet->first == parent.first && packet->count == parent.end - parent.first,
               "a packet's run of slots");
    HD_REQUIRE(check->error, lanes_are_sound(&packet->boxes, packet->count, parent.box),
               "a packet's box");
    return HD_OK;
}

static hd_status check_node_fields(const walk *check, uint32_t index, claim parent) {
    const hd_node *node = &check->tree->nodes[index];
    hd_error *error = check->error;
    HD_REQUIRE(error, lanes_are_sound(&node->boxes, node->count, parent.box), "a node's box");
    HD_REQUIRE(error,
               node->trunk_width >= 0 && node->trunk_width <= HD_SAVED_REACH &&
                   node->brush_width >= 0 && node->brush_width <= HD_SAVED_REACH,
               "a node's width");
    bool sound = node->edge[0] == parent.first && node->edge[HD_WIDTH] == parent.end;
    for (uint32_t lane = 0; lane < HD_WIDTH; lane++) {
        sound &= lane < node->count ? node->edge[lane] < node->edge[lane + 1]
                                    : node->edge[lane] == parent.end;
        sound &= node->lowest_top[lane] >= node->boxes.corner[0][2][lane] &&
                 node->lowest_top[lane] <= node->boxes.corner[1][2][lane];
    }
    HD_REQUIRE(error, sound, "a node's lane");
    return HD_OK;
}

// Children divide their parent's slots, so none is met twice. Recurses MAX_NODE_LEVELS deep at
// most.
static hd_status check_node(walk *check, uint32_t index, claim parent, int level) {
    HD_REQUIRE(check->error, level < MAX_NODE_LEVELS, "the depth of the nodes");
    HD_TRY(check_node_fields(check, index, parent));
    check->nodes_met++;
    const hd_node *node = &check->tree->nodes[index];
    for (uint32_t lane = 0; lane < node->count; lane++) {
        uint32_t child = node->first_child + lane;
        claim own = {hd_lane_box(&node->boxes, lane), node->edge[lane], node->edge[lane + 1]};
        if (node->first_child & HD_LEAF) {
            HD_TRY(check_packet(check, child - HD_LEAF, own));
            continue;
        }
        HD_REQUIRE(check->error, child > index && child < check->tree->node_count,
                   "a link to a node");
        HD_TRY(check_node(check, child, own, level + 1));
    }
    return HD_OK;
}

static hd_status check_splits(const hd_wide_tree *tree, hd_error *error) {
    struct {
        uint32_t slots, depth;
    } waiting[MAX_SPLIT_LEVELS + 2] = {{tree->slot_count, 1}};
    // Sound splits use up the last subtree at the last split.
    for (uint32_t i = 0, count = 1; i + 1 < tree->slot_count; i++) {
        const hd_split *split = &tree->splits[i];
        uint32_t slots = waiting[--count].slots;
        uint32_t depth = waiting[count].depth;
        HD_REQUIRE(error,
                   split->first_count - 1 < slots - 1 && split->overlapping <= 1 &&
                       isfinite(split->offset),
                   "a split");
        HD_REQUIRE(error, depth <= MAX_SPLIT_LEVELS, "the depth of the splits");
        for (int half = 0; half < 2; half++) {
            waiting[count].slots = half ? split->first_count : slots - split->first_count;
            waiting[count].depth = depth + 1;
            count += waiting[count].slots > 1;
        }
    }
    return HD_OK;
}

static hd_status check_grid(const hd_wide_tree *tree, hd_error *error) {
    HD_REQUIRE(error, hd_within_reach(tree->grid.low, 3), "the grid");
    for (int axis = 0; axis < 3; axis++) {
        float step = tree->grid.step[axis];
        HD_REQUIRE(error, step >= LEAST_STEP && step <= GREATEST_STEP, "the grid's step");
    }
    return HD_OK;
}

static const hd_grid_box whole_grid = {{{0, 0, 0}, {HD_GRID_STEPS, HD_GRID_STEPS, HD_GRID_STEPS}}};

static hd_status check_tree(const hd_wide_tree *tree, hd_error *error) {
    walk check = {.tree = tree, .error = error};
    HD_TRY(check_node(&check, 0, (claim){whole_grid, 0, tree->slot_count}, 0));
    HD_REQUIRE(error, check.nodes_met == tree->node_count, "the count of nodes");
    HD_REQUIRE(error, check.packets_met == tree->packet_count, "the count of packets");
    return check_splits(tree, error);
}

// Of a tree of version 1 only the packets are kept, since its objects go into other trees.
static hd_status get_version_1_packets(hd_reader *reader, const hd_allocator *allocator,
                                       hd_wide_tree *tree, hd_error *error) {
    enum {
        NODE_BYTES = 208, // with its sphere
        SPLIT_BYTES = 16
    };
    hd_skip(reader, NODE_BYTES, tree->node_count);
    tree->node_count = 0;
    tree->packets = hd_get_array(reader, allocator, &packet_record, tree->packet_count);
    if (!tree->packets) return hd_array_failure(reader);
    hd_skip(reader, SPLIT_BYTES, tree->slot_count - 1);
    walk check = {.tree = tree, .error = error};
    uint32_t slots = 0;
    for (uint32_t i = 0; i < tree->packet_count; i++) {
        uint32_t end = slots + tree->packets[i].count;
        HD_TRY(check_packet(&check, i, (claim){whole_grid, slots, end}));
        slots = end;
    }
    HD_REQUIRE(error, slots == tree->slot_count, "the count of slots");
    return HD_OK;
}

hd_status hd_get_tree(hd_reader *reader, const hd_allocator *allocator, uint32_t version,
                      hd_wide_tree *tree, hd_error *error) {
    tree->slot_count = hd_get_u32(reader);
    if (tree->slot_count == 0 && version == 1) return HD_OK;
    tree->node_count = hd_get_u32(reader);
    tree->packet_count = hd_get_u32(reader);
    HD_REQUIRE(error, tree->slot_count - 1 < HD_MAX_OBJECTS, "the count of slots");
    HD_REQUIRE(error, tree->node_count >= 1 && tree->node_count <= tree->packet_count,
               "the count of nodes");
    hd_get_records(reader, &grid_record, &tree->grid, 1);
    if (reader->overrun) return HD_ERROR_FORMAT;
    HD_TRY(check_grid(tree, error));
    if (version == 1) return get_version_1_packets(reader, allocator, tree, error);
    tree->nodes = hd_get_array(reader, allocator, &node_record, tree->node_count);
    if (!tree->nodes) return hd_array_failure(reader);
    tree->packets = hd_get_array(reader, allocator, &packet_record, tree->packet_count);
    if (!tree->packets) return hd_array_failure(reader);
    tree->splits = hd_get_array(reader, allocator, &split_record, tree->slot_count - 1);
    if (!tree->splits) return hd_array_failure(reader);
    HD_TRY(check_tree(tree, error));
    hd_wide_tree_measure(tree);
    return HD_OK;
}
