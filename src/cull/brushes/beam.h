// A brush's beam, or occlusion volume: all that lies inside its silhouette and behind its front
// faces, as a set of planes in a sector's axes.
#ifndef HD_CULL_BRUSHES_BEAM_H
#define HD_CULL_BRUSHES_BEAM_H

#include "cull/brushes/occluder.h"
#include "cull/sector.h"

enum {
    HD_WHOLE_BRUSH = -1,
    // A side for each corner of the silhouette and for the near plane, and every face.
    HD_MAX_BEAM_PLANES = 2 * HD_MAX_BRUSH_CORNERS + 1,
    HD_PLANE_POOL_ROOM = 8192,
};

// The planes of many beams, by component: depth, across, rise and a constant. A point is inside a
// plane where their weighted sum is positive.
typedef struct hd_plane_pool {
    float parts[4][HD_PLANE_POOL_ROOM + HD_WIDTH];
    uint32_t count;
} hd_plane_pool;

typedef struct hd_beam {
    uint32_t first_plane;    // in its pool
    uint32_t side_count;     // the planes that hold lines of sight, which come first
    uint32_t plane_count;    // those, and the front faces
    float nearest, farthest; // the depths of the silhouette's corners
} hd_beam;

// A closed loop of edges that all lie in something opaque, in any order.
typedef struct hd_silhouette {
    const hd_vector *corners;
    uint8_t edges[HD_MAX_SHAPE_EDGES][2]; // all the same way round
    uint32_t count;
    hd_vector centre;
} hd_silhouette;

// The border of one face, or the edges between the front and back faces of HD_WHOLE_BRUSH.
void hd_find_silhouette(const hd_occluder *occluder, int face, hd_silhouette *loop);

// Adds the planes of the beam of one front face, or of HD_WHOLE_BRUSH, to a pool that has room for
// HD_MAX_BEAM_PLANES. A face is first cut by the near plane. The beam is shrunk by the eye's
// radius and the rounding of the brush, but not by that of its own floats. False if nothing is left
// of it.
bool hd_beam_of(const hd_occluder *occluder, int face, const hd_frustum *frustum,
                const hd_sector *sector, hd_plane_pool *pool, hd_beam *beam);

// The same for the sheet that a loop of corners bounds, each up to `error` out of place. It has no
// front faces, so it hides only what is beyond its farthest corner. Perspective views only.
bool hd_beam_of_loop(const hd_vector *corners, uint32_t count, double error,
                     const hd_frustum *frustum, const hd_sector *sector, hd_plane_pool *pool,
                     hd_beam *beam);

#endif
