// A camera's frustum, read from the rows of projection x view. After Gribb and Hartmann, "Fast
// Extraction of Viewing Frustum Planes from the World-View-Projection Matrix" (2001). It is all in
// doubles: a far plane is the difference of two rows that agree in most of their digits.
#ifndef HD_GEOMETRY_FRUSTUM_H
#define HD_GEOMETRY_FRUSTUM_H

#include "geometry/plane.h"

#include <hulldown/camera.h>

// Each row is a plane whose normal may have any length: hd_plane_distance() gives that coordinate
// of a point in clip space. The eye of a perspective camera is where x, y and w meet.
typedef struct hd_clip_matrix {
    hd_plane x, y, z, w;
} hd_clip_matrix;

// The planes of a frustum. Each side shares an edge with the next.
enum {
    HD_CLIP_LEFT,
    HD_CLIP_BOTTOM,
    HD_CLIP_RIGHT,
    HD_CLIP_TOP,
    HD_CLIP_NEAR,
    HD_CLIP_FAR,
    HD_CLIP_PLANES
};

// For points in the user's axes that count from `origin`.
hd_clip_matrix hd_clip_matrix_of(const hd_camera *camera, hd_vector origin);

// The planes face in, and are not normalised. A far plane at infinity has a normal of zero, or of
// the rounding of the camera's floats.
void hd_clip_planes(const hd_clip_matrix *clip, hd_depth depth, hd_plane planes[HD_CLIP_PLANES]);

#endif
