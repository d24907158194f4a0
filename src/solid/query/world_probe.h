// Taking a probe through the parts of a world. Probes here are in the library's axes, z up.
#ifndef HD_SOLID_QUERY_WORLD_PROBE_H
#define HD_SOLID_QUERY_WORLD_PROBE_H

#include "solid/query/probe.h"
#include "world/world.h"

#include <hulldown/solid_world.h>

// Between the user's axes and the library's, either way.
static inline hd_vector hd_swap_axes(hd_up up, hd_vector v) {
    return up == HD_UP_Y ? (hd_vector){v.x, v.z, v.y} : v;
}

static inline bool hd_query_ignores(const hd_query *query, uint32_t id) {
    for (uint32_t i = 0; i < query->ignored_count; i++) {
        if (query->ignored[i] == id) return true;
    }
    return false;
}

// Checks a query, and puts the defaults in place of a null one.
hd_status hd_query_check(const hd_world *world, const hd_query **query, const void *result);

void hd_probe_terrain(hd_probe *probe, const hd_world *world, hd_diagonal diagonal);

// Meets a trunk that counts from `origin`.
void hd_probe_trunk(hd_probe *probe, const double origin[3], const hd_trunk *trunk, uint32_t id);

// Meets brushes whose owner's space `owner` takes to the world's.
void hd_probe_brushes(hd_probe *probe, const hd_transform *owner, const hd_placed_brush *brushes,
                      uint32_t count, uint32_t id);

// Meets a surface. A body meets a one-sided triangle only if its centre starts in front.
void hd_probe_surface(hd_probe *probe, const hd_placed_surface *placed, bool back_faces,
                      uint32_t id);

// The surface of a mover that is switched on. False if it has none that may be used.
static inline bool hd_mover_surface(const hd_world *world, uint32_t place,
                                    hd_placed_surface *placed) {
    const hd_movers *movers = &world->movers;
    const hd_stored_surface *surface =
        movers->items[place].casting ? world->models[movers->models[place]].surface : NULL;
    if (surface) *placed = hd_surface_place(surface, &movers->transforms[place]);
    return surface != NULL;
}

#endif
