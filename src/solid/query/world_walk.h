// Walking a world's wide trees along a probe's way, nearest box first.
#ifndef HD_SOLID_QUERY_WORLD_WALK_H
#define HD_SOLID_QUERY_WORLD_WALK_H

#include "solid/query/probe.h"
#include "tree/wide.h"

// A probe in the steps of a tree's grid. Its floats count from where it enters the grid, and are
// padded for their rounding.
typedef struct hd_grid_probe {
    const hd_probe *probe;
    double entry;      // metres from the probe's start
    float lead[3];     // where the probe's leading faces start
    float tail[3];     // and its trailing faces
    float metres[3];   // along the way for each step
    int first_side[3]; // the side of a box that it meets first
} hd_grid_probe;

// The boxes of one node or packet that a probe passes through.
typedef struct hd_lanes {
    uint32_t mask;
    float from[HD_WIDTH], to[HD_WIDTH]; // metres from the entry
} hd_lanes;

// False if the probe misses the whole grid.
bool hd_grid_probe_enter(const hd_probe *probe, const double origin[3], const hd_grid *grid,
                         hd_grid_probe *entered);

void hd_grid_probe_test(const hd_grid_probe *entered, const hd_boxes *boxes, uint32_t count,
                        hd_lanes *lanes);

// Told of a leaf that the probe reaches.
typedef void hd_leaf_visitor(void *context, const hd_grid_probe *entered, uint32_t leaf);

typedef struct hd_tree_walk {
    hd_grid_probe entered;
    const hd_node *nodes;
    bool brushes_only; // leaves out nodes that have none below them
    hd_leaf_visitor *visit;
    void *context;
} hd_tree_walk;

// Visits the leaves under `node` until the probe's reach, which the visitor may shorten, runs out.
void hd_walk_wide_tree(const hd_tree_walk *walk, uint32_t node);

#endif
