// Runs methods side by side on one scene.
#ifndef HD_BENCH_COMPARISON_H
#define HD_BENCH_COMPARISON_H

#include "methods/method.h"
#include "report.h"
#include "truth.h"

enum {
    MAX_METHODS = 64
};

// One method's figures for one camera.
typedef struct camera_result {
    double microseconds;
    uint32_t listed, visible, wrong;
} camera_result;

// Figures for one method. Times are in microseconds, and counts are those of a mean frame.
typedef struct result {
    double mean, percentile_99, worst;
    double listed, visible, wrong, casters;
    double hidden[OUTLINES], hidden_listed[OUTLINES]; // in a level
    double counts[sizeof(hd_counts) / sizeof(uint32_t)];
    camera_result *cameras;
} result;

typedef struct comparison {
    bench_scene *scene;
    method methods[MAX_METHODS];
    result results[MAX_METHODS];
    uint32_t count;
    method sweep; // over a million spheres, whatever the scene holds: the unit of time
    double sweep_microseconds;
} comparison;

void comparison_begin(comparison *compared, bench_scene *scene, const options *run);
void comparison_add(comparison *compared, method culler);

// Holds the lists of every `step`th camera against the truth.
void comparison_check(comparison *compared, uint32_t step, const options *run, report *out);

// Takes each camera's best time of `passes`. The methods take turns, so that drift falls on all.
void comparison_time(comparison *compared, uint32_t passes);

// The same with the caches flushed before each frame.
void comparison_time_cold(comparison *compared, uint32_t passes);

// Adds the columns "kept" and "wrong" to the row that is being filled.
void report_accuracy(const result *own, report *out);

// Adds a row to `table` for each method.
void comparison_report(const comparison *compared, const char *table, report *out);

// Adds a row of counts to `table` for each of Hulldown's methods.
void comparison_report_counts(const comparison *compared, const char *table, report *out);

// Adds a row to `table` for each camera of each of Hulldown's methods.
void comparison_report_cameras(const comparison *compared, const char *table, report *out);

void comparison_end(comparison *compared);

#endif
