#include "base/parallel.h"

#include "base/float_state.h"
#include "base/scalar.h"

typedef struct loop {
    hd_task *task;
    void *data;
} loop;

// A worker thread has floating-point settings of its own.
static void run_task(void *data, uint32_t index) {
    const loop *work = data;
    hd_float_state host = hd_float_enter();
    work->task(work->data, index);
    hd_float_leave(host, HD_OK);
}

#ifdef _OPENMP
#include <omp.h>

enum {
    // A caller gets this many threads even on a machine with fewer cores, and no more.
    OVERSUBSCRIBED_THREADS = 16
};

// The size does not depend on the number of tasks: GCC's runtime allocates a new team, and stops or
// starts threads, whenever the size changes. It always does so for a team within another's task.
static int team_size(const hd_jobs *jobs) {
    if (jobs->threads == 1 || omp_in_parallel()) return 1;
    uint32_t cores = (uint32_t)omp_get_max_threads();
    if (jobs->threads == 0) return (int)cores;
    return (int)hd_minu(jobs->threads, hd_maxu(cores, OVERSUBSCRIBED_THREADS));
}

static bool run_on_openmp(const hd_jobs *jobs, loop *work, uint32_t count) {
    int threads = team_size(jobs);
    if (threads == 1) return false;
    // MSVC's OpenMP wants a signed counter that is declared outside the loop.
    int index;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (index = 0; index < (int)count; index++) run_task(work, (uint32_t)index);
    return true;
}
#endif

static void run_loop(const hd_jobs *jobs, loop work, uint32_t count) {
    if (count > 1 && jobs->threads != 1 && jobs->run) {
        jobs->run(jobs->context, run_task, &work, count);
        return;
    }
#ifdef _OPENMP
    if (count > 1 && run_on_openmp(jobs, &work, count)) return;
#endif
    for (uint32_t index = 0; index < count; index++) work.task(work.data, index);
}

void hd_parallel_for(const hd_jobs *jobs, hd_task *task, void *data, uint32_t count) {
    // While it waits, a job system may run the host's own jobs here, which may change the settings.
    hd_float_state caller = hd_float_enter();
    run_loop(jobs, (loop){task, data}, count);
    hd_float_leave(caller, HD_OK);
}

static void do_nothing(void *data, uint32_t index) {
    (void)data;
    (void)index;
}

void hd_parallel_prepare(const hd_jobs *jobs) {
    // GCC's runtime reuses the team of the loop before last, so it allocates for the first two.
    for (int i = 0; i < 2 && !jobs->run; i++) hd_parallel_for(jobs, do_nothing, NULL, 2);
}
