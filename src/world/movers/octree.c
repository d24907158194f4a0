#include "world/movers/octree.h"

#include "world/objects/object_tree.h"

enum {
    // A longer list is split. Longer ones make moves quicker, as fewer change their leaf, and give
    // culls and searches more movers to test.
    LONGEST_LIST = 64,
    // A node with this many movers becomes a list again. The gap keeps one mover from doing both.
    FEWEST_IN_NODE = 32,
    // A crowd needs a node for every 50 movers, and a queue one for every 32. If the nodes run out,
    // lists grow longer.
    MOVERS_PER_NODE = 20,
    // Fewer keep the boxes tighter, and make moves slower. It is a prime, so that a batch that
    // comes every frame does not refit the same leaves each time.
    MOVES_PER_REFIT = 1021,
    // A leaf is refitted when a mover leaves that is more than one part in this many of its box.
    PARTS_OF_LEAF = 4,
    // A leaf's box grows by one part in this many more than it must. Fewer make it looser, and
    // moves quicker.
    PARTS_OF_MARGIN = 16
};

// Keys count from here. In binary it is 0101..., so the origin, and level ground near it, lie far
// from the border of every cube.
#define KEY_ORIGIN_METRES (-0x1p32 / 3)
#define KEYS_PER_METRE 1024.0

typedef struct key {
    uint64_t along[3];
} key;

static const hd_mover_branch empty = {
    .bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}},
    .first = HD_NO_MOVER};

static key key_of(const hd_movers *movers, uint32_t place) {
    key at;
    for (int axis = 0; axis < 3; axis++) {
        double middle = hd_box_middle(&movers->items[place].bounds, axis);
        at.along[axis] = (uint64_t)(int64_t)((middle - KEY_ORIGIN_METRES) * KEYS_PER_METRE);
    }
    return at;
}

static uint32_t branch_for(const hd_movers *movers, uint32_t node, const uint64_t at[3]) {
    uint32_t shift = movers->nodes[node].shift;
    return node * HD_OCTANTS +
           (uint32_t)((at[0] >> shift & 1) | (at[1] >> shift & 1) << 1 | (at[2] >> shift & 1) << 2);
}

static uint64_t differing_bits(const uint64_t a[3], const uint64_t b[3]) {
    return (a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]);
}

static bool node_holds(const hd_mover_node *node, const key *at) {
    return differing_bits(node->corner, at->along) >> node->shift <= 1;
}

static bool cell_holds(const hd_movers *movers, uint32_t branch, const key *at) {
    uint32_t node = branch / HD_OCTANTS;
    return node_holds(&movers->nodes[node], at) && branch_for(movers, node, at->along) == branch;
}

// The nearest key in a branch's cell.
static key key_within(const hd_movers *movers, uint32_t branch, uint32_t place) {
    const hd_mover_node *node = &movers->nodes[branch / HD_OCTANTS];
    key at = key_of(movers, place);
    for (int axis = 0; axis < 3; axis++) {
        uint64_t least = node->corner[axis] | (uint64_t)(branch >> axis & 1) << node->shift;
        uint64_t greatest = least + ((uint64_t)1 << node->shift) - 1;
        if (at.along[axis] < least) at.along[axis] = least;
        if (at.along[axis] > greatest) at.along[axis] = greatest;
    }
    return at;
}

static uint32_t parent_of(const hd_movers *movers, uint32_t branch) {
    return movers->nodes[branch / HD_OCTANTS].parent;
}

static inline void take_in(hd_mover_branch *branch, const hd_mover_branch *other) {
    hd_box_join(&branch->bounds, &other->bounds);
    branch->kind = !branch->count || branch->kind == other->kind ? other->kind : HD_MIXED_KINDS;
    branch->casting |= other->casting;
    branch->has_no_id |= other->has_no_id;
    branch->count += other->count;
}

