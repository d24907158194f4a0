#include "solid/fit/brush_builder.h"

#include "geometry/hull.h"

#include <string.h>

hd_status hd_check_brush_request(uint32_t wanted, uint32_t limit, hd_brush_set *set,
                                 hd_error *error) {
    if (!set) return HD_FAIL(error, HD_ERROR_ARGUMENT, "the place for the set is null");
    *set = (hd_brush_set){0};
    if (wanted <= limit) return HD_OK;
    return HD_FAIL(error, HD_ERROR_LIMIT, "max_brushes is %u; the limit is %u", wanted, limit);
}

static hd_status add_hull(const hd_allocator *allocator, hd_brush_builder *builder,
                          const hd_hull *hull, hd_contour points, hd_vector origin) {
    HD_TRY(HD_RESERVE(allocator, builder->points, 3 * hull->corner_count));
    HD_TRY(HD_RESERVE(allocator, builder->triangles, 3 * hull->triangle_count));
    for (uint32_t i = 0; i < hull->corner_count; i++, builder->points.count += 3) {
        hd_vector_store(hd_add(origin, points.corners[hull->corners[i]]),
                        builder->points.items + builder->points.count);
    }
    for (uint32_t i = 0; i < 3 * hull->triangle_count; i++) {
        uint32_t corner = 0;
        while (hull->corners[corner] != hull->triangles[i / 3][i % 3]) corner++;
        builder->triangles.items[builder->triangles.count++] = corner;
    }
    hd_brush brush = {.shape = HD_BRUSH_POINTS,
                      .point_count = hull->corner_count,
                      .triangle_count = hull->triangle_count};
    return HD_APPEND(allocator, builder->brushes, brush);
}

hd_status hd_brush_builder_add(const hd_allocator *allocator, hd_brush_builder *builder,
                               hd_contour points, hd_vector origin, double tolerance) {
    if (points.count < 4) return HD_OK;
    double *packed = HD_NEW(allocator, double, 3 * (size_t)points.count);
    if (!packed) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < points.count; i++) hd_vector_store(points.corners[i], packed + 3 * i);
    hd_hull hull;
    hd_status status = hd_hull_build(allocator, packed, points.count, tolerance, &hull);
    hd_release(allocator, packed);
    HD_TRY(status);
    if (hull.dimension == 3) status = add_hull(allocator, builder, &hull, points, origin);
    hd_hull_release(allocator, &hull);
    return status;
}

hd_status hd_brush_builder_pack(const hd_allocator *allocator, const hd_brush_builder *builder,
                                hd_brush_set *set) {
    if (builder->brushes.count == 0) return HD_OK;
    size_t point_bytes = builder->points.count * sizeof(double);
    size_t triangle_bytes = builder->triangles.count * sizeof(uint32_t);
    hd_brush *brushes = hd_allocate(
        allocator, 1, builder->brushes.count * sizeof(hd_brush) + point_bytes + triangle_bytes);
    if (!brushes) return HD_ERROR_MEMORY;
    double *points = memcpy(brushes + builder->brushes.count, builder->points.items, point_bytes);
    uint32_t *triangles =
        memcpy(points + builder->points.count, builder->triangles.items, triangle_bytes);
    for (uint32_t i = 0; i < builder->brushes.count; i++) {
        brushes[i] = builder->brushes.items[i];
        brushes[i].points = points;
        brushes[i].triangles = triangles;
        points += 3 * (size_t)brushes[i].point_count;
        triangles += 3 * (size_t)brushes[i].triangle_count;
    }
    set->brushes = brushes;
    set->count = builder->brushes.count;
    set->allocator = *allocator;
    return HD_OK;
}

void hd_brush_builder_release(const hd_allocator *allocator, hd_brush_builder *builder) {
    hd_release(allocator, builder->brushes.items);
    hd_release(allocator, builder->points.items);
    hd_release(allocator, builder->triangles.items);
    *builder = (hd_brush_builder){0};
}

void hd_brush_set_release(hd_brush_set *set) {
    if (!set) return;
    hd_release(&set->allocator, set->brushes);
    *set = (hd_brush_set){0};
}
