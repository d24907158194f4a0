// A level's opaque triangles in small clusters, as the users of a rasteriser prepare them.
#ifndef HD_BENCH_CLUSTERS_H
#define HD_BENCH_CLUSTERS_H

#include "scenes/scene.h"

enum {
    MAX_CLUSTER_POINTS = 3 * MAX_CLUSTER_TRIANGLES
};

// Points are relative to the scene's centre. A two-sided triangle is there twice, once each way.
typedef struct cluster {
    float (*points)[3];
    uint32_t *triangles;
    uint32_t point_count, triangle_count;
    float width; // the root of its area
} cluster;

typedef struct cluster_set {
    cluster *all;
    hd_box *bounds; // of each, in the world
    uint32_t count;
} cluster_set;

// Leaves out the triangles under `least_area`, and cuts the rest into groups of at most `size`.
cluster_set clusters_of(const bench_scene *scene, double least_area, uint32_t size);
void clusters_free(cluster_set *set);

#endif
