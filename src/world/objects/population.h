// Populations: which kinds of object share their trees.
//
// A view's rules go by kind, and engines draw small things only nearby. A tree of nothing but grass
// is dropped whole beyond the grass's draw distance, where one of grass and oaks must be walked.
// But trees that overlap each cost a walk, so a hundred species of oak do best together. Hence
// kinds are classed by their mean size, one class for each doubling, and:
//
// - a kind that is a large part of its class is a population by itself;
// - the rest of each class is one;
// - and whatever has too few objects for that joins the free brushes in population 0.
#ifndef HD_WORLD_OBJECTS_POPULATION_H
#define HD_WORLD_OBJECTS_POPULATION_H

#include "world/objects/object_tree.h"

enum {
    HD_LEAST_POPULATION = 128,
    // A smaller world is quick to walk whole, and its order is at its best in one tree.
    HD_LEAST_PARTED_WORLD = 8192,
    HD_MAX_POPULATIONS = 256
};

// The most trees that new tiles can bring, whether they are built or loaded. A world has capacity
// for the quota of its limits, on top of the trees that it has and its `detached_surplus`. So
// whatever is within those limits attaches.
static inline uint32_t hd_tree_quota(uint32_t tiles, uint32_t objects) {
    return tiles + objects / HD_LEAST_POPULATION;
}

typedef struct hd_populations {
    uint8_t of_kind[HD_MAX_KINDS + 1]; // the last is for free brushes
    uint32_t count;
    uint32_t host; // the one with the largest objects; the others' trees are its guests
} hd_populations;

// `capacity` is the most objects that the world will hold. Fails only for lack of memory.
hd_status hd_find_populations(const hd_allocator *allocator, const uint16_t *kinds,
                              const float *sizes, uint32_t count, uint32_t capacity,
                              hd_populations *populations);

#endif
