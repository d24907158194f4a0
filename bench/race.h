// Runs methods side by side on one stage.
#ifndef HD_BENCH_RACE_H
#define HD_BENCH_RACE_H

#include "method.h"
#include "report.h"

enum {
    MAX_METHODS = 48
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
    double counts[sizeof(hd_counts) / sizeof(uint32_t)];
    camera_result *cameras;
} result;

typedef struct race {
    stage *set;
    method methods[MAX_METHODS];
    result results[MAX_METHODS];
    uint32_t count;
    method sweep; // over a million spheres, whatever the stage holds: the unit of time
    double sweep_microseconds;
} race;

void race_begin(race *heat, stage *set, const options *run);
void race_enter(race *heat, method entrant);

// Holds the lists of every `step`th camera against the truth.
void race_judge(race *heat, uint32_t step, const options *run, report *out);

// Takes each camera's best time of `passes`. The methods take turns, so that drift falls on all.
void race_time(race *heat, uint32_t passes);

// The same with the caches flushed before each frame.
void race_time_cold(race *heat, uint32_t passes);

// Adds a row to `table` for each method.
void race_report(const race *heat, const char *table, report *out);

// Adds a row of counts to `table` for each of Hulldown's methods.
void race_report_counts(const race *heat, const char *table, report *out);

// Adds a row to `table` for each camera of each of Hulldown's methods.
void race_report_cameras(const race *heat, const char *table, report *out);

void race_end(race *heat);

#endif
