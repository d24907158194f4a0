// The horizon: all the beams so far in one sector, merged, column by column.
//
// It extends the occlusion horizon of Downs, Möller and Séquin ("Occlusion Horizons for Driving
// through Urban Scenery", 2001) with spans that float over it.
#ifndef HD_CULL_HORIZON_HORIZON_H
#define HD_CULL_HORIZON_HORIZON_H

#include "cull/sector.h"

enum {
    HD_COLUMN_GROUPS = HD_MAX_COLUMNS / HD_WIDTH,
    // Rows of columns have room for a vector past the end, and do not all share their cache sets.
    HD_COLUMN_ROOM = HD_MAX_COLUMNS + 10 * HD_WIDTH,
    // Longer runs than the last level serves are few, and take a loop. Each level costs every
    // layer.
    HD_TABLE_LEVELS = 6,
    // More of either merges more brushes that overlap in view and not in the world. When a column
    // runs out, the least useful one is forgotten.
    HD_SPANS = 4,
    HD_CANOPY_SPANS = 2,
    HD_SLIVERS = 4,
    HD_STEEP_EDGES = 16, // of each hand, in the whole sector
};

enum {
    HD_LEFT,
    HD_RIGHT
};

enum {
    HD_BOTTOM,
    HD_TOP
};

// A side that rises more than this for each unit of bearing is steep.
#define HD_STEEP_SIDE 4.0F

// A straight side of a beam's section. Its slope at column edge k is `slope + gradient * k`.
typedef struct hd_section_side {
    float slope, gradient;
    float ends[2]; // roughly, the columns between which it is on the border
} hd_section_side;

// What small brushes cover in eight neighbouring columns, above the ground. These spans are level,
// and hide nothing until the ground reaches them, which makes them cheap.
typedef struct hd_canopy {
    float bottom[HD_CANOPY_SPANS][HD_WIDTH], top[HD_CANOPY_SPANS][HD_WIDTH];
} hd_canopy;

// What a brush covers in eight neighbouring columns. Its bottom and top are straight, and are given
// at each column's left and right edges, so that a slanting seam closes as a level one does.
typedef struct hd_spans {
    float bottom[2][HD_WIDTH];
    float top[2][HD_WIDTH];
} hd_spans;

// What the side of a brush covers of one column. Slivers that meet make a span.
typedef struct hd_sliver {
    float from, to;          // across the column, from 0 to 1
    float bottom[2], top[2]; // carried on to the column's edges
    float nearest, farthest; // the brush's depths
} hd_sliver;

// A side of a brush that leans a little from upright. Steep edges that meet make spans.
typedef struct hd_steep_edge {
    hd_section_side side;
    float backing;           // the brush covers all from its side to this column edge...
    float bottom, top;       // ...between these slopes
    float nearest, farthest; // the brush's depths
} hd_steep_edge;

// A value for each column in row 0. See kernel/horizon/sparse_table.h.
typedef float hd_sparse_table[HD_TABLE_LEVELS][HD_COLUMN_ROOM];

typedef struct hd_horizon {
    // The slope below which all is hidden, over each column's whole width, with its minima. The
    // ground only rises, so a stale table is still safe.
    hd_sparse_table ground;
    // While `floored`, the ground hides nothing under this. Its other rows hold maxima.
    hd_sparse_table floor;
    // The lowest bottom of each column's floating spans, with its minima, and their highest top.
    // They only tell which boxes are worth a look at the spans.
    hd_sparse_table least_span_bottom;
    float greatest_span_top[HD_COLUMN_ROOM];
    float brush_top[HD_COLUMN_ROOM];         // the highest slope that any brush covers
    float earlier_brush_top[HD_COLUMN_ROOM]; // the same, up to half a doubling of depth ago
    hd_canopy canopy[HD_COLUMN_GROUPS];
    hd_spans spans[HD_COLUMN_GROUPS][HD_SPANS];
    hd_sliver slivers[HD_MAX_COLUMNS][HD_SLIVERS];
    hd_steep_edge
        steep_edges[2][HD_STEEP_EDGES]; // the latest, by the hand of the brush that they are on
    uint32_t steep_edge_count[2];       // of all so far
    uint64_t floating_groups[HD_COLUMN_GROUPS / 64]; // a bit for each where a span may float
    uint8_t span_count[HD_COLUMN_GROUPS];
    uint8_t sliver_count[HD_MAX_COLUMNS];
    uint32_t changed[2]; // the first column that has changed since the table was made, and the end
    bool recorded;       // nothing has changed since the last snapshot for queries
    bool canopied;       // some span of the canopy may be in use
    bool floating;       // some span may be clear of the ground
    bool floored;        // some column's floor is in view
    bool floor_stale;    // it has moved since its table was made
    bool sunk;           // the ground has fallen since its table was made
    float highest_floor;
    // In a world with no terrain, all its boxes lie above this slope. See
    // kernel/brushes/lower_bound.h.
    float lower_bound;
    bool on_lower_bound; // some column's ground hides only from its `floor[0]` up, which is lower
                         // still
} hd_horizon;

#endif
