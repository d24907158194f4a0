// The ground as the viewer draws it: heights, and triangles for each tile at a level of detail.
#ifndef VIEWER_TERRAIN_H
#define VIEWER_TERRAIN_H

#include "common.h"

enum {
    TILE_CELLS = 32,
    TERRAIN_LEVELS = 6
}; // level n has cells 2^n samples wide

// How far the drawn ground may lie from the samples. The culler is given the same two numbers.
// A wider margin draws fewer triangles and hides fewer objects.
#define TERRAIN_ERROR_METRES 0.05F
#define TERRAIN_ERROR_RADIANS 0.0015F

typedef struct terrain_tile {
    hd_box bounds;                // empty in z if every sample is missing
    float errors[TERRAIN_LEVELS]; // the most that each level can stray, in metres
} terrain_tile;

typedef struct terrain {
    hd_terrain grid; // packed, with positive cells; it points to the two arrays below
    float *heights;
    bool *holes; // may be null
    hd_box bounds;
    uint32_t tile_columns, tile_rows;
    terrain_tile *tiles;
} terrain;

// Indices of samples, three for each triangle.
typedef LIST(uint32_t) triangle_list;

// Copies `source` and measures its tiles.
terrain terrain_create(const hd_terrain *source);
void terrain_free(terrain *ground);

static inline uint32_t terrain_tile_count(const terrain *ground) {
    return ground->tile_columns * ground->tile_rows;
}

// The height of the finest level at a place, which is moved onto the map. NaN by a missing sample.
double terrain_height(const terrain *ground, double x, double y);

// The coarsest level of a tile that keeps within the margin, seen from `eye`.
uint32_t terrain_level(const terrain *ground, uint32_t tile, const double eye[3]);

// Appends a tile's triangles. They meet those of its neighbours corner to corner, with no crack.
void terrain_triangulate(const terrain *ground, uint32_t tile, const double eye[3],
                         triangle_list *triangles);

#endif
