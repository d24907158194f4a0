// Parallel loops on the user's job system or on OpenMP.
#ifndef HD_BASE_PARALLEL_H
#define HD_BASE_PARALLEL_H

#include <hulldown/base.h>

// Calls `task(data, i)` for each `i` below `count`, and returns when all have ended.
void hd_parallel_for(const hd_jobs *jobs, hd_task *task, void *data, uint32_t count);

#endif
