// A bent quad, seen edge on from outside the solid that lies below it:
//
//      A-----------C      Cut along AC it is a ridge, and cut along BD it is a valley.
//       \         /       Only what lies under the valley is inside the solid either way.
//        \       /
//          B, D           The valley's triangles are those with no other corner behind their plane.
#include "scene/mesh/polygon.h"

#include "scene/mesh/triangle.h"

#include <string.h>

#define FLATNESS 1e-5        // As a part of a polygon's size: what counts as lying in its plane.
#define CONCAVE_SINE 1e-3    // How far a corner of a convex polygon may turn the wrong way.
#define MAX_CORNERS 4096     // Ear clipping takes time that grows with their square...
#define MAX_BENT_CORNERS 128 // ...and choosing among the ears, with their cube.

static hd_vector corner(const polygon *face, uint32_t place) {
    return point_at(face->points, face->corners[place]);
}

// Newell's normal, as long as twice the area.
static hd_vector polygon_normal(const polygon *face) {
    hd_vector normal = {0, 0, 0};
    for (uint32_t i = 1; i + 1 < face->count; i++)
        normal =
            hd_add(normal, triangle_normal(corner(face, 0), corner(face, i), corner(face, i + 1)));
    return normal;
}

bool hd_polygon_is_bent(const polygon *face) {
    hd_vector normal = polygon_normal(face);
    double bend = 0, size = 0;
    for (uint32_t i = 1; face->count > 3 && i < face->count; i++) {
        hd_vector arm = hd_sub(corner(face, i), corner(face, 0));
        bend = fmax(bend, fabs(hd_dot(arm, normal)));
        size = fmax(size, hd_length(arm));
    }
    return bend > FLATNESS * size * hd_length(normal);
}

static bool turns_left(hd_vector a, hd_vector b, hd_vector c, hd_vector normal) {
    hd_vector turn = triangle_normal(a, b, c);
    // The halves of a bow tie cancel, and leave no normal to judge by.
    if (hd_length(normal) == 0) return hd_length(turn) == 0;
    double reach = hd_length(hd_sub(b, a)) * hd_length(hd_sub(c, a));
    return hd_dot(turn, normal) >= -CONCAVE_SINE * reach * hd_length(normal);
}

bool hd_polygon_is_convex(const polygon *face) {
    hd_vector normal = polygon_normal(face);
    for (uint32_t i = 0; face->count > 3 && i < face->count; i++) {
        hd_vector b = corner(face, (i + 1) % face->count), c = corner(face, (i + 2) % face->count);
        // Each corner turns one way, and so does the fan: a star passes the first test alone.
        if (!turns_left(corner(face, i), b, c, normal) ||
            !turns_left(corner(face, 0), b, c, normal))
            return false;
    }
    return true;
}

// What is left of a polygon.
typedef struct ear_clipper {
    const polygon *face;
    hd_vector normal;
    int outward;
    uint32_t *ring; // Places in the polygon's corners.
    uint32_t count;
} ear_clipper;

static hd_vector ring_corner(const ear_clipper *left, uint32_t at) {
    return corner(left->face, left->ring[at % left->count]);
}

static double turn(const ear_clipper *left, hd_vector a, hd_vector b, hd_vector c) {
    return hd_dot(triangle_normal(a, b, c), left->normal);
}

static bool same_point(hd_vector a, hd_vector b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

// How far the other corners reach behind the triangle of the three corners from `at`. Infinite if
// that triangle is no ear: if it is turned the wrong way, or has another corner in it.
static double ear_depth(const ear_clipper *left, uint32_t at) {
    hd_vector a = ring_corner(left, at), b = ring_corner(left, at + 1),
              c = ring_corner(left, at + 2);
    if (same_point(a, b) || same_point(b, c)) return 0;
    if (!(turn(left, a, b, c) > 0)) return INFINITY;
    hd_vector normal = triangle_normal(a, b, c);
    double depth = 0;
    for (uint32_t i = 3; i < left->count; i++) {
        hd_vector other = ring_corner(left, at + i);
        // A polygon with a hole runs to it and back along one line, and so repeats two corners.
        if (same_point(other, a) || same_point(other, b) || same_point(other, c)) continue;
        if (turn(left, a, b, other) >= 0 && turn(left, b, c, other) >= 0 &&
            turn(left, c, a, other) >= 0)
            return INFINITY;
        depth = fmax(depth, -left->outward * hd_dot(hd_sub(other, a), normal));
    }
    return depth / hd_length(normal);
}

// Searches on from `*at`, and leaves it at the best ear. False if there is none.
static bool find_ear(const ear_clipper *left, uint32_t *at) {
    double least = INFINITY;
    for (uint32_t i = 0, start = *at; i < left->count && least > 0; i++) {
        double depth = ear_depth(left, start + i);
        if (depth < least) least = depth, *at = (start + i) % left->count;
    }
    return least < INFINITY;
}

bool hd_triangulate(const polygon *face, int outward, uint32_t *ring, uint32_t *triangles) {
    ear_clipper left = {face, polygon_normal(face), outward, ring, face->count};
    for (uint32_t i = 0; i < face->count; i++) ring[i] = i;
    bool fan_serves = outward == 0 && hd_polygon_is_convex(face);
    bool clips = !fan_serves && face->count <= (outward ? MAX_BENT_CORNERS : MAX_CORNERS);
    for (uint32_t at = 0; clips && left.count > 3 && find_ear(&left, &at);) {
        for (uint32_t i = 0; i < 3; i++) *triangles++ = ring[(at + i) % left.count];
        uint32_t tip = (at + 1) % left.count--;
        memmove(ring + tip, ring + tip + 1, (left.count - tip) * sizeof *ring);
    }
    bool sound = fan_serves || clips;
    for (uint32_t i = 1; i + 1 < left.count; i++) {
        *triangles++ = ring[0], *triangles++ = ring[i], *triangles++ = ring[i + 1];
        sound &= fan_serves || turns_left(ring_corner(&left, 0), ring_corner(&left, i),
                                          ring_corner(&left, i + 1), left.normal);
    }
    return sound;
}