static inline void take_in_mover(hd_mover_branch *branch, const hd_stored_mover *mover) {
    take_in(branch, &(hd_mover_branch){.bounds = mover->bounds,
                                       .kind = mover->kind,
                                       .casting = mover->casting,
                                       .has_no_id = mover->id == HD_NO_ID,
                                       .count = 1});
}

static void refit(hd_movers *movers, hd_mover_branch *branch) {
    hd_mover_branch fitted = empty;
    fitted.first = branch->first;
    fitted.child = branch->child;
    for (uint32_t place = branch->first; place != HD_NO_MOVER; place = movers->next[place]) {
        take_in_mover(&fitted, &movers->items[place]);
    }
    for (uint32_t octant = 0; branch->child && octant < HD_OCTANTS; octant++) {
        const hd_mover_branch *below = &movers->branches[branch->child * HD_OCTANTS + octant];
        if (below->count) take_in(&fitted, below);
    }
    *branch = fitted;
}

static void link_mover(hd_movers *movers, uint32_t leaf, uint32_t place) {
    uint32_t *first = &movers->branches[leaf].first;
    movers->leaf_of[place] = leaf;
    movers->previous[place] = HD_NO_MOVER;
    movers->next[place] = *first;
    if (*first != HD_NO_MOVER) movers->previous[*first] = place;
    *first = place;
}

// What leads to a mover in its list.
static uint32_t *link_to(hd_movers *movers, uint32_t place) {
    uint32_t previous = movers->previous[place];
    return previous == HD_NO_MOVER ? &movers->branches[movers->leaf_of[place]].first
                                   : &movers->next[previous];
}

static void unlink_mover(hd_movers *movers, uint32_t place) {
    uint32_t next = *link_to(movers, place) = movers->next[place];
    if (next != HD_NO_MOVER) movers->previous[next] = movers->previous[place];
    movers->leaf_of[place] = HD_NO_MOVER;
}

static bool has_spare_node(const hd_movers *movers) {
    return movers->free_node || movers->node_count < movers->node_capacity;
}

// Gives a branch an empty child: the least cube that holds `at`, and keys that differ from it so.
static uint32_t add_node(hd_movers *movers, uint32_t parent, const key *at, uint64_t differing) {
    uint32_t index = movers->free_node ? movers->free_node : movers->node_count++;
    hd_mover_node *node = &movers->nodes[index];
    if (movers->free_node) movers->free_node = node->parent;
    *node = (hd_mover_node){.parent = parent};
    while (differing >> node->shift > 1) node->shift++;
    for (int axis = 0; axis < 3; axis++) {
        node->corner[axis] = at->along[axis] >> (node->shift + 1) << (node->shift + 1);
    }
    for (uint32_t i = 0; i < HD_OCTANTS; i++) movers->branches[index * HD_OCTANTS + i] = empty;
    movers->branches[parent].first = HD_NO_MOVER;
    return movers->branches[parent].child = index;
}

static void free_node(hd_movers *movers, uint32_t node) {
    movers->nodes[node].parent = movers->free_node;
    movers->free_node = node;
}

static void split(hd_movers *movers, uint32_t leaf) {
    uint32_t first = movers->branches[leaf].first;
    const key some = key_within(movers, leaf, first);
    uint64_t differing = 0;
    for (uint32_t place = first; place != HD_NO_MOVER; place = movers->next[place]) {
        const key at = key_within(movers, leaf, place);
        differing |= differing_bits(some.along, at.along);
    }
    uint32_t node = add_node(movers, leaf, &some, differing);
    for (uint32_t place = first, next; place != HD_NO_MOVER; place = next) {
        const key at = key_within(movers, leaf, place);
        uint32_t branch = branch_for(movers, node, at.along);
        next = movers->next[place];
        link_mover(movers, branch, place);
        take_in_mover(&movers->branches[branch], &movers->items[place]);
    }
}

// Puts a node between a branch and its child, whose cube does not hold `at`.
static void widen(hd_movers *movers, uint32_t branch, const key *at) {
    const hd_mover_branch old = movers->branches[branch];
    hd_mover_node *below = &movers->nodes[old.child];
    uint32_t node = add_node(movers, branch, at, differing_bits(below->corner, at->along));
    below->parent = branch_for(movers, node, below->corner);
    movers->branches[below->parent] = old;
}

