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
    HD_GAPS = 4, // more keep more holes apart; when a column runs out, two become one
};

enum {
    HD_LEFT,
    HD_RIGHT
};

enum {
    HD_BOTTOM,
    HD_TOP
};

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

// A rectangle round some gaps.
typedef struct hd_gap_bounds {
    uint32_t first, end; // columns, in multiples of HD_WIDTH
    float bottom, top;
} hd_gap_bounds;

// A value for each column in row 0. See kernel/horizon/sparse_table.h.
typedef float hd_sparse_table[HD_TABLE_LEVELS][HD_COLUMN_ROOM];

// Only kernel/horizon/ and the function below touch these fields.
typedef struct hd_horizon {
    // The slope below which all but the gaps is hidden, over each column's whole width, with its
    // minima. It rises until the next sector starts, so stale minima are safe.
    hd_sparse_table ground;
    // The ranges of slopes that the ground does not hide, in no order. An empty one is upside down.
    float gap_bottom[HD_GAPS][HD_COLUMN_ROOM], gap_top[HD_GAPS][HD_COLUMN_ROOM];
    float floor[HD_COLUMN_ROOM]; // the ground hides all from here up: no gap's top is higher
    // The extremes of each column's floating spans, the first with its minima. They only tell which
    // boxes are worth a look at the spans.
    hd_sparse_table least_span_bottom;
    float greatest_span_top[HD_COLUMN_ROOM];
    float brush_top[HD_COLUMN_ROOM]; // the highest slope that any brush covers
    hd_canopy canopy[HD_COLUMN_GROUPS];
    hd_spans spans[HD_COLUMN_GROUPS][HD_SPANS];
    hd_sliver slivers[HD_MAX_COLUMNS][HD_SLIVERS];
    uint64_t floating_groups[HD_COLUMN_GROUPS / 64]; // a bit for each where a span may float
    uint8_t span_count[HD_COLUMN_GROUPS];
    uint8_t sliver_count[HD_MAX_COLUMNS];

    uint32_t columns; // these four are the sector's
    float last_column, lowest_slope, highest_slope;
    float weld_slope;  // spans that come this close touch
    float lower_bound; // none of the world's boxes reaches under this slope
    // What a commit has to do.
    uint32_t changed[2]; // the first column that has changed since the last, and the end
    bool canopied;       // some span of the canopy may be in use
    bool gaps_trimmed;   // their bounds may be too wide
    // What a test has to look at.
    bool floating;      // some span may be clear of the ground
    uint32_t gap_rows;  // those that are in use; the others may hold anything
    hd_gap_bounds gaps; // of all of them
    // What a snapshot has to keep.
    bool recorded;       // nothing has changed since the last one
    bool on_lower_bound; // some column's ground hides only from its floor up, which is lower still
} hd_horizon;

// The ground of every column, for reading. It stays up to date until the next sector starts.
typedef struct hd_horizon_ground {
    // Each column hides the slopes from its floor up to its slope, in all that lies beyond the
    // walk's depth. A slope starts as the sector's `lowest_slope`, and a floor as -HD_UNBOUNDED.
    const float *slopes, *floors;
    // These two hold as of the call.
    bool hides_all_under;   // no floor matters
    bool hides_world_under; // none matters to the world's own boxes, though one may to a query
} hd_horizon_ground;

static inline hd_horizon_ground hd_ground_of(const hd_horizon *horizon) {
    return (hd_horizon_ground){.slopes = horizon->ground[0],
                               .floors = horizon->floor,
                               .hides_all_under = !horizon->gap_rows && !horizon->on_lower_bound,
                               .hides_world_under = !horizon->gap_rows};
}

#endif
