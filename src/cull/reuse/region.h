// Culling once for a region of eyes: all those within a radius of a camera's, turned by up to an
// angle.
//
// The cull still looks from the camera's own eye, and three things make it hold for the others.
//
// - Occluders shrink by the radius. They may hide a point only if they stop every segment from
//   the ball of eyes to a ball of the same size round that point. A box may then be tested with its
//   top and bottom drawn in by the radius, which wins back most of what the shrinking lost.
// - Each eye's lines of sight start at its own near plane. All those starts lie within the
//   frustum's `near_reach` and behind its HD_NEAR_PLANE, so only what is clear of one of those
//   hides.
// - The frustum's planes move out by the turn and by the radius. Its sectors start at the eye, so
//   they miss a thin wedge beside each side plane, the fringe. All in the fringe is listed.
#ifndef HD_CULL_REUSE_REGION_H
#define HD_CULL_REUSE_REGION_H

#include "cull/frustum.h"

#include <hulldown/view.h>

typedef struct hd_region {
    double radius; // in metres
    double turn;   // in radians, up to HD_PI
} hd_region;

static inline hd_region hd_region_of(const hd_view_desc *settings) {
    return (hd_region){settings->eye_radius, settings->eye_turn * (HD_PI / 180)};
}

static inline bool hd_is_one_eye(hd_region region) {
    return region.radius == 0 && region.turn == 0;
}

hd_status hd_check_region(const hd_view_desc *desc, hd_error *error);

// The most that a point can lie along a unit direction, once it is turned about the eye.
double hd_turned_reach(hd_vector point, hd_vector direction, double turn);

// What all the eyes of a region round a camera's own frustum may see.
hd_frustum hd_widened(const hd_frustum *camera, hd_region region);

// Whether a cull of a frustum from hd_widened() holds for another camera, of whatever shape.
bool hd_frustum_covers(const hd_frustum *wide, const hd_frustum *camera);

// A camera's frustum after a step, and a turn about a unit axis through its eye.
hd_frustum hd_frustum_moved(const hd_frustum *camera, hd_vector step, hd_vector axis, double angle);

// Whether an eye-relative box that the frustum's planes leave may reach into its fringe.
bool hd_box_in_fringe(const hd_frustum *wide, const hd_box *box);

#endif
