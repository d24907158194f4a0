/// @file
/// Solids: a mesh cut into a binary space partition whose convex leaves are solid or empty.
///
/// A solid never changes, so any number of threads may read one at once.
#ifndef HULLDOWN_SOLID_TREE_H
#define HULLDOWN_SOLID_TREE_H

#include "solid_mesh.h"
#include "solid_query.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_SOLID_DEPTH 128        ///< The most nodes on the way from a solid's root to a leaf.
#define HD_MAX_SOLID_PARTS (1u << 23) ///< The most nodes that a solid may have, and polygons too.

/// A mesh as a tree of planes. It keeps its own copy of all that it is given.
typedef struct hd_solid hd_solid;

/// Where a solid keeps its polygons.
typedef enum hd_solid_layout {
    HD_POLYGONS_IN_NODES = 0, ///< Each with the node whose plane it lies in. Fewer polygons.
    HD_POLYGONS_IN_LEAVES,    ///< Each cut to fit the leaf that it faces.
} hd_solid_layout;

/// How a solid is built. All zero suits most uses.
typedef struct hd_solid_options {
    hd_solid_layout layout; ///< Where the polygons go.
    /// A corner within this of a plane lies on it. Zero means a millionth of the mesh's diagonal.
    double thickness;
    /// What cutting a polygon costs a splitting plane, beside 1 for each polygon on its fuller
    /// side. More gives fewer polygons and a deeper tree. Zero means 1.
    double split_cost;
    uint32_t candidates; ///< The polygons whose planes are tried at each node. Zero means 6.
    /// The most nodes, and polygons, that the tree may grow to. Zero means 64 for each polygon
    /// given plus 500,000, up to HD_MAX_SOLID_PARTS.
    uint32_t max_parts;
    hd_allocator allocator; ///< Serves the solid, and the calls on it that need memory.
    hd_error *error;        ///< Optional: receives the cause of a failure.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_solid_options;

/// A convex polygon of a solid, or a part of one, in the mesh's own space.
typedef struct hd_polygon {
    const double *corners; ///< x, y and z of each, counter-clockwise round `normal`.
    uint32_t corner_count; ///< The number of `corners`: 3 or more.
    uint32_t triangle;     ///< The index of the triangle that it is cut from, or HD_NO_ID.
    double normal[3];      ///< Of unit length.
    bool see_through;      ///< As its triangle is.
} hd_polygon;

/// Told of one polygon, which lasts only for the call.
typedef void hd_polygon_visitor(void *context, const hd_polygon *polygon);

/// What a solid holds.
typedef struct hd_solid_info {
    uint32_t nodes;     ///< Splitting planes.
    uint32_t leaves;    ///< Convex regions: one more than `nodes`.
    uint32_t polygons;  ///< Parts that the triangles were cut into.
    uint32_t triangles; ///< One more than the greatest index that a polygon's triangle may have.
    uint32_t depth;     ///< The most nodes above any leaf.
    hd_solid_layout layout; ///< Where the polygons are.
    double thickness;       ///< Of its planes.
    double volume;          ///< Of its solid leaves.
    hd_box bounds;          ///< Encloses the polygons. All zero if there are none.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_solid_info;

/// One convex region of a solid's space.
typedef struct hd_leaf {
    bool solid;       ///< Whether it is inside the mesh.
    bool outer;       ///< Whether it reaches out without end. It is then empty.
    double centre[3]; ///< A point inside it.
    double volume;    ///< Of an outer leaf, only the part near the mesh.
} hd_leaf;

/// How two solids combine.
typedef enum hd_boolean {
    HD_UNION = 0,    ///< What is in either.
    HD_INTERSECTION, ///< What is in both.
    HD_DIFFERENCE,   ///< What is in the first and not in the second.
} hd_boolean;

/// Builds a solid. A leaf is solid where the opaque triangles wind round it more than half a turn,
/// so the mesh may leak and overlap itself. `options` may be null. On failure `*solid` is null.
HD_API hd_status hd_solid_create(const hd_mesh *mesh, const hd_solid_options *options,
                                 hd_solid **solid);

/// Combines the solid leaves of two solids into a third, whose polygons are its closed surface.
/// The triangles of `b` count on from those of `a`, and a polygon that closes a leak has none.
/// `options` may be null, and a zero thickness means the greater of the two. On failure `*solid`
/// is null.
HD_API hd_status hd_solid_combine(const hd_solid *a, hd_boolean operation, const hd_solid *b,
                                  const hd_solid_options *options, hd_solid **solid);

/// Frees a solid. Null is fine.
HD_API void hd_solid_destroy(hd_solid *solid);

/// Counts what `solid` holds.
HD_API hd_solid_info hd_solid_describe(const hd_solid *solid);

/// Calls `visit` for each polygon, in no set order.
HD_API void hd_solid_visit(const hd_solid *solid, hd_polygon_visitor *visit, void *context);

/// The index of the leaf that holds `point`. A point on a plane may fall to either side.
HD_API uint32_t hd_solid_leaf_at(const hd_solid *solid, const double point[3]);

/// Describes a leaf. All zero for an index past the last.
HD_API hd_leaf hd_solid_leaf(const hd_solid *solid, uint32_t leaf);

/// Calls `visit` for each polygon that faces a leaf. With HD_POLYGONS_IN_NODES there are none.
HD_API void hd_solid_visit_leaf(const hd_solid *solid, uint32_t leaf, hd_polygon_visitor *visit,
                                void *context);

/// Whether `point` lies in a solid leaf. False for one that is not finite.
HD_API bool hd_solid_contains(const hd_solid *solid, const double point[3]);

/// Finds the first polygon that a ray meets, from either side, see-through or not. From inside the
/// solid, that is the way out. Allocates nothing. `error` may be null, here as below.
HD_API hd_status hd_solid_ray(const hd_solid *solid, const hd_ray *ray, hd_hit *hit,
                              hd_error *error);

/// Moves a body against the polygons, as hd_world_sweep() does in a world. Allocates nothing.
HD_API hd_status hd_solid_sweep(const hd_solid *solid, const hd_body *body, const double motion[3],
                                hd_hit *hit, hd_error *error);

/// Slides a body along the polygons, as hd_world_slide() does in a world. Allocates nothing.
HD_API hd_status hd_solid_slide(const hd_solid *solid, const hd_body *body, const double motion[3],
                                hd_slide *slide, hd_error *error);

HD_END_DECLARATIONS

#endif
