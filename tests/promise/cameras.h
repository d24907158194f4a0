// Cameras as engines make them.
#ifndef HD_PROMISE_CAMERAS_H
#define HD_PROMISE_CAMERAS_H

#include <hulldown/camera.h>

// The conventions of cglm's clip spaces.
typedef enum clip_space {
    RIGHT_HANDED_NO,
    RIGHT_HANDED_ZO,
    LEFT_HANDED_NO,
    LEFT_HANDED_ZO,
    CLIP_SPACE_COUNT
} clip_space;

hd_camera camera_of(hd_pose pose);

// The pose through cglm's matrices. A `shift` moves the window across the view's axis, in halves of
// its width and height. The pose must have a far plane.
hd_camera camera_from_cglm(hd_pose pose, clip_space space, const double shift[2]);

// These take a camera whose depth is not yet reversed.
void camera_drop_far_plane(hd_camera *camera);
void camera_reverse_depth(hd_camera *camera);
// Makes a plane in the world the near plane. `normal` points away from the eye.
void camera_clip_at(hd_camera *camera, const double point[3], const double normal[3]);

// Makes the camera see what a mirror in that plane shows. `normal` has unit length.
void camera_reflect(hd_camera *camera, const double point[3], const double normal[3]);

// Moves `origin`, and leaves the eye where it is but for rounding.
void camera_move_origin(hd_camera *camera, const double by[3]);

// Moves the eye to its right.
void camera_step_aside(hd_camera *camera, double metres);

#endif
