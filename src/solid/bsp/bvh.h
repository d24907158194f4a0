// A bounding volume hierarchy (BVH) over a list of polygons, for the searches that are made while a
// solid and its brushes are built.
#ifndef HD_SOLID_BSP_BVH_H
#define HD_SOLID_BSP_BVH_H

#include "solid/bsp/polygon.h"

enum {
    HD_BVH_STACK = 72 // enough for a walk that pushes both children of each box
};

typedef struct hd_bvh_node {
    hd_aabb bounds;
    uint32_t first, count; // its run of `order`
    uint32_t children;     // the first of two; zero in a leaf
} hd_bvh_node;

typedef struct hd_bvh {
    const hd_fragments *fragments;
    HD_LIST(hd_bvh_node) nodes; // the root first; none if there are no polygons
    uint32_t *order;
} hd_bvh;

// Release the BVH whether or not it fails.
hd_status hd_bvh_build(const hd_allocator *allocator, const hd_fragments *fragments, hd_bvh *bvh);

void hd_bvh_release(const hd_allocator *allocator, hd_bvh *bvh);

// A part of a line, which meets the polygons that it passes within `margin` of.
typedef struct hd_bvh_line {
    hd_vector start, direction;
    hd_interval interval;
    double margin;
} hd_bvh_line;

// How far along a line it first meets a polygon, or infinity.
double hd_bvh_trace(const hd_bvh *bvh, hd_bvh_line line);

// Whether it meets any. `likely` is one to try first, or HD_NONE, and becomes the one that it met.
bool hd_bvh_blocks(const hd_bvh *bvh, hd_bvh_line line, uint32_t *likely);

// A walk that goes into only those boxes that the caller opens.
typedef struct hd_bvh_walk {
    const hd_bvh *bvh;
    uint32_t stack[HD_BVH_STACK];
    int top;
} hd_bvh_walk;

static inline void hd_bvh_start(hd_bvh_walk *walk, const hd_bvh *bvh) {
    walk->bvh = bvh;
    walk->stack[0] = 0;
    walk->top = bvh->nodes.count > 0;
}

// The next box, or null.
static inline const hd_bvh_node *hd_bvh_next(hd_bvh_walk *walk) {
    return walk->top > 0 ? &walk->bvh->nodes.items[walk->stack[--walk->top]] : NULL;
}

// Goes into a box, and gives how many of its polygons are the caller's to take: none but a leaf's.
// The child that lies less far along `toward` comes first.
static inline uint32_t hd_bvh_open(hd_bvh_walk *walk, const hd_bvh_node *box, hd_vector toward) {
    if (!box->children) return box->count;
    const hd_bvh_node *pair = &walk->bvh->nodes.items[box->children];
    hd_vector between = hd_sub(hd_aabb_centre(pair[1].bounds), hd_aabb_centre(pair[0].bounds));
    uint32_t sooner = hd_dot(between, toward) < 0;
    walk->stack[walk->top++] = box->children + 1 - sooner;
    walk->stack[walk->top++] = box->children + sooner;
    return 0;
}

#endif
