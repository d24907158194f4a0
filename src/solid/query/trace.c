// Rays and moving bodies against a solid's polygons.
#include "solid/bsp/solid.h"
#include "solid/query/sweep.h"

// A ray hits what it misses by this part of the solid's thickness, so that none slips between two
// polygons.
#define RAY_MARGIN 1e-3

static void meet_range(const hd_solid *solid, hd_polygon_range run, hd_vector start,
                       hd_probe *probe) {
    for (uint32_t i = run.first; i < run.first + run.count; i++) {
        const hd_fragment *polygon = &solid->polygons.list.items[i];
        hd_contour contour = hd_contour_at(&solid->polygons, i);
        hd_contact contact = {0};
        if (probe->is_body) {
            if (!hd_sweep_polygon(probe, start, contour.corners, contour.count, &contact)) continue;
        } else {
            if (!hd_contour_meets_line(contour, polygon->plane, start, probe->direction,
                                       RAY_MARGIN * solid->thickness, &contact.distance) ||
                contact.distance < 0) {
                continue;
            }
            hd_vector normal = polygon->plane.normal;
            contact.normal = hd_scale(normal, -hd_dot(normal, probe->direction));
        }
        hd_probe_record(probe, &contact, HD_SURFACE_POLYGON, polygon->source);
    }
}

typedef struct pending {
    uint32_t child;
    hd_interval interval; // of the way, over which the probe may touch the child's cell
} pending;

static void trace_solid(const void *scene, hd_probe *probe) {
    const hd_solid *solid = scene;
    hd_vector start = hd_sub(probe->start, solid->origin), padding = hd_probe_padding(probe);
    // Polygons reach past their planes by the thickness, and a leaf's by twice that.
    double margin = 3 * solid->thickness;
    padding = hd_add(padding, hd_splat(margin));
    pending stack[HD_MAX_SOLID_DEPTH + 2] = {{hd_solid_root(solid), {0, probe->reach}}};
    for (int top = 1; top > 0;) {
        pending next = stack[--top];
        next.interval.to = hd_min(next.interval.to, probe->reach);
        if (hd_interval_is_empty(next.interval)) continue;
        if (next.child & HD_SOLID_LEAF) {
            meet_range(solid, solid->leaves.items[next.child & ~HD_SOLID_LEAF].polygons, start,
                       probe);
            continue;
        }
        const hd_solid_node *node = &solid->nodes.items[next.child];
        if (node->bounds.min.x > node->bounds.max.x) continue;
        hd_interval interval = hd_interval_in_aabb(next.interval, start, probe->direction,
                                                   hd_aabb_grown(node->bounds, padding));
        if (hd_interval_is_empty(interval)) continue;
        double height = hd_plane_distance(node->plane, start);
        double rate = hd_dot(node->plane.normal, probe->direction);
        double wide = hd_dot(hd_abs(node->plane.normal), padding);
        hd_interval sides[2] = {hd_interval_below(interval, -height - wide, -rate),
                                hd_interval_below(interval, height - wide, rate)};
        if (!hd_interval_is_empty(sides[0]) && !hd_interval_is_empty(sides[1])) {
            meet_range(solid, node->polygons, start, probe);
        }
        int sooner = rate > 0;
        stack[top++] = (pending){node->children[1 - sooner], sides[1 - sooner]};
        stack[top++] = (pending){node->children[sooner], sides[sooner]};
    }
}

static hd_status check(const hd_solid *solid, const void *result, hd_error *error) {
    if (!solid) return HD_FAIL(error, HD_ERROR_ARGUMENT, "solid is null");
    if (!result) return HD_FAIL(error, HD_ERROR_ARGUMENT, "the place for the result is null");
    return HD_OK;
}

hd_status hd_solid_ray(const hd_solid *solid, const hd_ray *ray, hd_hit *hit, hd_error *error) {
    HD_TRY(check(solid, hit, error));
    return hd_trace_ray(trace_solid, solid, ray, hit, error);
}

hd_status hd_solid_sweep(const hd_solid *solid, const hd_body *body, const double motion[3],
                         hd_hit *hit, hd_error *error) {
    HD_TRY(check(solid, hit, error));
    return hd_trace_sweep(trace_solid, solid, body, motion, hit, error);
}

hd_status hd_solid_slide(const hd_solid *solid, const hd_body *body, const double motion[3],
                         hd_slide *slide, hd_error *error) {
    HD_TRY(check(solid, slide, error));
    return hd_trace_slide(trace_solid, solid, body, motion, slide, error);
}
