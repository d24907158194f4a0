// Convex polygons: measuring them, cutting them by thick planes, and keeping lists of them.
#ifndef HD_SOLID_BSP_POLYGON_H
#define HD_SOLID_BSP_POLYGON_H

#include "base/list.h"
#include "base/rng.h"
#include "solid/space.h"

#include <hulldown/solid_tree.h>

enum {
    // A cut adds one corner at most, and a polygon goes down at most two sides of a tree.
    HD_MOST_CORNERS = 2 * HD_MAX_SOLID_DEPTH + 64
};

// A polygon's corners, wherever they are kept.
typedef struct hd_outline {
    const hd_vector *corners;
    uint32_t count;
} hd_outline;

// Room to work on one polygon. It is large, so set `count` rather than clear it.
typedef struct hd_loop {
    uint32_t count;
    hd_vector corners[HD_MOST_CORNERS];
} hd_loop;

static inline hd_outline hd_outline_of(const hd_loop *loop) {
    return (hd_outline){loop->corners, loop->count};
}

static inline hd_vector hd_next_corner(hd_outline outline, uint32_t corner) {
    return outline.corners[corner + 1 == outline.count ? 0 : corner + 1];
}

typedef enum hd_side {
    HD_ON = 0,
    HD_FRONT = 1,
    HD_BACK = 2,
    HD_ACROSS = HD_FRONT | HD_BACK
} hd_side;

// Where a polygon lies, if corners within `thickness` of the plane count for neither side.
static inline hd_side hd_side_of(hd_outline outline, hd_cut cut, double thickness) {
    unsigned side = 0;
    for (uint32_t i = 0; i < outline.count; i++) {
        double height = hd_height(cut, outline.corners[i]);
        side |= (height > thickness ? HD_FRONT : 0U) | (height < -thickness ? HD_BACK : 0U);
    }
    return (hd_side)side;
}

// Cuts a polygon that lies across a plane. An edge is cut at the same point, to the bit, whichever
// way it runs, so polygons that shared it still meet. Neither result may hold `outline`.
void hd_loop_split(hd_outline outline, hd_cut cut, double thickness, hd_loop *front, hd_loop *back);

// Keeps what lies behind a plane, or on it. False if that is nothing.
bool hd_loop_clip(hd_loop *loop, hd_cut cut, double thickness);

void hd_loop_set(hd_loop *loop, hd_outline outline);

void hd_loop_reverse(hd_loop *loop);

// A square in a plane that covers all of it within `extent`.
void hd_loop_cover(hd_loop *loop, hd_cut plane, hd_extent extent);

// Along the normal, and as long as the area is large.
hd_vector hd_outline_area(hd_outline outline);

// About the polygon's width at its narrowest.
double hd_outline_width(hd_outline outline);

// The mean of the corners.
hd_vector hd_outline_middle(hd_outline outline);

// A point with even chances all over the polygon.
hd_vector hd_outline_sample(hd_outline outline, hd_rng *rng);

// The point of the polygon that is nearest to the origin.
hd_vector hd_outline_nearest(hd_outline outline);

// Whether a line crosses the polygon, or passes within `margin` of its edge, and how far along.
bool hd_outline_meets_line(hd_outline outline, hd_cut plane, hd_vector start, hd_vector direction,
                           double margin, double *distance);

// A polygon in a list, counter-clockwise round its plane's normal.
typedef struct hd_piece {
    hd_cut plane;
    uint32_t first, count; // its corners
    uint32_t source;       // the triangle that it is cut from, or HD_NONE
    uint32_t node;         // the node whose plane it lies in, once it has one
    uint32_t leaves[2];    // the leaves in front and behind, where they are known
    bool see_through;
    bool two_sided; // it has no back face
} hd_piece;

// Polygons whose corners lie in the same order, so that a list can serve as a stack.
typedef struct hd_pieces {
    HD_LIST(hd_piece) list;
    HD_LIST(hd_vector) corners;
} hd_pieces;

static inline hd_outline hd_outline_at(const hd_pieces *pieces, uint32_t index) {
    const hd_piece *piece = &pieces->list.items[index];
    return (hd_outline){pieces->corners.items + piece->first, piece->count};
}

// Adds a polygon that is like `piece` in all but its corners, which must not lie in `pieces`.
hd_status hd_pieces_add(const hd_allocator *allocator, hd_pieces *pieces, hd_piece piece,
                        hd_outline outline);

// Adds all of another list.
hd_status hd_pieces_add_all(const hd_allocator *allocator, hd_pieces *pieces,
                            const hd_pieces *more);

// Drops the polygons from `count` on.
void hd_pieces_keep(hd_pieces *pieces, uint32_t count);

// Takes the last polygon off.
hd_piece hd_pieces_pop(hd_pieces *pieces, hd_loop *loop);

// Sorts the polygons from `first` on into the lists for HD_ON, HD_FRONT and HD_BACK, and cuts
// those that lie across.
hd_status hd_pieces_split(const hd_allocator *allocator, const hd_pieces *pieces, uint32_t first,
                          hd_cut cut, double thickness, hd_pieces sides[3]);

// The box round the polygons from `first` on.
hd_extent hd_pieces_extent(const hd_pieces *pieces, uint32_t first);

void hd_pieces_release(const hd_allocator *allocator, hd_pieces *pieces);

#endif
