// Parallel loops on the user's job system or on OpenMP.
#ifndef HD_BASE_PARALLEL_H
#define HD_BASE_PARALLEL_H

#include <hulldown/base.h>

// Calls `task(data, i)` for each `i` below `count`, and returns when all have ended. Tasks run
// with the default floating-point settings. Loops with the same `jobs` reuse OpenMP's threads, and
// allocate nothing.
void hd_parallel_for(const hd_jobs *jobs, hd_task *task, void *data, uint32_t count);

// Has OpenMP start its threads now, so that this thread's first loop need not.
void hd_parallel_prepare(const hd_jobs *jobs);

#endif
