// A brush as a frame sees it: relative to the eye, and with the near plane taken into account.
#ifndef HD_CULL_BRUSHES_OCCLUDER_H
#define HD_CULL_BRUSHES_OCCLUDER_H

#include "cull/frustum.h"
#include "world/brushes/shape.h"

// A brush in its place, from the eye.
typedef struct hd_posed_brush {
    const hd_shape *shape;
    double rows[3][4]; // from the shape's space to the eye's
    double error;      // the farthest that rounding may have moved a corner, in metres
} hd_posed_brush;

// A posed brush with its corners worked out, and its faces told apart.
typedef struct hd_occluder {
    hd_posed_brush posed;
    hd_vector sight;        // orthographic only: along the lines of sight
    hd_vector cofactors[3]; // take the shape's normals to the eye's space, even if it is flat
    double volume;          // of the shape's unit cube
    hd_box bounds;
    hd_vector corners[HD_MAX_BRUSH_CORNERS];
    bool front[HD_MAX_BRUSH_CORNERS]; // for each face, whether it is turned to the eye
} hd_occluder;

// These fill their results in place. A copy would read in sixteens what was written in eights, and
// stall for as long as all the rest takes.
void hd_pose_brush(const hd_frustum *frustum, const double origin[3], const hd_placed_brush *brush,
                   hd_posed_brush *posed);
void hd_pose_mover_brush(const hd_frustum *frustum, const hd_transform *transform,
                         const hd_placed_brush *brush, hd_posed_brush *posed);

// Fills in the rest of an occluder from its `posed` brush. An orthographic view looks along
// `sight`.
void hd_occluder_finish(hd_occluder *occluder, const hd_frustum *frustum, hd_vector sight);

// The space outside a face. A face may be a little warped: the inner plane passes through its
// innermost corner, and the outer one has the whole brush behind it.
hd_plane hd_inner_plane(const hd_occluder *occluder, uint32_t face);
hd_plane hd_outer_plane(const hd_occluder *occluder, uint32_t face);

// Whether a line of sight may start inside the brush, or beyond part of it. A renderer sees through
// a solid that its near plane has opened, so then only the faces that are left may hide anything.
bool hd_near_plane_cuts(const hd_occluder *occluder, const hd_frustum *frustum);

#endif
