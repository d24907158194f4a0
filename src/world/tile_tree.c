// A packed Hilbert tree (Kamel and Faloutsos, "On Packing R-trees", 1993). Tiles are kept in their
// order along a Hilbert curve, which never jumps, so any eight in a row lie close together. Every
// node but the last of its level is then full, and the whole tree is made in one pass.
#include "world/tile_tree.h"

#include "world/boxes.h"
#include "world/terrain/terrain.h"

#include <string.h>

enum {
    CURVE_BITS = 31
};

// The curve's cell for tiles with no ground, in metres. It spans HD_MAX_COORDINATE in CURVE_BITS.
#define LOOSE_CELL 2.0

static uint64_t along_curve(uint32_t x, uint32_t y) {
    uint64_t distance = 0;
    for (int bit = CURVE_BITS - 1; bit >= 0; bit--) {
        uint32_t right = (x >> bit) & 1;
        uint32_t upper = (y >> bit) & 1;
        distance = distance << 2 | ((3 * right) ^ upper);
        if (upper) continue;
        uint32_t mirror = 0U - right;
        uint32_t turned = y ^ mirror;
        y = x ^ mirror;
        x = turned;
    }
    return distance;
}

static uint32_t loose_cell(double metres) {
    return (uint32_t)(metres / LOOSE_CELL + (double)(1U << (CURVE_BITS - 1)));
}

uint64_t hd_tile_key(const hd_tile *tile) {
    if (tile->ground) return along_curve(tile->ground->column, tile->ground->row);
    // These come last, so that they do not break up the square blocks of patches.
    return (uint64_t)1 << 63 |
           along_curve(loose_cell(tile->origin[0]), loose_cell(tile->origin[1]));
}

bool hd_tile_precedes(const hd_tile *tile, const hd_tile *other) {
    if (tile->key != other->key) return tile->key < other->key;
    if (tile->origin[2] != other->origin[2]) return tile->origin[2] < other->origin[2];
    uint32_t count = tile->tree.slot_count;
    if (count != other->tree.slot_count) return count < other->tree.slot_count;
    return count > 0 && tile->ids[0] < other->ids[0];
}

static uint32_t parents_of(uint32_t count) {
    return (count + HD_WIDTH - 1) / HD_WIDTH;
}

uint32_t hd_tile_tree_size(uint32_t tile_count) {
    uint32_t size = parents_of(tile_count);
    for (uint32_t level = size; level > 1; level = parents_of(level)) size += parents_of(level);
    return size;
}

static void add_child(hd_node *node, uint32_t child, hd_grid_box box, float trunk_width,
                      float brush_width) {
    hd_boxes_set(&node->boxes, node->count, box);
    node->child[node->count++] = child;
    if (trunk_width > node->trunk_width) node->trunk_width = trunk_width;
    if (brush_width > node->brush_width) node->brush_width = brush_width;
}

void hd_world_refresh_bounds(hd_world *world) {
    world->bounds = hd_terrain_bounds(world);
    hd_box_join(&world->bounds, &world->object_bounds);
    if (!world->tile_count) world->bounds = (hd_box){{0}, {0}};
}

// Gives the box round them all.
static hd_box number_tiles(hd_world *world) {
    hd_box bounds = world->object_bounds = hd_no_box();
    uint32_t words = 0;
    for (uint32_t i = 0; i < world->tile_count; i++) {
        hd_tile *tile = world->tiles[i];
        tile->index = i;
        tile->first_word = words;
        words += hd_tile_words(tile);
        hd_box_join(&bounds, &tile->bounds);
        if (tile->tree.slot_count || !tile->ground)
            hd_box_join(&world->object_bounds, &tile->bounds);
    }
    world->word_count = words;
    return world->tile_count ? bounds : (hd_box){{0}, {0}};
}

void hd_world_arrange_tiles(hd_world *world) {
    hd_box bounds = number_tiles(world);
    hd_world_refresh_bounds(world);
    hd_tile_tree *tree = &world->tile_tree;
    hd_origin_within(&bounds, tree->origin);
    hd_box whole = hd_box_from(&bounds, tree->origin);
    tree->grid = hd_grid_around(whole.min, whole.max);
    tree->node_count = hd_tile_tree_size(world->tile_count);
    memset(tree->nodes, 0, tree->node_count * sizeof(hd_node));

    // Levels lie from the root down, and are filled from the tiles up.
    uint32_t count = parents_of(world->tile_count);
    uint32_t first = tree->node_count - count;
    for (uint32_t i = 0; i < world->tile_count; i++) {
        const hd_tile *tile = world->tiles[i];
        hd_box box = hd_box_from(&tile->bounds, tree->origin);
        add_child(&tree->nodes[first + i / HD_WIDTH], HD_LEAF | i,
                  hd_grid_enclose(&tree->grid, box.min, box.max), tile->trunk_width,
                  tile->brush_width);
    }
    for (; count > 1; count = parents_of(count), first -= count) {
        hd_node *parents = &tree->nodes[first - parents_of(count)];
        for (uint32_t i = 0; i < count; i++) {
            const hd_node *node = &tree->nodes[first + i];
            add_child(&parents[i / HD_WIDTH], first + i, hd_join_lanes(&node->boxes, node->count),
                      node->trunk_width, node->brush_width);
        }
    }
}
