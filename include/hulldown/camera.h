/// @file
/// Cameras, as the matrices that an engine already has or as a pose.
#ifndef HULLDOWN_CAMERA_H
#define HULLDOWN_CAMERA_H

#include "shapes.h"

HD_BEGIN_DECLARATIONS

/// The depths that a projection gives to the near plane and the far plane.
typedef enum hd_depth {
    HD_DEPTH_MINUS_ONE_TO_ONE = 0, ///< OpenGL.
    HD_DEPTH_ZERO_TO_ONE,          ///< Direct3D, Vulkan and Metal.
    HD_DEPTH_ONE_TO_ZERO,          ///< Reversed depth.
    HD_DEPTH_ONE_TO_MINUS_ONE,     ///< Reversed depth in OpenGL's range.
} hd_depth;

/// Any perspective or orthographic camera: off-centre, mirrored, with an oblique near plane or with
/// no far plane. Matrices are column-major and multiply column vectors, as cglm's `mat4` does.
/// Row-major matrices that multiply row vectors, as Direct3D's do, have the same layout.
typedef struct hd_camera {
    float view[16];       ///< From the world, less `origin`, to the eye's space.
    float projection[16]; ///< From the eye's space to clip space.
    double origin[3];     ///< The world position that `view` counts from. Keep it near the eye.
    hd_depth depth;       ///< The depth range of `projection`.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_camera;

/// A camera as a place and angles. Angles are in degrees. East is +x. North is +y with z up, and -z
/// with y up.
typedef struct hd_pose {
    double position[3];  ///< The eye.
    double heading;      ///< Clockwise from north.
    double pitch;        ///< Positive looks up.
    double roll;         ///< Positive dips the right side.
    double fov;          ///< The vertical field of view. Zero means 60.
    double aspect;       ///< Width over height. Zero means 16 / 9.
    double near_plane;   ///< Metres along the view direction. Zero means 0.25.
    double far_plane;    ///< Metres along the view direction. Zero means none.
    double ortho_height; ///< The height of an orthographic view in metres. Zero is perspective.
    hd_up up;            ///< The world's up axis.

    uint64_t reserved[4]; ///< Room for later releases. Zero.
} hd_pose;

/// Makes a right-handed camera with the eye as its origin. Depth runs from -1 to 1 in a perspective
/// view and from 0 to 1 in an orthographic one. `error` may be null.
HD_API hd_status hd_camera_from_pose(const hd_pose *pose, hd_camera *camera, hd_error *error);

/// Makes a camera of an engine's two matrices, with the world's origin as its own. It fails if they
/// are singular, or plainly not of the range `depth`. `error` may be null.
HD_API hd_status hd_camera_from_matrices(const float view[16], const float projection[16],
                                         hd_depth depth, hd_camera *camera, hd_error *error);

HD_END_DECLARATIONS

#endif
