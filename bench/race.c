#include "race.h"

#include "machine.h"
#include "support/oracle/must.h"
#include "truth.h"

#include <math.h>
#include <string.h>

static const char *const count_names[] = {
    "tiles",   "nodes",           "nodes_outside",    "nodes_occluded", "nodes_accepted",
    "objects", "objects_outside", "objects_occluded", "brush_beams",    "terrain_lines"};

enum {
    COUNTS = sizeof count_names / sizeof *count_names
};

void race_begin(race *heat, stage *set, const options *run) {
    *heat = (race){.set = set, .sweep = sweep_method(set, run->quick ? 10000 : 1000000)};
    heat->sweep.views.cameras = set->cameras;
}

void race_enter(race *heat, method entrant) {
    const stage *set = heat->set;
    if (heat->count == MAX_METHODS) fail("a race has more than %d methods", MAX_METHODS);
    if (!entrant.views.cameras) {
        entrant.views.poses = set->poses;
        entrant.views.cameras = set->cameras;
    }
    heat->results[heat->count].cameras = must_allocate(set->camera_count, sizeof(camera_result));
    heat->methods[heat->count++] = entrant;
}

static void judge_frame(race *heat, uint32_t entrant, uint32_t camera, frame_truth *truth,
                        const options *run, report *out) {
    const method *way = &heat->methods[entrant];
    result *sums = &heat->results[entrant];
    hd_visible list = {0};
    way->cull(way->state, &way->views.cameras[camera], &list);
    verdict found = truth_judge(truth, &list, way->is_hulldown ? run->aimed_rays : 0);
    sums->cameras[camera] =
        (camera_result){.listed = list.count, .visible = truth->count, .wrong = found.wrong};
    sums->listed += list.count;
    sums->visible += truth->count;
    sums->wrong += found.wrong;
    if (way->count_casters) sums->casters += way->count_casters(way->state);
    uint32_t counts[COUNTS];
    memcpy(counts, &list.counts, sizeof counts);
    for (int i = 0; i < COUNTS; i++) sums->counts[i] += counts[i];

    if (found.malformed)
        report_fault(out, "%s, camera %u: %s, %s, lists an id that is unknown or repeated",
                     heat->set->name, camera, way->name, way->setting);
    if (found.wrong && way->is_hulldown) {
        const hd_pose *pose = &way->views.poses[camera];
        const double *eye = pose->position;
        const hd_box *box = &heat->set->bounds[found.first_wrong];
        report_fault(out,
                     "%s, camera %u (heading %.2f, pitch %.2f): %s, %s, culls %u visible objects. "
                     "Object %u, whose box starts "
                     "(%.2f, %.2f, %.2f) from the eye, shows at (%.6f, %.6f) on the screen",
                     heat->set->name, camera, pose->heading, pose->pitch, way->name, way->setting,
                     found.wrong, found.first_wrong, box->min[0] - eye[0], box->min[1] - eye[1],
                     box->min[2] - eye[2], found.witness.x, found.witness.y);
    }
}

static bool same_viewing(const viewing *a, const viewing *b) {
    return a->cameras == b->cameras && a->kinds == b->kinds;
}

// Methods that look through the same camera under the same rules share its rays.
static void judge_camera(race *heat, uint64_t key, uint32_t camera, const options *run,
                         report *out) {
    bool judged[MAX_METHODS] = {0};
    for (uint32_t first = 0; first < heat->count; first++) {
        if (judged[first]) continue;
        const viewing *views = &heat->methods[first].views;
        frame_truth truth = truth_of(heat->set, key, views, camera, run);
        for (uint32_t i = first; i < heat->count; i++) {
            if (!same_viewing(&heat->methods[i].views, views)) continue;
            judge_frame(heat, i, camera, &truth, run, out);
            judged[i] = true;
        }
        truth_free(&truth);
    }
}

void race_judge(race *heat, uint32_t step, const options *run, report *out) {
    stage *set = heat->set;
    uint64_t key = run->cache ? truth_key(set) : 0;
    uint32_t frames = 0;
    for (uint32_t camera = 0; camera < set->camera_count; camera += step, frames++) {
        char progress[64];
        snprintf(progress, sizeof progress, "rays for camera %u of %u", camera + 1,
                 set->camera_count);
        show_progress(set->name, progress);
        judge_camera(heat, key, camera, run, out);
    }
    for (result *sums = heat->results; sums < heat->results + heat->count; sums++) {
        sums->listed /= frames;
        sums->visible /= frames;
        sums->wrong /= frames;
        sums->casters /= frames;
        for (int i = 0; i < COUNTS; i++) sums->counts[i] /= frames;
    }
}

static double time_frame(const method *way, uint32_t camera) {
    hd_visible list;
    double start = stopwatch_seconds();
    way->cull(way->state, &way->views.cameras[camera], &list);
    return 1e6 * (stopwatch_seconds() - start);
}

