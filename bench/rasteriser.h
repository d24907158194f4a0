// Feeds a rasteriser plug-in.
#ifndef HD_BENCH_RASTERISER_H
#define HD_BENCH_RASTERISER_H

#include "method.h"

// The plug-in, and a scene's occluders made ready for it.
typedef struct raster_scene raster_scene;

typedef struct raster_setting {
    uint32_t width, height;
    float terrain_error; // how far under the ground a patch may be drawn, in radians
    float min_occluder;  // the narrowest occluder that is drawn, in radians
    float accept_below;  // see bvh_cull()
} raster_setting;

raster_scene *raster_scene_open(const bench_scene *scene, const char *plugin_path);
void raster_scene_close(raster_scene *ready);

method raster_method(const raster_scene *ready, bvh *tree, raster_setting setting);

#endif
