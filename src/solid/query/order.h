// Walking a solid's polygons in order of depth.
#ifndef HD_SOLID_QUERY_ORDER_H
#define HD_SOLID_QUERY_ORDER_H

#include "solid/bsp/solid.h"

#include <hulldown/solid_sight.h>

// A sight, from the solid's origin.
typedef struct hd_viewpoint {
    hd_vector eye; // a point; or, if `parallel`, the unit vector back along the rays
    bool parallel;
    hd_plane frustum[6]; // facing out
    uint32_t frustum_count;
    bool cull_back_faces;
} hd_viewpoint;

// Checks a call's arguments, and works out its viewpoint.
hd_status hd_viewpoint_of(const hd_solid *solid, const hd_sight *sight, bool has_visitor,
                          hd_viewpoint *view);

// From a point toward the eye.
static inline hd_vector hd_toward_eye(const hd_viewpoint *view, hd_vector point) {
    return view->parallel ? view->eye : hd_sub(view->eye, point);
}

// Above zero if the eye is in front of a plane.
static inline double hd_eye_distance(const hd_viewpoint *view, hd_plane plane) {
    return view->parallel ? hd_dot(plane.normal, view->eye) : hd_plane_distance(plane, view->eye);
}

typedef struct hd_order_walk {
    const hd_solid *solid;
    hd_viewpoint view;
    bool far_first;
    hd_status (*visit)(void *context, const hd_fragment *polygon, hd_contour contour);
    void *context;
} hd_order_walk;

// Visits the polygons that are not culled, until the visitor fails.
hd_status hd_walk_in_order(const hd_order_walk *walk);

#endif
