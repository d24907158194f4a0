// Checks on the brushes that a model gets.
#ifndef HD_TESTS_SOLID_FIT_BRUSH_CHECKS_H
#define HD_TESTS_SOLID_FIT_BRUSH_CHECKS_H

#include "../ray_caster.h"

static inline hd_brush_set brushes_of(const model *mesh, uint32_t most) {
    hd_error error = {0};
    hd_brush_set set;
    hd_status status =
        hd_brushes_from_mesh(&(hd_mesh_brushes_desc){mesh_of(mesh), most, .error = &error}, &set);
    cr_assert_eq(status, HD_OK, "%s", error.message);
    cr_assert(set.count <= most && (set.count == 0) == (set.why_none != NULL));
    for (uint32_t i = 0; i < set.count; i++) {
        cr_assert_eq(hd_brush_check(&set.brushes[i], NULL, &error), HD_OK, "%s", error.message);
    }
    return set;
}

// Mostly near its surface, where a fault would be.
static inline hd_vector point_in(const hd_brush *brush, rng *random) {
    const uint32_t *triangle = brush->triangles + 3 * rng_below(random, brush->triangle_count);
    hd_vector sum = {0, 0, 0}, first = hd_vector_of(brush->points);
    double total = 0;
    for (int k = 0; k < 4; k++) {
        uint32_t corner = k < 3 ? triangle[k] : rng_below(random, brush->point_count);
        double weight = pow(rng_between(random, 0, 1), k < 3 ? 3 : 6);
        sum = step(sum, hd_sub(hd_vector_of(brush->points + 3 * corner), first), weight);
        total += weight;
    }
    return step(first, sum, 1 / total);
}

// Every sampled point of a brush is in the model, and every line through one meets the model.
static inline void expect_inside(const model *mesh, const hd_brush_set *set, bool lines_too,
                                 rng *random) {
    ray_caster rays = ray_caster_of(mesh);
    for (uint32_t i = 0; i < 600; i++) {
        hd_vector point = point_in(&set->brushes[i % set->count], random);
        cr_assert_gt(winding_at(mesh, point), 0.5, "brush %u reaches outside", i % set->count);
    }
    for (uint32_t i = 0; i < 20000 && lines_too; i++) {
        hd_vector point = point_in(&set->brushes[i % set->count], random),
                  way = random_direction(random);
        if (isfinite(cast_ray(&rays, point, way).time)) continue;
        cr_assert(isfinite(cast_ray(&rays, point, hd_scale(way, -1)).time),
                  "brush %u hides more than its model", i % set->count);
    }
    caster_release(&rays);
}

static inline double part_filled(const model *mesh, const hd_brush_set *set, rng *random) {
    model shells = {0};
    add_brushes(&shells, set->brushes, set->count);
    hd_box bounds = bounds_of(mesh, 0);
    int filled = 0, inside = 0;
    while (inside < 1000) {
        hd_vector point = random_point(random, bounds);
        if (winding_at(mesh, point) < 0.5) continue;
        inside++;
        filled += winding_at(&shells, point) > 0.5;
    }
    model_release(&shells);
    return (double)filled / inside;
}

// Checks a model's brushes, and frees it.
static inline void expect_fill(model mesh, uint32_t most, double least, bool lines_too) {
    // A floorless model has no sharp inside at its opening, and the fill is a ceiling.
    rng random = rng_pinned(50);
    hd_brush_set set = brushes_of(&mesh, most);
    cr_assert_gt(set.count, 0, "%s", set.why_none);
    expect_inside(&mesh, &set, lines_too, &random);
    double filled = part_filled(&mesh, &set, &random);
    cr_log_info("%u triangles, %u brushes, %.2f filled, %.2f reported", mesh.count, set.count,
                filled, set.filled);
    cr_assert_geq(filled, least, "only %g is filled", filled);
    cr_assert_float_eq(set.filled, filled, 0.06, "%g is reported and %g counted", set.filled,
                       filled);
    hd_brush_set_release(&set);
    model_release(&mesh);
}

#endif
