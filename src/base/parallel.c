#include "base/parallel.h"

#ifdef _OPENMP
#include <omp.h>

static void run_on_openmp(uint32_t threads, hd_task *task, void *data, uint32_t count) {
    // NOLINTNEXTLINE(clang-analyzer-deadcode.DeadStores): it does not read the pragma's clauses
    if (threads == 0) threads = (uint32_t)omp_get_max_threads();
    // MSVC's OpenMP wants a signed counter that is declared outside the loop.
    int index;
#pragma omp parallel for schedule(dynamic) num_threads((int)(threads < count ? threads : count))
    for (index = 0; index < (int)count; index++) task(data, (uint32_t)index);
}
#endif

void hd_parallel_for(const hd_jobs *jobs, hd_task *task, void *data, uint32_t count) {
    bool shared = count > 1 && jobs->threads != 1;
    if (shared && jobs->run) {
        jobs->run(jobs->context, task, data, count);
        return;
    }
#ifdef _OPENMP
    if (shared) {
        run_on_openmp(jobs->threads, task, data, count);
        return;
    }
#endif
    for (uint32_t index = 0; index < count; index++) task(data, index);
}
