/// @file
/// Lines for a debug overlay: what a cull saw, and what it hid things with.
#ifndef HULLDOWN_DEBUG_H
#define HULLDOWN_DEBUG_H

#include "view.h"

HD_BEGIN_DECLARATIONS

/// What a line shows.
typedef enum hd_overlay {
    HD_OVERLAY_BEAMS = 1,   ///< The largest brushes, and the edges of the beams behind them.
    HD_OVERLAY_HORIZON = 2, ///< The skyline of all merged beams, at the depth where each part rose.
    HD_OVERLAY_SPHERES = 4, ///< The spheres of the top nodes that hold a listed object.
    HD_OVERLAY_TILES = 8,   ///< The boxes of the tiles in which something may be seen.
    HD_OVERLAY_FRUSTUM = 16,  ///< The edges of the view.
    HD_OVERLAY_SURFACES = 32, ///< The outlines of the parts of surfaces that were drawn.
} hd_overlay;

/// Told of one line, in world space.
typedef void hd_line_visitor(void *context, hd_overlay what, const double from[3],
                             const double to[3]);

/// Culls `camera`, and calls `visit` on the calling thread with the lines of each hd_overlay bit in
/// `overlays`. Allocates nothing, and leaves the lists of the view's last cull as they are.
HD_API hd_status hd_view_draw(hd_view *view, const hd_camera *camera, uint32_t overlays,
                              hd_line_visitor *visit, void *context);

HD_END_DECLARATIONS

#endif
