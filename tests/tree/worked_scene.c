#include "worked_scene.h"

#include "scenes.h"
#include "tree/order.h"

static scene worked_scene(void) {
    scene made = empty_scene(WORKED_COUNT);
    for (int i = 0; i < 3 * WORKED_COUNT; i++) {
        made.items[i / 3].min[i % 3] = (float)worked_boxes[i / 3].min[i % 3];
        made.items[i / 3].max[i % 3] = (float)worked_boxes[i / 3].max[i % 3];
    }
    return made;
}

// A bit for each object in a cluster.
static unsigned members_of(const scene *made, uint32_t cluster) {
    if (cluster < WORKED_COUNT) return 1U << cluster;
    const uint32_t *child = made->clusters[cluster].child;
    return members_of(made, child[0]) | members_of(made, child[1]);
}

Test(worked_scene, the_twins_pair_then_the_walls_then_the_cart_with_the_twins) {
    const unsigned twins = 1 << WORKED_NEAR_TWIN | 1 << WORKED_FAR_TWIN;
    const unsigned walls = 1 << WORKED_WEST_WALL | 1 << WORKED_EAST_WALL;
    const unsigned members[] = {twins, walls, twins | 1 << WORKED_CART, (1 << WORKED_COUNT) - 1};
    // Half of the distance between the centres and both radii: (5.657 + 2.062 + 2.062) / 2 first.
    const double radii[] = {4.890, 11.685, 20.482, 41.145};
    scene made = worked_scene();
    pair_scene(&made, false);
    for (uint32_t node = WORKED_COUNT; node < 2 * WORKED_COUNT - 1; node++) {
        float radius = made.clusters[node].sphere[3];
        int turn = 0;
        for (uint32_t other = WORKED_COUNT; other < 2 * WORKED_COUNT - 1; other++) {
            turn += made.clusters[other].sphere[3] < radius;
        }
        cr_expect_eq(members_of(&made, node), members[turn]);
        cr_expect_float_eq(radius, radii[turn], 0.001, "%f", radius);
    }
    release_scene(&made);
}

Test(worked_scene, the_planes_visit_from_near_to_far_and_from_behind_in_reverse) {
    scene made = worked_scene();
    build_scene(&made, false);
    uint32_t from_the_eye[WORKED_COUNT], from_behind[WORKED_COUNT];
    const double eye[4] = {worked_eye[0], worked_eye[1], worked_eye[2], 1};
    (void)hd_order_slots(&made.tree, eye, false, NULL, from_the_eye);
    (void)hd_order_slots(&made.tree, (const double[]){-50, 150, 2, 1}, false, NULL, from_behind);
    for (int i = 0; i < WORKED_COUNT; i++) {
        cr_expect_eq(made.item_of_slot[from_the_eye[i]], worked_near_to_far[i]);
        cr_expect_eq(from_behind[WORKED_COUNT - 1 - i], from_the_eye[i]);
    }
    for (int i = 0; i < WORKED_COUNT - 1; i++) cr_expect_not(made.tree.splits[i].overlapping);
    release_scene(&made);
}
