// Parallel loops whose steps can fail.
#ifndef HD_WORLD_STEPS_H
#define HD_WORLD_STEPS_H

#include <hulldown/base.h>

typedef hd_status hd_step(void *data, uint32_t index, hd_error *error);

// Optional: told of each step that succeeds, one at a time.
typedef struct hd_progress {
    void (*report)(void *context, uint32_t done, uint32_t total);
    void *context;
} hd_progress;

typedef struct hd_steps {
    hd_step *step;
    void *data;
    uint32_t count;
    hd_progress progress;
} hd_steps;

// Runs the steps. If any fail, gives the failure of the earliest, as one thread would. Those after
// it may or may not have run.
hd_status hd_run_steps(const hd_jobs *jobs, const hd_steps *steps, hd_error *error);

#endif
