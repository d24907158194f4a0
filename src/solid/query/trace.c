// Rays and moving bodies against a solid's polygons.
#include "solid/bsp/solid.h"
#include "solid/query/convex.h"

// A ray hits what it misses by this part of the solid's thickness, so that none slips between two
// polygons.
#define RAY_MARGIN 1e-3

static void meet_run(const hd_solid *solid, hd_run run, hd_vector start, hd_probe *probe) {
    for (uint32_t i = run.first; i < run.first + run.count; i++) {
        const hd_piece *polygon = &solid->polygons.list.items[i];
        hd_outline outline = hd_outline_at(&solid->polygons, i);
        hd_contact contact = {0};
        if (probe->is_body) {
            if (!hd_sweep_polygon(probe, start, outline.corners, outline.count, &contact)) continue;
        } else {
            if (!hd_outline_meets_line(outline, polygon->plane, start, probe->direction,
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
    hd_stretch stretch; // of the way, over which the probe may touch the child's cell
} pending;

static void trace_solid(const void *scene, hd_probe *probe) {
    const hd_solid *solid = scene;
    hd_vector start = hd_sub(probe->start, solid->origin), padding = hd_probe_padding(probe);
    // Polygons reach past their planes by the thickness, and a leaf's by twice that.
    double margin = 3 * solid->thickness;
    padding = hd_add(padding, (hd_vector){margin, margin, margin});
    pending stack[HD_MAX_SOLID_DEPTH + 2] = {{hd_solid_root(solid), {0, probe->reach}}};
    for (int top = 1; top > 0;) {
        pending next = stack[--top];
        next.stretch.to = hd_min(next.stretch.to, probe->reach);
        if (hd_stretch_is_empty(next.stretch)) continue;
        if (next.child & HD_SOLID_LEAF) {
            meet_run(solid, solid->leaves.items[next.child & ~HD_SOLID_LEAF].polygons, start,
                     probe);
            continue;
        }
        const hd_solid_node *node = &solid->nodes.items[next.child];
        if (node->extent.low.x > node->extent.high.x) continue;
        hd_stretch stretch = hd_stretch_inside(next.stretch, start, probe->direction,
                                               hd_extent_grown(node->extent, padding));
        if (hd_stretch_is_empty(stretch)) continue;
        double height = hd_height(node->plane, start);
        double rate = hd_dot(node->plane.normal, probe->direction);
        double wide = hd_dot(hd_magnitudes(node->plane.normal), padding);
        hd_stretch sides[2] = {hd_stretch_below(stretch, -height - wide, -rate),
                               hd_stretch_below(stretch, height - wide, rate)};
        if (!hd_stretch_is_empty(sides[0]) && !hd_stretch_is_empty(sides[1])) {
            meet_run(solid, node->polygons, start, probe);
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
    hd_probe probe;
    HD_TRY(check(solid, hit, error));
    HD_TRY(hd_probe_from_ray(ray, &probe, error));
    *hit = hd_probe_trace(probe, trace_solid, solid);
    return HD_OK;
}

hd_status hd_solid_sweep(const hd_solid *solid, const hd_body *body, const double motion[3],
                         hd_hit *hit, hd_error *error) {
    hd_probe probe;
    HD_TRY(check(solid, hit, error));
    HD_TRY(hd_probe_from_body(body, motion, &probe, error));
    *hit = hd_probe_trace(probe, trace_solid, solid);
    return HD_OK;
}

hd_status hd_solid_slide(const hd_solid *solid, const hd_body *body, const double motion[3],
                         hd_slide *slide, hd_error *error) {
    hd_probe probe;
    HD_TRY(check(solid, slide, error));
    HD_TRY(hd_probe_from_body(body, motion, &probe, error));
    hd_probe_slide(probe, trace_solid, solid, slide);
    return HD_OK;
}
