// Feeds a rasteriser plug-in.
#ifndef HD_BENCH_RASTERISER_H
#define HD_BENCH_RASTERISER_H

#include "method.h"

// The plug-in, and a stage's occluders made ready for it.
typedef struct raster_stage raster_stage;

typedef struct raster_setting {
    uint32_t width, height;
    float terrain_error; // how far under the ground a patch may be drawn, in radians
    float least_brush;   // the narrowest occluder that is drawn, in radians
    float whole_below;   // see box_tree_cull()
} raster_setting;

raster_stage *raster_stage_open(const stage *set, const char *plugin_path);
void raster_stage_close(raster_stage *ready);

method raster_method(const raster_stage *ready, box_tree *tree, raster_setting setting);

#endif
