// The state of one sector's walk, which every part of the kernel takes.
#ifndef HD_CULL_KERNEL_WALK_H
#define HD_CULL_KERNEL_WALK_H

#include "cull/frame.h"
#include "cull/lanes/lanes.h"

// Boxes grow by this part of their distance: 16 roundings' worth, where a test makes about 6.
#define BOX_MARGIN 0x1p-19F

typedef struct terrain_sweep {
    double first_depth, depth_step; // of grid line 0, and from each line to the next
    double lines_per_metre;
    double column_cells;   // the cells across one of its columns, at a depth of 1
    double least_distance; // about how far off the nearest ground is
    double start;          // no nearer line is swept
    // A crest may be skipped if it stands out less than the first, and the second times its
    // distance.
    float least_crest, crest_for_each_metre;
    float near_plane[4];  // facing into the view
    uint32_t least_level; // at which samples are as far apart as the eye's radius needs
    int32_t stride;       // from the last line to this one, and so most likely to the next
    uint32_t untested_count, tested_count, swept_count; // of strips
    bool hides;                                         // whether it casts beams at all
    bool clipped;   // the near plane may cut ground that is swept
    bool reflected; // see HD_REFLECTED
    bool two_sided; // crossing the sheet upward hides too
    bool doubtful;  // some line of sight may have been under the sheet
    bool grounded;  // lines raise the ground, as most of the view is over the sheet or has been
    hd_index_run raised; // the columns of its own ground that the horizon is still to be told of
} terrain_sweep;

typedef struct walk {
    const hd_frame *frame;
    const hd_tuning *tuning;
    hd_sector sector;
    hd_worker *worker;
    hd_horizon *horizon;
    hd_sector_record *record; // null unless queries will ask about this walk

    uint32_t layer;
    double depth; // nothing in the layer is nearer, and nothing in the horizon is farther

    float planes[HD_FRUSTUM_PLANES + 2][4]; // facing outward: the frustum's, and the borders
    float planes_by_part[4][LANES];         // the same, with a plane in each lane
    uint32_t plane_count;
    float rules_eye[3];                       // where the rules count distances from
    uint32_t placement_count, top_node_count; // in the worker, so far
    uint32_t rows[2][3]; // where in hd_boxes to find the low and high side on each axis
    float last_column, column_width;
    float seam_reach;     // in metres, how far outside the sector a brush may close a seam in it
    float accept_radians; // the tuning's, narrowed if the view is
    float accept_waste, waste_growth; // the tuning's, and what each listed object adds to it
    uint32_t first_packets;           // still to be opened before any node is listed whole
    int32_t first_objects;   // still to be listed before the walk stops taking second looks
    uint32_t held_count;     // of packets that wait for one
    float apparent_distance; // orthographic only

    terrain_sweep sweep;
    hd_brush_work *brushes;
    hd_casting casting;
    hd_drawing drawing;   // all zero unless the tuning has surfaces
    uint32_t mover_count; // that wait
    hd_counts counts;
} walk;

// Eight boxes, in the sector's axes.
enum {
    DEPTH,
    ACROSS,
    RISE
};
typedef struct box_lanes {
    lanes low[3], high[3];
} box_lanes;

// The corners of an eye-relative box, rounded to the nearest floats.
static inline void put_box_in_sector(const hd_sector *sector, const hd_box *box, float low[3],
                                     float high[3]) {
    for (int i = 0; i < 3; i++) {
        int axis = sector->axis[i];
        bool flipped = i == DEPTH && sector->sign < 0;
        low[i] = (float)(flipped ? -box->max[axis] : box->min[axis]);
        high[i] = (float)(flipped ? -box->min[axis] : box->max[axis]);
    }
}

// Whether an upright cylinder covers a rectangle of the face. If not, it is outlined as a prism.
static inline bool trunks_look_plain(const walk *w) {
    return !w->sector.orthographic && hd_sector_is_upright(&w->sector);
}

// Whether the terrain sweep may raise the ground to what floats over it.
static inline bool terrain_will_rise(const walk *w) {
    return w->sweep.grounded;
}

// The slope or bearing that a gap of the weld distance has at the depth of the layer.
static inline float weld_width(const walk *w) {
    return w->sector.orthographic ? w->tuning->weld_metres
                                  : w->tuning->weld_metres / (float)w->depth;
}

#endif
