// The parts of a run. Each stands alone, and prints its tables.
#ifndef HD_BENCH_SECTIONS_H
#define HD_BENCH_SECTIONS_H

#include "report.h"

// Every method on every scene.
void bench_frames(const options *run, report *out);

#endif
