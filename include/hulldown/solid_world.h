/// @file
/// Rays, lines of sight, collisions and searches on the world that the culler uses.
///
/// They meet what hides things from a cull: the terrain, and the brushes and surfaces that are
/// switched on and may be used, movers' too. They pass through the back of a one-sided triangle, as
/// sight does. They allocate nothing, and any number of threads may run them at once.
#ifndef HULLDOWN_SOLID_WORLD_H
#define HULLDOWN_SOLID_WORLD_H

#include "solid_query.h"
#include "world.h"

HD_BEGIN_DECLARATIONS

/// How the renderer cuts each cell of the terrain into two triangles.
typedef enum hd_diagonal {
    HD_DIAGONAL_MAIN = 0, ///< From sample (column, row) to (column + 1, row + 1).
    HD_DIAGONAL_ANTI,     ///< From sample (column + 1, row) to (column, row + 1).
    HD_DIAGONAL_CHECKER,  ///< The main one where column + row is even, and the other elsewhere.
} hd_diagonal;

/// A query's settings. Null or all zero suits most uses.
typedef struct hd_query {
    hd_diagonal diagonal;    ///< The terrain's triangles.
    bool skip_terrain;       ///< Passes through the terrain.
    bool skip_brushes;       ///< Passes through all brushes.
    const uint32_t *ignored; ///< The ids of a few objects to leave out, such as the one that asks.
    uint32_t ignored_count;  ///< The number of `ignored`.
    hd_error *error;         ///< Optional: receives the cause of a failure.
    HD_ADDED(bool, skip_surfaces); ///< Passes through all surfaces.
    HD_ADDED(bool, back_faces);    ///< Meets one-sided triangles from behind too.

    uint64_t reserved[2]; ///< Room for later releases. Zero.
} hd_query;

/// Finds the first thing that a ray meets. A ray that starts inside a brush hits it at once.
HD_API hd_status hd_world_ray(const hd_world *world, const hd_ray *ray, const hd_query *query,
                              hd_hit *hit);

/// Tells whether nothing lies between two points. Faster than a ray, since any hit ends it.
HD_API hd_status hd_world_line_of_sight(const hd_world *world, const double from[3],
                                        const double to[3], const hd_query *query, bool *clear);

/// Moves a body by `motion` and finds its first contact. What the body already touches or overlaps
/// stops it only if it moves further in, so it can always move along or away.
HD_API hd_status hd_world_sweep(const hd_world *world, const hd_body *body, const double motion[3],
                                const hd_query *query, hd_hit *hit);

/// Moves a body by `motion`, turning what is left of it along each surface that it meets. The body
/// stops short of each by a thousandth of its size.
HD_API hd_status hd_world_slide(const hd_world *world, const hd_body *body, const double motion[3],
                                const hd_query *query, hd_slide *slide);

/// Room for the ids that a search finds.
typedef struct hd_found {
    uint32_t *ids;     ///< Receives the first `capacity` of them, in no set order.
    uint32_t capacity; ///< The room in `ids`. Zero only counts.
    uint32_t count;    ///< Receives how many there are, which may be more than `capacity`.
} hd_found;

/// Finds the objects, static or moving, that are switched on and whose boxes touch `box`. A static
/// object's box is the stored one, which is rounded outward by up to 1/30,000 of its tile's size.
HD_API hd_status hd_world_find_in_box(const hd_world *world, const hd_box *box,
                                      const hd_query *query, hd_found *found);

/// The same, for the objects whose boxes touch `sphere`.
HD_API hd_status hd_world_find_in_sphere(const hd_world *world, const hd_sphere *sphere,
                                         const hd_query *query, hd_found *found);

/// One triangle of a surface, in world space.
typedef struct hd_triangle {
    double corners[3][3]; ///< The front is where cross(b - a, c - a) points, in mirrored instances
                          ///< too.
    hd_sides sides;       ///< HD_SIDES_FRONT or HD_SIDES_BOTH.
    uint32_t id;          ///< As in hd_hit.

    uint64_t reserved[2]; ///< Room for later releases. Zero.
} hd_triangle;

/// Hears of one triangle. Returning false skips the rest of that object's, or that free surface's.
typedef bool hd_triangle_visitor(void *context, const hd_triangle *triangle);

/// Finds the triangles of surfaces whose own boxes touch `box`, in no set order. They are those
/// that the world keeps: none is see-through, and one that was given twice comes once.
HD_API hd_status hd_world_find_triangles(const hd_world *world, const hd_box *box,
                                         const hd_query *query, hd_triangle_visitor *visit,
                                         void *context);

HD_END_DECLARATIONS

#endif
