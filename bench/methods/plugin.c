#include "methods/plugin.h"

#include "options.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

plugin plugin_load(const char *path) {
    // With no slash, dlopen() would search the system's libraries.
    char local[4096];
    snprintf(local, sizeof local, "%s%s", strchr(path, '/') ? "" : "./", path);
    plugin loaded = {.library = dlopen(local, RTLD_NOW | RTLD_LOCAL)};
    if (!loaded.library) fail("cannot load the rasteriser: %s", dlerror());
    const hd_bench_rasteriser *(*describe)(void);
    void *symbol = dlsym(loaded.library, "hd_bench_plugin");
    if (!symbol) fail("%s is not a rasteriser plug-in: it does not export hd_bench_plugin", path);
    memcpy(&describe, &symbol, sizeof describe);
    const hd_bench_rasteriser *given = describe();
    if (!given || given->version < 1 || given->version > HD_BENCH_PLUGIN_VERSION)
        fail("%s is not for a version of the plug-in interface from 1 to %d", path,
             HD_BENCH_PLUGIN_VERSION);

    hd_bench_rasteriser *calls = &loaded.calls;
    memcpy(calls, given, given->version == 1 ? offsetof(hd_bench_rasteriser, bake) : sizeof *calls);
    if (!calls->name || !calls->create || !calls->destroy || !calls->clear || !calls->draw ||
        !calls->test)
        fail("%s leaves a required field of hd_bench_rasteriser null", path);
    if (calls->bake && (!calls->free_baked || !calls->draw_baked))
        fail("%s has bake, so it needs free_baked and draw_baked too", path);
    return loaded;
}

void plugin_unload(plugin *loaded) {
    if (loaded->library) dlclose(loaded->library);
}
