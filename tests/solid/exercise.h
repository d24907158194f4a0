// Loads a solid whose checksums need not hold, and runs every query on whatever loads.
#ifndef HD_TESTS_SOLID_EXERCISE_H
#define HD_TESTS_SOLID_EXERCISE_H

#include <hulldown/solid.h>

#include <stdlib.h>

static inline void count_polygon(void *count, const hd_polygon *polygon) {
    *(size_t *)count += polygon->corner_count;
}

static inline void count_fragment(void *count, const hd_polygon *fragment, bool visible) {
    if (visible) count_polygon(count, fragment);
}

static inline hd_status exercise(const uint8_t *bytes, size_t size) {
    hd_solid *solid, *both;
    hd_status status = hd_solid_load(&(hd_load_desc){.memory = bytes, .memory_size = size}, &solid);
    if (status != HD_OK) return status;
    size_t count = 0;
    hd_hit hit;
    hd_slide slide;
    hd_spaces spaces;
    const hd_sight sight = {.eye = {-3, -2, 4}};
    hd_solid_visit_leaf(solid, hd_solid_describe(solid).nodes, count_polygon, &count);
    hd_solid_order(solid, &sight, HD_ORDER_FAR_TO_NEAR, count_polygon, &count);
    hd_solid_visible(solid, &sight, count_fragment, &count);
    hd_solid_ray(solid, &(hd_ray){{-3, -2, 4}, .direction = {3.5, 2.5, -3}}, &hit, NULL);
    hd_solid_slide(solid, &(hd_body){{-3, 0, 1}, .radius = 0.4}, (double[]){9, 1, 0}, &slide, NULL);
    hd_solid_spaces(solid, &spaces, NULL);
    hd_spaces_release(&spaces);
    hd_solid_combine(solid, HD_UNION, solid, &(hd_solid_options){.max_parts = 2000}, &both);
    hd_solid_destroy(both);
    hd_solid_destroy(solid);
    return HD_OK;
}

#endif
