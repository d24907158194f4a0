// Five boxes, small enough to work out on paper. The eye is at x = y = 0 and looks along +y.
//
//     y
//    84        [twin][twin]                      the two pair first, and lie behind the west wall
//    60                        [cart]            behind the seam: only both walls hide it
//    26                           [ east wall ]
//    20          [   west wall   ]
//     0                         eye
//
// The walls are meant to be their own brushes.
#ifndef HD_TESTS_TREE_WORKED_SCENE_H
#define HD_TESTS_TREE_WORKED_SCENE_H

#include <hulldown/shapes.h>

// In no order of distance or of pairing.
enum {
    WORKED_CART,
    WORKED_FAR_TWIN,
    WORKED_WEST_WALL,
    WORKED_NEAR_TWIN,
    WORKED_EAST_WALL,
    WORKED_COUNT
};

static const double worked_eye[3] = {0, 0, 1.8};

static const hd_box worked_boxes[WORKED_COUNT] = {
    [WORKED_WEST_WALL] = {{-10, 20, 0}, {0.5, 21, 6}},
    [WORKED_EAST_WALL] = {{-0.5, 26, 0}, {10, 27, 6}},
    [WORKED_CART] = {{-4, 60, 1}, {4, 62, 3}},
    [WORKED_NEAR_TWIN] = {{-22, 80, 1}, {-20, 82, 4}},
    [WORKED_FAR_TWIN] = {{-26, 84, 1}, {-24, 86, 4}},
};

static const uint32_t worked_near_to_far[WORKED_COUNT] = {
    WORKED_WEST_WALL, WORKED_EAST_WALL, WORKED_CART, WORKED_NEAR_TWIN, WORKED_FAR_TWIN};

#endif
