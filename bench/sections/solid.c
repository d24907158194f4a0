// The solid library: brushes from meshes, rays through a world, and blocks in hills.
#include "sections/sections.h"

#include "comparison.h"
#include "machine.h"
#include "methods/occluders.h"
#include "support/oracle/must.h"

#include <hulldown/solid.h>

#include <math.h>
#include <string.h>

// A lumpy ring of about `triangles` triangles: closed, concave all over, and with a hole to keep
// open.
static hd_mesh lumpy_ring(uint32_t triangles, double **points, uint32_t **corners) {
    uint32_t around = (uint32_t)round(sqrt(triangles / 4.0)), along = 2 * around,
             count = around * along;
    *points = must_allocate(count, 3 * sizeof **points);
    *corners = must_allocate(count, 6 * sizeof **corners);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t ring = i / around, spoke = i % around;
        double u = 2 * M_PI * ring / along, v = 2 * M_PI * spoke / around;
        double tube = 2 + 0.3 * sin(5 * u + 1) * cos(3 * v) + 0.05 * sin(17 * u) * sin(11 * v);
        double reach = 5 + tube * cos(v), point[] = {reach * cos(u), reach * sin(u), tube * sin(v)};
        memcpy(*points + 3 * i, point, sizeof point);
        uint32_t beside = ring * around + (spoke + 1) % around;
        uint32_t quad[] = {i, (i + around) % count,      (beside + around) % count,
                           i, (beside + around) % count, beside};
        memcpy(*corners + 6 * i, quad, sizeof quad);
    }
    return (hd_mesh){.points = *points,
                     .point_count = count,
                     .triangles = *corners,
                     .triangle_count = 2 * count};
}

static void report_mesh_brushes(const options *run, report *out) {
    double last = NAN;
    for (uint32_t step = 0, triangles = run->quick ? 400 : 10000; step < (run->quick ? 1U : 2U);
         step++, triangles *= 10) {
        show_progress("ring", "fitting brushes");
        double *points;
        uint32_t *corners;
        hd_error error = {0};
        hd_mesh_brushes_desc desc = {.mesh = lumpy_ring(triangles, &points, &corners),
                                     .error = &error};
        hd_brush_set made;
        double start = processor_seconds();
        require(hd_brushes_from_mesh(&desc, &made), &error);
        double taken = processor_seconds() - start;
        if (!made.count) report_fault(out, "the ring got no brushes: %s", made.why_none);
        report_row(out, "mesh_brushes");
        report_number(out, "triangles", desc.mesh.triangle_count, 0);
        report_number(out, "brushes", made.count, 0);
        report_number(out, "filled", made.filled, 2);
        report_number(out, "processor_seconds", taken, 2);
        report_number(out, "step", taken / last, 1);
        last = taken;
        hd_brush_set_release(&made);
        free(points);
        free(corners);
    }
}

// Single rays in no order, as a game's queries come: from a random camera, within 10 degrees of
// level.
static hd_ray *scatter_rays(const bench_scene *scene, uint32_t count) {
    hd_ray *rays = must_allocate(count, sizeof *rays);
    rng random = {count};
    for (hd_ray *next = rays; next < rays + count; next++) {
        memcpy(next->origin, scene->poses[rng_below(&random, scene->camera_count)].position,
               sizeof next->origin);
        double heading = rng_between(&random, 0, 2 * M_PI),
               pitch = rng_between(&random, -10, 10) * M_PI / 180;
        next->direction[0] = sin(heading) * cos(pitch);
        next->direction[1] = cos(heading) * cos(pitch);
        next->direction[2] = sin(pitch);
    }
    return rays;
}

static double time_world_rays(const hd_world *world, const hd_ray *rays, uint32_t count,
                              double *distances) {
    hd_error error = {0};
    hd_query query = {.error = &error};
    double start = stopwatch_seconds();
    for (uint32_t i = 0; i < count; i++) {
        hd_hit hit;
        require(hd_world_ray(world, &rays[i], &query, &hit), &error);
        distances[i] = hit.distance;
    }
    return stopwatch_seconds() - start;
}

