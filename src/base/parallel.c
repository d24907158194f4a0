#include "base/parallel.h"

#include "base/atomic.h"
#include "base/float_state.h"
#include "base/scalar.h"
#include "base/threads.h"

typedef struct loop {
    hd_task *task;
    void *data;
    uint32_t count;
    uint32_t next; // the first index that no thread has taken
} loop;

// A worker thread has floating-point settings of its own.
static void run_task(void *data, uint32_t index) {
    const loop *work = data;
    hd_float_state host = hd_float_enter();
    work->task(work->data, index);
    hd_float_leave(host, HD_OK);
}

// Any number of threads may share one loop.
static void take_tasks(void *data) {
    loop *work = data;
    for (uint32_t index; (index = hd_atomic_add(&work->next, 1)) < work->count;) {
        run_task(work, index);
    }
}

// Runs a loop on this thread or on the user's jobs, unless it is for the library's own threads.
static bool run_without_own_threads(const hd_jobs *jobs, loop *work) {
    bool parallel = work->count > 1 && jobs->threads != 1;
    if (parallel && !jobs->run) return false;
    // While it waits, a job system may run the host's own jobs here, which may change the settings.
    hd_float_state caller = hd_float_enter();
    if (parallel) {
        jobs->run(jobs->context, run_task, work, work->count);
    } else {
        for (uint32_t index = 0; index < work->count; index++) work->task(work->data, index);
    }
    hd_float_leave(caller, HD_OK);
    return true;
}

#ifdef _OPENMP
#include <omp.h>

enum {
    // A caller gets this many threads even on a machine with fewer cores, and no more.
    OVERSUBSCRIBED_THREADS = 16
};

// Asking OpenMP starts none of its threads.
static uint32_t thread_count(const hd_jobs *jobs) {
    if (omp_in_parallel()) return 1;
    uint32_t cores = (uint32_t)omp_get_max_threads();
    if (jobs->threads == 0) return cores;
    return hd_minu(jobs->threads, hd_maxu(cores, OVERSUBSCRIBED_THREADS));
}

static void run_build(const hd_jobs *jobs, loop *work) {
    hd_run_with_helpers(hd_minu(thread_count(jobs), work->count) - 1, take_tasks, work);
}

// The size does not depend on the number of tasks: GCC's runtime allocates a new team, and stops or
// starts threads, whenever the size changes. It always does so for a team within another's task.
static void run_frame(const hd_team *team, loop *work) {
    int threads = team->process == hd_process_id() ? (int)thread_count(&team->jobs) : 1;
    if (threads == 1) {
        take_tasks(work);
        return;
    }
#pragma omp parallel num_threads(threads)
    take_tasks(work);
}

// Says whether OpenMP is safe to use, and if so has it start its threads.
static bool start_openmp(hd_team *team) {
    // The parent may have used OpenMP, and there is no asking the runtime without hanging.
    if (hd_process_is_fork() || (team->process && team->process != hd_process_id())) return false;
    // Find out first that threads can be started, since the runtime would exit.
    uint32_t helpers = hd_minu(thread_count(&team->jobs) - 1, HD_MAX_HELPERS);
    if (hd_run_with_helpers(helpers, take_tasks, &(loop){0}) < helpers) return false;
    hd_keep_loaded(omp_get_max_threads);
    team->process = hd_process_id();
    // GCC's runtime reuses the team of the loop before last, so it allocates for the first two.
    for (int i = 0; i < 2; i++) run_frame(team, &(loop){0});
    return true;
}

#else

static void run_build(const hd_jobs *jobs, loop *work) {
    (void)jobs;
    take_tasks(work);
}

static void run_frame(const hd_team *team, loop *work) {
    (void)team;
    take_tasks(work);
}

static bool start_openmp(hd_team *team) {
    (void)team;
    return false;
}

#endif

void hd_parallel_for(const hd_jobs *jobs, hd_task *task, void *data, uint32_t count) {
    loop work = {task, data, count, 0};
    if (!run_without_own_threads(jobs, &work)) run_build(jobs, &work);
}

void hd_team_configure(hd_team *team, const hd_jobs *jobs) {
    team->jobs = *jobs;
    team->jobs.threads = hd_maxu(jobs->threads, 1);
    if (team->jobs.threads > 1 && !jobs->run && !start_openmp(team)) team->jobs.threads = 1;
}

void hd_team_run(const hd_team *team, hd_task *task, void *data, uint32_t count) {
    loop work = {task, data, count, 0};
    if (!run_without_own_threads(&team->jobs, &work)) run_frame(team, &work);
}
