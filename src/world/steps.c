#include "world/steps.h"

#include "base/lock.h"
#include "base/parallel.h"

typedef struct run {
    const hd_steps *steps;
    hd_lock lock; // held for a few instructions, or for one report of progress
    uint32_t done;
    uint32_t first_failed;
    hd_status status;
    hd_error *error;
} run;

static void take_step(void *data, uint32_t index) {
    run *all = data;
    const hd_steps *steps = all->steps;
    hd_lock_take(&all->lock);
    bool needless = index > all->first_failed;
    hd_lock_drop(&all->lock);
    if (needless) return;

    hd_error error = {0};
    hd_status status = steps->step(steps->data, index, &error);
    hd_lock_take(&all->lock);
    if (status == HD_OK) {
        const hd_progress *progress = &steps->progress;
        if (progress->report) progress->report(progress->context, ++all->done, steps->count);
    } else if (index < all->first_failed) {
        all->first_failed = index;
        all->status = status;
        if (all->error) *all->error = error;
    }
    hd_lock_drop(&all->lock);
}

hd_status hd_run_steps(const hd_jobs *jobs, const hd_steps *steps, hd_error *error) {
    run all = {.steps = steps, .first_failed = UINT32_MAX, .error = error};
    hd_parallel_for(jobs, take_step, &all, steps->count);
    return all.status;
}
