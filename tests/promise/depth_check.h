// Holds a depth image against the ray oracle.
#ifndef HD_PROMISE_DEPTH_CHECK_H
#define HD_PROMISE_DEPTH_CHECK_H

#include "support/oracle/oracle.h"

#include <hulldown/queries.h>

typedef struct depth_check {
    const hd_camera *camera;
    const hd_depth_image *image;
    const float *depths;
    uint32_t rays_a_side; // of a pixel, from edge to edge; at least 2

    // What check_pixel() has found so far.
    uint32_t closed; // pixels in which every ray is stopped
    uint32_t loose;  // those of them whose depth is more than twice as far as need be
    uint32_t wrong;  // rays that pass their pixel's depth
    spot last_wrong;
} depth_check;

void check_pixel(depth_check *check, oracle *truth, uint32_t pixel);

#endif
