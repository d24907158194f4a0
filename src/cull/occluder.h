// A brush as a frame sees it: relative to the eye, and with the near plane taken into account.
#ifndef HD_CULL_OCCLUDER_H
#define HD_CULL_OCCLUDER_H

#include "cull/frustum.h"
#include "world/brushes/shape.h"
#include "world/world.h"

enum {
    HD_WHOLE_BRUSH = -1,
    HD_MAX_OCCLUDER_CORNERS = HD_MAX_BRUSH_CORNERS + 2, // the near plane adds two to a face
    HD_MAX_OCCLUDER_EDGES = HD_MAX_SHAPE_EDGES + 1,     // and one of these
};

// Names what casts a beam: a placed brush, or one face of a brush that the near plane cuts.
typedef struct hd_caster {
    const hd_shape *shape;
    double rows[3][4]; // from the shape's space to the eye's
    double error;      // the farthest that rounding may have moved a corner, in metres
    int face;          // or HD_WHOLE_BRUSH
} hd_caster;

// A caster's corners and edges.
typedef struct hd_occluder {
    hd_vector corners[HD_MAX_OCCLUDER_CORNERS];
    uint8_t edges[HD_MAX_OCCLUDER_EDGES][2];
    uint32_t corner_count, edge_count;
    hd_box bounds;
} hd_occluder;

// The planes of a whole brush's faces, with their normals outward.
typedef struct hd_faces {
    hd_half_space outside[HD_MAX_BRUSH_CORNERS];
    bool toward_eye[HD_MAX_BRUSH_CORNERS];
} hd_faces;

// These fill their results in place. A copy would read in sixteens what was written in eights, and
// stall for as long as all the rest takes.
void hd_caster_in_tree(const hd_frustum *frustum, const hd_object_tree *objects,
                       const hd_placed_brush *brush, hd_caster *caster);
void hd_caster_on_mover(const hd_frustum *frustum, const hd_transform *transform,
                        const hd_placed_brush *brush, hd_caster *caster);
// The prism inside a trunk.
void hd_caster_in_trunk(const hd_frustum *frustum, const hd_object_tree *objects,
                        const hd_trunk *trunk, hd_caster *caster);

// A box round the whole brush, from the eye.
void hd_caster_bounds(const hd_caster *caster, hd_box *bounds);

// Has no corners if the near plane leaves nothing of a face.
void hd_occluder_of(const hd_caster *caster, const hd_frustum *frustum, hd_occluder *occluder);

// `whole` is the occluder of the whole brush, here and below.
void hd_faces_of(const hd_caster *caster, const hd_occluder *whole, const hd_frustum *frustum,
                 hd_faces *faces);

// Whether a line of sight may start inside the brush, or beyond part of it. A renderer sees through
// a solid that its near plane has opened, so then only the faces that are left may hide anything.
bool hd_near_plane_cuts(const hd_caster *caster, const hd_occluder *whole,
                        const hd_frustum *frustum);

#endif
