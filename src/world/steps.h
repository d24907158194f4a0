// Parallel loops whose steps can fail.
#ifndef HD_WORLD_STEPS_H
#define HD_WORLD_STEPS_H

#include <hulldown/base.h>

typedef hd_status hd_step(void *data, uint32_t index, hd_error *error);

typedef struct hd_steps {
    hd_step *step;
    void *data;
    uint32_t count;
    // Optional: told of each step that succeeds, one at a time.
    void (*progress)(void *context, uint32_t done, uint32_t total);
    void *progress_context;
} hd_steps;

// Runs the steps. If any fail, gives the failure of the earliest, as one thread would. Those after
// it may or may not have run.
hd_status hd_run_steps(const hd_jobs *jobs, const hd_steps *steps, hd_error *error);

#endif
