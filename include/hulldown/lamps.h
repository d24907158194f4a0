/// @file
/// The casters for a spot light's or a point light's shadow map, less those whose shadows cannot be
/// seen.
#ifndef HULLDOWN_LAMPS_H
#define HULLDOWN_LAMPS_H

#include "view.h"

HD_BEGIN_DECLARATIONS

/// A light at a point, in the world's axes.
typedef struct hd_lamp {
    double position[3];  ///< Where it is.
    double range;        ///< It lights nothing farther than this many metres.
    double direction[3]; ///< The axis of a spot light. Of any length but zero.
    /// From a spot light's axis to its edge, up to 180. Zero is a point light.
    double cone_degrees;
    /// How far light may stray from a straight line: the source's radius, or the filter's radius
    /// plus any bias, whichever is more.
    double margin_metres;
    /// Counts all the visible space in its reach as lit, empty or not. For lit fog, and for
    /// receivers that the world does not know.
    bool lights_air;

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_lamp;

/// Lists the objects and terrain tiles that may shade, from `lamp`, anything that `player` saw in
/// its last cull. `player` must have `queries` set, and is only read. `view` is another view of
/// the same world. It holds the list and gives the rules, which count from the player's camera.
///
/// Sets `*lit` to whether the lamp may light anything visible. If not, the list is empty and the
/// lamp need not be drawn. `lit` may be null. Allocates nothing. On failure the list is empty,
/// `*lit` is true, and the cause is in hd_view_error() of `view`.
HD_API hd_status hd_cull_lamp(hd_view *view, const hd_view *player, const hd_lamp *lamp,
                              hd_visible *casters, bool *lit);

HD_END_DECLARATIONS

#endif
