// Box queries and the depth image: what they keep, what they cost, and what they add to a cull.
#include "sections/sections.h"

#include "comparison.h"
#include "machine.h"
#include "methods/plugin.h"
#include "methods/rasteriser.h"
#include "support/oracle/must.h"

#include <hulldown/queries.h>

#include <math.h>

enum {
    TIMED_BOXES = 16384, // the most for each camera
    IMAGE_WIDTH = 256,
    IMAGE_HEIGHT = 144
};

// An engine that finds what is in view by itself, and asks about each of those boxes.
typedef struct engine {
    const bench_scene *scene;
    method frustum;
    hd_view *view;
    hd_box *boxes;
    uint32_t *ids;
    bool *shown;
} engine;

// Takes the boxes in view, thinned evenly to at most `most`, and returns how many.
static uint32_t gather_boxes(engine *own, const hd_camera *camera, uint32_t most) {
    hd_visible in_view;
    own->frustum.cull(own->frustum.state, camera, &in_view);
    uint32_t count = in_view.count < most ? in_view.count : most;
    for (uint32_t i = 0; i < count; i++) {
        own->ids[i] = in_view.ids[(uint64_t)i * in_view.count / count];
        own->boxes[i] = own->scene->bounds[own->ids[i]];
    }
    return count;
}

static void cull_for_queries(const engine *own, const hd_camera *camera) {
    require(hd_cull(own->view, camera, &(hd_visible){0}), hd_view_error(own->view));
}

static void ask(const engine *own, uint32_t count) {
    hd_error error;
    hd_queries queries = {.count = count, .boxes = own->boxes, .error = &error};
    require(hd_query_batch(own->view, &queries, own->shown), &error);
}

static void list_shown(void *state, const hd_camera *camera, hd_visible *list) {
    engine *own = state;
    uint32_t count = gather_boxes(own, camera, UINT32_MAX);
    cull_for_queries(own, camera);
    ask(own, count);
    *list = (hd_visible){.ids = own->ids};
    for (uint32_t i = 0; i < count; i++)
        if (own->shown[i]) own->ids[list->count++] = own->ids[i];
}

static void close_engine(void *state) {
    engine *own = state;
    own->frustum.destroy(own->frustum.state);
    hd_view_destroy(own->view);
    free(own->boxes);
    free(own->ids);
    free(own->shown);
    free(own);
}

static method engine_method(bench_scene *scene, const hd_world *world, hd_view_desc settings) {
    hd_view_desc plain = settings;
    plain.skip = HD_PART_TERRAIN | HD_PART_BRUSHES;
    plain.grouped = false;
    engine *own = must_allocate(1, sizeof *own);
    method asker = hulldown_method(world, settings, "Hulldown", "queries");
    *own =
        (engine){.scene = scene,
                 .frustum = hulldown_method(scene_world(scene, HD_PAIRING_SPHERE), plain, "", ""),
                 .view = asker.state,
                 .boxes = must_allocate(scene->object_count, sizeof *own->boxes),
                 .ids = must_allocate(scene->object_count, sizeof *own->ids),
                 .shown = must_allocate(scene->object_count, sizeof *own->shown)};
    asker.state = own;
    asker.cull = list_shown;
    asker.destroy = close_engine;
    asker.views = (camera_set){.kinds = settings.kinds, .kind_count = settings.kind_count};
    return asker;
}

// One camera's work, to be timed.
typedef struct trial {
    engine *own;
    uint32_t count; // of the engine's boxes
    float depths[IMAGE_WIDTH * IMAGE_HEIGHT];
    // For a rasteriser: the same boxes, laid out beforehand as its projection likes them.
    bvh_node nodes[TIMED_BOXES / BVH_WIDTH];
    float_camera from;
    const depth_test *peer;
} trial;

static void ask_in_a_batch(trial *work) {
    ask(work->own, work->count);
}

static void ask_one_by_one(trial *work) {
    const engine *own = work->own;
    for (uint32_t i = 0; i < work->count; i++)
        hd_query_box(own->view, &own->boxes[i], &own->shown[i], NULL);
}

static void draw_depths(trial *work) {
    hd_error error;
    hd_depth_image image = {.width = IMAGE_WIDTH, .height = IMAGE_HEIGHT, .error = &error};
    require(hd_query_depths(work->own->view, &image, work->depths), &error);
}

static void ask_the_peer(trial *work) {
    for (uint32_t i = 0; i * BVH_WIDTH < work->count; i++) {
        projected_node image;
        bvh_node_project(&work->nodes[i], &work->from, &image);
        bvh_node_test(&work->nodes[i], &image, work->peer);
    }
}

static double best_seconds(void (*task)(trial *), trial *work, uint32_t passes) {
    double best = INFINITY;
    for (uint32_t pass = 0; pass <= passes; pass++) {
        double start = stopwatch_seconds();
        task(work);
        best = fmin(best, stopwatch_seconds() - start);
    }
    return best;
}

// Sums over the cameras.
typedef struct timings {
    double boxes, batch, single, image, peer;
} timings;

