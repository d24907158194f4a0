// What a camera sees, read from its matrices. All but `eye` is relative to the eye, with z up.
#ifndef HD_CULL_FRUSTUM_H
#define HD_CULL_FRUSTUM_H

#include "geometry/frustum.h"

// The first planes bound all that a renderer's floats may keep, in the order of hd_clip_planes().
// One more bounds what they surely keep: only what is beyond that may hide anything.
enum {
    HD_FAR_PLANE = HD_CLIP_FAR,
    HD_FRUSTUM_PLANES = HD_CLIP_PLANES,
    HD_NEAR_PLANE = HD_FRUSTUM_PLANES
};

typedef struct hd_frustum {
    double eye[3]; // in world space; in an orthographic view, the middle of the near face
    bool orthographic;
    hd_vector forward;
    hd_plane planes[HD_FRUSTUM_PLANES + 1]; // facing into the view
    uint32_t plane_count;      // that bound the view: one fewer if there is no far plane
    hd_vector rays[4];         // unit directions of the edges; ray i joins sides i and i + 1
    hd_vector near_corners[4]; // where the sides meet HD_NEAR_PLANE, if `near_reach` is finite
    double near_reach;         // the farthest that a line of sight starts from the eye
    double height;             // of the view: in metres if orthographic, or else at a depth of 1
    hd_clip_matrix clip;
    hd_depth depth;

    // All zero unless it stands for a region of perspective eyes: see reuse/region.h. Then `rays`
    // bound its sectors, and `near_corners`, `height` and `clip` are only those of the camera.
    bool wide;
    bool all_round;            // its planes are a cube or there are none, and `rays` mean nothing
    double radius;             // by which occluders shrink
    hd_vector sector_sides[4]; // unit normals of the planes between `rays`, facing in
    double fringe_depth;       // along `forward`, where the fringe ends; zero if it has none
} hd_frustum;

// `name` is what an error calls the camera.
hd_status hd_frustum_of(const hd_camera *camera, hd_up up, const char *name, hd_frustum *frustum,
                        hd_error *error);

// The same for one camera, or for the left and right of a stereo pair.
hd_status hd_frusta_of(const hd_camera *const *cameras, uint32_t count, hd_up up,
                       hd_frustum *frusta, hd_error *error);

// The least and the greatest distance in front of a plane of any point of an eye-relative box.
double hd_least_clearance(hd_plane plane, const hd_box *box);
double hd_greatest_clearance(hd_plane plane, const hd_box *box);

// Whether one plane has all of an eye-relative box outside it.
bool hd_frustum_excludes(const hd_frustum *frustum, const hd_box *box);

// A world box, made relative to the eye.
hd_box hd_box_from_eye(const hd_frustum *frustum, const hd_box *box);

// From the eye to the nearest point of an eye-relative box.
double hd_box_distance(const hd_box *box);

// What a length is divided by to give the angle that it looks: `distance` itself, or in an
// orthographic view the distance from which a 60 degree view would frame the same height.
static inline double hd_apparent_distance(const hd_frustum *frustum, double distance) {
    return frustum->orthographic ? 0.866 * frustum->height : distance;
}

#endif
