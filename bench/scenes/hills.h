// Fine terrain, smoothed up from coarse relief.
#ifndef HD_BENCH_HILLS_H
#define HD_BENCH_HILLS_H

#include "scenes/scene.h"

// A square window on a coarse grid of heights, and the fine terrain to be made of it.
typedef struct relief {
    const float *heights; // with a sample to spare before the window each way, and two after
    uint32_t columns;
    uint32_t first_column, first_row; // of the window
    uint32_t refinement;              // fine cells to a coarse one
    double height_scale;
    double bump_metres; // each fine sample is moved up or down by up to this
} relief;

// Gives the scene a terrain of `side` samples each way, smoothed from `coarse` by a cubic
// B-spline.
void scene_refine_terrain(bench_scene *scene, const relief *coarse, uint32_t side, double cell,
                          rng *random);

// The same from generated hills that are `height` metres from the lowest to the highest.
void scene_generate_terrain(bench_scene *scene, relief coarse, double height, uint32_t side,
                            double cell, uint64_t seed);

// Generated hills with trees. One seed and one width give the same hills and trees at any cell
// size.
typedef struct hills_desc {
    uint32_t side;  // samples each way: one more than a power of two
    double cell;    // metres
    uint32_t trees; // of kind 0
    bool trunks;
    uint32_t grass; // tufts, of kind 1
} hills_desc;

void scene_hills(bench_scene *scene, const char *name, hills_desc hills, const options *run);

#endif
