// The fringe of a wide frustum: what a moved eye sees close by, beside the sectors. See region.h.
#ifndef HD_CULL_REUSE_FRINGE_H
#define HD_CULL_REUSE_FRINGE_H

#include "cull/frame.h"

// Marks all the objects, the frame's movers and the ground that reach into it.
void hd_mark_fringe(const hd_kernel *kernel, const hd_frame *frame, hd_worker *worker);

#endif
