// Feeds a rasteriser plug-in.
#ifndef HD_BENCH_RASTERISER_H
#define HD_BENCH_RASTERISER_H

#include "methods/method.h"

// A scene's occluders, made ready for any rasteriser.
typedef struct raster_scene raster_scene;

raster_scene *raster_scene_open(const bench_scene *scene);
void raster_scene_close(raster_scene *ready);

// `ready`, `plugin` and `tree`, which holds the scene's objects, must outlive it.
method raster_method(const raster_scene *ready, const hd_bench_rasteriser *plugin, bvh *tree,
                     raster_setting setting);

// The same for a level. `scene` and `plugin` must outlive it.
method level_raster_method(bench_scene *scene, const hd_bench_rasteriser *plugin,
                           raster_setting setting);

// Makes the plug-in's depth buffer, or fails.
depth_test raster_buffer(const hd_bench_rasteriser *plugin, raster_setting setting);

// The setting for a run that tries only one.
raster_setting usual_raster_setting(const options *run);

// What a raster_method() drew in its last cull.
const depth_test *raster_depths(const method *culler);

#endif
