// Models: what is drawn at each level of detail, and the brushes inside all of those levels.
#ifndef VIEWER_MODEL_H
#define VIEWER_MODEL_H

#include "common.h"

enum {
    MAX_LODS = 3,
    MAX_RING = 12
};

typedef struct surface {
    vec3s colour;
    float tinted; // 1 where an object's own tint multiplies the colour
} surface;

typedef struct vertex {
    vec3s position, normal;
    surface surface;
    float trunk; // 1 where an object's `trunk` scales the position
} vertex;

// Triangles are counter-clockwise from outside.
typedef struct mesh {
    LIST(vertex) vertices;
    LIST(uint32_t) indices;
} mesh;

typedef struct model {
    mesh lods[MAX_LODS];
    float lod_distances[MAX_LODS - 1]; // as in hd_kind
    LIST(hd_brush) brushes;            // HD_BRUSH_POINTS; the model owns the points
    hd_box bounds;                     // of every level; set by stage_add_model()
    bool either_winding;               // its faces may look inward, as in a user's file
} model;

// The convex solid between two rings. Each side must be flat.
typedef struct block {
    uint32_t count;
    vec3s rings[2][MAX_RING];
} block;

// How much of a model a block belongs to.
typedef enum role {
    DETAIL,   // drawn in the nearest level only
    SHAPE,    // drawn in every level
    OCCLUDER, // drawn in every level, with a brush just inside
} role;

surface plain(uint32_t srgb);
surface tinted(uint32_t srgb);

block box_block(vec3s min, vec3s max);
// Upright, with `sides` corners at `radii[0]` round `base`, and at `radii[1]` `height` above it.
block column_block(uint32_t sides, vec3s base, float height, const float radii[2]);
// A convex outline in x and z, drawn out along y.
block extruded_block(const float outline[][2], uint32_t count, float from_y, float to_y);

uint32_t mesh_add_vertex(mesh *mesh, vertex vertex);
void mesh_add_triangle(mesh *mesh, uint32_t a, uint32_t b, uint32_t c);
// Adds a flat convex face, wound to look away from `inside`.
void mesh_add_face(mesh *mesh, const vec3s *corners, uint32_t count, vec3s inside, surface surface);
void mesh_add_block(mesh *mesh, const block *block, surface surface);

uint32_t model_lod_count(const model *model);
// Set `lod_distances` first.
void model_add_block(model *model, block block, surface surface, role role);
// Adds the hull of `points`, scaled about their mean.
void model_add_brush(model *model, const double *points, uint32_t count, double scale);
void model_free(model *model);

// The mean of points given as x, y and z.
void mean_point(const double *points, uint32_t count, double mean[3]);
// Scales points about their mean.
void scale_points(double *points, uint32_t count, double scale);

#endif
