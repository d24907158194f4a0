// The memory of the terrain's sweep: see kernel/terrain/sweep.h.
#ifndef HD_CULL_TERRAIN_SWEEP_H
#define HD_CULL_TERRAIN_SWEEP_H

#include "cull/horizon/horizon.h"
#include "world/terrain/pyramid.h"

enum {
    // A line may hold this many samples for each column before it is thinned.
    HD_LINE_OVERSAMPLING = 4,
    HD_LINE_ROOM = HD_LINE_OVERSAMPLING * HD_MAX_COLUMNS + 16 * HD_WIDTH,
    HD_MAX_TESTED_STRIPS = 64, // past this, the last to be queued grows
};

// The places from `first` up to `end`, across a sector's depth axis. Empty if `end` is zero.
typedef struct hd_index_run {
    uint32_t first, end;
} hd_index_run;

// A run of the pyramid's blocks, in one row of one level.
typedef struct hd_strip {
    uint32_t level, row;
    hd_index_run blocks;
} hd_strip;

// A strip that has been tested, and whose lines wait for the walk to pass them. Runs are in cells.
typedef struct hd_tested_strip {
    int32_t near_line, far_line;
    uint32_t level;
    uint32_t usual_stride, least_stride; // between the lines that cross `live`, and any at all
    hd_index_run live;                   // may raise the horizon
    hd_index_run crests[HD_CRESTS];      // needs the lines that each of hd_blocks' crests is for
    hd_index_run rims;                   // may have openings that show
    hd_index_run gaps;                   // lies in gaps, and may close them
    uint32_t drawn_level;                // the renderer may join samples that are 2^this apart
    int32_t searched_to;                 // the line up to which its openings have their gaps
} hd_tested_strip;

typedef struct hd_sweep_room {
    // For each of the sweep's columns:
    float ground[HD_COLUMN_ROOM]; // what lines have raised it to
    float over[HD_COLUMN_ROOM];   // steeper lines of sight are over the sheet, or are hidden
    float line[HD_COLUMN_ROOM];   // the latest

    float samples[2][HD_LINE_ROOM];
    hd_strip untested[HD_TERRAIN_LEVELS + 1];     // a stack, with the nearest on top
    hd_tested_strip tested[HD_MAX_TESTED_STRIPS]; // a ring
} hd_sweep_room;

#endif
