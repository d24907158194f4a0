/// @file
/// Taking the wide culls of a view that sets `refine` off the frame's thread.
#ifndef HULLDOWN_REUSE_H
#define HULLDOWN_REUSE_H

#include "view.h"

HD_BEGIN_DECLARATIONS

/// Does the view's wide cull now, round a camera that is still to come, and keeps it for the culls
/// that follow. Allocates nothing.
///
/// It reads nothing of the movers. So other threads may change those meanwhile, and cull with other
/// views, but they must leave the rest of the world as it is.
HD_API hd_status hd_cull_ahead(hd_view *view, const hd_camera *camera);

/// Whether the view's kept cull holds for `camera` in the world as it now is, so that hd_cull()
/// would only refine it. False for a camera that hd_cull() would refuse.
HD_API bool hd_view_covers(const hd_view *view, const hd_camera *camera);

HD_END_DECLARATIONS

#endif
