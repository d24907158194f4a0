// What changes between frames cost.
#include "sections/sections.h"

#include "comparison.h"
#include "machine.h"
#include "scenes/hills.h"
#include "support/oracle/must.h"

#include <hulldown/mover.h>
#include <hulldown/tile.h>

#include <math.h>

static const hd_brush van_body = {.box = {{-2, -0.9, 0.4}, {2, 0.9, 2}}};
static const hd_model van = {
    .bounds = {{-2.4, -1, 0}, {2.4, 1, 2.2}}, .brushes = &van_body, .brush_count = 1};

typedef struct traffic_kind {
    const char *name;
    bool instances;
    double radius; // round the eye; zero spreads them over the map
} traffic_kind;

// Movers that all move before each cull: to where they are for that camera.
typedef struct traffic {
    const bench_scene *scene;
    hd_world *world;
    method culler;
    uint32_t count;
    hd_mover *movers;
    hd_transform *transforms; // a run for each camera; either these or `boxes`
    hd_box *boxes;
} traffic;

static void check(const hd_world *world, hd_status status) {
    require(status, hd_world_error(world));
}

static void move_and_cull(void *state, const hd_camera *camera, hd_visible *list) {
    traffic *flow = state;
    size_t first = (size_t)(camera - flow->scene->cameras) * flow->count;
    for (uint32_t i = 0; i < flow->count; i++) {
        hd_status status =
            flow->boxes ? hd_mover_set_bounds(flow->world, flow->movers[i], &flow->boxes[first + i])
                        : hd_mover_set_transform(flow->world, flow->movers[i],
                                                 &flow->transforms[first + i]);
        if (status != HD_OK) check(flow->world, status);
    }
    flow->culler.cull(flow->culler.state, camera, list);
}

static void end_traffic(void *state) {
    traffic *flow = state;
    flow->culler.destroy(flow->culler.state);
    hd_world_destroy(flow->world);
    free(flow->movers);
    free(flow->transforms);
    free(flow->boxes);
    free(flow);
}

// Each mover drives a metre a frame from a start of its own: on the map, or relative to the eye.
static hd_transform van_at(const bench_scene *scene, const traffic_kind *kind, uint32_t mover,
                           uint32_t frame) {
    rng random = {mover};
    const hd_terrain *terrain = &scene->desc.terrain;
    double heading = rng_between(&random, 0, 2 * M_PI), along[] = {cos(heading), sin(heading)},
           at[2];
    for (int k = 0; k < 2; k++) {
        double half_map = terrain->cell[k] * (terrain->columns - 1) / 2;
        double middle = kind->radius > 0 ? scene->poses[frame].position[k] : scene->centre[k];
        at[k] = middle +
                (kind->radius > 0 ? kind->radius : half_map) * rng_between(&random, -1, 1) +
                frame * along[k];
    }
    double ground = scene_ground(scene, at[0], at[1]);
    return (hd_transform){{{along[0], -along[1], 0, at[0]},
                           {along[1], along[0], 0, at[1]},
                           {0, 0, 1, isnan(ground) ? scene->centre[2] : ground}}};
}

static method traffic_method(const bench_scene *scene, const traffic_kind *kind, uint32_t count,
                             const options *run) {
    hd_world_desc desc = scene->desc;
    desc.models = &van;
    desc.model_count = 1;
    desc.capacity.movers = count;
    traffic *flow = must_allocate(1, sizeof *flow);
    *flow = (traffic){.scene = scene,
                      .world = world_of(desc),
                      .count = count,
                      .movers = must_allocate(count, sizeof *flow->movers)};
    flow->culler = hulldown_method(flow->world, run->view, "", "");
    size_t places = (size_t)count * scene->camera_count;
    if (kind->instances)
        flow->transforms = must_allocate(places, sizeof *flow->transforms);
    else
        flow->boxes = must_allocate(places, sizeof *flow->boxes);
    for (size_t i = 0; i < places; i++) {
        hd_transform place = van_at(scene, kind, (uint32_t)(i % count), (uint32_t)(i / count));
        hd_mover_desc mover = {.id = scene->object_count + (uint32_t)i,
                               .transform = kind->instances ? &place : NULL};
        for (int k = 0; k < 3; k++) {
            mover.bounds.min[k] = place.rows[k][3] + van.bounds.min[k];
            mover.bounds.max[k] = place.rows[k][3] + van.bounds.max[k];
        }
        if (kind->instances)
            flow->transforms[i] = place;
        else
            flow->boxes[i] = mover.bounds;
        if (i < count) check(flow->world, hd_mover_add(flow->world, &mover, &flow->movers[i]));
    }
    return (method){.state = flow, .cull = move_and_cull, .destroy = end_traffic};
}

