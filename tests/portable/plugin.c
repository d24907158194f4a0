// A plug-in for plugin_host.c, which builds a world and culls it.
#include "check.h"
#include "landscape.h"

__attribute__((visibility("default"))) void plugin_run(uint32_t threads);

void plugin_run(uint32_t threads) {
    landscape *land = make_landscape(1);
    hd_world *world = build_landscape(land, (hd_jobs){.threads = threads});
    hd_view *view = make_view(world, (hd_view_desc){.jobs = {.threads = threads}});
    cull_digest(view, land->cameras);
    hd_view_destroy(view);
    hd_world_destroy(world);
    free(land);
}
