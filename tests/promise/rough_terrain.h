// Random terrain that is hard on the terrain sweep, and what a renderer would draw of it.
#ifndef HD_PROMISE_ROUGH_TERRAIN_H
#define HD_PROMISE_ROUGH_TERRAIN_H

#include "support/random.h"

#include <hulldown/hulldown.h>

enum {
    ROUGH_SIDE = 200, // samples, at most
    ROUGH_SAMPLES = ROUGH_SIDE * ROUGH_SIDE,
    ROUGH_MISSING_TILES = 6
};

typedef struct heightmap {
    hd_terrain terrain; // points at the arrays
    float heights[ROUGH_SAMPLES];
    bool holes[ROUGH_SAMPLES];
} heightmap;

typedef struct rough_terrain {
    heightmap given; // to the world, which must then lose the missing tiles
    heightmap drawn; // with those as holes
    uint32_t missing[ROUGH_MISSING_TILES][2], missing_count;
} rough_terrain;

// Hills with crags, and with `openings` some of: holes, pits, missing samples and missing tiles.
void make_rough_terrain(rng *random, bool openings, rough_terrain *made);

// Whether a point lies within a cell of a missing tile.
bool near_missing_tile(const rough_terrain *land, const double point[3]);

// Redraws it as a clipmap round `eye` would: see hd_view_desc's `terrain_lod_distance`. The result
// is exact on the fine grid if every cell is cut by its main diagonal.
void draw_as_clipmap(rough_terrain *land, const double eye[3], double lod_distance);

#endif
