#include "tree/splits.h"

#include "geometry/separation.h"
#include "tree/item.h"

#include <float.h>

enum {
    // A search for the farthest object reads a subtree this small straight through, and descends
    // a larger one by its boxes.
    SCANNED_SLOTS = 32,
    WITNESSES = 4, // the slots on each side of a cut that are tried for an overlap
};

// Any gap orders the children as well as the widest. Half of it leaves room to round the normal.
#define GAP_SLACK 0.5
// More than the rounding of a plane's sum in doubles, as a share of its largest term.
#define SUM_ERROR 0x1p-46

typedef struct subtree {
    const hd_cluster *clusters;
    const hd_cluster *root;
    const hd_tree_item *slots; // its own, from its first
} subtree;

// A search for the object that reaches farthest in one direction.
typedef struct search {
    hd_vector direction;
    bool rising[3];
    const hd_tree_item *farthest;
    double reach;
} search;

static subtree child_of(const subtree *tree, int side) {
    const hd_cluster *first = &tree->clusters[tree->root->child[0]];
    return (subtree){tree->clusters, &tree->clusters[tree->root->child[side]],
                     tree->slots + (side ? first->count : 0)};
}

static double reach_of_box(const search *state, const float min[3], const float max[3]) {
    hd_vector corner = {(state->rising[0] ? max : min)[0], (state->rising[1] ? max : min)[1],
                        (state->rising[2] ? max : min)[2]};
    return hd_dot(corner, state->direction);
}

static void scan(search *state, const hd_tree_item *items, uint32_t count) {
    const hd_tree_item *farthest = state->farthest;
    double most = state->reach;
    for (const hd_tree_item *item = items; item < items + count; item++) {
        double reach = reach_of_box(state, item->min, item->max);
        if (!hd_item_is_box(item) && reach > most) {
            reach = hd_dot(hd_item_support(item, state->direction), state->direction);
        }
        farthest = reach > most ? item : farthest;
        most = hd_max(most, reach);
    }
    state->farthest = farthest;
    state->reach = most;
}

static void descend(search *state, const subtree *tree) {
    if (tree->root->count <= SCANNED_SLOTS) {
        scan(state, tree->slots, tree->root->count);
        return;
    }
    subtree children[2];
    double reach[2];
    for (int side = 0; side < 2; side++) {
        children[side] = child_of(tree, side);
        reach[side] = reach_of_box(state, children[side].root->box[0], children[side].root->box[1]);
    }
    bool likelier = reach[1] > reach[0];
    if (reach[likelier] > state->reach) descend(state, &children[likelier]);
    if (reach[!likelier] > state->reach) descend(state, &children[!likelier]);
}

static hd_vector support_of(const void *set, hd_vector direction) {
    const subtree *tree = set;
    search state = {
        direction, {direction.x > 0, direction.y > 0, direction.z > 0}, tree->slots, -INFINITY};
    descend(&state, tree);
    return hd_item_support(state.farthest, direction);
}

static hd_vector size_of(const hd_cluster *node) {
    return hd_sub(hd_vector_of_floats(node->box[1]), hd_vector_of_floats(node->box[0]));
}

// Planes are judged by their gap as a share of the node's width across them, which tells how many
// objects reach over. In metres, two halves of a wood overlap least from top to bottom, by the
// height of a tree, and such a plane would order none of them.
static hd_separation better_of(const hd_cluster *node, hd_separation a, hd_separation b) {
    const hd_vector size = size_of(node);
    double width_a = hd_dot(hd_abs(a.normal), size) + FLT_MIN;
    double width_b = hd_dot(hd_abs(b.normal), size) + FLT_MIN;
    return b.gap * width_a > a.gap * width_b ? b : a;
}

// The best plane square to an axis. A gap of zero or more is exact, and the midpoint of two floats
// rounds to a float between them.
static hd_separation across_an_axis(const hd_cluster *node, const hd_cluster *first,
                                    const hd_cluster *second) {
    hd_separation planes[3];
    for (int axis = 0; axis < 3; axis++) {
        double up = (double)second->box[0][axis] - first->box[1][axis];
        double down = (double)first->box[0][axis] - second->box[1][axis];
        bool rising = up >= down;
        double sign = rising ? 1 : -1;
        double middle = ((double)first->box[rising][axis] + second->box[!rising][axis]) / 2;
        planes[axis] = (hd_separation){hd_axis_vector(axis, sign), sign * middle, hd_max(up, down)};
    }
    return better_of(node, better_of(node, planes[0], planes[1]), planes[2]);
}

static hd_vector normal_of(const hd_split *split) {
    return (hd_vector){split->normal[0], split->normal[1], split->normal[2]};
}

