#include "caster_check.h"

#include "support/oracle/must.h"

#include <math.h>
#include <string.h>

typedef struct caster_search {
    frame_truth *truth;
    const shadow_lists *shadows;
    uint8_t *settled; // for each object, a bit for each cascade that has it or is known to lack it
    missing_casters missing;
} caster_search;

static bool may_cast(const caster_search *search, uint32_t object) {
    const bench_scene *scene = search->truth->scene;
    return scene->kinds[scene->desc.objects.kinds[object]].layers & search->shadows->layer_mask;
}

// Checks the point at `depth` along `sight`, which nothing hides.
static void check_point(caster_search *search, const ray *sight, double depth) {
    const hd_sun *sun = search->shadows->sun;
    uint32_t cascade = 0, cascades = search->shadows->casters.cascade_count;
    while (cascade < cascades && depth >= sun->splits[cascade]) cascade++;
    if (cascade == cascades) return;
    ray to_sun = {.end = INFINITY};
    for (int k = 0; k < 3; k++) {
        to_sun.origin[k] = sight->origin[k] + depth * sight->direction[k];
        to_sun.direction[k] = sun->direction[k];
    }

    bench_scene *scene = search->truth->scene;
    bvh *objects = scene_bvh(scene);
    uint32_t count = bvh_along_ray(objects, &to_sun, scene->centre);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t object = objects->ids[i];
        if (search->settled[object] >> cascade & 1 || !may_cast(search, object) ||
            isinf(oracle_object_entry(truth_oracle(search->truth), object, &to_sun)))
            continue;
        search->settled[object] |= (uint8_t)(1U << cascade);
        if (search->missing.count++) continue;
        search->missing.object = object;
        search->missing.cascade = cascade;
        memcpy(search->missing.shaded, to_sun.origin, sizeof to_sun.origin);
    }
}

missing_casters find_missing_casters(frame_truth *truth, const shadow_lists *shadows) {
    caster_search search = {truth, shadows,
                            .settled = must_allocate(truth->scene->object_count, 1)};
    for (uint32_t cascade = 0; cascade < shadows->casters.cascade_count; cascade++) {
        const hd_visible *list = &shadows->casters.cascades[cascade];
        for (uint32_t i = 0; i < list->count; i++)
            search.settled[list->ids[i]] |= (uint8_t)(1U << cascade);
    }

    oracle *rays = truth_oracle(truth);
    const screen *grid = &truth->grid;
    for (const sighting *seen = truth->seen; seen < truth->seen + truth->count; seen++) {
        ray sight = lens_ray(&grid->eye, pixel_centre(seen->pixel, grid->width, grid->height));
        if (oracle_reaches(rays, &sight, seen->object, WELD_METRES))
            check_point(&search, &sight, oracle_object_entry(rays, seen->object, &sight));
    }
    const uint32_t spacing = 15, width = grid->width / spacing, height = grid->height / spacing;
    for (uint32_t pixel = 0, tile; pixel < width * height; pixel++) {
        ray sight = lens_ray(&grid->eye, pixel_centre(pixel, width, height));
        double depth = oracle_trace(rays, &sight, &tile);
        if (tile != HD_NO_ID && oracle_reaches_tile(rays, &sight, tile, WELD_METRES))
            check_point(&search, &sight, depth);
    }
    free(search.settled);
    return search.missing;
}