static double time_embree_rays(RTCScene embree, const double centre[3], const hd_ray *rays,
                               uint32_t count, double *distances) {
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    double start = stopwatch_seconds();
    for (uint32_t i = 0; i < count; i++) {
        const double *from = rays[i].origin, *along = rays[i].direction;
        struct RTCRayHit cast = {.ray = {(float)(from[0] - centre[0]), (float)(from[1] - centre[1]),
                                         (float)(from[2] - centre[2]), 0, (float)along[0],
                                         (float)along[1], (float)along[2], 0, INFINITY, UINT32_MAX,
                                         0, 0},
                                 .hit.geomID = RTC_INVALID_GEOMETRY_ID};
        rtcIntersect1(embree, &context, &cast);
        distances[i] = cast.ray.tfar;
    }
    return stopwatch_seconds() - start;
}

static void report_rays(bench_scene *scene, const options *run, report *out) {
    uint32_t count = run->quick ? 2000 : 100000, agreeing = 0;
    hd_ray *rays = scatter_rays(scene, count);
    double *ours = must_allocate(2 * (size_t)count, sizeof *ours), *theirs = ours + count;
    const hd_world *world = scene_world(scene, HD_PAIRING_SPHERE);
    RTCScene embree = embree_scene_of(scene);
    double hulldown = INFINITY, peer = INFINITY;
    for (uint32_t pass = 0; pass < run->passes; pass++) {
        hulldown = fmin(hulldown, time_world_rays(world, rays, count, ours));
        peer = fmin(peer, time_embree_rays(embree, scene->centre, rays, count, theirs));
    }
    for (uint32_t i = 0; i < count; i++)
        agreeing += ours[i] == theirs[i] ||
                    fabs(ours[i] - theirs[i]) < 0.05 + 1e-3 * fmin(ours[i], theirs[i]);
    report_row(out, "rays");
    report_text(out, "scene", scene->name);
    report_number(out, "Hulldown_ns", 1e9 * hulldown / count, 0);
    report_number(out, "Embree_ns", 1e9 * peer / count, 0);
    report_number(out, "over_Embree", hulldown / peer, 2);
    report_number(out, "percent_that_agree", 100.0 * agreeing / count, 2);
    rtcReleaseScene(embree);
    free(rays);
    free(ours);
}

static hd_world *world_with_blocks(const bench_scene *scene, uint32_t most, char *setting,
                                   size_t size) {
    show_progress(scene->name, "fitting blocks");
    hd_error error = {0};
    hd_brush_set blocks;
    double start = processor_seconds();
    require(hd_brushes_from_terrain(&(hd_hill_brushes_desc){.terrain = scene->desc.terrain,
                                                            .max_brushes = most,
                                                            .error = &error},
                                    &blocks),
            &error);
    snprintf(setting, size, "%u blocks, fitted in %.1f s", blocks.count,
             processor_seconds() - start);
    hd_world_desc desc = scene->desc;
    desc.terrain = (hd_terrain){0};
    desc.brushes = blocks.brushes;
    desc.brush_count = blocks.count;
    hd_world *world = world_of(desc);
    hd_brush_set_release(&blocks);
    return world;
}

static void report_blocks(bench_scene *scene, const options *run, report *out) {
    comparison compared;
    comparison_begin(&compared, scene, run);
    comparison_add(&compared, hulldown_method(scene_world(scene, HD_PAIRING_SPHERE), run->view,
                                              "Hulldown", "terrain beams"));
    hd_world *worlds[2];
    for (uint32_t i = 0; i < 2; i++) {
        char setting[METHOD_NAME_SIZE];
        worlds[i] =
            world_with_blocks(scene, (run->quick ? 32U : 1024U) << 2 * i, setting, sizeof setting);
        comparison_add(&compared, hulldown_method(worlds[i], run->view, "Hulldown", setting));
    }
    comparison_check(&compared, 1, run, out);
    comparison_time(&compared, run->passes);
    comparison_report(&compared, "blocks", out);
    comparison_end(&compared);
    for (int i = 0; i < 2; i++) hd_world_destroy(worlds[i]);
}

void bench_solid(const options *run, report *out) {
    report_mesh_brushes(run, out);
    bench_scene scene;
    scene_forest(&scene, "mountains", run);
    report_rays(&scene, run, out);
    report_blocks(&scene, run, out);
    scene_free(&scene);
    scene_forest(&scene, "forest", run);
    report_rays(&scene, run, out);
    scene_free(&scene);
    report_print(out, "mesh_brushes", "Brushes from a mesh");
    report_print(out, "rays", "Single rays through a world");
    report_print(out, "blocks", "Blocks in hills, in a world with no heights");
}
