// The nodes' boxes, sorted into clusters of neighbours. A cluster that is out of view, or hidden,
// settles all its members with one test.
#pragma once

#include "engine/box.h"
#include "engine/containers.h"

enum {
    CLUSTER_SIZE = 32 ///< The most members.
};

/// A run of places.
typedef struct cluster {
    uint32_t first, count;
} cluster;

/// All zero is empty.
typedef struct clusters {
    LIST(cluster) all;
    box_list bounds;   ///< Beside `all`. They only grow until the next sorting.
    index_list slots;  ///< The node at each place.
    box_list boxes;    ///< Beside `slots`.
    index_list places; ///< Beside the scene's nodes: one more than each one's place, or zero.
    index_list owners; ///< Beside `slots`: each one's cluster.
    uint32_t strays;   ///< Boxes that have come, or have left their clusters, since the sorting.
} clusters;

/// Adds a node, or gives it another box. No other node's place changes.
void clusters_set(clusters *c, uint32_t slot, const box *b);

/// Sorts the nodes anew, if enough have strayed to make that worth its cost.
void clusters_tidy(clusters *c);

void clusters_free(clusters *c);
