// Every kind of camera, at random places in a random world.
#ifndef HD_PROMISE_RANDOM_CAMERAS_H
#define HD_PROMISE_RANDOM_CAMERAS_H

#include "cameras.h"
#include "random_world.h"

// Fills one camera, or two for a stereo pair, and returns how many.
typedef int camera_maker(const random_world *land, hd_camera cameras[2]);

camera_maker walker, flier, walker_or_flier;
// Steep enough for a floor, and low enough that the view reaches the upright faces too.
camera_maker looking_down;
// From 1 to 170 degrees, at any aspect.
camera_maker any_lens;
camera_maker from_cglm, off_centre, oblique_or_mirrored, orthographic, stereo;

// A walker's or a flier's.
hd_pose any_pose(const random_world *land);

// A pose through the matrices of a random clip space, with a far plane or none.
hd_camera engine_camera(const random_world *land, hd_pose pose, bool off_centre);

// What engines do last: reverse the depth, flip y, and count from somewhere other than the eye.
// Returns 1, as a camera_maker does.
int finish(sketch *plan, hd_camera *camera);

#endif
