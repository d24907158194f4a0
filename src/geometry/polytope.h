// A convex solid on an integer lattice that grows one point at a time. Which side of a face a
// point lies on is decided exactly, so the surface stays closed and convex on any input.
#ifndef HD_GEOMETRY_POLYTOPE_H
#define HD_GEOMETRY_POLYTOPE_H

#include "geometry/vector.h"

#include <hulldown/base.h>

// Coordinates are whole numbers of at most this size.
#define HD_LATTICE_REACH 0x1p34

typedef struct hd_facet {
    hd_vector normal;      // outward; its length is twice the area
    uint32_t corner[3];    // anticlockwise from outside
    uint32_t neighbour[3]; // across the edge from corner k to corner k + 1
    bool live;
    bool settled; // for the caller; false in a new facet
} hd_facet;

// An edge between a facet that a new point sees and one that it does not.
typedef struct hd_rim_edge {
    uint32_t from, to, outer_facet;
} hd_rim_edge;

typedef struct hd_polytope {
    hd_vector *points; // the caller fills these
    hd_facet *facets;
    uint32_t facet_count; // live or not
    uint32_t *dead;       // facets to use again
    uint32_t dead_count;
    hd_rim_edge *rim;
    uint32_t *facet_from; // by point: the new facet whose rim edge starts there
} hd_polytope;

// Room on the stack for a polytope of a few points, and the polytope that uses it.
#define HD_POLYTOPE_ROOM(point_count)                                                              \
    struct {                                                                                       \
        hd_vector points[point_count];                                                             \
        hd_facet facets[2 * (point_count)];                                                        \
        uint32_t dead[2 * (point_count)];                                                          \
        hd_rim_edge rim[point_count];                                                              \
        uint32_t facet_from[point_count];                                                          \
    }
#define HD_POLYTOPE_IN(room)                                                                       \
    ((hd_polytope){.points = (room).points,                                                        \
                   .facets = (room).facets,                                                        \
                   .dead = (room).dead,                                                            \
                   .rim = (room).rim,                                                              \
                   .facet_from = (room).facet_from})

// A lattice point within one step of `point` times `steps_per_unit`.
static inline hd_vector hd_lattice_point(hd_vector point, double steps_per_unit) {
    hd_vector scaled = hd_scale(point, steps_per_unit);
    return (hd_vector){(double)(int64_t)scaled.x, (double)(int64_t)scaled.y,
                       (double)(int64_t)scaled.z};
}

// Makes room for `point_count` points. Holds no memory if it fails.
hd_status hd_polytope_reserve(const hd_allocator *allocator, uint32_t point_count,
                              hd_polytope *polytope);

void hd_polytope_release(const hd_allocator *allocator, hd_polytope *polytope);

// u x v for steps on the lattice, with no loss from cancellation.
hd_vector hd_sliver_normal(hd_vector u, hd_vector v);

// (b - a) x (c - a) for lattice points, to 12 digits or better.
static inline hd_vector hd_lattice_normal(hd_vector a, hd_vector b, hd_vector c) {
    hd_vector u = hd_sub(b, a);
    hd_vector v = hd_sub(c, a);
    hd_vector normal = hd_cross(u, v);
    bool sliver = hd_dot(normal, normal) < 0x1p-20 * hd_dot(u, u) * hd_dot(v, v);
    return sliver ? hd_sliver_normal(u, v) : normal;
}

// Sets all of a facet but its neighbours.
static inline void hd_polytope_set_facet(hd_polytope *polytope, uint32_t index, uint32_t a,
                                         uint32_t b, uint32_t c) {
    hd_facet *facet = &polytope->facets[index];
    facet->normal =
        hd_lattice_normal(polytope->points[a], polytope->points[b], polytope->points[c]);
    facet->corner[0] = a;
    facet->corner[1] = b;
    facet->corner[2] = c;
    facet->live = true;
    facet->settled = false;
}

// Starts again from four points that are not coplanar.
void hd_polytope_start(hd_polytope *polytope, const uint32_t corners[4]);

// Starts again from a speck round `centre`, which takes points 0 to 3. Whatever it grows into is
// then solid, so flat sets need no special case.
void hd_polytope_seed(hd_polytope *polytope, hd_vector centre, double size);

// Grows to take in `point` if it lies strictly outside, and says whether it did.
bool hd_polytope_grow(hd_polytope *polytope, uint32_t point);

#endif
