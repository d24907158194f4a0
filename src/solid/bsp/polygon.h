// Convex polygons: measuring them, cutting them by thick planes, and keeping lists of them.
#ifndef HD_SOLID_BSP_POLYGON_H
#define HD_SOLID_BSP_POLYGON_H

#include "base/list.h"
#include "base/rng.h"
#include "geometry/aabb.h"

#include <hulldown/solid_tree.h>

enum {
    // A cut adds one corner at most, and a polygon goes down at most two sides of a tree.
    HD_MOST_CORNERS = 2 * HD_MAX_SOLID_DEPTH + 64
};

// A polygon's corners, wherever they are kept.
typedef struct hd_contour {
    const hd_vector *corners;
    uint32_t count;
} hd_contour;

// Room to work on one polygon. It is large, so set `count` rather than clear it.
typedef struct hd_contour_buffer {
    uint32_t count;
    hd_vector corners[HD_MOST_CORNERS];
} hd_contour_buffer;

static inline hd_contour hd_contour_of(const hd_contour_buffer *buffer) {
    return (hd_contour){buffer->corners, buffer->count};
}

static inline hd_vector hd_next_corner(hd_contour contour, uint32_t corner) {
    return contour.corners[corner + 1 == contour.count ? 0 : corner + 1];
}

typedef enum hd_plane_side {
    HD_ON = 0,
    HD_FRONT = 1,
    HD_BACK = 2,
    HD_ACROSS = HD_FRONT | HD_BACK
} hd_plane_side;

// Where a polygon lies, if corners within `thickness` of the plane count for neither side.
static inline hd_plane_side hd_classify(hd_contour contour, hd_plane cut, double thickness) {
    unsigned side = 0;
    for (uint32_t i = 0; i < contour.count; i++) {
        double height = hd_plane_distance(cut, contour.corners[i]);
        side |= (height > thickness ? HD_FRONT : 0U) | (height < -thickness ? HD_BACK : 0U);
    }
    return (hd_plane_side)side;
}

// Cuts a polygon that lies across a plane. An edge is cut at the same point, to the bit, whichever
// way it runs, so polygons that shared it still meet. Neither result may hold `contour`.
void hd_contour_split(hd_contour contour, hd_plane cut, double thickness, hd_contour_buffer *front,
                      hd_contour_buffer *back);

// Keeps what lies behind a plane, or on it. False if that is nothing.
bool hd_contour_clip(hd_contour_buffer *buffer, hd_plane cut, double thickness);

void hd_contour_set(hd_contour_buffer *buffer, hd_contour contour);

void hd_contour_reverse(hd_contour_buffer *buffer);

// A square in a plane that covers all of it within `bounds`.
void hd_contour_cover(hd_contour_buffer *buffer, hd_plane plane, hd_aabb bounds);

// Along the normal, and as long as the area is large.
hd_vector hd_contour_area(hd_contour contour);

// About the polygon's width at its narrowest.
double hd_contour_width(hd_contour contour);

// The mean of the corners.
hd_vector hd_contour_middle(hd_contour contour);

// A point with even chances all over the polygon.
hd_vector hd_contour_sample(hd_contour contour, hd_rng *rng);

// The point of the polygon that is nearest to the origin.
hd_vector hd_contour_nearest(hd_contour contour);

// Whether a line crosses the polygon, or passes within `margin` of its edge, and how far along.
bool hd_contour_meets_line(hd_contour contour, hd_plane plane, hd_vector start, hd_vector direction,
                           double margin, double *distance);

// A fragment: a polygon in a list, such as one part of a triangle that the tree has cut. It is
// counter-clockwise round its plane's normal.
typedef struct hd_fragment {
    hd_plane plane;
    uint32_t first, count; // its corners
    uint32_t source;       // the triangle that it is cut from, or HD_NONE
    uint32_t node;         // the node whose plane it lies in, once it has one
    uint32_t leaves[2];    // the leaves in front and behind, where they are known
    bool see_through;
    bool two_sided; // it has no back face
} hd_fragment;

// Polygons whose corners lie in the same order, so that a list can serve as a stack.
typedef struct hd_fragments {
    HD_LIST(hd_fragment) list;
    HD_LIST(hd_vector) corners;
} hd_fragments;

static inline hd_contour hd_contour_at(const hd_fragments *fragments, uint32_t index) {
    const hd_fragment *fragment = &fragments->list.items[index];
    return (hd_contour){fragments->corners.items + fragment->first, fragment->count};
}

// Adds a polygon that is like `fragment` in all but its corners, which must not lie in `fragments`.
hd_status hd_fragments_add(const hd_allocator *allocator, hd_fragments *fragments,
                           hd_fragment fragment, hd_contour contour);

// Adds all of another list.
hd_status hd_fragments_add_all(const hd_allocator *allocator, hd_fragments *fragments,
                               const hd_fragments *more);

// Drops the polygons from `count` on.
void hd_fragments_keep(hd_fragments *fragments, uint32_t count);

// Takes the last polygon off.
hd_fragment hd_fragments_pop(hd_fragments *fragments, hd_contour_buffer *buffer);

// Sorts the polygons from `first` on into the lists for HD_ON, HD_FRONT and HD_BACK, and cuts
// those that lie across.
hd_status hd_fragments_split(const hd_allocator *allocator, const hd_fragments *fragments,
                             uint32_t first, hd_plane cut, double thickness, hd_fragments sides[3]);

// The box round the polygons from `first` on.
hd_aabb hd_fragments_bounds(const hd_fragments *fragments, uint32_t first);

void hd_fragments_release(const hd_allocator *allocator, hd_fragments *fragments);

#endif
