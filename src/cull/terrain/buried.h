// Boxes that lie wholly under the terrain, for an eye that is over it.
//
// The horizon hides them only once a grid line has passed between, and not at all from straight
// above. But a line of sight that starts over the sheet and ends under it has gone through, so it
// is enough that the box is under the ground and that no opening lies where the line comes down.
#ifndef HD_CULL_TERRAIN_BURIED_H
#define HD_CULL_TERRAIN_BURIED_H

#include "cull/frame.h"

// Whether the terrain hides a box that is given from the eye, for that reason alone.
bool hd_is_buried(const hd_frame *frame, const hd_box *box);

#endif
