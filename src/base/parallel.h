// Parallel loops. Each calls `task(data, i)` for every `i` below `count`, with the default
// floating-point settings, and returns when all have ended.
//
// Without a job system of the user's, a build and a frame get their threads in different ways.
// OpenMP keeps its threads between loops, which a frame needs. But with GCC's runtime a forked
// child waits for ever on threads that it does not have, unloading the runtime pulls the code from
// under them, and a thread that cannot start ends the program. A build uses threads unasked, so it
// starts its own and leaves none behind. A frame uses OpenMP if it is asked to, through a team.
#ifndef HD_BASE_PARALLEL_H
#define HD_BASE_PARALLEL_H

#include <hulldown/base.h>

// For builds. It uses as many threads as OpenMP would, or those of them that can be started.
void hd_parallel_for(const hd_jobs *jobs, hd_task *task, void *data, uint32_t count);

// The threads of one view. All zero has none.
typedef struct hd_team {
    hd_jobs jobs;    // `threads` is 1 if OpenMP is not safe to use
    int64_t process; // the one in which it first used OpenMP, or zero
} hd_team;

// Gives a team new jobs, and starts OpenMP's threads if those need them.
void hd_team_configure(hd_team *team, const hd_jobs *jobs);

// For frames. On the thread that configured the team, it allocates nothing and starts no thread.
void hd_team_run(const hd_team *team, hd_task *task, void *data, uint32_t count);

#endif
