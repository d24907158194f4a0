#include "base/parallel.h"

#include <criterion/criterion.h>

enum {
    COUNT = 500
};

static void count_visit(void *data, uint32_t index) {
    ((int *)data)[index]++;
}

static void run_backward(void *context, hd_task *task, void *data, uint32_t count) {
    ++*(int *)context;
    while (count-- > 0) task(data, count);
}

Test(parallel, each_index_runs_once_and_one_thread_needs_no_job_system) {
    int loops = 0;
    const hd_jobs choices[] = {
        {0}, {.threads = 1}, {.threads = 2}, {run_backward, &loops, 0}, {run_backward, &loops, 1}};
    for (size_t k = 0; k < sizeof choices / sizeof choices[0]; k++) {
        int visits[COUNT] = {0};
        hd_parallel_for(&choices[k], count_visit, visits, 0);
        hd_parallel_for(&choices[k], count_visit, visits, COUNT);
        for (int i = 0; i < COUNT; i++) cr_assert_eq(visits[i], 1);
    }
    cr_expect_eq(loops, 1);
}
