#include "comparison.h"

#include "caster_check.h"
#include "machine.h"
#include "support/oracle/must.h"

#include <math.h>
#include <string.h>

static const char *const count_names[] = {
    "tiles",          "nodes",         "nodes_outside",   "nodes_occluded",
    "nodes_accepted", "objects",       "objects_outside", "objects_occluded",
    "brush_beams",    "terrain_lines", "clusters"};

enum {
    COUNTS = sizeof count_names / sizeof *count_names
};

void comparison_begin(comparison *compared, bench_scene *scene, const options *run) {
    *compared =
        (comparison){.scene = scene, .sweep = sweep_method(scene, run->quick ? 10000 : 1000000)};
    compared->sweep.views.cameras = scene->cameras;
}

void comparison_add(comparison *compared, method culler) {
    const bench_scene *scene = compared->scene;
    if (compared->count == MAX_METHODS) fail("a comparison has more than %d methods", MAX_METHODS);
    if (!culler.views.cameras) {
        culler.views.poses = scene->poses;
        culler.views.cameras = scene->cameras;
    }
    compared->results[compared->count].cameras =
        must_allocate(scene->camera_count, sizeof(camera_result));
    compared->methods[compared->count++] = culler;
}

static void check_shadows(const method *culler, uint32_t camera, frame_truth *truth, result *sums,
                          const options *run, report *out) {
    const hd_casters *casters = &culler->shadows->casters;
    for (uint32_t i = 0; i < casters->cascade_count; i++)
        sums->casters += casters->cascades[i].count;
    if (!run->aimed_rays) return;
    missing_casters missing = find_missing_casters(truth, culler->shadows);
    sums->wrong += missing.count;
    if (missing.count)
        report_fault(out,
                     "%s, camera %u: %u casters are missing. Object %u shades (%.3f, %.3f, %.3f), "
                     "in cascade %u",
                     truth->scene->name, camera, missing.count, missing.object, missing.shaded[0],
                     missing.shaded[1], missing.shaded[2], missing.cascade);
}

static void check_frame(comparison *compared, uint32_t index, uint32_t camera, frame_truth *truth,
                        const options *run, report *out) {
    const method *culler = &compared->methods[index];
    result *sums = &compared->results[index];
    hd_visible list = {0};
    culler->cull(culler->state, &culler->views.cameras[camera], &list);
    list_errors found = truth_check(truth, &list, culler->is_hulldown ? run->aimed_rays : 0);
    sums->cameras[camera] =
        (camera_result){.listed = list.count, .visible = truth->count, .wrong = found.wrong};
    sums->listed += list.count;
    sums->visible += truth->count;
    sums->wrong += found.wrong;
    for (outline by = 0; compared->scene->is_level && by < OUTLINES; by++) {
        hidden_count hidden = truth_count_hidden(truth, &list, by);
        sums->hidden[by] += hidden.all;
        sums->hidden_listed[by] += hidden.listed;
    }
    if (culler->shadows) check_shadows(culler, camera, truth, sums, run, out);
    uint32_t counts[COUNTS];
    memcpy(counts, &list.counts, sizeof counts);
    for (int i = 0; i < COUNTS; i++) sums->counts[i] += counts[i];

    if (found.malformed)
        report_fault(out, "%s, camera %u: %s, %s, lists an id that is unknown or repeated",
                     compared->scene->name, camera, culler->name, culler->setting);
    if (found.wrong && culler->is_hulldown) {
        const hd_pose *pose = &culler->views.poses[camera];
        const double *eye = pose->position;
        const hd_box *box = &compared->scene->bounds[found.first_wrong];
        report_fault(out,
                     "%s, camera %u (heading %.2f, pitch %.2f): %s, %s, culls %u visible objects. "
                     "Object %u, whose box starts "
                     "(%.2f, %.2f, %.2f) from the eye, shows at (%.6f, %.6f) on the screen",
                     compared->scene->name, camera, pose->heading, pose->pitch, culler->name,
                     culler->setting, found.wrong, found.first_wrong, box->min[0] - eye[0],
                     box->min[1] - eye[1], box->min[2] - eye[2], found.witness.x, found.witness.y);
    }
}

static bool same_camera_set(const camera_set *a, const camera_set *b) {
    return a->cameras == b->cameras && a->kinds == b->kinds;
}

// Methods that look through the same camera under the same rules share its rays.
static void check_camera(comparison *compared, uint64_t key, uint32_t camera, const options *run,
                         report *out) {
    bool checked[MAX_METHODS] = {0};
    for (uint32_t first = 0; first < compared->count; first++) {
        if (checked[first]) continue;
        const camera_set *views = &compared->methods[first].views;
        frame_truth truth = truth_of(compared->scene, key, views, camera, run);
        for (uint32_t i = first; i < compared->count; i++) {
            if (!same_camera_set(&compared->methods[i].views, views)) continue;
            check_frame(compared, i, camera, &truth, run, out);
            checked[i] = true;
        }
        truth_free(&truth);
    }
}

void comparison_check(comparison *compared, uint32_t step, const options *run, report *out) {
    bench_scene *scene = compared->scene;
    uint64_t key = run->cache ? truth_key(scene) : 0;
    uint32_t frames = 0;
    for (uint32_t camera = 0; camera < scene->camera_count; camera += step, frames++) {
        char progress[64];
        snprintf(progress, sizeof progress, "rays for camera %u of %u", camera + 1,
                 scene->camera_count);
        show_progress(scene->name, progress);
        check_camera(compared, key, camera, run, out);
    }
    for (result *sums = compared->results; sums < compared->results + compared->count; sums++) {
        sums->listed /= frames;
        sums->visible /= frames;
        sums->wrong /= frames;
        sums->casters /= frames;
        for (outline by = 0; by < OUTLINES; by++) {
            sums->hidden[by] /= frames;
            sums->hidden_listed[by] /= frames;
        }
        for (int i = 0; i < COUNTS; i++) sums->counts[i] /= frames;
    }
}

