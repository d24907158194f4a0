// What it costs to make a world, and how that grows.
#include "sections/sections.h"

#include "comparison.h"
#include "machine.h"
#include "support/counting_allocator.h"

#include <math.h>
#include <stdio.h>

static const char *const kinds[] = {"mountains", "forest"}; // without trunks, and with

static void bound_object(const struct RTCBoundsFunctionArguments *args) {
    const bench_scene *scene = args->geometryUserPtr;
    const hd_box *box = &scene->bounds[args->primID];
    const double *centre = scene->centre;
    *args->bounds_o =
        (struct RTCBounds){(float)(box->min[0] - centre[0]), (float)(box->min[1] - centre[1]),
                           (float)(box->min[2] - centre[2]), 0,
                           (float)(box->max[0] - centre[0]), (float)(box->max[1] - centre[1]),
                           (float)(box->max[2] - centre[2]), 0};
}

// Embree's default build over the objects' boxes.
static double time_embree_build(bench_scene *scene, uint32_t threads) {
    char config[32];
    snprintf(config, sizeof config, "threads=%u", threads);
    RTCDevice device = rtcNewDevice(config);
    RTCScene embree = rtcNewScene(device);
    RTCGeometry boxes = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_USER);
    rtcSetGeometryUserPrimitiveCount(boxes, scene->object_count);
    rtcSetGeometryUserData(boxes, scene);
    rtcSetGeometryBoundsFunction(boxes, bound_object, NULL);
    rtcCommitGeometry(boxes);
    rtcAttachGeometry(embree, boxes);
    double start = stopwatch_seconds();
    rtcCommitScene(embree);
    double taken = stopwatch_seconds() - start;
    if (rtcGetDeviceError(device) != RTC_ERROR_NONE) fail("Embree cannot build %s", scene->name);
    rtcReleaseGeometry(boxes);
    rtcReleaseScene(embree);
    rtcReleaseDevice(device);
    return taken;
}

static void report_builds(bench_scene *scene, const options *run, report *out) {
    enum {
        MOST_THREADS = 2
    };
    // The counts of threads take turns, so that a drift of the machine falls on both.
    double own[MOST_THREADS] = {INFINITY, INFINITY}, peer[MOST_THREADS] = {INFINITY, INFINITY};
    for (uint32_t turn = 0; turn < run->passes * MOST_THREADS; turn++) {
        uint32_t i = turn % MOST_THREADS;
        own[i] = fmin(own[i], scene_time_build(scene, HD_PAIRING_SPHERE, i + 1));
        peer[i] = fmin(peer[i], time_embree_build(scene, i + 1));
    }
    for (uint32_t threads = 1; threads <= MOST_THREADS; threads++) {
        double spheres = own[threads - 1], embree = peer[threads - 1];
        double hulls = chosen(run->methods, "pairing")
                           ? scene_time_build(scene, HD_PAIRING_HULL, threads)
                           : NAN;
        report_row(out, "build");
        report_text(out, "scene", scene->name);
        report_number(out, "threads", threads, 0);
        report_number(out, "Hulldown_ms", 1e3 * spheres, 0);
        report_number(out, "Embree_ms", 1e3 * embree, 0);
        report_number(out, "over_Embree", spheres / embree, 2);
        report_number(out, "speed-up", own[0] / spheres, 2);
        report_number(out, "hull_pairing_ms", 1e3 * hulls, 0);
        report_number(out, "over_spheres", hulls / spheres, 1);
    }
}

static void report_memory(const bench_scene *scene, const options *run, report *out) {
    allocations counts = {0};
    hd_world_desc desc = scene->desc;
    desc.allocator = counting_allocator(&counts);
    hd_world *world = world_of(desc);
    double world_bytes = (double)counts.live_bytes;
    hd_capacity room = hd_world_describe(world).capacity;
    double list_bytes = (double)sizeof(uint32_t) * (room.objects + room.movers + room.tiles);
    method view = hulldown_method(world, run->view, "", "");
    double view_bytes = (double)counts.live_bytes - world_bytes;
    view.destroy(view.state);
    hd_world_destroy(world);

    report_row(out, "memory");
    report_text(out, "scene", scene->name);
    report_number(out, "world_MB", 1e-6 * world_bytes, 1);
    report_number(out, "bytes_a_tree", world_bytes / scene->object_count, 1);
    report_number(out, "view_MB", 1e-6 * view_bytes, 2);
    report_number(out, "beside_its_lists_MB", 1e-6 * (view_bytes - list_bytes), 2);
}

