// Tests of safety pass on any seed. A ceiling on work or tightness was measured on certain cases,
// and holds for those. A test that has nothing else takes its numbers from rng_pinned(). One that
// also checks safety follows HULLDOWN_SEED, and asks here before it judges its ceiling.
#ifndef HD_TESTS_CEILINGS_H
#define HD_TESTS_CEILINGS_H

#include "support/random.h"
#include "support/sanitized.h"

#include <stdio.h>

// Whether a ceiling that holds for each pinned case is judged in this run. If not, says so, once.
static inline bool judges_each_case(void) {
    static bool told;
    if (seed_shift() == 0) return true;
    if (!told) (void)fputs("Safety alone is judged: ceilings need HULLDOWN_SEED unset.\n", stderr);
    told = true;
    return false;
}

// The same for a ceiling on the sum of the cases, which needs them all.
static inline bool judges_sums(void) {
    if (!sanitized && !getenv("HULLDOWN_CASE")) return judges_each_case();
    (void)fputs("A ceiling on a sum is not judged: this run has only some of its cases.\n", stderr);
    return false;
}

#endif
