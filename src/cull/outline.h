// The outline of a brush's beam on a sector's face: a convex polygon, given by its sides.
#ifndef HD_CULL_OUTLINE_H
#define HD_CULL_OUTLINE_H

#include "cull/occluder.h"
#include "cull/sector.h"

enum {
    HD_BOTTOM,
    HD_TOP,
    HD_MAX_OUTLINE_SIDES = HD_MAX_OCCLUDER_CORNERS
};

// A side that rises more than this for each unit of bearing is steep.
#define HD_STEEP_SIDE 4.0

// The slope at column edge k is `slope + gradient * (k - column)`.
typedef struct hd_side {
    float slope, gradient, column;
} hd_side;

// Covers what lies between `left` and `right`, over every bottom side and under every top one.
typedef struct hd_outline {
    double left, right; // among the columns, and at most HD_MAX_WELD_COLUMNS beyond
    // Where the sides at its left and right end that are steep, or shorter than a column. A
    // neighbour may meet it there, as where two blocks touch and the eye sees a little of the face
    // between them.
    double shoulders[2];
    double nearest, farthest; // the depths of the corners that form it
    uint32_t side_count[2];
    hd_side sides[2][HD_MAX_OUTLINE_SIDES];
} hd_outline;

// Outlines the part of `occluder` that is no deeper than `depth`, shrunk by `error` metres and by
// the rounding of the result. False if it covers nothing in the sector.
bool hd_outline_of(const hd_occluder *occluder, double error, const hd_sector *sector, double depth,
                   hd_outline *outline);

static inline double hd_side_at(const hd_side *side, double column) {
    return side->slope + side->gradient * (column - side->column);
}

// The slope of the outline's bottom or top at a place among the columns.
static inline double hd_outline_at(const hd_outline *outline, int chain, double column) {
    double sign = chain == HD_TOP ? 1 : -1, least = HD_UNBOUNDED;
    for (uint32_t i = 0; i < outline->side_count[chain]; i++)
        least = hd_min(least, sign * hd_side_at(&outline->sides[chain][i], column));
    return sign * least;
}

#endif