static double time_frame(const method *culler, uint32_t camera) {
    hd_visible list;
    double start = stopwatch_seconds();
    culler->cull(culler->state, &culler->views.cameras[camera], &list);
    return 1e6 * (stopwatch_seconds() - start);
}

static int rising(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

// Timing takes the methods in turn, and then the sweep.
static const method *timed_method(const comparison *compared, size_t turn) {
    return turn < compared->count ? &compared->methods[turn] : &compared->sweep;
}

static double *new_times(const comparison *compared) {
    size_t count = (compared->count + 1) * (size_t)compared->scene->camera_count;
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
static void summarise(comparison *compared, double *times) {
    size_t cameras = compared->scene->camera_count;
    for (size_t i = 0; i < compared->count; i++) {
        double *own = times + i * cameras;
        for (size_t k = 0; k < cameras; k++) compared->results[i].cameras[k].microseconds = own[k];
        qsort(own, cameras, sizeof *own, rising);
        compared->results[i].mean = mean_of(own, cameras);
        compared->results[i].percentile_99 = own[(99 * cameras + 99) / 100 - 1];
        compared->results[i].worst = own[cameras - 1];
    }
    compared->sweep_microseconds = mean_of(times + compared->count * cameras, cameras);
    free(times);
}

void comparison_time(comparison *compared, uint32_t passes) {
    uint32_t cameras = compared->scene->camera_count;
    double *times = new_times(compared);
    show_progress(compared->scene->name, "timing");
    for (uint32_t pass = 0; pass < passes; pass++) {
        for (size_t i = 0; i <= compared->count; i++) {
            const method *culler = timed_method(compared, i);
            double *best = times + i * cameras;
            // An untimed pass first, so that a time does not depend on which method ran before.
            for (uint32_t k = 0; k < cameras; k++) time_frame(culler, k);
            for (uint32_t k = 0; k < cameras; k++) best[k] = fmin(best[k], time_frame(culler, k));
        }
    }
    summarise(compared, times);
}

void comparison_time_cold(comparison *compared, uint32_t passes) {
    uint32_t cameras = compared->scene->camera_count;
    double *times = new_times(compared);
    show_progress(compared->scene->name, "timing with cold caches");
    for (uint32_t frame = 0; frame < passes * cameras; frame++) {
        for (size_t i = 0; i <= compared->count; i++) {
            double *best = &times[i * cameras + frame % cameras];
            flush_caches();
            *best = fmin(*best, time_frame(timed_method(compared, i), frame % cameras));
        }
    }
    summarise(compared, times);
}

static void start_row(const comparison *compared, uint32_t index, const char *table, report *out) {
    report_row(out, table);
    report_text(out, "scene", compared->scene->name);
    report_text(out, "method", compared->methods[index].name);
    report_text(out, "setting", compared->methods[index].setting);
}

void report_accuracy(const result *own, report *out) {
    report_number(out, "kept", own->listed / own->visible, 3);
    report_number(out, "wrong", own->wrong, own->wrong > 0 ? 2 : 0);
}

void comparison_report(const comparison *compared, const char *table, report *out) {
    for (uint32_t i = 0; i < compared->count; i++) {
        const result *own = &compared->results[i];
        start_row(compared, i, table, out);
        report_number(out, "mean_us", own->mean, 1);
        report_number(out, "p99_us", own->percentile_99, 0);
        report_number(out, "worst_us", own->worst, 0);
        report_number(out, "sweeps", own->mean / compared->sweep_microseconds, 3);
        for (outline by = 0; compared->scene->is_level && by < OUTLINES; by++)
            report_number(out, by == WORLD_BOX ? "share" : "share_turned",
                          100 * (1 - own->hidden_listed[by] / own->hidden[by]), 1);
        report_accuracy(own, out);
    }
}

void comparison_report_counts(const comparison *compared, const char *table, report *out) {
    for (uint32_t i = 0; i < compared->count; i++) {
        if (!compared->methods[i].is_hulldown) continue;
        start_row(compared, i, table, out);
        report_number(out, "listed", compared->results[i].listed, 0);
        for (int k = 0; k < COUNTS; k++)
            report_number(out, count_names[k], compared->results[i].counts[k], 0);
    }
}

void comparison_report_cameras(const comparison *compared, const char *table, report *out) {
    for (uint32_t i = 0; i < compared->count; i++) {
        for (uint32_t k = 0; compared->methods[i].is_hulldown && k < compared->scene->camera_count;
             k++) {
            const camera_result *own = &compared->results[i].cameras[k];
            start_row(compared, i, table, out);
            report_number(out, "camera", k, 0);
            report_number(out, "us", own->microseconds, 0);
            report_number(out, "sweeps", own->microseconds / compared->sweep_microseconds, 2);
            report_number(out, "listed", own->listed, 0);
            report_number(out, "visible", own->visible, 0);
            report_number(out, "kept", (double)own->listed / own->visible, 2);
            report_number(out, "wrong", own->wrong, 0);
        }
    }
}

void comparison_end(comparison *compared) {
    for (uint32_t i = 0; i < compared->count; i++) {
        compared->methods[i].destroy(compared->methods[i].state);
        free(compared->results[i].cameras);
    }
    compared->sweep.destroy(compared->sweep.state);
    show_progress(NULL, NULL);
}
