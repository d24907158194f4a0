/// @file
/// "Why is this hidden?" It casts rays, so it is part of `hulldown::solid`: link that for it.
#ifndef HULLDOWN_EXPLAIN_H
#define HULLDOWN_EXPLAIN_H

#include "solid_query.h"
#include "view.h"

HD_BEGIN_DECLARATIONS

#define HD_MAX_BLOCKERS 15 ///< The most lines of sight that an explanation follows.

/// What a cull does with an object. Where several reasons hold, the first of these is given.
typedef enum hd_verdict {
    HD_VERDICT_LISTED = 0,   ///< It is in the list, which may hold hidden objects too.
    HD_VERDICT_SWITCHED_OFF, ///< By hd_world_enable() or hd_mover_enable().
    HD_VERDICT_OTHER_LAYER,  ///< Its kind is on no layer in the view's `layer_mask`.
    HD_VERDICT_OUT_OF_VIEW,  ///< Its box is outside the frustum, or beyond the far plane.
    HD_VERDICT_TOO_FAR,      ///< It is beyond its kind's `draw_distance`.
    HD_VERDICT_TOO_SMALL,    ///< It looks smaller than the view's `min_screen_size`.
    HD_VERDICT_OCCLUDED,     ///< Occluders stand in the way of all of its box.
    HD_VERDICT_REPLACED,     ///< Its proxy or its members are shown instead. This goes first.
} hd_verdict;

/// What stops one line of sight to an occluded object.
typedef struct hd_blocker {
    hd_surface surface; ///< HD_SURFACE_TERRAIN, HD_SURFACE_BRUSH or HD_SURFACE_TRIANGLE.
    uint32_t id;        ///< The object that it belongs to, as in hd_hit.
    double point[3];    ///< Where the line meets it.
    double target[3];   ///< The point on the hidden object's box that the line was aimed at.
} hd_blocker;

/// Why an object is or is not in a list.
typedef struct hd_explanation {
    hd_verdict verdict; ///< The reason.
    bool moving;        ///< Whether the object is a mover.
    uint16_t kind;      ///< Its kind.
    hd_box bounds;      ///< Its box as the world holds it, which may be rounded outward.
    double distance;    ///< Metres from the eye to that box, as `draw_distance` counts them.
    double screen_size; ///< Its size, as `min_screen_size` counts it. Infinite round the eye.
    /// If it is occluded: what stops each of a few lines of sight, spread over the part of its box
    /// that is in view. Other things may hide it between them. A line that slips through a gap
    /// narrower than the weld distance has no entry.
    hd_blocker blockers[HD_MAX_BLOCKERS];
    uint32_t blocker_count; ///< The number of `blockers`.
    char text[320];         ///< All this in one line, such as "object 7 is occluded by object 2".

    uint64_t reserved[8]; ///< Room for later releases. Zero.
} hd_explanation;

/// Says what hd_cull() does with the object or mover that has `id`, and why. Of several with one
/// id, it tells of the one that comes closest to being listed. It runs that cull, which replaces
/// the view's lists, and searches all objects: it is for tools. Allocates nothing. An unknown id is
/// HD_ERROR_NOT_FOUND. On failure `*explanation` is all zero, and the cause is in hd_view_error().
HD_API hd_status hd_explain(hd_view *view, const hd_camera *camera, uint32_t id,
                            hd_explanation *explanation);

/// A short name for a verdict, such as "out of view". Null for any other value.
HD_API const char *hd_verdict_name(hd_verdict verdict);

HD_END_DECLARATIONS

#endif
