// The cameras of a region: see hd_view_desc's `eye_radius` and `eye_turn`.
#ifndef HD_PROMISE_MOVED_CAMERAS_H
#define HD_PROMISE_MOVED_CAMERAS_H

#include "support/random.h"

#include <hulldown/camera.h>

// A unit vector, as likely one way as another.
void random_direction(rng *random, double way[3]);

// Turns a camera about its eye. `axis` has unit length, and is in the eye's space.
void camera_turn(hd_camera *camera, const double axis[3], double degrees);

// A camera within `radius` and `degrees` of another. Most are on the border in both, and many have
// moved or turned along an axis.
hd_camera camera_nearby(const hd_camera *camera, double radius, double degrees, rng *random);

#endif
