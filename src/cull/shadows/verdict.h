// Whether boxes may cast a shadow that is seen.
#ifndef HD_CULL_SHADOWS_VERDICT_H
#define HD_CULL_SHADOWS_VERDICT_H

#include "cull/shadows/receivers.h"

// A bit for each lane.
typedef struct hd_verdict {
    uint32_t in_reach; // its shadow may fall in the slice
    uint32_t casting;  // and on a receiver
    uint32_t whole;    // and too little of it can be dropped to be worth the search
} hd_verdict;

// With a null `map`, all of the slice receives.
hd_verdict hd_judge_casters(const hd_slice *slice, const hd_receivers *map,
                            const hd_slice_boxes *boxes, uint32_t present);

#endif
