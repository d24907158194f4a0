#include "tree/order.h"

#include "base/bits.h"
#include "scenes.h"

enum {
    COUNT = 300,
    WORDS = (COUNT + 63) / 64
};

// How far along a ray it enters a box, or infinity if it misses.
static double entry_into(const hd_tree_item *box, hd_vector from, hd_vector heading) {
    double start[3], step[3];
    hd_vector_store(from, start);
    hd_vector_store(heading, step);
    double entry = 0;
    double exit = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        double low = (box->min[axis] - start[axis]) / step[axis];
        double high = (box->max[axis] - start[axis]) / step[axis];
        entry = hd_max(entry, hd_min(low, high));
        exit = hd_min(exit, hd_max(low, high));
    }
    return entry < exit ? entry : INFINITY;
}

static bool parted_by_a_true_plane(const hd_split *split, uint32_t a, uint32_t b) {
    uint32_t cut = split->first_count;
    if ((a < cut) != (b < cut)) return !split->overlapping;
    return a < cut ? parted_by_a_true_plane(split + 1, a, b)
                   : parted_by_a_true_plane(split + cut, a - cut, b - cut);
}

// Returns how many pairs of objects on the ray the planes had to put in order.
static uint32_t check_ray(const scene *made, const uint32_t *order, hd_vector from,
                          hd_vector heading) {
    uint32_t hit[COUNT];
    double entry[COUNT];
    uint32_t hit_count = 0;
    uint32_t checked = 0;
    for (uint32_t i = 0; i < COUNT; i++) {
        entry[hit_count] = entry_into(item_in(made, order[i]), from, heading);
        if (entry[hit_count] == INFINITY) continue;
        for (uint32_t k = 0; k < hit_count; k++) {
            if (!parted_by_a_true_plane(made->tree.splits, hit[k], order[i])) continue;
            cr_assert_leq(entry[k], entry[hit_count]);
            checked++;
        }
        hit[hit_count++] = order[i];
    }
    return checked;
}

Test(order, rays_meet_objects_in_order_from_any_eye) {
    rng random = rng_seeded(1);
    uint32_t checked[2] = {0, 0};
    for (int round = 0; round < 24; round++) {
        scene made = random_scene(&random, round % 4 < 2 ? SCENE_FOREST : SCENE_TOWER, COUNT);
        build_scene(&made, false);
        bool perspective = round % 2;
        hd_vector eye = random_vector(&random, 100);
        uint32_t order[COUNT];
        cr_assert_eq(hd_order_slots(&made.tree, (const double[]){eye.x, eye.y, eye.z, perspective},
                                    false, NULL, order),
                     COUNT);
        for (uint32_t i = 0; i < COUNT; i++) {
            hd_vector target =
                hd_scale(hd_add(corner_of(&made.items[i], 0), corner_of(&made.items[i], 7)), 0.5);
            hd_vector from = perspective ? eye : hd_add(target, hd_scale(hd_unit(eye), 1e4));
            checked[perspective] += check_ray(&made, order, from, hd_sub(target, from));
        }
        release_scene(&made);
    }
    cr_expect(checked[0] > 200 && checked[1] > 200);
}

Test(order, a_subset_keeps_the_order_of_the_whole_and_far_first_reverses_it) {
    rng random = rng_seeded(2);
    scene made = random_scene(&random, SCENE_MIXED, COUNT);
    build_scene(&made, false);
    const double eye[4] = {-3000, 900, 40, 1};
    uint32_t all[COUNT];
    (void)hd_order_slots(&made.tree, eye, false, NULL, all);
    for (uint32_t percent = 0; percent <= 100; percent++) {
        uint64_t wanted[WORDS] = {[WORDS - 1] = UINT64_MAX}; // bits past the last slot mean nothing
        for (uint32_t i = 0; i < COUNT; i++)
            hd_set_bit(wanted, i, rng_below(&random, 100) < percent);
        uint32_t reversed[COUNT];
        uint32_t left = hd_order_slots(&made.tree, eye, true, wanted, reversed);
        bool same = true;
        for (uint32_t i = 0; i < COUNT; i++) {
            if (hd_bit(wanted, all[i])) same &= left > 0 && reversed[--left] == all[i];
        }
        cr_assert(same && left == 0);
    }
    release_scene(&made);
}

// No build makes such a tree, but a file may hold one.
Test(order, a_chain_of_any_depth_is_walked) {
    static hd_split splits[COUNT - 1];
    for (int leaning = 0; leaning < 2; leaning++) {
        for (uint32_t i = 0; i < COUNT - 1; i++) {
            splits[i] = (hd_split){.normal = {1}, .first_count = leaning ? 1 : COUNT - 1 - i};
        }
        uint32_t order[COUNT];
        hd_wide_tree chain = {.splits = splits, .slot_count = COUNT};
        cr_assert_eq(hd_order_slots(&chain, (const double[]){1, 0, 0, 1}, false, NULL, order),
                     COUNT);
        for (uint32_t i = 0; i < COUNT; i++) cr_assert_eq(order[i], COUNT - 1 - i);
    }
}

Test(order, an_empty_tree_gives_nothing) {
    cr_expect_eq(
        hd_order_slots(&(hd_wide_tree){0}, (const double[]){0, 0, 0, 1}, false, NULL, NULL), 0);
}
