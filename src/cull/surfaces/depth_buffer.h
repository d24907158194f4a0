// The depth buffer that surfaces are drawn into: a grid of cells on one sector's face.
//
// A cell is not a sample. It holds a depth beyond which every line of sight through any part of it
// has been stopped, so the promise holds at any resolution. The depth is kept as a nearness, from 0
// for none to HD_NEAREST, which is linear across the face for any plane.
//
// Cells lie in upright strips of sixteen columns, each from its bottom row up.
#ifndef HD_CULL_SURFACES_DEPTH_BUFFER_H
#define HD_CULL_SURFACES_DEPTH_BUFFER_H

#include "cull/sector.h"

enum {
    HD_STRIP_COLUMNS = 16,
    HD_MAX_STRIPS = 64,
    HD_MAX_ROWS = 1023,
    HD_SECTOR_CELLS = 1 << 18, // the most in one sector...
    HD_VIEW_CELLS = 1 << 19,   // ...and in all of one eye's
    HD_NEAREST = 32767
};

// In perspective, nearness is this over the depth. So nothing within 2 m of the eye is hidden, and
// one step is a hundredth of the depth at 650 m.
#define HD_NEARNESS_METRES 65534.0F

typedef struct hd_depth_buffer {
    int16_t *cells; // not valid until `in_use`
    bool in_use;
    uint32_t strips, rows;
    uint32_t strip_size; // in cells; there is at least one spare row
    // A point is in column `(bearing - left) * scale[0]` and row `(slope - bottom) * scale[1]`.
    float left, bottom, scale[2];
    float widest[2];   // the greatest magnitudes of its bearings and of its slopes
    float nearness[2]; // orthographic: at a depth of 0, and for each metre more
} hd_depth_buffer;

static inline uint32_t hd_cells_per_sector(uint32_t sector_count) {
    return hd_minu(HD_SECTOR_CELLS,
                   HD_VIEW_CELLS / HD_STRIP_COLUMNS / sector_count * HD_STRIP_COLUMNS);
}

// Lays out the buffer of one of a view's `sector_count` sectors, but for its `cells`.
hd_depth_buffer hd_plan_depth_buffer(const hd_sector *sector, const hd_tuning *tuning,
                                     uint32_t sector_count);

// For each column, the first row that lines of sight in the frustum may pass through, and the end.
void hd_find_rows_in_view(const hd_depth_buffer *buffer, const hd_sector *sector,
                          const hd_frustum *frustum, int16_t *first, int16_t *end);

// Rounded toward the far side.
static inline int16_t hd_nearness_at(const hd_depth_buffer *buffer, const hd_sector *sector,
                                     double depth) {
    double nearness = sector->orthographic ? buffer->nearness[0] + buffer->nearness[1] * depth
                                           : HD_NEARNESS_METRES / hd_max(depth, 1);
    return (int16_t)hd_clamp(nearness, 0, HD_NEAREST);
}

// The depth beyond which a nearness above zero hides all.
static inline double hd_depth_of_nearness(const hd_depth_buffer *buffer, const hd_sector *sector,
                                          int nearness) {
    if (!sector->orthographic) return (double)HD_NEARNESS_METRES / nearness;
    return (nearness - (double)buffer->nearness[0]) / buffer->nearness[1];
}

#endif
