#include "world/steps.h"

#include "base/parallel.h"

#ifdef _MSC_VER
#include <intrin.h>
#endif

typedef struct run {
    const hd_steps *steps;
    // C11's threads and atomics are not on every compiler. This is held for a few instructions, or
    // for one report of progress.
    long lock;
    uint32_t done;
    uint32_t first_failed;
    hd_status status;
    hd_error *error;
} run;

static void lock(run *all) {
#ifdef _MSC_VER
    while (_InterlockedExchange(&all->lock, 1)) continue;
#else
    while (__atomic_exchange_n(&all->lock, 1, __ATOMIC_ACQUIRE)) continue;
#endif
}

static void unlock(run *all) {
#ifdef _MSC_VER
    _InterlockedExchange(&all->lock, 0);
#else
    __atomic_store_n(&all->lock, 0, __ATOMIC_RELEASE);
#endif
}

static void take_step(void *data, uint32_t index) {
    run *all = data;
    const hd_steps *steps = all->steps;
    lock(all);
    bool needless = index > all->first_failed;
    unlock(all);
    if (needless) return;

    hd_error error = {0};
    hd_status status = steps->step(steps->data, index, &error);
    lock(all);
    if (status == HD_OK) {
        if (steps->progress) steps->progress(steps->progress_context, ++all->done, steps->count);
    } else if (index < all->first_failed) {
        all->first_failed = index;
        all->status = status;
        if (all->error) *all->error = error;
    }
    unlock(all);
}

hd_status hd_run_steps(const hd_jobs *jobs, const hd_steps *steps, hd_error *error) {
    run all = {.steps = steps, .first_failed = UINT32_MAX, .error = error};
    hd_parallel_for(jobs, take_step, &all, steps->count);
    return all.status;
}