static void insert_below(hd_movers *movers, uint32_t index, uint32_t place, const key *at) {
    hd_mover_branch *branch = &movers->branches[index];
    for (; branch->child; branch = &movers->branches[index]) {
        if (!node_holds(&movers->nodes[branch->child], at) && has_spare_node(movers)) {
            widen(movers, index, at);
        }
        take_in_mover(branch, &movers->items[place]);
        index = branch_for(movers, branch->child, at->along);
    }
    take_in_mover(branch, &movers->items[place]);
    link_mover(movers, index, place);
    bool divisible = movers->nodes[index / HD_OCTANTS].shift > 0;
    if (branch->count > LONGEST_LIST && divisible && has_spare_node(movers)) split(movers, index);
}

// Moves all that is below a node into a list, and frees the nodes.
static void collapse(hd_movers *movers, uint32_t node, uint32_t leaf) {
    for (uint32_t octant = 0; octant < HD_OCTANTS; octant++) {
        const hd_mover_branch *below = &movers->branches[node * HD_OCTANTS + octant];
        if (below->child) collapse(movers, below->child, leaf);
        for (uint32_t place = below->first, next; place != HD_NO_MOVER; place = next) {
            next = movers->next[place];
            link_mover(movers, leaf, place);
        }
    }
    free_node(movers, node);
}

// Frees the child of a branch if that holds few movers, or nothing but another node.
static void prune(hd_movers *movers, uint32_t index, bool shrinking) {
    hd_mover_branch *branch = &movers->branches[index];
    uint32_t node = branch->child;
    if (branch->count <= FEWEST_IN_NODE) {
        branch->child = 0;
        collapse(movers, node, index);
        return;
    }
    for (uint32_t octant = 0; shrinking && octant < HD_OCTANTS; octant++) {
        const hd_mover_branch *below = &movers->branches[node * HD_OCTANTS + octant];
        if (below->count < branch->count || !below->child) continue;
        branch->child = below->child;
        movers->nodes[below->child].parent = index;
        free_node(movers, node);
    }
}

// Takes a mover out of the branches above it, up to the first whose cell holds `toward`, or with
// null up to the root. Gives that branch.
static uint32_t take_out(hd_movers *movers, uint32_t place, const key *toward) {
    uint32_t index = movers->leaf_of[place];
    hd_mover_branch *leaf = &movers->branches[index];
    unlink_mover(movers, place);
    double size = hd_box_longest_side(&movers->items[place].bounds);
    bool shrinking =
        --leaf->count == 0 ||
        (leaf->count <= LONGEST_LIST && size * PARTS_OF_LEAF > hd_box_longest_side(&leaf->bounds));
    if (shrinking) refit(movers, leaf);
    while (index != HD_ROOT_BRANCH && !(toward && cell_holds(movers, index, toward))) {
        index = parent_of(movers, index);
        movers->branches[index].count--;
        prune(movers, index, shrinking);
        if (shrinking) refit(movers, &movers->branches[index]);
    }
    return index;
}

uint32_t hd_octree_node_capacity(uint32_t capacity) {
    return capacity / MOVERS_PER_NODE + 2;
}

void hd_octree_start(hd_movers *movers) {
    movers->nodes[0] = (hd_mover_node){.shift = HD_MOVER_KEY_BITS};
    movers->branches[HD_ROOT_BRANCH] = empty;
    movers->node_count = 1;
    movers->moves_until_refit = MOVES_PER_REFIT;
}

void hd_octree_insert(hd_movers *movers, uint32_t place) {
    const key at = key_of(movers, place);
    insert_below(movers, HD_ROOT_BRANCH, place, &at);
    movers->casting_count += movers->items[place].casting;
}

void hd_octree_remove(hd_movers *movers, uint32_t place) {
    take_out(movers, place, NULL);
    movers->casting_count -= movers->items[place].casting;
}