static int rising(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

// Timing takes the methods in turn, and then the sweep.
static const method *timed_method(const race *heat, size_t turn) {
    return turn < heat->count ? &heat->methods[turn] : &heat->sweep;
}

static double *new_times(const race *heat) {
    size_t count = (heat->count + 1) * (size_t)heat->set->camera_count;
    double *times = must_allocate(count, sizeof *times);
    for (size_t i = 0; i < count; i++) times[i] = INFINITY;
    return times;
}

static double mean_of(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += values[i];
    return sum / (double)count;
}

// Takes and frees `times`, which holds a run of all cameras for each timed method.
static void summarise(race *heat, double *times) {
    size_t cameras = heat->set->camera_count;
    for (size_t i = 0; i < heat->count; i++) {
        double *own = times + i * cameras;
        for (size_t k = 0; k < cameras; k++) heat->results[i].cameras[k].microseconds = own[k];
        qsort(own, cameras, sizeof *own, rising);
        heat->results[i].mean = mean_of(own, cameras);
        heat->results[i].percentile_99 = own[(99 * cameras + 99) / 100 - 1];
        heat->results[i].worst = own[cameras - 1];
    }
    heat->sweep_microseconds = mean_of(times + heat->count * cameras, cameras);
    free(times);
}

void race_time(race *heat, uint32_t passes) {
    uint32_t cameras = heat->set->camera_count;
    double *times = new_times(heat);
    show_progress(heat->set->name, "timing");
    for (uint32_t pass = 0; pass < passes; pass++) {
        for (size_t i = 0; i <= heat->count; i++) {
            const method *way = timed_method(heat, i);
            double *best = times + i * cameras;
            // An untimed pass first, so that a time does not depend on which method ran before.
            for (uint32_t k = 0; k < cameras; k++) time_frame(way, k);
            for (uint32_t k = 0; k < cameras; k++) best[k] = fmin(best[k], time_frame(way, k));
        }
    }
    summarise(heat, times);
}

void race_time_cold(race *heat, uint32_t passes) {
    uint32_t cameras = heat->set->camera_count;
    double *times = new_times(heat);
    show_progress(heat->set->name, "timing with cold caches");
    for (uint32_t frame = 0; frame < passes * cameras; frame++) {
        for (size_t i = 0; i <= heat->count; i++) {
            double *best = &times[i * cameras + frame % cameras];
            flush_caches();
            *best = fmin(*best, time_frame(timed_method(heat, i), frame % cameras));
        }
    }
    summarise(heat, times);
}

static void start_row(const race *heat, uint32_t entrant, const char *table, report *out) {
    report_row(out, table);
    report_text(out, "scene", heat->set->name);
    report_text(out, "method", heat->methods[entrant].name);
    report_text(out, "setting", heat->methods[entrant].setting);
}

void race_report(const race *heat, const char *table, report *out) {
    for (uint32_t i = 0; i < heat->count; i++) {
        const result *own = &heat->results[i];
        start_row(heat, i, table, out);
        report_number(out, "mean_us", own->mean, 1);
        report_number(out, "p99_us", own->percentile_99, 0);
        report_number(out, "worst_us", own->worst, 0);
        report_number(out, "sweeps", own->mean / heat->sweep_microseconds, 3);
        report_number(out, "kept", own->listed / own->visible, 3);
        report_number(out, "wrong", own->wrong, own->wrong > 0 ? 2 : 0);
    }
}

void race_report_counts(const race *heat, const char *table, report *out) {
    for (uint32_t i = 0; i < heat->count; i++) {
        if (!heat->methods[i].is_hulldown) continue;
        start_row(heat, i, table, out);
        report_number(out, "listed", heat->results[i].listed, 0);
        for (int k = 0; k < COUNTS; k++)
            report_number(out, count_names[k], heat->results[i].counts[k], 0);
    }
}

void race_report_cameras(const race *heat, const char *table, report *out) {
    for (uint32_t i = 0; i < heat->count; i++) {
        for (uint32_t k = 0; heat->methods[i].is_hulldown && k < heat->set->camera_count; k++) {
            const camera_result *own = &heat->results[i].cameras[k];
            start_row(heat, i, table, out);
            report_number(out, "camera", k, 0);
            report_number(out, "us", own->microseconds, 0);
            report_number(out, "sweeps", own->microseconds / heat->sweep_microseconds, 2);
            report_number(out, "listed", own->listed, 0);
            report_number(out, "visible", own->visible, 0);
            report_number(out, "kept", (double)own->listed / own->visible, 2);
            report_number(out, "wrong", own->wrong, 0);
        }
    }
}

void race_end(race *heat) {
    for (uint32_t i = 0; i < heat->count; i++) {
        heat->methods[i].destroy(heat->methods[i].state);
        free(heat->results[i].cameras);
    }
    heat->sweep.destroy(heat->sweep.state);
    show_progress(NULL, NULL);
}
