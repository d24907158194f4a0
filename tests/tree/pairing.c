#include "geometry/hull.h"
#include "geometry/sphere.h"
#include "scenes.h"
#include "tree/item.h"

#include <string.h>

enum {
    MOST_GREEDY = 300,
    MOST_HULL_GREEDY = 40,
    CROWD = 100000,
};

// Joins the cheapest pair of all until one is left, and sums the radii.
static double greedy_sphere_cost(const scene *made) {
    float spheres[MOST_GREEDY][4];
    for (uint32_t i = 0; i < made->count; i++) hd_item_sphere(&made->items[i], spheres[i]);
    double total = 0;
    for (uint32_t left = made->count; left > 1; left--) {
        double least = INFINITY;
        uint32_t pair[2] = {0, 1};
        for (uint32_t b = 1; b < left; b++) {
            for (uint32_t a = 0; a < b; a++) {
                double apart = hd_length(
                    hd_sub(hd_vector_of_floats(spheres[a]), hd_vector_of_floats(spheres[b])));
                double radius = hd_max((apart + spheres[a][3] + spheres[b][3]) / 2,
                                       hd_max(spheres[a][3], spheres[b][3]));
                if (radius >= least) continue;
                least = radius;
                pair[0] = a;
                pair[1] = b;
            }
        }
        total += least;
        hd_sphere_join(spheres[pair[0]], spheres[pair[1]], spheres[pair[0]]);
        memmove(spheres[pair[1]], spheres[left - 1], sizeof spheres[0]);
    }
    return total;
}

static double sphere_cost(const scene *made) {
    double total = 0;
    for (uint32_t i = made->count; i < 2 * made->count - 1; i++)
        total += made->clusters[i].sphere[3];
    return total;
}

Test(pairing, a_few_spheres_pair_just_as_all_pairs_greedy_does) {
    rng random = rng_seeded(1);
    for (uint32_t round = 0; round < 100; round++) {
        scene made = random_scene(&random, round % 2 ? SCENE_FOREST : SCENE_TOWER, 2 + round % 12);
        pair_scene(&made, false);
        cr_assert_float_eq(sphere_cost(&made) / greedy_sphere_cost(&made), 1, 1e-5);
        release_scene(&made);
    }
}

Test(pairing, many_spheres_cost_little_more_than_all_pairs_greedy) {
    rng random = rng_seeded(2);
    for (int kind = 0; kind < SCENE_KINDS; kind++) {
        scene made = random_scene(&random, (scene_kind)kind, MOST_GREEDY);
        pair_scene(&made, false);
        double ratio = sphere_cost(&made) / greedy_sphere_cost(&made);
        cr_expect_leq(ratio, 1.06, "scene %d: %f", kind, ratio);
        release_scene(&made);
    }
}

// The volume of the hull of the objects whose bits are set.
static double volume_of(const scene *made, uint64_t members) {
    double points[8 * MOST_HULL_GREEDY][3];
    uint32_t count = 0;
    for (uint32_t i = 0; i < made->count; i++) {
        hd_vector core[8];
        uint32_t core_count = members >> i & 1 ? core_of(&made->items[i], core) : 0;
        for (uint32_t k = 0; k < core_count; k++) hd_vector_store(core[k], points[count++]);
    }
    hd_hull hull;
    if (hd_hull_build(&heap, &points[0][0], count, 0, &hull) != HD_OK) abort();
    double volume = hull.volume;
    hd_hull_release(&heap, &hull);
    return volume;
}

static double greedy_hull_cost(const scene *made) {
    uint64_t members[2 * MOST_HULL_GREEDY]; // zero once paired
    static double volumes[2 * MOST_HULL_GREEDY][2 * MOST_HULL_GREEDY];
    memset(volumes, 0, sizeof volumes);
    for (uint32_t i = 0; i < made->count; i++) members[i] = (uint64_t)1 << i;
    double total = 0;
    for (uint32_t node = made->count; node < 2 * made->count - 1; node++) {
        double least = INFINITY;
        uint32_t pair[2] = {0, 0};
        for (uint32_t b = 1; b < node; b++) {
            for (uint32_t a = 0; a < b; a++) {
                if (!members[a] || !members[b]) continue;
                if (volumes[a][b] == 0) volumes[a][b] = volume_of(made, members[a] | members[b]);
                if (volumes[a][b] >= least) continue;
                least = volumes[a][b];
                pair[0] = a;
                pair[1] = b;
            }
        }
        total += least;
        members[node] = members[pair[0]] | members[pair[1]];
        members[pair[0]] = members[pair[1]] = 0;
    }
    return total;
}

static double hull_cost(const scene *made) {
    uint64_t members[2 * MOST_HULL_GREEDY] = {0};
    double total = 0;
    for (uint32_t i = 0; i < 2 * made->count - 1; i++) {
        const uint32_t *child = made->clusters[i].child;
        members[i] = i < made->count ? (uint64_t)1 << i : members[child[0]] | members[child[1]];
        if (i >= made->count) total += volume_of(made, members[i]);
    }
    return total;
}