void bench_build(const options *run, report *out) {
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (!chosen(run->scenes, kinds[i])) continue;
        bench_scene scene;
        scene_forest(&scene, kinds[i], run);
        report_builds(&scene, run, out);
        report_memory(&scene, run, out);
        scene_free(&scene);
    }
    report_print(out, "build", "Building a world");
    report_print(out, "memory", "Memory");
}

typedef struct size_figures {
    double build, bytes, frame, visible, kept, wrong;
} size_figures;

// The build's time is the mean of `builds`.
static size_figures measure_size(const char *kind, uint32_t side, uint32_t builds,
                                 const options *run, report *out) {
    bench_scene scene;
    scene_generated_forest(&scene, kind, side, run);
    size_figures own = {0};
    for (uint32_t i = 0; i < builds; i++)
        own.build += scene_time_build(&scene, HD_PAIRING_SPHERE, 1) / builds;
    const hd_world *world = scene_world(&scene, HD_PAIRING_SPHERE);
    own.bytes = (double)hd_world_describe(world).bytes;
    comparison compared;
    comparison_begin(&compared, &scene, run);
    comparison_add(&compared, hulldown_method(world, run->view, "Hulldown", "scaling"));
    comparison_check(&compared, 1, run, out);
    comparison_time(&compared, run->passes);
    own.frame = compared.results[0].mean;
    own.visible = compared.results[0].visible;
    own.kept = compared.results[0].listed / own.visible;
    own.wrong = compared.results[0].wrong;
    comparison_end(&compared);
    scene_free(&scene);
    return own;
}

// Three sizes, with the run's own in the middle.
static void report_growth(const char *kind, bool by_area, const options *run, report *out) {
    const uint32_t most_cameras = 8;
    options step = *run;
    step.cameras = run->cameras < most_cameras ? run->cameras : most_cameras;
    size_figures last = {NAN, NAN, NAN, NAN, NAN, NAN};
    for (int power = -1; power <= (run->quick ? 0 : 1); power++) {
        step.trees = (uint32_t)round(run->trees * pow(10, power));
        double cells = (run->quick ? 64 : 512) * (by_area ? pow(10, power / 2.0) : 1);
        // Every size builds as many trees in all. A best time would favour the short builds, which
        // can fall wholly in a quiet moment.
        uint32_t builds = run->quick ? 1 : (uint32_t)round(2 * pow(10, 1 - power));
        size_figures own = measure_size(kind, (uint32_t)round(cells) + 1, builds, &step, out);
        report_row(out, "scaling");
        report_text(out, "scene", kind);
        report_text(out, "by", by_area ? "area" : "density");
        report_number(out, "trees", step.trees, 0);
        report_number(out, "build_ms", 1e3 * own.build, 0);
        report_number(out, "build_step", own.build / last.build, 1);
        report_number(out, "MB", 1e-6 * own.bytes, 1);
        report_number(out, "MB_step", own.bytes / last.bytes, 1);
        report_number(out, "frame_us", own.frame, 1);
        report_number(out, "frame_step", own.frame / last.frame, 2);
        report_number(out, "visible", own.visible, 0);
        report_number(out, "visible_step", own.visible / last.visible, 2);
        report_number(out, "kept", own.kept, 2);
        report_number(out, "wrong", own.wrong, own.wrong > 0 ? 2 : 0);
        last = own;
    }
}

void bench_scaling(const options *run, report *out) {
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (!chosen(run->scenes, kinds[i])) continue;
        report_growth(kinds[i], true, run, out);
        report_growth(kinds[i], false, run, out);
    }
    report_print(out, "scaling", "Scaling, on generated terrain");
}
