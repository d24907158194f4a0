// What the larger files in data/ were made from. Never change it, or write them again: they stand
// for the files that users have kept. It uses only what the first release had.
#ifndef HD_TESTS_WORLD_FILE_KEPT_WORLD_H
#define HD_TESTS_WORLD_FILE_KEPT_WORLD_H

#include <hulldown/hulldown.h>

enum {
    KEPT_SIDE = 33,
    KEPT_PLANTS = 1400, // grass, and trees with trunks; ids from 0
    KEPT_HOUSES = 150,  // instances with brushes; the ids after those
    KEPT_OBJECTS = KEPT_PLANTS + KEPT_HOUSES,
    KEPT_OFF_EVERY = 37 // each id that is a multiple of this is switched off
};

typedef struct kept_world {
    hd_world_desc desc; // y is up
    float heights[KEPT_SIDE * KEPT_SIDE];
    hd_box boxes[KEPT_OBJECTS];
    uint16_t kinds[KEPT_OBJECTS];
    hd_cylinder trunks[KEPT_PLANTS];
    hd_transform transforms[KEPT_HOUSES];
    hd_objects houses;
} kept_world;

// Every number is a small fraction over a power of two, so that all machines agree on it.
const kept_world *kept_world_describe(void);

// Builds it and switches objects off. Null if that fails.
hd_world *kept_world_create(const hd_world_desc *desc);

#endif
