// Cutting a sequence of boxes into runs of up to eight, as full and as tight as can be.
#ifndef HD_TREE_RUNS_H
#define HD_TREE_RUNS_H

#include "tree/wide.h"

#include <cglm/types.h>

// An object, or a run of neighbours from the level below.
typedef struct hd_run {
    vec4 low, high; // its box; the fourth components are zero
    uint32_t first_slot;
    uint32_t slot_count;
    uint32_t first_member;
    uint32_t member_count;
} hd_run;

// The cheapest way to cut the members before one place.
typedef struct hd_cut {
    double cost;
    uint32_t last_length;
    uint32_t run_count;
} hd_cut;

// Groups `count` members into `runs` and returns how many. Up to HD_WIDTH members make one run, and
// more make runs that are at least half full. `cuts` is scratch for `count + 1`.
uint32_t hd_cut_into_runs(hd_run *members, uint32_t count, hd_cut *cuts, hd_run *runs);

#endif
