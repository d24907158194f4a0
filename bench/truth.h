// What the cameras of a stage truly see, and how a list measures up to it.
#ifndef HD_BENCH_TRUTH_H
#define HD_BENCH_TRUTH_H

#include "stage.h"

typedef struct frame_truth {
    stage *set;
    const viewing *views;
    screen grid;
    bool *omitted; // by the rules; worked out when the oracle is first needed
    sighting *seen;
    uint32_t count;
} frame_truth;

typedef struct verdict {
    uint32_t wrong;       // visible objects that are not listed
    uint32_t first_wrong; // one of them, and where its ray crosses the screen
    spot witness;
    bool malformed; // an id is unknown or repeated
} verdict;

// A hash of all in a stage that decides what is seen.
uint64_t truth_key(const stage *set);

// Casts one camera's rays, or reads what they found from the cache. One lasts at a time.
frame_truth truth_of(stage *set, uint64_t key, const viewing *views, uint32_t camera,
                     const options *run);
void truth_free(frame_truth *truth);

// Also aims `aimed_rays` rays at each object that is not listed.
verdict truth_judge(frame_truth *truth, const hd_visible *list, uint32_t aimed_rays);

#endif
