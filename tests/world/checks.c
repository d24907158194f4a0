#include "checks.h"

#include "world/terrain/terrain.h"

void expect_refusal(hd_status status, const hd_error *error, hd_status expected,
                    const char *words) {
    cr_assert_eq(status, expected, "got %d for \"%s\": %s", status, words, error->message);
    cr_assert_eq(error->status, expected, "%s", error->message);
    cr_assert(strstr(error->message, words), "\"%s\" lacks \"%s\"", error->message, words);
}

// Gives the number of object trees below a node.
static uint32_t check_top_node(const hd_world *world, const hd_top_node *node) {
    uint32_t count = 0;
    for (uint32_t lane = 0; lane < node->count; lane++) {
        hd_box box = hd_top_lane_bounds(node, lane);
        REQUIRE(hd_box_holds(&world->bounds, &box));
        if (node->leaves >> lane & 1) {
            const hd_object_tree *objects = node->child[lane].objects;
            REQUIRE(world->trees[objects->index] == objects && node->kind[lane] == objects->kind);
            REQUIRE(hd_box_holds(&box, &objects->bounds));
            REQUIRE(node->trunk_width[lane] >= objects->tree.nodes->trunk_width &&
                    node->brush_width[lane] >= objects->tree.nodes->brush_width);
            count++;
            continue;
        }
        const hd_top_node *below = node->child[lane].node;
        REQUIRE(below->count >= 2 && below->count <= HD_WIDTH);
        for (uint32_t i = 0; i < below->count; i++) {
            hd_box inner = hd_top_lane_bounds(below, i);
            REQUIRE(hd_box_holds(&box, &inner));
            REQUIRE(node->kind[lane] == HD_MIXED_KINDS || node->kind[lane] == below->kind[i]);
            REQUIRE(node->trunk_width[lane] >= below->trunk_width[i] &&
                    node->brush_width[lane] >= below->brush_width[i]);
        }
        count += check_top_node(world, below);
    }
    return count;
}

// Gives the number of its slots whose owners are attached.
static uint32_t check_object_tree(const hd_object_tree *objects) {
    uint32_t slots = 0, attached = 0;
    for (uint32_t i = 0; i < objects->owner_count; i++) {
        const hd_tile *owner = objects->owners[i];
        REQUIRE(!owner || owner->attached);
        attached += owner != NULL;
        for (uint32_t slot = objects->owner_edges[i]; slot < objects->owner_edges[i + 1]; slot++) {
            bool present = owner && !hd_bit(objects->removed, slot);
            bool live = present && hd_bit(objects->enabled, slot);
            REQUIRE(hd_bit(objects->present, slot) == present);
            REQUIRE(hd_bit(objects->listed, slot) == (live && objects->ids[slot] != HD_NO_ID));
            REQUIRE(hd_bit(objects->casting, slot) == (live && hd_slot_brush_count(objects, slot)));
            hd_box box = hd_slot_bounds(objects, slot);
            REQUIRE(hd_box_holds(&objects->bounds, &box));
            slots += present;
        }
    }
    REQUIRE(attached > 0 && attached == objects->attached_count);
    return slots;
}

void check_world(const hd_world *world) {
    uint32_t slots = 0;
    uint32_t patches = 0;
    for (uint32_t i = 0; i < world->tile_count; i++) {
        const hd_tile *tile = world->tiles[i];
        REQUIRE(tile->attached && tile->index == i);
        slots += tile->slot_count;
        for (uint32_t k = 0; k < tile->share_count; k++) {
            const hd_object_tree *objects = tile->shares[k].objects;
            REQUIRE(objects->owners[tile->shares[k].owner] == tile);
            REQUIRE(world->trees[objects->index] == objects);
        }
        const hd_ground *ground = tile->ground;
        if (!ground) continue;
        REQUIRE(hd_patch_at(world, ground->column, ground->row) == tile);
        patches++;
    }
    for (uint32_t i = 0; i < hd_patch_count(&world->terrain); i++) patches -= !!world->patches[i];
    REQUIRE(patches == 0 && slots == world->slot_count && slots <= world->limit.objects);
    REQUIRE(world->limit.objects <= world->capacity.objects);
    REQUIRE(world->tile_count <= world->limit.tiles && world->limit.tiles <= world->capacity.tiles);
    REQUIRE(world->tree_count <= world->tree_capacity);
    size_t held = 0;
    for (uint32_t i = 0; i < world->tree_count; i++) {
        slots -= check_object_tree(world->trees[i]);
        held += world->trees[i]->tree.slot_count;
    }
    REQUIRE(slots == 0 && held <= hd_world_slot_capacity(world));
    REQUIRE(check_top_node(world, &world->top_tree.root) == world->tree_count);
}

found_slot find_slot(const hd_world *world, uint32_t id) {
    for (uint32_t i = 0; i < world->tree_count; i++) {
        const hd_object_tree *objects = world->trees[i];
        for (uint32_t slot = 0, owner = 0; slot < objects->tree.slot_count; slot++) {
            owner += slot == objects->owner_edges[owner + 1];
            if (objects->ids[slot] == id && hd_bit(objects->present, slot))
                return (found_slot){objects->owners[owner], objects, slot};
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