static void time_peer(trial *work, const method *peer, const hd_camera *camera, uint32_t passes,
                      timings *sums) {
    const bench_scene *scene = work->own->scene;
    for (uint32_t i = 0; i < TIMED_BOXES; i++) {
        bvh_node *node = &work->nodes[i / BVH_WIDTH];
        node->count[i % BVH_WIDTH] = i < work->count;
        if (i < work->count) bvh_node_set(node, i % BVH_WIDTH, &work->own->boxes[i], scene->centre);
    }
    peer->cull(peer->state, camera, &(hd_visible){0});
    work->from = float_camera_of(camera, scene->centre);
    work->peer = raster_depths(peer);
    sums->peer += best_seconds(ask_the_peer, work, passes);
}

// `peer` may be null.
static timings time_queries(engine *own, const method *peer, uint32_t passes) {
    timings sums = {0};
    trial *work = must_allocate(1, sizeof *work);
    work->own = own;
    for (uint32_t i = 0; i < own->scene->camera_count; i++) {
        const hd_camera *camera = &own->scene->cameras[i];
        work->count = gather_boxes(own, camera, TIMED_BOXES);
        cull_for_queries(own, camera);
        sums.boxes += work->count;
        sums.batch += best_seconds(ask_in_a_batch, work, passes);
        sums.single += best_seconds(ask_one_by_one, work, 1);
        sums.image += best_seconds(draw_depths, work, passes);
        if (peer) time_peer(work, peer, camera, passes, &sums);
    }
    free(work);
    return sums;
}

static void report_cull(bench_scene *scene, const hd_world *world, hd_view_desc settings,
                        double image_us, const options *run, report *out) {
    comparison culls;
    comparison_begin(&culls, scene, run);
    for (int asks = 0; asks < 2; asks++) {
        settings.queries = asks;
        comparison_add(&culls, hulldown_method(world, settings, "Hulldown", ""));
    }
    comparison_time(&culls, run->passes);
    report_number(out, "image_us", image_us, 0);
    report_number(out, "image_sweeps", image_us / culls.sweep_microseconds, 2);
    report_number(out, "cull_us", culls.results[0].mean, 0);
    report_number(out, "with_queries", culls.results[1].mean / culls.results[0].mean, 2);
    comparison_end(&culls);
}

// `holding` says what `world` has of the scene.
static void measure(bench_scene *scene, const hd_world *world, const char *holding,
                    hd_view_desc settings, const method *peer, const options *run, report *out) {
    settings.queries = true;
    comparison checked;
    comparison_begin(&checked, scene, run);
    comparison_add(&checked, engine_method(scene, world, settings));
    comparison_check(&checked, 1, run, out);
    timings sums = time_queries(checked.methods[0].state, peer, run->passes);

    report_row(out, "queries");
    report_text(out, "scene", scene->name);
    report_text(out, "world", holding);
    report_accuracy(&checked.results[0], out);
    report_number(out, "batch_ns", 1e9 * sums.batch / sums.boxes, 1);
    report_number(out, "single_ns", 1e9 * sums.single / sums.boxes, 0);
    report_number(out, "rasteriser_ns", peer ? 1e9 * sums.peer / sums.boxes : NAN, 1);
    comparison_end(&checked);
    report_cull(scene, world, settings, 1e6 * sums.image / scene->camera_count, run, out);
}

// Beside the first rasteriser, if there is one.
static void measure_whole(bench_scene *scene, const options *run, report *out) {
    const hd_world *world = scene_world(scene, HD_PAIRING_SPHERE);
    if (!run->rasteriser_count) {
        measure(scene, world, "whole", run->view, NULL, run, out);
        return;
    }
    plugin loaded = plugin_load(run->rasterisers[0]);
    raster_scene *ready = raster_scene_open(scene);
    bvh nothing = bvh_build(scene->bounds, 1, scene->centre, scene->desc.up);
    method peer = raster_method(ready, &loaded.calls, &nothing, usual_raster_setting(run));
    measure(scene, world, "whole", run->view, &peer, run, out);
    peer.destroy(peer.state);
    bvh_free(&nothing);
    raster_scene_close(ready);
    plugin_unload(&loaded);
}

void bench_queries(const options *run, report *out) {
    static const char *const names[] = {"mountains", "plain", "flight", "forest",
                                        "clumps",    "town",  "game-1m"};
    bench_scene scene;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (!chosen(run->scenes, names[i])) continue;
        scene_named(&scene, names[i], run);
        measure_whole(&scene, run, out);
        if (!hd_world_describe(scene_world(&scene, HD_PAIRING_SPHERE)).brushes) {
            hd_world *bare = world_of((hd_world_desc){.terrain = scene.desc.terrain});
            measure(&scene, bare, "terrain", run->view, NULL, run, out);
            hd_world_destroy(bare);
        }
        scene_free(&scene);
    }
    if (chosen(run->scenes, "game")) {
        scene_canyon_game(&scene, true, run);
        measure(&scene, scene_world(&scene, HD_PAIRING_SPHERE), "whole",
                game_frame_settings(&scene, run), NULL, run, out);
        scene_free(&scene);
    }
    report_print(out, "queries", "Box queries and the depth image");
}
