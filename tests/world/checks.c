#include "checks.h"

#include "world/terrain/terrain.h"

void expect_refusal(hd_status status, const hd_error *error, hd_status expected,
                    const char *words) {
    cr_assert_eq(status, expected, "got %d for \"%s\": %s", status, words, error->message);
    cr_assert_eq(error->status, expected, "%s", error->message);
    cr_assert(strstr(error->message, words), "\"%s\" lacks \"%s\"", error->message, words);
}

// Gives the number of tiles below a node, and meets them in their order.
static uint32_t check_node(const hd_world *world, uint32_t index, const hd_box *outer,
                           uint32_t first) {
    const hd_tile_tree *tree = &world->tile_tree;
    REQUIRE(index < tree->node_count);
    const hd_node *node = &tree->nodes[index];
    REQUIRE(node->count >= 1 && node->count <= HD_WIDTH);
    uint32_t end = first;
    for (uint32_t lane = 0; lane < node->count; lane++) {
        hd_box box = hd_box_in_world(tree->origin, &tree->grid, hd_lane_box(&node->boxes, lane));
        REQUIRE(!outer || hd_box_holds(outer, &box));
        if (node->child[lane] & HD_LEAF) {
            REQUIRE(node->child[lane] == (HD_LEAF | end) && end < world->tile_count);
            REQUIRE(hd_box_holds(&box, &world->tiles[end++]->bounds));
        } else {
            REQUIRE(node->child[lane] > index);
            end += check_node(world, node->child[lane], &box, end);
        }
    }
    for (uint32_t i = first; i < end; i++) {
        const hd_wide_tree *own = &world->tiles[i]->tree;
        REQUIRE(!own->slot_count || (node->trunk_width >= own->nodes->trunk_width &&
                                     node->brush_width >= own->nodes->brush_width));
    }
    return end - first;
}

static void check_packets(const hd_tile *tile, const hd_grid *grid, const hd_packet *packets,
                          uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        hd_box box =
            hd_box_in_world(tile->origin, grid, hd_join_lanes(&packets[i].boxes, packets[i].count));
        REQUIRE(hd_box_holds(&tile->bounds, &box));
    }
}

void check_world(const hd_world *world) {
    uint32_t slots = 0;
    uint32_t words = 0;
    uint32_t patches = 0;
    for (uint32_t i = 0; i < world->tile_count; i++) {
        const hd_tile *tile = world->tiles[i];
        REQUIRE(tile->attached && tile->index == i && tile->first_word == words);
        REQUIRE(!tile->tree.slot_count || hd_box_holds(&world->bounds, &tile->bounds));
        check_packets(tile, &tile->tree.grid, tile->tree.packets, tile->tree.packet_count);
        slots += tile->tree.slot_count;
        words += hd_tile_words(tile);
        const hd_ground *ground = tile->ground;
        if (!ground) continue;
        REQUIRE(hd_patch_at(world, ground->column, ground->row) == tile);
        patches++;
    }
    for (uint32_t i = 0; i < hd_patch_count(&world->terrain); i++) patches -= !!world->patches[i];
    REQUIRE(patches == 0 && slots == world->slot_count && words == world->word_count);
    REQUIRE(words <= hd_world_word_capacity(world) && slots <= world->capacity.objects);
    if (world->tile_count) REQUIRE(check_node(world, 0, NULL, 0) == world->tile_count);
}

found_slot find_slot(const hd_world *world, uint32_t id) {
    for (uint32_t i = 0; i < world->tile_count; i++) {
        for (uint32_t slot = 0; slot < world->tiles[i]->tree.slot_count; slot++) {
            if (world->tiles[i]->ids[slot] == id) return (found_slot){world->tiles[i], slot};
        }
    }
    cr_assert_fail("no slot has the id %u", id);
    abort();
}

typedef struct visits {
    hd_box *boxes;
    uint32_t count;
} visits;

static void keep_box(void *context, uint32_t id, uint16_t kind, const hd_box *bounds) {
    (void)kind;
    const visits *seen = context;
    REQUIRE(id < seen->count && isinf(seen->boxes[id].min[0]));
    seen->boxes[id] = *bounds;
}

hd_box *visited_boxes(const hd_world *world, uint32_t count) {
    visits seen = {malloc(count * sizeof(hd_box)), count};
    if (!seen.boxes) abort();
    for (uint32_t id = 0; id < count; id++) seen.boxes[id] = hd_no_box();
    hd_world_visit(world, keep_box, &seen);
    return seen.boxes;
}

static void count_one(void *context, uint32_t id, uint16_t kind, const hd_box *bounds) {
    (void)id, (void)kind, (void)bounds;
    ++*(uint32_t *)context;
}

uint32_t count_visited(const hd_world *world) {
    uint32_t count = 0;
    hd_world_visit(world, count_one, &count);
    return count;
}
