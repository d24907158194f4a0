// Plain loops over eight lanes, for code outside the kernels.
#ifndef HD_CULL_LANES_LANE_LOOPS_H
#define HD_CULL_LANES_LANE_LOOPS_H

#include "tree/wide.h"

// A loop that compilers turn into vector code. GCC does so only if it has not unrolled it first.
#if defined(__GNUC__) && !defined(__clang__)
#define HD_KEEP_ROLLED _Pragma("GCC unroll 2")
#else
#define HD_KEEP_ROLLED
#endif
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares `lane`
#define HD_FOR_EACH_LANE(lane) HD_KEEP_ROLLED for (int lane = 0; lane < HD_WIDTH; lane++)

// A lane's bit if `set`, with no shift by lane, which SSE2 lacks.
static inline uint32_t hd_lane_bit(int lane, bool set) {
    static const uint32_t bits[HD_WIDTH] = {1, 2, 4, 8, 16, 32, 64, 128};
    return bits[lane] & (0U - set);
}

#endif
