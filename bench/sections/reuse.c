// One cull for many frames: what a radius adds to a list, and what refining saves on a walk.
#include "sections/sections.h"

#include "comparison.h"
#include "machine.h"
#include "support/oracle/must.h"
#include "support/oracle/vector.h"
#include "truth.h"

#include <hulldown/reuse.h>
#include <string.h>

enum {
    WALK_FRAMES = 120, // from each of the scene's cameras
    COLD_FRAMES = 4    // of each walk
};

static const double frames_a_second = 60, metres_a_second = 5, most_degrees_a_second = 90;
static const float walkers_radius = 0.5F, walkers_turn = 8, small_radius = 0.25F;

// Cameras, and the rules that their truth is cast under.
typedef struct route {
    hd_pose *poses;
    hd_camera *cameras;
    uint32_t count;
    camera_set views;
} route;

static route route_begin(bench_scene *scene, uint32_t count, const hd_view_desc *settings) {
    route way = {.poses = scene_allocate(scene, count, sizeof *way.poses),
                 .cameras = scene_allocate(scene, count, sizeof *way.cameras)};
    way.views = (camera_set){way.poses, way.cameras, settings->kinds, settings->kind_count};
    return way;
}

static void route_add(route *way, hd_pose pose) {
    hd_error error = {0};
    way->poses[way->count] = pose;
    require(hd_camera_from_pose(&pose, &way->cameras[way->count++], &error), &error);
}

// Goes where it looks, at its first height over the ground, and swings from side to side.
static void add_walk(const bench_scene *scene, hd_pose pose, rng *random, route *way) {
    const int up = up_axis(pose.up), row = row_axis(pose.up);
    double *eye = pose.position, phase = rng_between(random, 0, 2 * M_PI);
    const double height = eye[up] - scene_ground(scene, eye[0], eye[row]);
    const double step = metres_a_second / frames_a_second, north = pose.up == HD_UP_Y ? -1 : 1;
    for (int frame = 0; frame < WALK_FRAMES; frame++) {
        route_add(way, pose);
        pose.heading +=
            most_degrees_a_second / frames_a_second * sin(phase + 2 * frame / frames_a_second);
        eye[0] += step * sin(pose.heading * M_PI / 180);
        eye[row] += step * cos(pose.heading * M_PI / 180) * north;
        eye[up] = scene_ground(scene, eye[0], eye[row]) + height;
    }
}

// Holds a list against what one camera of a route sees, and adds to `sums`.
static void check_list(bench_scene *scene, const route *way, uint32_t camera,
                       const hd_visible *list, result *sums, const options *run, report *out) {
    frame_truth truth =
        truth_of(scene, run->cache ? truth_key(scene) : 0, &way->views, camera, run);
    list_errors found = truth_check(&truth, list, run->aimed_rays);
    sums->listed += list->count;
    sums->visible += truth.count;
    sums->wrong += found.wrong / (double)scene->camera_count;
    if (found.wrong || found.malformed)
        report_fault(out, "%s, camera %u: a reused cull lacks %u visible objects, or repeats one",
                     scene->name, camera, found.wrong);
    truth_free(&truth);
}

// The mean of each frame's best time, in microseconds. The frames are culled in their order.
static double time_frames(const method *culler, const hd_camera *cameras, uint32_t count,
                          uint32_t passes, double *listed) {
    double *best = must_allocate(count, sizeof *best), sum = 0;
    *listed = 0;
    for (uint32_t i = 0; i < passes * count; i++) {
        hd_visible list;
        double start = stopwatch_seconds();
        culler->cull(culler->state, &cameras[i % count], &list);
        double seconds = stopwatch_seconds() - start;
        best[i % count] = i < count ? seconds : fmin(best[i % count], seconds);
        *listed += list.count / (double)(passes * count);
    }
    for (uint32_t i = 0; i < count; i++) sum += best[i];
    free(best);
    return 1e6 * sum / count;
}

static double time_sweep(const bench_scene *scene, const options *run) {
    method sweep = sweep_method(scene, run->quick ? 10000 : 1000000);
    double listed, microseconds = time_frames(&sweep, scene->cameras, scene->camera_count,
                                              run->passes + 1, &listed);
    sweep.destroy(sweep.state);
    return microseconds;
}

// Checks one frame of each walk, and times a few that only refine, with cold caches.
static double check_walks(bench_scene *scene, const route *way, const method *refining,
                          result *sums, const options *run, report *out) {
    double seconds = 0;
    uint32_t cold = 0;
    for (uint32_t i = 0; i < way->count; i++) {
        uint32_t walk = i / WALK_FRAMES, frame = i % WALK_FRAMES;
        bool timed = frame % (WALK_FRAMES / COLD_FRAMES) == 7 && !(run->quick && cold) &&
                     hd_view_covers(refining->state, &way->cameras[i]);
        hd_visible list;
        double best = INFINITY;
        for (uint32_t pass = 0; pass < (timed ? run->passes : 1); pass++) {
            if (timed) flush_caches();
            double start = stopwatch_seconds();
            refining->cull(refining->state, &way->cameras[i], &list);
            best = fmin(best, stopwatch_seconds() - start);
        }
        seconds += timed ? best : 0;
        cold += timed;
        if (frame == 20 + walk * 37 % (WALK_FRAMES - 20))
            check_list(scene, way, i, &list, sums, run, out);
    }
    return cold ? 1e6 * seconds / cold : 0;
}

