// Loads a rasteriser plug-in.
#ifndef HD_BENCH_PLUGIN_H
#define HD_BENCH_PLUGIN_H

#include "rasteriser_plugin.h"

typedef struct plugin {
    void *library;
    hd_bench_rasteriser calls; // those that came after its version are null
} plugin;

// Fails with the cause if `path` is not a plug-in.
plugin plugin_load(const char *path);

// One that is all zero is fine.
void plugin_unload(plugin *loaded);

#endif