static hd_split split_at(hd_separation plane, double scale) {
    hd_vector normal = hd_scale(plane.normal, scale);
    return (hd_split){.normal = {(int16_t)normal.x, (int16_t)normal.y, (int16_t)normal.z},
                      .overlapping = plane.gap < 0,
                      .offset = (float)(plane.offset * scale)};
}

// Rounding turns the plane, here about a point of it that lies among the objects.
static hd_split overlapping_split(const hd_cluster *node, hd_separation plane) {
    hd_split split = split_at(plane, INT16_MAX);
    hd_vector centre = hd_vector_of_floats(node->sphere);
    hd_vector pivot =
        hd_add(centre, hd_scale(plane.normal, plane.offset - hd_dot(centre, plane.normal)));
    split.offset = (float)hd_dot(pivot, normal_of(&split));
    return split;
}

// Rounding turns the normal, so the plane is placed and judged afresh.
static hd_split rounded_split(const hd_convex_pair *pair, const hd_cluster *node,
                              hd_separation plane) {
    hd_split split = split_at(plane, INT16_MAX);
    hd_vector normal = normal_of(&split);
    hd_vector direction = hd_unit(normal);
    double first = hd_dot(support_of(pair->first, direction), normal);
    double second = hd_dot(support_of(pair->second, hd_scale(direction, -1)), normal);
    double farthest = hd_length(hd_vector_of_floats(node->box[0])) + hd_length(size_of(node));
    double margin = SUM_ERROR * INT16_MAX * farthest;
    split.offset = (float)((first + second) / 2);
    split.overlapping = split.offset < first + margin || split.offset > second - margin;
    return split;
}

static bool boxes_overlap(const hd_tree_item *a, const hd_tree_item *b) {
    bool overlap = hd_item_is_box(a) && hd_item_is_box(b);
    for (int axis = 0; axis < 3; axis++) {
        overlap &= (a->min[axis] < b->max[axis]) & (b->min[axis] < a->max[axis]);
    }
    return overlap;
}

// Two boxes that overlap prove that there is no gap to search for. In a thick forest there is
// nearly always such a pair among the slots next to the cut.
static bool overlap_at_the_cut(const subtree *first, const subtree *second) {
    for (uint32_t back = 1; back <= first->root->count && back <= WITNESSES; back++) {
        bool overlap = false;
        for (uint32_t on = 0; on < second->root->count && on < WITNESSES; on++) {
            overlap |= boxes_overlap(second->slots - back, second->slots + on);
        }
        if (overlap) return true;
    }
    return false;
}

static hd_split split_between(const subtree *tree, const subtree *first, const subtree *second) {
    const hd_cluster *node = tree->root;
    hd_separation square = across_an_axis(node, first->root, second->root);
    bool two_boxes =
        node->count == 2 && hd_item_is_box(first->slots) && hd_item_is_box(second->slots);
    if (square.gap >= 0 || two_boxes) return split_at(square, 1);

    hd_convex_pair pair = {support_of, first, second, GAP_SLACK};
    hd_vector between_centres =
        hd_sub(hd_vector_of_floats(second->root->sphere), hd_vector_of_floats(first->root->sphere));
    hd_separation best = square, centred = {.gap = -INFINITY};
    if (!overlap_at_the_cut(first, second)) hd_find_widest_gap(&pair, between_centres, &best);
    if (best.gap >= 0) return rounded_split(&pair, node, best);

    hd_try_direction(&pair, between_centres, &centred);
    return overlapping_split(node, better_of(node, better_of(node, square, best), centred));
}

// The plane is the border, even where an object reaches over it and another plane would fit. All
// that keep to their own side of it are then in the right order.
static hd_split split_at_border(hd_border border, bool turned, const hd_cluster *first,
                                const hd_cluster *second) {
    const hd_cluster *low = turned ? second : first, *high = turned ? first : second;
    hd_split split = {.overlapping = low->box[1][border.axis] > border.offset ||
                                     high->box[0][border.axis] < border.offset,
                      .offset = turned ? -border.offset : border.offset};
    split.normal[border.axis] = turned ? -1 : 1;
    return split;
}

static void split_subtree(const subtree *tree, const hd_border *borders, hd_split *splits) {
    if (tree->root->count == 1) return;
    subtree first = child_of(tree, 0);
    subtree second = child_of(tree, 1);
    const hd_cluster *node = tree->root;
    *splits = node->border ? split_at_border(borders[node->border - 1], node->turned, first.root,
                                             second.root)
                           : split_between(tree, &first, &second);
    splits->first_count = first.root->count;
    split_subtree(&first, borders, splits + 1);
    split_subtree(&second, borders, splits + first.root->count);
}

void hd_find_splits(const hd_cluster *clusters, const hd_border *borders, const hd_tree_item *slots,
                    uint32_t count, hd_split *splits) {
    split_subtree(&(subtree){clusters, &clusters[2 * (size_t)count - 2], slots}, borders, splits);
}
