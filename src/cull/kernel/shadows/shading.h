// Whether eight boxes may cast a shadow that is seen.
#ifndef HD_CULL_KERNEL_SHADOWS_SHADING_H
#define HD_CULL_KERNEL_SHADOWS_SHADING_H

#include "cull/kernel/shadows/slice_boxes.h"

static void fill_windows(const hd_receiver_map *map, hd_receiver_windows *windows) {
    memcpy(windows->least[0], map->deepest, sizeof map->deepest);
    for (uint32_t level = 1, half = 1; level < HD_WINDOW_LEVELS; level++, half *= 2) {
        // Only the squares that lie wholly on the map are ever read.
        for (uint32_t y = 0; y + 2 * half <= HD_RECEIVER_CELLS; y++) {
            const float *near = windows->least[level - 1][y],
                        *far = windows->least[level - 1][y + half];
            for (uint32_t x = 0; x + 2 * half <= HD_RECEIVER_CELLS; x += LANES) {
                store(&windows->least[level][y][x],
                      least(least(load(near + x), load(near + x + half)),
                            least(load(far + x), load(far + x + half))));
            }
        }
    }
}

// The least that any receiver is sunward, within `margins` of each footprint. A long rectangle is
// widened to at least half its length, which can only keep more casters.
LANES_INLINE lanes deepest_receivers(const hd_caster_search *search, const footprints *prints,
                                     lanes margins) {
    enum {
        MANTISSA_BITS = 23,
        EXPONENT_BIAS = 127
    };
    const hd_receiver_map *map = search->map;
    lanes first[2], end[2], gap = splat(0);
    for (int axis = 0; axis < 2; axis++) {
        lanes low = sub(prints->low[axis], margins), high = add(prints->high[axis], margins);
        gap = greatest(gap, greatest(sub(low, splat(map->drawn_high[axis])),
                                     sub(splat(map->drawn_low[axis]), high)));
        first[axis] = to_float(map_cells_at(map, axis, low));
        end[axis] = add(to_float(map_cells_at(map, axis, high)), splat(1));
    }
    // The side of the squares is the least power of two of which two span the longer side.
    lanes longer = greatest(sub(end[0], first[0]), sub(end[1], first[1]));
    int_lanes exponent =
        shift_right(as_int(greatest(sub(longer, splat(1)), splat(1))), MANTISSA_BITS);
    lanes side = as_float(shift_left(exponent, MANTISSA_BITS));
    lanes level = to_float(sub_int(exponent, splat_int(EXPONENT_BIAS)));
    lanes starts[2][2];
    for (int axis = 0; axis < 2; axis++) {
        starts[axis][0] = least(first[axis], sub(splat(HD_RECEIVER_CELLS), side));
        starts[axis][1] = greatest(sub(end[axis], side), starts[axis][0]);
    }
    lanes deepest = splat(HD_UNBOUNDED);
    for (int i = 0; i < 4; i++) {
        lanes row = mul_add(level, splat(HD_RECEIVER_CELLS), starts[1][i / 2]);
        int_lanes index = round_down(mul_add(row, splat(HD_RECEIVER_ROW), starts[0][i % 2]));
        deepest = least(deepest, gather((const float *)search->windows->least, index));
    }
    return choose(below(splat(0), gap), splat(HD_UNBOUNDED), deepest);
}

// How far to the side of a box its shadow may be felt, by a receiver that is `depth` sunward.
LANES_INLINE lanes shadow_blur(const hd_slice *slice, lanes reach, lanes depth) {
    return mul_add(greatest(sub(reach, depth), splat(0)), splat(slice->spread),
                   splat(slice->margin));
}

// A bit for each lane.
typedef struct shading {
    uint32_t in_reach; // its shadow may fall in the slice
    uint32_t inside;   // all of it may
    uint32_t casting;  // it may fall on a receiver
} shading;

// Boxes that are known to be `inside` are spared the test against the slice.
LANES_INLINE shading find_shading(const hd_caster_search *search, const slice_boxes *boxes,
                                  uint32_t present, bool inside) {
    const hd_slice *slice = search->slice;
    footprints prints = footprints_of(slice, boxes);
    lanes reach = add(prints.high[HD_SUNWARD], splat(slice->margin));
    lanes margins = shadow_blur(slice, reach, splat(slice->deepest));
    volume_overlap overlap = {ALL_LANES, ALL_LANES};
    if (!inside) overlap = overlap_with(&slice->swept, boxes, margins);
    shading found = {overlap.partly & present, overlap.wholly & present, overlap.partly & present};
    if (!search->map || !found.casting) return found;

    lanes deepest = deepest_receivers(search, &prints, margins);
    found.casting &= bits_of(at_most(deepest, reach));
    if (slice->spread == 0 || !found.casting) return found;
    // The receivers nearby are seldom as deep as the slice's `deepest`, so the shadow is sharper
    // there.
    deepest =
        deepest_receivers(search, &prints, least(shadow_blur(slice, reach, deepest), margins));
    found.casting &= bits_of(at_most(deepest, reach));
    return found;
}

// Those that cast, and of which too little can be dropped to be worth the search.
LANES_INLINE uint32_t casting_whole(const hd_caster_search *search, const slice_boxes *boxes,
                                    shading found, float object_size) {
    uint32_t small = search->map ? finer_than_grain(search->map, boxes, object_size) : ALL_LANES;
    return found.casting & found.inside & small;
}

#endif