static void measure_walks(bench_scene *scene, hd_view_desc settings, const options *run,
                          report *out) {
    show_progress(scene->name, "walking");
    route way = route_begin(scene, scene->camera_count * WALK_FRAMES, &settings);
    rng random = {run->seed};
    for (uint32_t i = 0; i < scene->camera_count; i++)
        add_walk(scene, scene->poses[i], &random, &way);

    const hd_world *world = scene_world(scene, HD_PAIRING_SPHERE);
    method ordinary = hulldown_method(world, settings, "Hulldown", "ordinary");
    settings.eye_radius = walkers_radius;
    settings.eye_turn = walkers_turn;
    settings.refine = true;
    method refining = hulldown_method(world, settings, "Hulldown", "refining");
    result sums = {0};
    double cold = check_walks(scene, &way, &refining, &sums, run, out), lengths[2];
    double plain = time_frames(&ordinary, way.cameras, way.count, run->passes, &lengths[0]);
    double reused = time_frames(&refining, way.cameras, way.count, run->passes, &lengths[1]);

    report_row(out, "refining");
    report_text(out, "scene", scene->name);
    report_number(out, "ordinary_us", plain, 0);
    report_number(out, "refining_us", reused, 0);
    report_number(out, "time_ratio", reused / plain, 2);
    report_number(out, "list_ratio", lengths[1] / lengths[0], 2);
    report_number(out, "cold_refine_us", cold, 0);
    report_number(out, "cold_sweeps", cold / time_sweep(scene, run), 3);
    report_accuracy(&sums, out);
    ordinary.destroy(ordinary.state);
    refining.destroy(refining.state);
}

// Each list is held against an eye on the upper half of its region's border.
static void measure_radius(bench_scene *scene, hd_view_desc settings, const options *run,
                           report *out) {
    show_progress(scene->name, "an eye with a radius");
    const hd_world *world = scene_world(scene, HD_PAIRING_SPHERE);
    method point = hulldown_method(world, settings, "Hulldown", "point");
    settings.eye_radius = small_radius;
    method ball = hulldown_method(world, settings, "Hulldown", "radius");
    route moved = route_begin(scene, scene->camera_count, &settings);
    rng random = {run->seed};
    result sums = {0};
    for (uint32_t i = 0; i < scene->camera_count; i++) {
        hd_pose pose = scene->poses[i];
        double bearing = rng_between(&random, 0, 2 * M_PI),
               rise = rng_between(&random, 0, M_PI / 2);
        pose.position[0] += small_radius * cos(rise) * cos(bearing);
        pose.position[row_axis(pose.up)] += small_radius * cos(rise) * sin(bearing);
        pose.position[up_axis(pose.up)] += small_radius * sin(rise);
        route_add(&moved, pose);
        hd_visible list;
        ball.cull(ball.state, &scene->cameras[i], &list);
        check_list(scene, &moved, i, &list, &sums, run, out);
    }
    double lengths[2];
    double plain = time_frames(&point, scene->cameras, moved.count, run->passes, &lengths[0]);
    double wide = time_frames(&ball, scene->cameras, moved.count, run->passes, &lengths[1]);

    report_row(out, "radius");
    report_text(out, "scene", scene->name);
    report_number(out, "point_us", plain, 0);
    report_number(out, "radius_us", wide, 0);
    report_number(out, "list_ratio", lengths[1] / lengths[0], 2);
    report_accuracy(&sums, out);
    point.destroy(point.state);
    ball.destroy(ball.state);
}

void bench_reuse(const options *run, report *out) {
    static const char *const names[] = {"game", "kingdom", "town", "mountains", "forest"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (!chosen(run->scenes, names[i])) continue;
        bench_scene scene;
        if (!strcmp(names[i], "game"))
            scene_canyon_game(&scene, true, run);
        else if (!strcmp(names[i], "kingdom"))
            scene_kingdom_game(&scene, KINGDOM_BRUSHES, run);
        else
            scene_named(&scene, names[i], run);
        hd_view_desc settings = scene.kind_count ? game_frame_settings(&scene, run) : run->view;
        measure_radius(&scene, settings, run, out);
        measure_walks(&scene, settings, run, out);
        scene_free(&scene);
    }
    show_progress(NULL, NULL);
    report_print(out, "radius", "An eye with a radius of 0.25 m");
    report_print(out, "refining", "Refining along a walk");
}
