// Growing one convex region from a point in a solid leaf, on through its neighbours to the skin.
#ifndef HD_SOLID_FIT_INFLATE_H
#define HD_SOLID_FIT_INFLATE_H

#include "base/heap.h"
#include "solid/bsp/bvh.h"

enum {
    // More faces fit round shapes better, and cost each frame more.
    HD_MOST_WALLS = 30
};

// What lies behind all its walls. The first six are the sides of the skin's box.
typedef struct hd_convex_region {
    hd_plane walls[HD_MOST_WALLS];
    uint32_t count;
} hd_convex_region;

// A point of the inside, weighted by how much a region gains by holding it.
typedef struct hd_sample {
    hd_vector point;
    double weight;
} hd_sample;

typedef struct hd_inflater {
    const hd_allocator *allocator;
    const hd_bvh *skin; // closed
    double tolerance;   // how far the skin may reach into a region
    const hd_sample *samples;
    uint32_t sample_count;
    hd_sample *held; // working memory: room for all the samples
    hd_heap queue;
} hd_inflater;

static inline bool hd_region_holds(const hd_convex_region *region, hd_vector point) {
    for (uint32_t i = region->count; i-- > 0;) {
        if (hd_plane_distance(region->walls[i], point) > 0) return false;
    }
    return true;
}

// Finds a region near `seed` that the skin does not cross. It has no walls if there is none.
hd_status hd_inflate(hd_inflater *inflater, hd_vector seed, hd_convex_region *region);

#endif
