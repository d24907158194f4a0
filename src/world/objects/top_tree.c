#include "world/objects/top_tree.h"

#include "base/memory.h"
#include "base/scalar.h"
#include "world/space.h"

#include <string.h>

enum {
    DIGITS_IN_WORD = 21,
    DIGITS = HD_TREE_KEY_WORDS * DIGITS_IN_WORD,
    KIND_BITS = 15, // whole digits
    PLACE_BITS = 31
};

// Keys place a tree on a grid of this many metres, which spans HD_MAX_COORDINATE in PLACE_BITS.
#define PLACE_METRES 2.0

// A child of either sort. It is null if there is none.
typedef struct branch {
    hd_top_child child;
    bool is_leaf;
} branch;

static uint32_t digit_of(const uint64_t *key, uint32_t digit) {
    uint32_t shift = 3 * (DIGITS_IN_WORD - 1 - digit % DIGITS_IN_WORD);
    return (uint32_t)(key[digit / DIGITS_IN_WORD] >> shift) & 7;
}

// DIGITS if the keys are equal.
static uint32_t first_difference(const uint64_t *a, const uint64_t *b) {
    uint32_t digit = 0;
    while (digit < DIGITS && digit_of(a, digit) == digit_of(b, digit)) digit++;
    return digit;
}

static uint32_t place_of(const hd_object_tree *objects, int axis) {
    double half = 1U << (PLACE_BITS - 1);
    double place = hd_box_middle(&objects->bounds, axis) / PLACE_METRES + half;
    return (uint32_t)hd_clamp(place, 0, 2 * half - 1);
}

// The kind, then the place along a Morton curve, then whatever tells two in one place apart.
// Overflows have a branch of their own: beside their base trees, each would add a node of two
// children.
static void make_key(hd_object_tree *objects) {
    objects->key[0] = (uint64_t)objects->is_overflow << KIND_BITS | objects->kind;
    objects->key[1] = hd_interleave_bits(place_of(objects, 0), place_of(objects, 1));
    objects->key[2] =
        (uint64_t)(place_of(objects, 2) ^ objects->tree.slot_count) << 32 ^ objects->ids[0];
}

static branch branch_at(const hd_top_node *node, uint32_t lane) {
    return (branch){node->child[lane], node->leaves >> lane & 1};
}

static const uint64_t *key_of(branch from) {
    return from.is_leaf ? from.child.objects->key : from.child.node->key;
}

// Widens a lane to take in a box, and what is known of the objects in it.
static void take_in(hd_top_node *node, uint32_t lane, hd_box box, const float widths[3]) {
    for (int axis = 0; axis < 3; axis++) {
        node->corner[0][axis][lane] = hd_min(node->corner[0][axis][lane], box.min[axis]);
        node->corner[1][axis][lane] = hd_max(node->corner[1][axis][lane], box.max[axis]);
    }
    node->trunk_width[lane] = hd_maxf(node->trunk_width[lane], widths[0]);
    node->brush_width[lane] = hd_maxf(node->brush_width[lane], widths[1]);
    node->greatest_diagonal[lane] = hd_maxf(node->greatest_diagonal[lane], widths[2]);
}

// Adds a lane to the end of a node.
static void append(hd_top_node *node, branch next) {
    uint32_t lane = node->count++;
    node->child[lane] = next.child;
    node->leaves |= (uint32_t)next.is_leaf << lane;
    for (int axis = 0; axis < 3; axis++) {
        node->corner[0][axis][lane] = INFINITY;
        node->corner[1][axis][lane] = -INFINITY;
    }
    hd_thickness_sum more =
        next.is_leaf ? next.child.objects->brush_sizes.thickness : next.child.node->thickness;
    node->thickness.count += more.count;
    node->thickness.metres += more.metres;
    if (next.is_leaf) {
        const hd_object_tree *objects = next.child.objects;
        // No rule leaves a free brush out, however small it looks.
        float diagonal =
            objects->has_free_brushes ? INFINITY : objects->tree.nodes->greatest_diagonal;
        take_in(node, lane, objects->bounds,
                (const float[]){objects->trunk_width, objects->brush_width, diagonal});
        node->kind[lane] = objects->kind;
        return;
    }
    const hd_top_node *below = next.child.node;
    node->kind[lane] = below->kind[0];
    for (uint32_t i = 0; i < below->count; i++) {
        take_in(node, lane, hd_top_lane_bounds(below, i),
                (const float[]){below->trunk_width[i], below->brush_width[i],
                                below->greatest_diagonal[i]});
        if (below->kind[i] != below->kind[0]) node->kind[lane] = HD_MIXED_KINDS;
    }
}

// Makes a node afresh from branches that are indexed by their digit. Absent ones are null.
static void fill(hd_top_node *node, uint32_t digit, const branch by_digit[HD_WIDTH]) {
    memset(node, 0, sizeof *node);
    node->digit = digit;
    for (int i = 0; i < HD_WIDTH; i++) {
        if (by_digit[i].child.node) append(node, by_digit[i]);
    }
    if (node->count) memcpy(node->key, key_of(branch_at(node, 0)), sizeof node->key);
}

