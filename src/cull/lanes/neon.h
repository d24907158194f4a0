// Lanes on NEON, which every AArch64 processor has.
#ifndef HD_CULL_LANES_NEON_H
#define HD_CULL_LANES_NEON_H

#include <arm_neon.h>

typedef float32x4_t half;
typedef uint32x4_t int_half;

#include "cull/lanes/halves.h"

typedef int_lanes mask;

// clang-format off
LANES_INLINE lanes splat(float a)           { return (lanes){vdupq_n_f32(a), vdupq_n_f32(a)}; }
LANES_INLINE lanes load(const float *from)  { return (lanes){vld1q_f32(from), vld1q_f32(from + 4)}; }
LANES_INLINE void store(float *to, lanes a) { vst1q_f32(to, a.low); vst1q_f32(to + 4, a.high); }

LANES_INLINE lanes add(lanes a, lanes b)      { return ON_HALVES_2(lanes, vaddq_f32, a, b); }
LANES_INLINE lanes sub(lanes a, lanes b)      { return ON_HALVES_2(lanes, vsubq_f32, a, b); }
LANES_INLINE lanes mul(lanes a, lanes b)      { return ON_HALVES_2(lanes, vmulq_f32, a, b); }
LANES_INLINE lanes divide(lanes a, lanes b)   { return ON_HALVES_2(lanes, vdivq_f32, a, b); }
LANES_INLINE lanes square_root(lanes a)       { return ON_HALVES_1(lanes, vsqrtq_f32, a); }
LANES_INLINE lanes least(lanes a, lanes b)    { return ON_HALVES_2(lanes, vminq_f32, a, b); }
LANES_INLINE lanes greatest(lanes a, lanes b) { return ON_HALVES_2(lanes, vmaxq_f32, a, b); }

LANES_INLINE mask below(lanes a, lanes b)   { return ON_HALVES_2(mask, vcltq_f32, a, b); }
LANES_INLINE mask at_most(lanes a, lanes b) { return ON_HALVES_2(mask, vcleq_f32, a, b); }
LANES_INLINE mask both(mask a, mask b)      { return ON_HALVES_2(mask, vandq_u32, a, b); }
LANES_INLINE mask either(mask a, mask b)    { return ON_HALVES_2(mask, vorrq_u32, a, b); }
LANES_INLINE lanes choose(mask test, lanes yes, lanes no) { return (lanes){vbslq_f32(test.low, yes.low, no.low), vbslq_f32(test.high, yes.high, no.high)}; }

LANES_INLINE int_lanes splat_int(uint32_t a)                { return (int_lanes){vdupq_n_u32(a), vdupq_n_u32(a)}; }
LANES_INLINE int_lanes load_int(const uint32_t *from)       { return (int_lanes){vld1q_u32(from), vld1q_u32(from + 4)}; }
LANES_INLINE void store_int(uint32_t *to, int_lanes a)      { vst1q_u32(to, a.low); vst1q_u32(to + 4, a.high); }
LANES_INLINE int_lanes add_int(int_lanes a, int_lanes b)    { return ON_HALVES_2(int_lanes, vaddq_u32, a, b); }
LANES_INLINE int_lanes sub_int(int_lanes a, int_lanes b)    { return ON_HALVES_2(int_lanes, vsubq_u32, a, b); }
LANES_INLINE int_lanes shift_left(int_lanes a, int places)  { return (int_lanes){vshlq_u32(a.low, vdupq_n_s32(places)), vshlq_u32(a.high, vdupq_n_s32(places))}; }
LANES_INLINE int_lanes shift_right(int_lanes a, int places) { return shift_left(a, -places); }

LANES_INLINE int_lanes round_down(lanes a) { return ON_HALVES_1(int_lanes, vcvtq_u32_f32, a); }
LANES_INLINE lanes to_float(int_lanes a)   { return ON_HALVES_1(lanes, vcvtq_f32_u32, a); }
LANES_INLINE int_lanes as_int(lanes a)     { return ON_HALVES_1(int_lanes, vreinterpretq_u32_f32, a); }
LANES_INLINE lanes as_float(int_lanes a)   { return ON_HALVES_1(lanes, vreinterpretq_f32_u32, a); }
// clang-format on

LANES_INLINE lanes load_u16(const uint16_t *from) {
    uint16x8_t packed = vld1q_u16(from);
    return to_float((int_lanes){vmovl_u16(vget_low_u16(packed)), vmovl_high_u16(packed)});
}

LANES_INLINE uint32_t bits_of(mask a) {
    static const uint32_t weights[LANES] = {1, 2, 4, 8, 16, 32, 64, 128};
    mask weighted = both(a, load_int(weights));
    return vaddvq_u32(vorrq_u32(weighted.low, weighted.high));
}

LANES_INLINE half gather_half(const float *table, const uint32_t index[4]) {
    half values = vld1q_dup_f32(table + index[0]);
    values = vld1q_lane_f32(table + index[1], values, 1);
    values = vld1q_lane_f32(table + index[2], values, 2);
    return vld1q_lane_f32(table + index[3], values, 3);
}

LANES_INLINE void transpose_half(const float *const from[4], size_t offset, half to[4]) {
    float32x4x2_t even = vzipq_f32(vld1q_f32(from[0] + offset), vld1q_f32(from[2] + offset));
    float32x4x2_t odd = vzipq_f32(vld1q_f32(from[1] + offset), vld1q_f32(from[3] + offset));
    for (int i = 0; i < 2; i++) {
        to[2 * i] = vzip1q_f32(even.val[i], odd.val[i]);
        to[2 * i + 1] = vzip2q_f32(even.val[i], odd.val[i]);
    }
}

#endif