static void report_traffic(bench_scene *scene, const options *run, report *out) {
    static const traffic_kind kinds[] = {{"boxes, over the map", false, 0},
                                         {"boxes, within 500 m", false, 500},
                                         {"instances with a brush, over the map", true, 0},
                                         {"instances with a brush, within 500 m", true, 500}};
    const size_t kind_count = sizeof kinds / sizeof *kinds;
    uint32_t movers = run->quick ? 500 : 10000;
    comparison compared;
    comparison_begin(&compared, scene, run);
    comparison_add(&compared,
                   hulldown_method(scene_world(scene, HD_PAIRING_SPHERE), run->view, "", ""));
    for (size_t i = 0; i < kind_count; i++)
        comparison_add(&compared, traffic_method(scene, &kinds[i], movers, run));
    comparison_time(&compared, run->passes);
    const result *still = &compared.results[0];
    for (size_t i = 0; i < kind_count; i++) {
        double added = compared.results[1 + i].mean - still->mean;
        report_row(out, "movers");
        report_text(out, "scene", scene->name);
        report_number(out, "movers", movers, 0);
        report_text(out, "as", kinds[i].name);
        report_number(out, "added_us", added, 0);
        report_number(out, "added_sweeps", added / compared.sweep_microseconds, 2);
    }
    comparison_end(&compared);
}

typedef struct change_bench {
    hd_world *world;
    hd_tile *tile;
    hd_mover mover;
    hd_terrain_edit ground, crater;
    uint32_t objects, turn;
} change_bench;

// Each of these is undone by its next call.
typedef hd_status change(change_bench *on, bool undo);

static hd_status change_nothing(change_bench *on, bool undo) {
    (void)on;
    (void)undo;
    return HD_OK;
}

static hd_status change_tile(change_bench *on, bool undo) {
    return (undo ? hd_world_detach : hd_world_attach)(on->world, on->tile);
}

static hd_status change_terrain_tile(change_bench *on, bool undo) {
    return change_tile(on, !undo);
}

static hd_status change_terrain(change_bench *on, bool undo) {
    return hd_world_edit_terrain(on->world, undo ? &on->ground : &on->crater);
}

static hd_status change_object(change_bench *on, bool undo) {
    return hd_world_enable(on->world, rng_below(&(rng){on->turn / 2}, on->objects), undo);
}

static hd_status change_mover(change_bench *on, bool undo) {
    hd_mover_desc desc = {.id = on->objects, .bounds = van.bounds};
    return undo ? hd_mover_remove(on->world, on->mover)
                : hd_mover_add(on->world, &desc, &on->mover);
}

typedef struct change_times {
    double call, next_frame; // seconds
} change_times;

// A spike could hide in the call or in the cull after it, so both are timed.
static change_times time_change(change_bench *on, change *apply, const bench_scene *scene,
                                const options *run) {
    enum {
        BATCH = 64 // calls between readings of the clock
    };
    method culler = hulldown_method(on->world, run->view, "", "");
    double call = INFINITY, frame = INFINITY;
    // Short passes find a quiet moment, and a slow change stops after a second of them.
    double deadline = stopwatch_seconds() + 1;
    for (uint32_t pass = 0; pass < 20 * run->passes && stopwatch_seconds() < deadline; pass++) {
        double start = stopwatch_seconds();
        for (int i = 0; i < BATCH; i++, on->turn++) check(on->world, apply(on, i % 2));
        double middle = stopwatch_seconds();
        hd_visible list;
        culler.cull(culler.state, scene->cameras, &list);
        call = fmin(call, (middle - start) / BATCH);
        frame = fmin(frame, stopwatch_seconds() - middle);
    }
    culler.destroy(culler.state);
    return (change_times){call, frame};
}

