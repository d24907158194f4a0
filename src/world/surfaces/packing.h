// Laying a surface out for frames: its clusters in one array, and a tree of boxes over them.
#ifndef HD_WORLD_SURFACES_PACKING_H
#define HD_WORLD_SURFACES_PACKING_H

#include "world/surfaces/clustering.h"

// What the tree needs of a cluster.
typedef struct hd_cluster_leaf {
    hd_box bounds;
    float piece_size;
    uint32_t place; // in the surface's `clusters`
} hd_cluster_leaf;

// Fills the `clusters` of a surface, with their counts, and a leaf for each.
hd_status hd_pack_clusters(const hd_allocator *allocator, const hd_clustering *cut,
                           hd_stored_surface *surface, hd_cluster_leaf *leaves);

// Fills its `bounds`, `grid`, `nodes` and `piece_size`.
hd_status hd_build_cluster_tree(const hd_allocator *allocator, const hd_cluster_leaf *leaves,
                                hd_stored_surface *surface);

#endif
