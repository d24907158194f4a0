// An 8-wide bounding volume hierarchy, and its walk against a depth buffer. It serves the methods
// that bring only a depth buffer, since Hulldown's own tree is not public.
#ifndef HD_BENCH_BVH_H
#define HD_BENCH_BVH_H

#include "methods/float_camera.h"
#include "rasteriser_plugin.h"

enum {
    BVH_WIDTH = 8
};

// Eight boxes, by component and relative to the scene's centre.
typedef struct bvh_node {
    float centre[3][BVH_WIDTH], half[3][BVH_WIDTH];
    uint32_t child[BVH_WIDTH]; // a node, or 0 for a single item
    uint32_t first[BVH_WIDTH]; // where the child's run of `items` starts
    uint32_t count[BVH_WIDTH]; // its length; 0 for an unused lane
} bvh_node;

// Where a node's boxes lie on the screen.
typedef struct projected_node {
    float min_x[BVH_WIDTH], min_y[BVH_WIDTH], max_x[BVH_WIDTH], max_y[BVH_WIDTH], w[BVH_WIDTH];
    float clearance[BVH_WIDTH]; // negative for a box that is out of view
    float distance[BVH_WIDTH];  // squared, from the eye to the box
} projected_node;

typedef float lane_values[BVH_WIDTH];

typedef struct bvh {
    bvh_node *nodes; // the first is the root
    uint32_t node_count;
    uint32_t *items;
    uint32_t *queue, *ids; // the walk's memory
} bvh;

// Tests rectangles against a depth buffer, as a plug-in does.
typedef struct depth_test {
    void (*test)(void *buffer, const hd_bench_rect *rects, uint32_t count, bool *visible);
    void *buffer;
} depth_test;

bvh bvh_build(const hd_box *boxes, uint32_t count, const double centre[3], hd_up up);
void bvh_free(bvh *tree);

void bvh_node_set(bvh_node *node, int lane, const hd_box *box, const double centre[3]);
void bvh_node_project(const bvh_node *node, const float_camera *from, projected_node *image);

static inline hd_bench_rect projected_rect(const projected_node *image, int lane) {
    return (hd_bench_rect){image->min_x[lane], image->min_y[lane], image->max_x[lane],
                           image->max_y[lane], image->w[lane]};
}

static inline bool rect_needs_clipping(const hd_bench_rect *rect) {
    return rect->w <= NEAR_METRES || rect->min_x <= -1 || rect->min_y <= -1 || rect->max_x >= 1 ||
           rect->max_y >= 1;
}

static inline bool rect_may_show(const hd_bench_rect *rect, const depth_test *depths) {
    if (rect->w <= NEAR_METRES) return true;
    bool shows = rect->min_x <= rect->max_x && rect->min_y <= rect->max_y;
    if (shows) depths->test(depths->buffer, rect, 1, &shows);
    return shows;
}

// For each lane of each node, the greatest of the `values` under it, which are in the order of
// `items`. Free it afterwards.
lane_values *bvh_greatest(const bvh *tree, const float *values);

// The lanes that are in view and pass the depth test, one bit each.
unsigned bvh_node_test(const bvh_node *node, const projected_node *image, const depth_test *depths);

// Fills `ids` with the items whose boxes `line` may cross, and returns their count. `centre` is the
// one that the tree was built with.
uint32_t bvh_along_ray(bvh *tree, const ray *line, const double centre[3]);

// Fills `ids` and returns their count. A node that passes is listed whole if its width is less than
// `accept_below` of its distance.
uint32_t bvh_cull(bvh *tree, const float_camera *from, const depth_test *depths,
                  float accept_below);

#endif
