// The inset depth image: how far the culling camera may see in each direction.
#ifndef VIEWER_DEPTH_INSET_H
#define VIEWER_DEPTH_INSET_H

#include "render/canvas.h"

#include <hulldown/view.h>

// Adds the depth image of the last cull of `view`, whose camera came from camera_at().
void depth_inset_draw(const hd_view *view, canvas *canvas, rectangle area);

#endif