static void report_change(change_bench *on, change *apply, const char *name,
                          const bench_scene *scene, const options *run, report *out) {
    change_times taken = time_change(on, apply, scene, run);
    report_row(out, "changes");
    report_text(out, "change", name);
    report_number(out, "call_ns", 1e9 * taken.call, 0);
    report_number(out, "next_frame_us", 1e6 * taken.next_frame, 1);
}

static void report_changes(const bench_scene *scene, const options *run, report *out) {
    hd_world_desc desc = scene->desc;
    desc.capacity = (hd_capacity){.objects = 2 * scene->object_count, .tiles = 4096};
    change_bench on = {.world = world_of(desc), .objects = scene->object_count};
    report_change(&on, change_nothing, "none", scene, run, out);
    report_change(&on, change_object, "switch a tree off or on", scene, run, out);
    report_change(&on, change_mover, "add or remove a mover", scene, run, out);

    uint32_t *ids = must_allocate(scene->object_count, sizeof *ids);
    for (uint32_t i = 0; i < scene->object_count; i++) ids[i] = scene->object_count + i;
    for (uint32_t count = 100; count <= scene->object_count / 10; count *= 10) {
        hd_error error = {0};
        hd_tile_desc tile = {.objects = {.count = count, .bounds = scene->bounds, .ids = ids},
                             .error = &error};
        require(hd_tile_create(on.world, &tile, &on.tile), &error);
        char name[64];
        snprintf(name, sizeof name, "attach or detach a tile of %u trees", count);
        report_change(&on, change_tile, name, scene, run, out);
        hd_tile_destroy(on.tile);
    }
    free(ids);
    hd_world_destroy(on.world);
}

// A crater, a tile and a tree in the middle of a terrain with 1 m cells and a tree to 400 of them.
static void report_changes_on(uint32_t side, const options *run, report *out) {
    enum {
        CRATER = 17, // samples across
        RADIUS = CRATER / 2
    };
    const double crater_depth = 3;
    bench_scene scene;
    scene_hills(&scene, "hills", (hills_desc){side, 1, .trees = side * side / 400}, run);
    change_bench on = {.world = scene_world(&scene, HD_PAIRING_SPHERE),
                       .objects = scene.object_count};
    uint32_t corner = side / 2 - RADIUS;
    const float *ground = scene.desc.terrain.heights + (size_t)corner * side + corner;
    float dug[CRATER][CRATER];
    for (int row = 0; row < CRATER; row++)
        for (int column = 0; column < CRATER; column++)
            dug[row][column] =
                ground[(size_t)row * side + (size_t)column] -
                (float)(crater_depth * fmax(0, 1 - hypot(row - RADIUS, column - RADIUS) / RADIUS));
    on.ground = (hd_terrain_edit){
        corner, corner, CRATER, CRATER, .heights = ground, .row_stride = side * sizeof *ground};
    on.crater = (hd_terrain_edit){corner, corner, CRATER, CRATER, .heights = *dug};
    hd_world_info world = hd_world_describe(on.world);
    on.tile = hd_world_tile(on.world, world.tile_columns / 2, world.tile_rows / 2);

    report_row(out, "changes_by_size");
    report_number(out, "samples_a_side", side, 0);
    report_number(out, "crater_us", 1e6 * time_change(&on, change_terrain, &scene, run).call, 1);
    report_number(out, "attach_or_detach_us",
                  1e6 * time_change(&on, change_terrain_tile, &scene, run).call, 1);
    report_number(out, "enable_us", 1e6 * time_change(&on, change_object, &scene, run).call, 2);
    scene_free(&scene);
}

void bench_edits(const options *run, report *out) {
    bench_scene scene;
    scene_forest(&scene, "mountains", run);
    report_traffic(&scene, run, out);
    report_changes(&scene, run, out);
    scene_free(&scene);
    for (uint32_t cells = run->quick ? 128 : 512; cells <= (run->quick ? 128 : 8192); cells *= 2)
        report_changes_on(cells + 1, run, out);
    report_print(out, "movers", "Moving every mover, and culling them");
    report_print(out, "changes", "Changes between frames");
    report_print(out, "changes_by_size", "Changes on terrains of rising size");
}
