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

void race_begin(race *heat, stage *set) {
    *heat = (race){.set = set};
    race_enter(heat, sweep_method(set));
}

void race_enter(race *heat, method entrant) {
    if (heat->count == MAX_METHODS) fail("a race has more than %d methods", MAX_METHODS);
    heat->methods[heat->count++] = entrant;
}

static void judge_frame(race *heat, uint32_t entrant, uint32_t camera, const frame_truth *truth,
                        const options *run, report *out) {
    const method *way = &heat->methods[entrant];
    result *sums = &heat->results[entrant];
    hd_visible list = {0};
    way->cull(way->state, &heat->set->cameras[camera], &list);
    verdict found = truth_judge(heat->set, truth, &list, way->is_hulldown ? run->aimed_rays : 0);
    sums->listed += list.count;
    sums->wrong += found.wrong;
    uint32_t counts[COUNTS];
    memcpy(counts, &list.counts, sizeof counts);
    for (int i = 0; i < COUNTS; i++) sums->counts[i] += counts[i];

    if (found.malformed)
        report_fault(out, "%s, camera %u: %s, %s, lists an id that is unknown or repeated",
                     heat->set->name, camera, way->name, way->setting);
    if (found.wrong && way->is_hulldown) {
        const hd_pose *pose = &heat->set->poses[camera];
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

void race_judge(race *heat, uint32_t step, const options *run, report *out) {
    stage *set = heat->set;
    uint64_t key = run->cache ? truth_key(set) : 0;
    uint32_t frames = 0;
    for (uint32_t camera = 0; camera < set->camera_count; camera += step, frames++) {
        char progress[64];
        snprintf(progress, sizeof progress, "rays for camera %u of %u", camera + 1,
                 set->camera_count);
        show_progress(set->name, progress);
        frame_truth truth = truth_of(set, key, camera, run);
        heat->visible += truth.count;
        for (uint32_t i = 0; i < heat->count; i++) judge_frame(heat, i, camera, &truth, run, out);
        free(truth.seen);
    }
    heat->visible /= frames;
    for (result *sums = heat->results; sums < heat->results + heat->count; sums++) {
        sums->listed /= frames;
        sums->wrong /= frames;
        for (int i = 0; i < COUNTS; i++) sums->counts[i] /= frames;
    }
}

static double time_frame(const method *way, const hd_camera *camera) {
    hd_visible list;
    double start = stopwatch_seconds();
    way->cull(way->state, camera, &list);
    return 1e6 * (stopwatch_seconds() - start);
}

static int rising(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

// Takes and frees `times`, which holds a run of all cameras for each method.
static void summarise(race *heat, double *times) {
    size_t cameras = heat->set->camera_count;
    for (size_t i = 0; i < heat->count; i++) {
        double *own = times + i * cameras, sum = 0;
        qsort(own, cameras, sizeof *own, rising);
        for (size_t k = 0; k < cameras; k++) sum += own[k];
        heat->results[i].mean = sum / (double)cameras;
        heat->results[i].percentile_99 = own[(99 * cameras + 99) / 100 - 1];
        heat->results[i].worst = own[cameras - 1];
    }
    free(times);
}

void race_time(race *heat, uint32_t passes) {
    const stage *set = heat->set;
    size_t cameras = set->camera_count;
    double *times = must_allocate(heat->count * cameras, sizeof *times);
    show_progress(set->name, "timing");
    for (uint32_t pass = 0; pass < passes; pass++) {
        for (size_t i = 0; i < heat->count; i++) {
            // An untimed pass first, so that a time does not depend on which method ran before.
            for (size_t k = 0; k < cameras; k++) time_frame(&heat->methods[i], &set->cameras[k]);
            for (size_t k = 0; k < cameras; k++) {
                double taken = time_frame(&heat->methods[i], &set->cameras[k]);
                if (!pass || taken < times[i * cameras + k]) times[i * cameras + k] = taken;
            }
        }
    }
    summarise(heat, times);
}

void race_time_cold(race *heat) {
    const stage *set = heat->set;
    size_t cameras = set->camera_count;
    double *times = must_allocate(heat->count * cameras, sizeof *times);
    show_progress(set->name, "timing with cold caches");
    for (size_t k = 0; k < cameras; k++) {
        for (size_t i = 0; i < heat->count; i++) {
            flush_caches();
            times[i * cameras + k] = time_frame(&heat->methods[i], &set->cameras[k]);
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
        report_number(out, "sweeps", own->mean / heat->results[0].mean, 3);
        report_number(out, "kept", own->listed / heat->visible, 3);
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

void race_end(race *heat) {
    for (uint32_t i = 0; i < heat->count; i++) heat->methods[i].destroy(heat->methods[i].state);
    show_progress(NULL, NULL);
}
