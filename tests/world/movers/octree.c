#include "../checks.h"

enum {
    CROWD = 1500
};

typedef struct crowd {
    hd_world *world;
    hd_mover handles[CROWD]; // all zero for one that is not in the world
    hd_box boxes[CROWD];
    rng random;
} crowd;

static void require_covers(const hd_mover_branch *branch, hd_mover_branch below) {
    REQUIRE(hd_box_holds(&branch->bounds, &below.bounds));
    REQUIRE(branch->kind == below.kind || branch->kind == HD_MIXED_KINDS);
    REQUIRE(branch->has_no_id >= below.has_no_id);
}

// Gives the length of the longest list below a branch.
static uint32_t check_branch(const hd_movers *movers, uint32_t index) {
    const hd_mover_branch *branch = &movers->branches[index];
    uint32_t count = 0, previous = HD_NO_MOVER;
    for (uint32_t place = branch->first; place != HD_NO_MOVER; place = movers->next[place]) {
        const hd_stored_mover *mover = &movers->items[place];
        REQUIRE(place < movers->count && mover->enabled && !branch->child);
        REQUIRE(movers->leaf_of[place] == index && movers->previous[place] == previous);
        require_covers(branch, (hd_mover_branch){.bounds = mover->bounds,
                                                 .kind = mover->kind,
                                                 .has_no_id = mover->id == HD_NO_ID});
        previous = place;
        count++;
    }
    uint32_t longest = count;
    for (uint32_t octant = 0; branch->child && octant < HD_OCTANTS; octant++) {
        const hd_mover_node *node = &movers->nodes[branch->child];
        REQUIRE(node->parent == index && node->shift < movers->nodes[index / HD_OCTANTS].shift);
        uint32_t below = branch->child * HD_OCTANTS + octant;
        longest = hd_maxu(longest, check_branch(movers, below));
        count += movers->branches[below].count;
        if (movers->branches[below].count) require_covers(branch, movers->branches[below]);
    }
    REQUIRE(branch->count == count);
    return longest;
}

static uint32_t check_octree(const hd_movers *movers) {
    hd_box exact = hd_no_box(), found = hd_no_box();
    uint32_t enabled = 0;
    for (uint32_t place = 0; place < movers->count; place++) {
        enabled += movers->items[place].enabled;
        if (movers->items[place].enabled) hd_box_join(&exact, &movers->items[place].bounds);
    }
    for (int axis = 0; axis < 3; axis++) {
        hd_octree_push_side(movers, &(hd_side_search){.axis = axis, .sign = -1}, &found.min[axis]);
        hd_octree_push_side(movers, &(hd_side_search){.axis = axis, .sign = 1}, &found.max[axis]);
    }
    REQUIRE(hd_box_holds(&exact, &found) && hd_box_holds(&found, &exact));
    REQUIRE(movers->branches[HD_ROOT_BRANCH].count == enabled);
    REQUIRE(movers->node_count <= movers->node_capacity);
    return check_branch(movers, HD_ROOT_BRANCH);
}

static void add(crowd *all, uint32_t i) {
    const hd_mover_desc desc = {
        .id = i % 97 ? i : HD_NO_ID, .kind = i % 200 == 1, .bounds = all->boxes[i]};
    REQUIRE(hd_mover_add(all->world, &desc, &all->handles[i]) == HD_OK);
}

// On one point, in a crowd, a giant, or at any scale up to the world's edge.
static hd_box any_box(rng *random, uint32_t sort) {
    const double reaches[] = {0, 100, 100, pow(0.5, rng_below(random, 40)) * 9.9e8};
    double size = sort == 2 ? rng_between(random, 0, 500) : 1;
    hd_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.min[axis] = reaches[sort] * rng_between(random, -1, 1);
        box.max[axis] = box.min[axis] + size;
    }
    return box;
}

static void act_at_random(crowd *all, uint32_t usual_sort, bool thinning) {
    rng *random = &all->random;
    uint32_t i = rng_below(random, CROWD), action = rng_below(random, 8);
    bool present = all->handles[i].generation;
    if (!present || action == 0) {
        all->boxes[i] = any_box(random, rng_below(random, 8) ? usual_sort : rng_below(random, 4));
    }
    if (!present) {
        if (!thinning) add(all, i);
    } else if (action == 1 || (thinning && action > 5)) {
        REQUIRE(hd_mover_remove(all->world, all->handles[i]) == HD_OK);
        all->handles[i] = (hd_mover){0};
    } else if (action == 2) {
        REQUIRE(hd_mover_enable(all->world, all->handles[i], rng_below(random, 4)) == HD_OK);
    } else {
        double step = action ? rng_between(random, -3, 3) : 0;
        all->boxes[i].min[action % 3] += step;
        all->boxes[i].max[action % 3] += step;
        REQUIRE(hd_mover_set_bounds(all->world, all->handles[i], &all->boxes[i]) == HD_OK);
    }
}

Test(octree, holds_every_mover_through_any_sequence_even_with_too_few_nodes) {
    static crowd all;
    for (uint32_t round = 0; round < 2; round++) {
        all = (crowd){.world = must_create(&(hd_world_desc){.capacity.movers = CROWD}),
                      .random = rng_seeded(71 + round)};
        if (round) all.world->movers.node_capacity = 6;
        for (uint32_t step = 0; step < 160000; step++) {
            uint32_t phase = step / 20000;
            act_at_random(&all, phase % 4, phase % 3 == 2);
            if (step % 200 == 0) check_octree(&all.world->movers);
        }
        for (uint32_t i = 0; i < CROWD; i++) (void)hd_mover_remove(all.world, all.handles[i]);
        const hd_movers *movers = &all.world->movers;
        uint32_t free_nodes = 0;
        for (uint32_t node = movers->free_node; node; node = movers->nodes[node].parent)
            free_nodes++;
        cr_assert_eq(free_nodes + 1, movers->node_count, "every node comes back");
        hd_world_destroy(all.world);
    }
}

static void put_in_rows(crowd *all, double shift, double height) {
    for (uint32_t i = 0; i < CROWD; i++) {
        uint32_t row = i / 40;
        double x = i % 40 * 6 + shift, y = row * 6;
        all->boxes[i] = (hd_box){{x, y, 0}, {x + 1, y + 1, height}};
    }
    const hd_mover_batch batch = {.count = CROWD, .movers = all->handles, .bounds = all->boxes};
    REQUIRE(hd_mover_set_batch(all->world, &batch) == HD_OK);
}

Test(octree, a_crowd_that_starts_on_one_point_is_sorted_and_leaves_no_trail) {
    static crowd all;
    all.world = must_create(&(hd_world_desc){.capacity.movers = CROWD});
    for (uint32_t i = 0; i < CROWD; i++) add(&all, i);
    put_in_rows(&all, 1000, 20);
    cr_assert_leq(check_octree(&all.world->movers), 64);
    for (int frame = 0; frame < 1500; frame++) put_in_rows(&all, 1000 + frame, 2);
    cr_assert_leq(check_octree(&all.world->movers), 64);
    const hd_box *box = &all.world->movers.branches[HD_ROOT_BRANCH].bounds;
    cr_assert(box->min[0] > 2200 && box->max[2] == 2);
    hd_world_destroy(all.world);
}
