// An 8-wide tree of boxes, and its walk against a depth buffer. It serves the methods that bring
// only a depth buffer, since Hulldown's own tree is not public.
#ifndef HD_BENCH_BOX_TREE_H
#define HD_BENCH_BOX_TREE_H

#include "rasteriser_plugin.h"
#include "vantage.h"

enum {
    WIDE = 8
};

// Eight boxes, by component and relative to the stage's centre.
typedef struct box_node {
    float centre[3][WIDE], half[3][WIDE];
    uint32_t child[WIDE];              // a node, or 0 for a single item
    uint32_t first[WIDE], count[WIDE]; // the child's run of `items`; none for an unused lane
} box_node;

// Where a node's boxes lie on the screen.
typedef struct node_image {
    float min_x[WIDE], min_y[WIDE], max_x[WIDE], max_y[WIDE], w[WIDE];
    float clearance[WIDE]; // negative for a box that is out of view
    float distance[WIDE];  // squared, from the eye to the box
} node_image;

typedef struct box_tree {
    box_node *nodes; // the first is the root
    uint32_t node_count;
    uint32_t *items;
    uint32_t *queue, *ids; // the walk's memory
} box_tree;

// Tests rectangles against a depth buffer, as a plug-in does.
typedef struct depth_test {
    void (*test)(void *buffer, const hd_bench_rect *rects, uint32_t count, bool *visible);
    void *buffer;
} depth_test;

box_tree box_tree_build(const hd_box *boxes, uint32_t count, const double centre[3]);
void box_tree_free(box_tree *tree);

void box_node_set(box_node *node, int lane, const hd_box *box, const double centre[3]);
void box_node_project(const box_node *node, const vantage *from, node_image *image);

// The lanes that are in view and pass the depth test, one bit each.
unsigned box_node_test(const box_node *node, const node_image *image, const depth_test *depths);

// Fills `ids` and returns their count. A node that passes is listed whole if its width is less than
// `whole_below` of its distance.
uint32_t box_tree_cull(box_tree *tree, const vantage *from, const depth_test *depths,
                       float whole_below);

#endif
