// A placed surface as one sector sees it.
#ifndef HD_CULL_SURFACES_INSTANCE_H
#define HD_CULL_SURFACES_INSTANCE_H

#include "cull/surfaces/depth_buffer.h"

// What all the surfaces in a sector share.
typedef struct hd_surface_lens {
    const hd_sector *sector;
    const double *eye;
    // Faces into the view, in the sector's axes. Every line of sight has started by this plane.
    float near_plane[4];
    // In perspective, all that is in view and some way beyond that plane is deeper than this part
    // of the way. Zero if the plane is square to the depth, or the view is orthographic.
    float least_depth_part;
    // Surfaces start this far past that plane, so that no rounding puts them before it.
    float setback;
    float play;   // how far a line of sight may pass from where it is drawn, beyond all rounding
    float radius; // of the ball of eyes
    float joint_metres; // border vertices that lie this close are one
    float spread[2];    // the columns and the rows that a length of 1 may span at a depth of 1
    double farthest;    // a coordinate past this could overflow
} hd_surface_lens;

hd_surface_lens hd_surface_lens_of(const hd_frustum *frustum, const hd_sector *sector,
                                   const hd_tuning *tuning, const hd_depth_buffer *buffer);

typedef struct hd_surface_instance {
    const hd_stored_surface *surface;
    double exact[3][4]; // from the surface's space to the sector's, counted from the eye
    // The same in floats, but from the point `base`, which is as near the eye as a float can be.
    // Rounding then grows with the distance from the eye, and not with the size of the surface.
    float rows[3][4], base[3];
    // A vertex is off by at most the first, and the second times its distance from `base`.
    float error, error_rate;
    float viewer[4];     // the eye in the surface's space; with a last of 0, the way to it
    float normals[3][3]; // takes a normal to the sector's axes, at some other length
    float normal_scale;  // which this undoes, for products with the eye's lines of sight
    float turn;          // 1 if fronts run counter-clockwise on the sector's face, or else -1
    float scale;         // of its pieces' sizes
    bool joins;          // its borders may meet others
    uint32_t first_rim;  // the sector's number for its rim 0
} hd_surface_instance;

// False if it cannot be drawn safely: if it is squashed so flat that its fronts are in doubt, or
// lies too far off for floats.
bool hd_surface_instance_of(const hd_surface_lens *lens, const hd_placed_surface *placed,
                            hd_surface_instance *instance);

#endif
