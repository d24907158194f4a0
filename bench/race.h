// Runs methods side by side on one stage.
#ifndef HD_BENCH_RACE_H
#define HD_BENCH_RACE_H

#include "method.h"
#include "report.h"

enum {
    MAX_METHODS = 48
};

// Figures for one method. Times are in microseconds, and counts are those of a mean frame.
typedef struct result {
    double mean, percentile_99, worst;
    double listed, wrong;
    double counts[sizeof(hd_counts) / sizeof(uint32_t)];
} result;

typedef struct race {
    stage *set;
    method methods[MAX_METHODS]; // race_begin() enters the sweep first
    result results[MAX_METHODS];
    uint32_t count;
    double visible; // in a mean frame
} race;

void race_begin(race *heat, stage *set);
void race_enter(race *heat, method entrant);

// Holds the lists of every `step`th camera against the truth.
void race_judge(race *heat, uint32_t step, const options *run, report *out);

// Takes each camera's best time of `passes`. The methods take turns, so that drift falls on all.
void race_time(race *heat, uint32_t passes);

// Takes each camera's one time, with the caches flushed before it.
void race_time_cold(race *heat);

// Adds a row to `table` for each method.
void race_report(const race *heat, const char *table, report *out);

// Adds a row of counts to `table` for each of Hulldown's methods.
void race_report_counts(const race *heat, const char *table, report *out);

void race_end(race *heat);

#endif