void hd_octree_renumber(hd_movers *movers, uint32_t from, uint32_t to) {
    movers->leaf_of[to] = movers->leaf_of[from];
    if (movers->leaf_of[to] == HD_NO_MOVER) return;
    movers->previous[to] = movers->previous[from];
    uint32_t next = movers->next[to] = movers->next[from];
    *link_to(movers, to) = to;
    if (next != HD_NO_MOVER) movers->previous[next] = to;
}

// Grows a branch, and those above it, to hold `box`.
static void grow(hd_movers *movers, uint32_t index, const hd_box *box) {
    for (; !hd_box_holds(&movers->branches[index].bounds, box); index = parent_of(movers, index)) {
        hd_box_join(&movers->branches[index].bounds, box);
    }
}

// A mover that has left its leaf's box will most likely go on that way. Height gets no margin,
// since it decides what is hidden.
static hd_box with_margin(hd_box box, const hd_box *leaf) {
    for (int axis = 0; axis < 2; axis++) {
        double margin = hd_box_side(leaf, axis) / PARTS_OF_MARGIN;
        if (box.min[axis] < leaf->min[axis]) box.min[axis] -= margin;
        if (box.max[axis] > leaf->max[axis]) box.max[axis] += margin;
    }
    return box;
}

void hd_octree_follow(hd_movers *movers, uint32_t place) {
    const hd_box *bounds = &movers->items[place].bounds;
    const key at = key_of(movers, place);
    uint32_t index = movers->leaf_of[place];
    if (cell_holds(movers, index, &at)) {
        const hd_box ahead = with_margin(*bounds, &movers->branches[index].bounds);
        grow(movers, index, &ahead);
    } else {
        index = take_out(movers, place, &at);
        insert_below(movers, index, place, &at);
        grow(movers, parent_of(movers, index), bounds);
    }
    if (movers->moves_until_refit) return;

    movers->moves_until_refit = MOVES_PER_REFIT;
    index = movers->leaf_of[place];
    if (movers->branches[index].count > LONGEST_LIST) return;
    for (; index != HD_ROOT_BRANCH; index = parent_of(movers, index)) {
        refit(movers, &movers->branches[index]);
    }
    refit(movers, &movers->branches[HD_ROOT_BRANCH]);
}

static double side_of(const hd_box *box, const hd_side_search *search) {
    return search->sign * (search->sign > 0 ? box->max : box->min)[search->axis];
}

static void push_out(const hd_box *box, const hd_side_search *search, double *farthest) {
    if (side_of(box, search) <= *farthest) return;
    if (!search->ignores || !search->ignores(search->context, box))
        *farthest = side_of(box, search);
}

// Opening the farthest branch first passes over nearly all the others.
static void search_side(const hd_movers *movers, const hd_mover_branch *branch,
                        const hd_side_search *search, double *farthest) {
    if (side_of(&branch->bounds, search) <= *farthest) return;
    if (search->ignores && search->ignores(search->context, &branch->bounds)) return;
    for (uint32_t place = branch->first; place != HD_NO_MOVER; place = movers->next[place]) {
        push_out(&movers->items[place].bounds, search, farthest);
    }
    if (!branch->child) return;
    const hd_mover_branch *below = &movers->branches[(size_t)branch->child * HD_OCTANTS];
    uint32_t best = 0;
    for (uint32_t i = 1; i < HD_OCTANTS; i++) {
        if (side_of(&below[i].bounds, search) > side_of(&below[best].bounds, search)) best = i;
    }
    for (uint32_t i = 0; i < HD_OCTANTS; i++)
        search_side(movers, &below[i ^ best], search, farthest);
}

void hd_octree_push_side(const hd_movers *movers, const hd_side_search *search, double *side) {
    double farthest = search->sign * *side;
    search_side(movers, &movers->branches[HD_ROOT_BRANCH], search, &farthest);
    *side = search->sign * farthest;
}
