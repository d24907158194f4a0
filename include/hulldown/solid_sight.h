/// @file
/// A solid's polygons in order of depth, and exactly which parts of them an eye or a light reaches.
#ifndef HULLDOWN_SOLID_SIGHT_H
#define HULLDOWN_SOLID_SIGHT_H

#include "solid_tree.h"
#include "view.h"

HD_BEGIN_DECLARATIONS

/// Where a solid is seen or lit from: by `camera` if there is one, along `direction` if that is not
/// zero, and otherwise from `eye`, all round.
typedef struct hd_sight {
    const hd_camera *camera; ///< Any camera. What is outside its frustum is left out.
    double direction[3];     ///< The way that parallel rays run, as the sun's do.
    double eye[3];           ///< A point, as an eye or a lamp is.
    bool cull_back_faces;    ///< Leaves out the polygons that face away. They then hide nothing.
    hd_error *error;         ///< Optional: receives the cause of a failure.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_sight;

/// Calls `visit` for each polygon in sight, whole. With HD_ORDER_FAR_TO_NEAR none hides one that
/// comes after it, and otherwise none hides one that came before. Allocates nothing.
HD_API hd_status hd_solid_order(const hd_solid *solid, const hd_sight *sight, hd_order order,
                                hd_polygon_visitor *visit, void *context);

/// Told of one part of a polygon, which lasts only for the call, and whether it is seen or lit.
typedef void hd_fragment_visitor(void *context, const hd_polygon *fragment, bool visible);

/// Cuts the polygons in sight into the parts that are visible and those that are hidden, and calls
/// `visit` for each, from near to far. From a light, these are the lit parts and the shadows.
/// See-through polygons are cut like the others, and hide nothing. If it fails, `visit` may
/// already have been told of some.
HD_API hd_status hd_solid_visible(const hd_solid *solid, const hd_sight *sight,
                                  hd_fragment_visitor *visit, void *context);

HD_END_DECLARATIONS

#endif
