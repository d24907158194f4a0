// Patches: what keeps the seam of two brushes closed for an eye with a radius.
//
// Each brush's outline shrinks by the radius, which opens a crack along every seam. But where two
// brushes touch, no eye sees between them. A patch is a loop that crosses the seam at its two ends
// and runs inside one brush on either side, so it bounds a sheet that lies within the two. Only
// its own border shrinks:
//
//     +-------+
//     |    a1-c1-b1---+          c0 to c1 is the seam: the part of an edge of A that touches B
//     |  A |  |  |  B |
//     +----a0-c0-b0---+
#ifndef HD_CULL_BRUSHES_PATCH_H
#define HD_CULL_BRUSHES_PATCH_H

#include "cull/brushes/beam.h"

enum {
    HD_PATCH_CORNERS = 6,
    HD_MAX_PATCHES = 3 // for one pair of brushes
};

typedef struct hd_patch {
    hd_vector corners[HD_PATCH_CORNERS];
} hd_patch;

// Finds the patches for the seams that shrinking by `radius` would open, where two brushes come
// within `weld` of each other. Returns how many. The view must be a perspective one.
uint32_t hd_find_patches(const hd_occluder *a, const hd_occluder *b, double radius, double weld,
                         hd_patch patches[HD_MAX_PATCHES]);

#endif
