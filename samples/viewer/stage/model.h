// Models: what is drawn at each level of detail, and the occluders that go with it.
#ifndef VIEWER_MODEL_H
#define VIEWER_MODEL_H

#include "common.h"

enum {
    MAX_LODS = 3,
    MAX_RING = 12
};

typedef struct paint {
    vec3s colour;
    float tinted; // 1 where an object's own tint multiplies the colour
} paint;

typedef struct vertex {
    vec3s position, normal;
    paint paint;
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
    // A model from a glTF or OBJ file is drawn with its back faces dropped, and hides with these
    // triangles: three corners and an hd_sides for each.
    LIST(vec3s) surface_corners;
    LIST(uint8_t) surface_sides;
    bool drops_backs;
    bool mirrored;       // so are all its instances, whose fronts therefore run clockwise
    bool either_winding; // its faces may look inward, as in a user's file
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

paint plain(uint32_t srgb);
paint tinted(uint32_t srgb);

block box_block(vec3s min, vec3s max);
// Upright, with `sides` corners at `radii[0]` round `base`, and at `radii[1]` `height` above it.
block column_block(uint32_t sides, vec3s base, float height, const float radii[2]);
// A convex outline in x and z, drawn out along y.
block extruded_block(const float outline[][2], uint32_t count, float from_y, float to_y);

uint32_t mesh_add_vertex(mesh *mesh, vertex vertex);
void mesh_add_triangle(mesh *mesh, uint32_t a, uint32_t b, uint32_t c);
// Adds a flat convex face, wound to look away from `inside`.
void mesh_add_face(mesh *mesh, const vec3s *corners, uint32_t count, vec3s inside, paint paint);
void mesh_add_block(mesh *mesh, const block *block, paint paint);

uint32_t model_lod_count(const model *model);
// Set `lod_distances` first.
void model_add_block(model *model, block block, paint paint, role role);
// Adds the hull of `points`, scaled about their mean.
void model_add_brush(model *model, const double *points, uint32_t count, double scale);
void model_free(model *model);

// The mean of points given as x, y and z.
void mean_point(const double *points, uint32_t count, double mean[3]);
// Scales points about their mean.
void scale_points(double *points, uint32_t count, double scale);
void scale_triangle(vec3s corners[3], float scale);

#endif
