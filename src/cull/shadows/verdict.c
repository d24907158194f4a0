#include "cull/shadows/verdict.h"

#include "cull/lanes/lane_loops.h"

// How far to the side of a box its shadow may be felt, by a receiver that is `depth` sunward.
static float blur(const hd_slice *slice, float top, float depth) {
    float fall = top + slice->margin - depth;
    return slice->margin + slice->spread * (fall + fabsf(fall)) / 2;
}

static bool shades_a_receiver(const hd_slice *slice, const hd_receivers *map,
                              const hd_footprints *prints, uint32_t lane, float margin) {
    float top = prints->high[HD_SUNWARD][lane], reach = top + slice->margin;
    float deepest = hd_deepest_receiver(map, prints, lane, margin);
    if (deepest > reach || slice->spread == 0) return deepest <= reach;
    // The receivers nearby are seldom as deep as the slice's floor, so the shadow is sharper there.
    float sharper = blur(slice, top, deepest);
    return sharper >= margin || hd_deepest_receiver(map, prints, lane, sharper) <= reach;
}

hd_verdict hd_judge_casters(const hd_slice *slice, const hd_receivers *map,
                            const hd_slice_boxes *boxes, uint32_t present) {
    hd_footprints prints;
    hd_find_footprints(slice, boxes, &prints);
    float margins[HD_WIDTH];
    HD_FOR_EACH_LANE(lane)
    margins[lane] = blur(slice, prints.high[HD_SUNWARD][lane], slice->floor);
    hd_overlap overlap = hd_find_overlap(&slice->swept, boxes, margins);

    hd_verdict lanes = {overlap.partly & present, overlap.partly & present,
                        overlap.wholly & present};
    for (uint32_t rest = map ? lanes.in_reach : 0; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest);
        if (!shades_a_receiver(slice, map, &prints, lane, margins[lane]))
            lanes.casting &= ~(1U << lane);
        if (hd_longest_side(boxes, lane) > map->grain) lanes.whole &= ~(1U << lane);
    }
    lanes.whole &= lanes.casting;
    return lanes;
}
