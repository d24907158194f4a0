// Nested boxes over a list of polygons, for the searches that building a solid and its brushes
// makes.
#ifndef HD_SOLID_NEST_H
#define HD_SOLID_NEST_H

#include "solid/polygon.h"

enum {
    HD_NEST_STACK = 72 // enough for a walk that pushes both children of each box
};

typedef struct hd_nest_box {
    hd_extent extent;
    uint32_t first, count; // its run of `order`
    uint32_t children;     // the first of two; zero in a leaf
} hd_nest_box;

typedef struct hd_nest {
    const hd_pieces *pieces;
    HD_LIST(hd_nest_box) boxes; // the root first; none if there are no polygons
    uint32_t *order;
} hd_nest;

// Release the nest whether or not it fails.
hd_status hd_nest_build(const hd_allocator *allocator, const hd_pieces *pieces, hd_nest *nest);

void hd_nest_release(const hd_allocator *allocator, hd_nest *nest);

// How far along a line it first meets a polygon within `stretch`, or infinity.
double hd_nest_trace(const hd_nest *nest, hd_vector start, hd_vector direction, hd_stretch stretch,
                     double margin);

// A walk that goes into only those boxes that the caller opens.
typedef struct hd_nest_walk {
    const hd_nest *nest;
    uint32_t stack[HD_NEST_STACK];
    int top;
} hd_nest_walk;

static inline void hd_nest_start(hd_nest_walk *walk, const hd_nest *nest) {
    walk->nest = nest;
    walk->stack[0] = 0;
    walk->top = nest->boxes.count > 0;
}

// The next box, or null.
static inline const hd_nest_box *hd_nest_next(hd_nest_walk *walk) {
    return walk->top > 0 ? &walk->nest->boxes.items[walk->stack[--walk->top]] : NULL;
}

// Goes into a box, and gives how many of its polygons are the caller's to take: none but a leaf's.
// The child that lies less far along `toward` comes first.
static inline uint32_t hd_nest_open(hd_nest_walk *walk, const hd_nest_box *box, hd_vector toward) {
    if (!box->children) return box->count;
    const hd_nest_box *pair = &walk->nest->boxes.items[box->children];
    hd_vector between = hd_sub(hd_extent_centre(pair[1].extent), hd_extent_centre(pair[0].extent));
    uint32_t sooner = hd_dot(between, toward) < 0;
    walk->stack[walk->top++] = box->children + 1 - sooner;
    walk->stack[walk->top++] = box->children + sooner;
    return 0;
}

#endif
