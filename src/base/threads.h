// What the library asks of the system about threads and processes.
#ifndef HD_BASE_THREADS_H
#define HD_BASE_THREADS_H

#include <stdbool.h>
#include <stdint.h>

// Gives up the core for the shortest sleep that the system has.
void hd_sleep_briefly(void);

// The rest exist only in a build with OpenMP. One without it starts no thread.
#ifdef _OPENMP

enum {
    HD_MAX_HELPERS = 63
};

// Calls `work` on this thread and on up to `helpers` new ones, and gives how many of those could be
// started. They have all ended when it returns.
uint32_t hd_run_with_helpers(uint32_t helpers, void (*work)(void *data), void *data);

// Differs in a forked child, and is never zero.
int64_t hd_process_id(void);

// Whether this process is known to be a fork that has not started a new program since.
bool hd_process_is_fork(void);

// Keeps the shared library that holds `function` in memory until the process ends.
void hd_keep_loaded(int (*function)(void));

#endif
#endif
