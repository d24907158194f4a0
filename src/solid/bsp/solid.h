// A solid as it is stored.
#ifndef HD_SOLID_BSP_SOLID_H
#define HD_SOLID_BSP_SOLID_H

#include "solid/bsp/polygon.h"

// Set in a reference to a child that is a leaf.
#define HD_SOLID_LEAF 0x80000000U

// A run of a solid's polygons.
typedef struct hd_polygon_range {
    uint32_t first, count;
} hd_polygon_range;

// Nodes lie in preorder, front side first, and leaves in the same order.
typedef struct hd_solid_node {
    hd_plane plane;
    uint32_t children[2]; // in front and behind
    uint32_t parent;      // HD_NONE for the root
    hd_polygon_range polygons;
    hd_aabb bounds; // round the polygons in it and below it
} hd_solid_node;

typedef struct hd_solid_leaf_data {
    hd_vector centre;
    double volume;
    hd_polygon_range polygons;
    bool solid, outer;
} hd_solid_leaf_data;

struct hd_solid {
    hd_allocator allocator;
    hd_vector origin; // all else counts from here
    hd_aabb region;   // the box that the leaves fill, with a margin round the polygons
    double thickness;
    hd_solid_layout layout;
    uint32_t triangle_count;
    HD_LIST(hd_solid_node) nodes;
    HD_LIST(hd_solid_leaf_data) leaves;
    hd_fragments polygons; // in the order of their nodes, or of their leaves
};

static inline uint32_t hd_solid_root(const hd_solid *solid) {
    return solid->nodes.count > 0 ? 0 : HD_SOLID_LEAF;
}

// The leaf that holds a point which counts from the solid's origin.
uint32_t hd_solid_locate(const hd_solid *solid, hd_vector point);

// Makes a solid with nothing in it, not even a leaf.
hd_status hd_solid_start(const hd_allocator *allocator, hd_solid **solid);

// Sets each node's and leaf's run of polygons, and each node's bounds.
void hd_solid_index(hd_solid *solid);

// Gives a polygon to a caller. `corners` has room for its own.
hd_polygon hd_solid_export(const hd_solid *solid, const hd_fragment *fragment, hd_contour contour,
                           double *corners);

// Tells `visit` of a polygon, or of a part of one.
void hd_solid_visit_fragment(const hd_solid *solid, const hd_fragment *fragment, hd_contour contour,
                             hd_polygon_visitor *visit, void *context);

#endif
