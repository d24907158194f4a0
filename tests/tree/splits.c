#include "geometry/separation.h"
#include "scenes.h"

typedef struct slot_run {
    const scene *made;
    uint32_t first, count;
} slot_run;

static hd_vector farthest_in(const void *set, hd_vector direction) {
    const slot_run *run = set;
    hd_vector farthest = {0, 0, 0};
    double most = -INFINITY;
    for (uint32_t slot = run->first; slot < run->first + run->count; slot++) {
        const hd_tree_item *item = item_in(run->made, slot);
        hd_vector core[8];
        for (uint32_t i = core_of(item, core); i-- > 0;) {
            hd_vector point = hd_add(core[i], hd_scale(direction, item->radius));
            if (hd_dot(point, direction) > most) farthest = point;
            most = hd_max(most, hd_dot(point, direction));
        }
    }
    return farthest;
}

static double reach_along(const slot_run *run, hd_vector normal) {
    return hd_dot(farthest_in(run, hd_unit(normal)), normal);
}

static double gap_along(const slot_run *first, const slot_run *second, hd_vector normal) {
    return -(reach_along(first, normal) + reach_along(second, hd_scale(normal, -1))) /
           hd_length(normal);
}

// How wide the box round both is along a unit vector.
static double width_along(const slot_run *first, const slot_run *second, hd_vector normal) {
    const slot_run both = {first->made, first->first, first->count + second->count};
    double width = 0;
    for (int axis = 0; axis < 3; axis++) {
        width += fabs(hd_along(normal, axis)) * (reach_along(&both, hd_axis_vector(axis, 1)) +
                                                 reach_along(&both, hd_axis_vector(axis, -1)));
    }
    return width;
}

static void check_overlap(const slot_run *first, const slot_run *second, hd_vector normal,
                          bool boxes) {
    // Rounding the normal to 16 bits closes gaps of this order.
    double rounding = 0.002 + 1e-4 * (reach_along(first, (hd_vector){1, 1, 1}) +
                                      reach_along(first, (hd_vector){-1, -1, -1}) +
                                      reach_along(second, (hd_vector){1, 1, 1}) +
                                      reach_along(second, (hd_vector){-1, -1, -1}));
    hd_convex_pair pair = {farthest_in, first, second, 1e-6};
    hd_separation best = {.gap = -INFINITY};
    hd_find_widest_gap(&pair, normal, &best);
    cr_assert_leq(best.gap, 2 * rounding, "a plane was missed");
    double share =
        (gap_along(first, second, normal) + rounding) / width_along(first, second, hd_unit(normal));
    for (int way = 0; boxes && way < 6; way++) {
        hd_vector axis = hd_axis_vector(way / 2, way % 2 ? -1 : 1);
        double gap = gap_along(first, second, axis);
        cr_assert(gap < 0 && gap <= share * width_along(first, second, axis));
    }
}

// Returns how many of the planes are oblique and separate.
static uint32_t check_splits(const hd_split *split, slot_run run, bool boxes) {
    if (run.count == 1) return 0;
    cr_assert(split->first_count > 0 && split->first_count < run.count);
    slot_run first = {run.made, run.first, split->first_count};
    slot_run second = {run.made, run.first + first.count, run.count - first.count};
    hd_vector normal = {split->normal[0], split->normal[1], split->normal[2]};
    if (split->overlapping) {
        check_overlap(&first, &second, normal, boxes);
    } else {
        cr_assert(reach_along(&first, normal) <= split->offset &&
                  -reach_along(&second, hd_scale(normal, -1)) >= split->offset);
    }
    bool oblique = (normal.x != 0) + (normal.y != 0) + (normal.z != 0) > 1;
    return (oblique && !split->overlapping) + check_splits(split + 1, first, boxes) +
           check_splits(split + first.count, second, boxes);
}

Test(splits, a_plane_separates_unless_marked_and_is_marked_only_if_none_does) {
    rng random = rng_seeded(1);
    uint32_t oblique = 0;
    for (int round = 0; round < 2 * SCENE_KINDS; round++) {
        scene_kind kind = (scene_kind)(round % SCENE_KINDS);
        scene made = random_scene(&random, kind, 700);
        build_scene(&made, round >= SCENE_KINDS);
        oblique += check_splits(made.tree.splits, (slot_run){&made, 0, made.count},
                                kind != SCENE_MIXED && kind != SCENE_LOGS);
        release_scene(&made);
    }
    cr_expect_gt(oblique, 200);
}

Test(splits, balls_whose_boxes_overlap_are_separated) {
    scene made = empty_scene(2);
    for (int i = 0; i < 2; i++) {
        made.items[i] = box_item((hd_vector){1.2 * i, 1.2 * i, 1.2 * i}, (hd_vector){1, 1, 1});
        made.items[i].radius = 1;
    }
    build_scene(&made, false);
    cr_expect_eq(check_splits(made.tree.splits, (slot_run){&made, 0, 2}, false), 1);
    release_scene(&made);
}

Test(splits, a_gap_that_rounding_the_normal_closes_is_marked) {
    rng random = rng_seeded(2);
    uint32_t separated = 0;
    for (int round = 0; round < 300; round++) {
        // Two tumbled squares, face to face.
        double corners[8][3];
        double gap = pow(10, rng_between(&random, -5, -1));
        for (int i = 0; i < 8; i++) {
            hd_vector_store((hd_vector){i & 1 ? 50 : 0, i & 2 ? 50 : 0, i & 4 ? gap : 0},
                            corners[i]);
        }
        tumble(&random, &corners[0][0], 8);
        scene made = empty_scene(2);
        for (int i = 0; i < 2; i++)
            made.items[i] = points_item(&corners[0][0] + 12 * i, 4, made.points[i]);
        build_scene(&made, false);
        separated += check_splits(made.tree.splits, (slot_run){&made, 0, 2}, false);
        release_scene(&made);
    }
    cr_expect(separated > 50 && separated < 250);
}
