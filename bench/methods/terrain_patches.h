// The terrain as a rasteriser wants it: a quadtree of patches with one size of grid, whose coarser
// levels are lowered until they lie under the true surface.
#ifndef HD_BENCH_TERRAIN_PATCHES_H
#define HD_BENCH_TERRAIN_PATCHES_H

#include "methods/bvh.h"
#include "scenes/scene.h"

enum {
    PATCH_CELLS = 8,
    PATCH_SIDE = PATCH_CELLS + 1,
    // Each edge has a skirt that hangs into the ground, to close the cracks between levels.
    PATCH_VERTICES = PATCH_SIDE * PATCH_SIDE + 4 * PATCH_SIDE,
    PATCH_TRIANGLES = 2 * PATCH_CELLS * PATCH_CELLS + 8 * PATCH_CELLS
};

typedef struct patch {
    float heights[PATCH_SIDE][PATCH_SIDE]; // these and `corner` are relative to the scene's centre
    float corner[2], cell[2];
    float error; // the most that it lies under the true surface
    float skirt; // how far its skirts hang
} patch;

// Patch 0 is the whole map, and patch i has children 4i + 1 to 4i + 4.
typedef struct patches {
    patch *all;
    bvh_node *nodes; // node i + 1 has the boxes of patch i's children, and node 0 has patch 0's
    uint32_t count;
    uint32_t triangles[4][3 * PATCH_TRIANGLES]; // near to far, for an eye in each quadrant
} patches;

// The terrain has no holes, and is a square of PATCH_CELLS times a power of two. Or there is none.
patches *patches_build(const bench_scene *scene);
void patches_free(patches *ground);

// Fills `vertices`, and returns PATCH_TRIANGLES triangles.
const uint32_t *patch_mesh(const patches *ground, uint32_t index, const float_camera *from,
                           hd_bench_vertex vertices[PATCH_VERTICES]);

#endif
