// One cascade's slice of the view, and the volume from which shadows can fall into it.
#ifndef HD_CULL_SHADOWS_SLICE_H
#define HD_CULL_SHADOWS_SLICE_H

#include "cull/reuse/region.h"
#include "world/world.h"

#include <hulldown/shadows.h>

// More than the float rounding of any test of a point, as a part of its distance from the eye.
#define HD_SLICE_SLACK 0x1p-19F

enum {
    HD_MAX_SLICE_PLANES = 6 + 12, // one for each face and for each edge
    HD_SUNWARD = 2,               // of the sun's axes; the first two lie across its light
};

// The points with dot(plane, {x, y, z, 1}) >= 0 for every plane. Normals have unit length.
typedef struct hd_volume {
    float planes[HD_MAX_SLICE_PLANES][4];
    uint32_t count;
} hd_volume;

// Keeps the part of a volume that lies in front of a plane.
static inline void hd_volume_cut(hd_volume *volume, hd_plane plane) {
    float *to = volume->planes[volume->count++];
    for (int i = 0; i < 3; i++) to[i] = (float)hd_along(plane.normal, i);
    to[3] = (float)-plane.offset;
}

// All but `eye` is relative to the eye, with z up.
typedef struct hd_slice {
    double eye[3];
    hd_volume within; // encloses the slice
    hd_volume swept;  // encloses the slice as it moves all the way to the sun
    float axes[3][3]; // the sun's
    float deepest;    // the least that the slice is sunward
    // Along the first two axes, and across: the part of the slice that is apt to hold anything.
    float low[2], high[2], diameter;

    float margin; // in metres
    float spread; // the metres that light may stray for each metre that it travels
    float stray_metres, stray_radians; // by which the terrain may be drawn off its samples
    float lod_distance, eyes_apart; // the view's for the terrain, and how far any eye is from `eye`
} hd_slice;

// One camera, or a stereo pair.
typedef struct hd_eyes {
    hd_frustum frusta[2];
    uint32_t count;
    hd_region region; // round each
} hd_eyes;

// The unit direction toward a sun that has been checked.
hd_vector hd_toward_sun(const hd_sun *sun, hd_up up);

void hd_slice_of(const hd_world *world, const hd_view_desc *settings, const hd_eyes *eyes,
                 const hd_sun *sun, uint32_t cascade, hd_slice *slice);

#endif