static void spread(const hd_top_node *node, branch by_digit[HD_WIDTH]) {
    for (uint32_t lane = 0; lane < node->count; lane++) {
        branch next = branch_at(node, lane);
        by_digit[digit_of(key_of(next), node->digit)] = next;
    }
}

static hd_top_node *take_spare(hd_top_tree *top) {
    hd_top_node *node = top->spare_nodes;
    top->spare_nodes = node->child[0].node;
    return node;
}

static void give_spare(hd_top_tree *top, hd_top_node *node) {
    node->child[0].node = top->spare_nodes;
    top->spare_nodes = node;
}

static bool holds_key(branch at, const uint64_t *key) {
    while (at.child.node && !at.is_leaf) {
        branch by_digit[HD_WIDTH] = {0};
        spread(at.child.node, by_digit);
        at = by_digit[digit_of(key, at.child.node->digit)];
    }
    return at.child.node && first_difference(key_of(at), key) == DIGITS;
}

// Each of these two returns what takes the place of `at`, which may be null.

static branch with_leaf(hd_top_tree *top, branch at, hd_object_tree *objects) {
    const branch leaf = {{.objects = objects}, true};
    if (!at.child.node) return leaf;
    branch by_digit[HD_WIDTH] = {0};
    uint32_t digit = first_difference(key_of(at), objects->key);
    if (at.is_leaf || digit < at.child.node->digit) {
        by_digit[digit_of(key_of(at), digit)] = at;
        at = (branch){{.node = take_spare(top)}, false};
    } else {
        digit = at.child.node->digit;
        spread(at.child.node, by_digit);
    }
    branch *place = &by_digit[digit_of(objects->key, digit)];
    *place = with_leaf(top, *place, objects);
    fill(at.child.node, digit, by_digit);
    return at;
}

static branch without_leaf(hd_top_tree *top, branch at, const hd_object_tree *objects) {
    if (at.is_leaf || !at.child.node) return (branch){0};
    hd_top_node *node = at.child.node;
    branch by_digit[HD_WIDTH] = {0};
    spread(node, by_digit);
    branch *place = &by_digit[digit_of(objects->key, node->digit)];
    *place = without_leaf(top, *place, objects);
    fill(node, node->digit, by_digit);
    if (node->count > 1) return at;
    at = branch_at(node, 0);
    give_spare(top, node);
    return at;
}

void hd_top_tree_add(hd_top_tree *top, hd_object_tree *objects) {
    give_spare(top, objects->spare_node);
    objects->spare_node = NULL;
    make_key(objects);
    // Only trees that look alike have equal keys, and either order will do for them.
    while (holds_key(branch_at(&top->root, 0), objects->key)) objects->key[2] += ++top->tie_count;
    const branch only[HD_WIDTH] = {with_leaf(top, branch_at(&top->root, 0), objects)};
    fill(&top->root, 0, only);
}

void hd_top_tree_remove(hd_top_tree *top, hd_object_tree *objects) {
    const branch only[HD_WIDTH] = {without_leaf(top, branch_at(&top->root, 0), objects)};
    fill(&top->root, 0, only);
    objects->spare_node = take_spare(top);
}

static void release_children(const hd_allocator *allocator, const hd_top_node *node) {
    for (uint32_t lane = 0; lane < node->count; lane++) {
        if (node->leaves >> lane & 1) continue;
        release_children(allocator, node->child[lane].node);
        hd_release(allocator, node->child[lane].node);
    }
}

void hd_top_tree_release(const hd_allocator *allocator, hd_top_tree *top) {
    release_children(allocator, &top->root);
    while (top->spare_nodes) hd_release(allocator, take_spare(top));
}

hd_object_tree **hd_top_tree_list(const hd_top_node *node, hd_object_tree **trees) {
    for (uint32_t lane = 0; lane < node->count; lane++) {
        if (node->leaves >> lane & 1) {
            *trees++ = node->child[lane].objects;
        } else {
            trees = hd_top_tree_list(node->child[lane].node, trees);
        }
    }
    return trees;
}

void hd_top_tree_visit(const hd_top_node *node, const hd_box *box, hd_tree_visitor *visit,
                       void *context) {
    for (uint32_t lane = 0; lane < node->count; lane++) {
        bool touches = true;
        for (int axis = 0; axis < 3; axis++) {
            touches &= node->corner[0][axis][lane] <= box->max[axis] &&
                       box->min[axis] <= node->corner[1][axis][lane];
        }
        if (!touches) continue;
        if (node->leaves >> lane & 1) {
            visit(context, node->child[lane].objects);
        } else {
            hd_top_tree_visit(node->child[lane].node, box, visit, context);
        }
    }
}
