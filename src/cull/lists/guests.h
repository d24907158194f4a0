// The guests of an ordered list, as the kernel reads and parts them. See ordering.h.
#ifndef HD_CULL_LISTS_GUESTS_H
#define HD_CULL_LISTS_GUESTS_H

#include "world/space.h"

// Eight floats, which are loaded four at a time. Positions count from the guests' `origin`.
typedef struct hd_guest {
    float centre[3];
    float remoteness; // the centre's squared distance, or in an orthographic view its depth
    float half[3];
    float kind;
} hd_guest;

// Each array has HD_WIDTH places to spare.
typedef struct hd_guests {
    // By a guest's number. Its item is its id. In a grouped list it is a mover's index instead, or
    // HD_MAX_MOVERS plus the number of an object's mark.
    hd_guest *boxes;
    uint32_t *items;
    uint32_t count;

    uint32_t *numbers; // these are what is parted, until they run from near to far
    uint32_t *spare;

    double origin[3];
    float eye[3];     // zero, or infinitely far off in an orthographic view...
    float forward[3]; // ...which has this direction. It is zero in any other.
    bool orthographic;
} hd_guests;

// Some of the guests' `numbers`.
typedef struct hd_guest_run {
    uint32_t first, count;
} hd_guest_run;

// Sets all but its `kind`. `box` is in world space.
static inline void hd_measure_guest(const hd_guests *guests, const hd_box *box, hd_guest *guest) {
    float remoteness = 0;
    for (int axis = 0; axis < 3; axis++) {
        float centre = (float)(hd_box_middle(box, axis) - guests->origin[axis]);
        guest->centre[axis] = centre;
        guest->half[axis] = (float)(hd_box_side(box, axis) / 2);
        remoteness += centre * (guests->orthographic ? guests->forward[axis] : centre);
    }
    guest->remoteness = remoteness;
}

#endif