Test(pairing, hulls_cost_little_more_than_all_pairs_greedy) {
    rng random = rng_seeded(3);
    static const scene_kind kinds[] = {SCENE_FOREST, SCENE_DENSE_FOREST, SCENE_LOGS};
    for (int k = 0; k < 3; k++) {
        double greedy = 0;
        double by_hull = 0;
        for (int round = 0; round < 8; round++) {
            scene made = random_scene(&random, kinds[k], MOST_HULL_GREEDY);
            pair_scene(&made, true);
            by_hull += hull_cost(&made);
            greedy += greedy_hull_cost(&made);
            release_scene(&made);
        }
        cr_expect_leq(by_hull / greedy, 1.06, "scene %d: %f", kinds[k], by_hull / greedy);
    }
}

// Two planks end to end have the smallest hull, and two side by side the smallest sphere.
Test(pairing, the_two_costs_choose_differently_among_planks) {
    scene made = empty_scene(3);
    const hd_vector centres[] = {{0, 0, 0}, {11, 0, 0}, {0, 3, 0}};
    for (int i = 0; i < 3; i++) made.items[i] = box_item(centres[i], (hd_vector){5, 0.1, 0.1});
    const uint32_t *first_pair = made.clusters[3].child;
    pair_scene(&made, true);
    cr_expect_eq(first_pair[0] + first_pair[1], 0 + 1);
    pair_scene(&made, false);
    cr_expect_eq(first_pair[0] + first_pair[1], 0 + 2);
    release_scene(&made);
}

Test(pairing, points_with_no_volume_pair_with_their_neighbours_by_hull) {
    rng random = rng_seeded(4);
    scene made = empty_scene(200);
    for (uint32_t i = 0; i < made.count; i++) {
        hd_vector at = random_vector(&random, 100);
        made.items[i] = box_item((hd_vector){at.x, at.y, 0}, (hd_vector){0, 0, 0});
    }
    pair_scene(&made, true);
    cr_expect_leq(sphere_cost(&made), 1.25 * greedy_sphere_cost(&made));
    release_scene(&made);
}

// Returns the depth below `cluster`, whose objects start at slot `first`.
static uint32_t check_cluster(const scene *made, const hd_cluster *cluster, uint32_t first,
                              bool *sound) {
    for (uint32_t slot = first; made->count < CROWD / 100 && slot < first + cluster->count;
         slot++) {
        *sound &= sphere_holds(cluster->sphere, item_in(made, slot));
    }
    if (cluster->count == 1) {
        *sound &= &made->clusters[made->item_of_slot[first]] == cluster;
        return 0;
    }
    const hd_cluster *a = &made->clusters[cluster->child[0]];
    const hd_cluster *b = &made->clusters[cluster->child[1]];
    *sound &= a->count + b->count == cluster->count;
    uint32_t depths[2] = {check_cluster(made, a, first, sound),
                          check_cluster(made, b, first + a->count, sound)};
    return 1 + depths[depths[1] > depths[0]];
}

static uint32_t checked_depth(scene *made, bool by_hull) {
    bool sound = true;
    const hd_cluster *root = pair_scene(made, by_hull);
    uint32_t depth = check_cluster(made, root, 0, &sound);
    cr_assert(sound && root->count == made->count);
    return depth;
}

Test(pairing, each_sphere_holds_all_the_objects_below_it) {
    rng random = rng_seeded(5);
    for (int round = 0; round < 2 * SCENE_KINDS; round++) {
        scene made = random_scene(&random, (scene_kind)(round % SCENE_KINDS), 500);
        cr_expect_geq(checked_depth(&made, round % 2), 9);
        release_scene(&made);
    }
}

typedef enum crowd_kind {
    AT_ONE_POINT,
    EQUAL_BOXES,
    GEOMETRIC_SERIES,
    STEEP_SERIES, // over the whole range of a float
    NESTED_BOXES,
    CROWD_KINDS
} crowd_kind;

static hd_tree_item crowd_item(crowd_kind kind, double share) {
    double at = kind == STEEP_SERIES ? pow(10, 54 * share - 45) : pow(10, 12 * share - 3);
    double size = kind == NESTED_BOXES ? at : kind == EQUAL_BOXES;
    bool spaced = kind == GEOMETRIC_SERIES || kind == STEEP_SERIES;
    return box_item((hd_vector){spaced ? at : 7, 0, 0}, (hd_vector){size, size, size});
}

// Each round costs time in proportion to what is left, so the bound on depth bounds the time too.
Test(pairing, awkward_crowds_make_a_shallow_tree) {
    for (int round = 0; round < 2 * CROWD_KINDS; round++) {
        bool by_hull = round >= CROWD_KINDS;
        crowd_kind kind = (crowd_kind)(round % CROWD_KINDS);
        scene made = empty_scene(by_hull ? CROWD / 50 : CROWD);
        for (uint32_t i = 0; i < made.count; i++)
            made.items[i] = crowd_item(kind, (double)i / made.count);
        uint32_t depth = checked_depth(&made, by_hull);
        cr_expect_leq(depth, 3.5 + 2.41 * log2(made.count), "round %d", round);
        if (kind <= EQUAL_BOXES && !by_hull) cr_expect_eq(depth, 17);
        build_scene(&made, by_hull);
        cr_expect_geq(made.count, 4 * made.tree.packet_count);
        release_scene(&made);
    }
    cr_expect_leq(3.5 + 2.41 * 31, HD_MAX_TREE_DEPTH);
}
