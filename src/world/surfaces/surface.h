// Surfaces as a world stores them: welded, cut into clusters, and under a tree of boxes. A surface
// is in its own space and never changes, so all the instances of a model share one.
//
// Inside the library z is up, and a front is the side that cross(b - a, c - a) points to.
#ifndef HD_WORLD_SURFACES_SURFACE_H
#define HD_WORLD_SURFACES_SURFACE_H

#include "tree/wide.h"
#include "world/surfaces/cluster.h"

#include <hulldown/shapes.h>
#include <hulldown/surface.h>

#define HD_NO_MODEL UINT32_MAX

// Up to eight nodes or clusters.
typedef struct hd_surface_node {
    hd_boxes boxes;
    // The size of the largest connected piece that each child has a part of. A frame
    // draws no piece that looks small. Zero in the lanes that are not in use.
    float piece_size[HD_WIDTH];
    uint32_t child[HD_WIDTH]; // a node's index, or HD_LEAF and a cluster's place in `clusters`
} hd_surface_node;

typedef struct hd_stored_surface {
    double origin[3]; // where its floats count from, in its model or in the world
    hd_box bounds;    // from `origin`
    hd_grid grid;
    hd_surface_node *nodes; // the root comes first
    uint32_t *clusters;     // one after another, each a whole number of words
    uint32_t cluster_words;
    uint32_t cluster_count, triangle_count, rim_count;
    uint32_t panel_triangles; // zero unless it could be a piece of a kit
    bool only_panels;         // the rest of it is not worth drawing
    float piece_size;         // the greatest in any node
    float rounding;           // how far a vertex may be from where it was given
    float scale;              // the metres in one of its units, as was assumed when it was cut up
    uint64_t checksum;        // of its triangles

    uint32_t model;         // that owns it, or HD_NO_MODEL if object trees do
    bool has_instances;     // more than one slot of a tree may refer to it
    bool may_outlive_model; // which was added, and may be removed; so trees hold it too
    uint32_t holder_count;  // atomic
} hd_stored_surface;

// A surface in its place.
typedef struct hd_placed_surface {
    const hd_stored_surface *surface;
    hd_transform placement; // from where its floats count, to the world
} hd_placed_surface;

// Adds the triangles of a field named `surfaces` to a count, and holds that to HD_MAX_TRIANGLES.
hd_status hd_surfaces_count(const hd_surface_desc *surfaces, uint32_t count,
                            uint64_t *triangle_count, hd_error *error);

// Checks such a field, triangle by triangle.
hd_status hd_surfaces_check(const hd_surface_desc *surfaces, uint32_t count, hd_error *error);

// The box round all the triangles of a checked surface. With none, it is the point at its origin.
hd_box hd_surface_bounds(hd_up up, const hd_surface_desc *desc);

// Makes one surface, with one holder, from some checked ones. It is null if none of their triangles
// hides anything. The result depends on the set of triangles, and not on their order. Fails only
// for lack of memory.
hd_status hd_surface_create(const hd_allocator *allocator, hd_up up, const hd_surface_desc *parts,
                            uint32_t count, float scale, hd_stored_surface **surface);

// Both are safe on any thread. The last holder to let go frees it. Null is fine there.
void hd_surface_hold(const hd_stored_surface *surface);
void hd_surface_let_go(const hd_allocator *allocator, const hd_stored_surface *surface);

// Zero for null.
size_t hd_surface_bytes(const hd_stored_surface *surface);

// `transform` is that of an instance, or null for a free surface.
hd_placed_surface hd_surface_place(const hd_stored_surface *surface, const hd_transform *transform);

// About what a transform multiplies the root of an area by.
double hd_scale_of_areas(const hd_transform *transform);

// 1, or -1 for a transform that mirrors. Zero if it squashes so flat that rounding could decide.
int hd_handedness(const hd_transform *transform);

// Equal for nearly all points that lie within a millimetre. It goes by a grid of 6 cm, which is set
// off so that round numbers do not lie on its lines. Coordinates are below 10^12.
static inline uint32_t hd_hash_of_place(const double point[3]) {
    uint32_t hash = 0;
    for (int axis = 0; axis < 3; axis++)
        hash = (hash + (uint32_t)(int64_t)(16 * point[axis] + 0x1p44 + 0.381966)) * 0x9E3779B1U;
    return hash ^ hash >> 16;
}

static inline const hd_surface_cluster *hd_cluster_at(const hd_stored_surface *surface,
                                                      uint32_t child) {
    return (const hd_surface_cluster *)(surface->clusters + (child & ~HD_LEAF));
}

#endif
