// Where a lamp's shadows can be seen: a small cube map round it, which holds the visible point that
// is farthest from it in each cell. It is to a lamp what shadows/receiver_map.h is to the sun.
//
// Boxes count from the lamp. Depth runs along the axis of each face.
#ifndef HD_CULL_LAMPS_RECEIVER_CUBE_H
#define HD_CULL_LAMPS_RECEIVER_CUBE_H

#include <hulldown/shapes.h>

enum {
    // Along each side of a face. More drop casters closer to the edge of what is visible, and take
    // longer to fill.
    HD_CUBE_CELLS = 16
};

// All zero is empty.
typedef struct hd_receiver_cube {
    float deepest[6][HD_CUBE_CELLS][HD_CUBE_CELLS]; // above zero where there is a receiver
} hd_receiver_cube;

void hd_add_receiver(hd_receiver_cube *cube, const hd_box *box);

// Whether adding a box would change nothing.
bool hd_cube_holds(const hd_receiver_cube *cube, const hd_box *box);

// Whether any point of a box may lie between the lamp and a receiver.
bool hd_may_shade(const hd_receiver_cube *cube, const hd_box *box);

#endif
