// Lanes on WebAssembly's SIMD128.
#ifndef HD_CULL_LANES_SIMD128_H
#define HD_CULL_LANES_SIMD128_H

#include <wasm_simd128.h>

typedef v128_t half;
typedef v128_t int_half;

#include "cull/lanes/halves.h"

typedef lanes mask;

// clang-format off
LANES_INLINE lanes splat(float a)           { return (lanes){wasm_f32x4_splat(a), wasm_f32x4_splat(a)}; }
LANES_INLINE lanes load(const float *from)  { return (lanes){wasm_v128_load(from), wasm_v128_load(from + 4)}; }
LANES_INLINE void store(float *to, lanes a) { wasm_v128_store(to, a.low); wasm_v128_store(to + 4, a.high); }

LANES_INLINE lanes add(lanes a, lanes b)    { return ON_HALVES_2(lanes, wasm_f32x4_add, a, b); }
LANES_INLINE lanes sub(lanes a, lanes b)    { return ON_HALVES_2(lanes, wasm_f32x4_sub, a, b); }
LANES_INLINE lanes mul(lanes a, lanes b)    { return ON_HALVES_2(lanes, wasm_f32x4_mul, a, b); }
LANES_INLINE lanes divide(lanes a, lanes b) { return ON_HALVES_2(lanes, wasm_f32x4_div, a, b); }
LANES_INLINE lanes square_root(lanes a)     { return ON_HALVES_1(lanes, wasm_f32x4_sqrt, a); }

// The "pseudo" forms are one instruction on x86, where the others are eight. They give their first
// operand on a tie, so the operands are swapped.
LANES_INLINE lanes least(lanes a, lanes b)    { return ON_HALVES_2(lanes, wasm_f32x4_pmin, b, a); }
LANES_INLINE lanes greatest(lanes a, lanes b) { return ON_HALVES_2(lanes, wasm_f32x4_pmax, b, a); }

LANES_INLINE mask below(lanes a, lanes b)   { return ON_HALVES_2(mask, wasm_f32x4_lt, a, b); }
LANES_INLINE mask at_most(lanes a, lanes b) { return ON_HALVES_2(mask, wasm_f32x4_le, a, b); }
LANES_INLINE mask both(mask a, mask b)      { return ON_HALVES_2(mask, wasm_v128_and, a, b); }
LANES_INLINE mask either(mask a, mask b)    { return ON_HALVES_2(mask, wasm_v128_or, a, b); }
LANES_INLINE uint32_t bits_of(mask a)       { return (uint32_t)(wasm_i32x4_bitmask(a.low) | wasm_i32x4_bitmask(a.high) << 4); }
LANES_INLINE lanes choose(mask test, lanes yes, lanes no) { return (lanes){wasm_v128_bitselect(yes.low, no.low, test.low), wasm_v128_bitselect(yes.high, no.high, test.high)}; }

LANES_INLINE int_lanes splat_int(uint32_t a)                { return (int_lanes){wasm_u32x4_splat(a), wasm_u32x4_splat(a)}; }
LANES_INLINE int_lanes load_int(const uint32_t *from)       { return (int_lanes){wasm_v128_load(from), wasm_v128_load(from + 4)}; }
LANES_INLINE void store_int(uint32_t *to, int_lanes a)      { wasm_v128_store(to, a.low); wasm_v128_store(to + 4, a.high); }
LANES_INLINE int_lanes add_int(int_lanes a, int_lanes b)    { return ON_HALVES_2(int_lanes, wasm_i32x4_add, a, b); }
LANES_INLINE int_lanes sub_int(int_lanes a, int_lanes b)    { return ON_HALVES_2(int_lanes, wasm_i32x4_sub, a, b); }
LANES_INLINE int_lanes shift_left(int_lanes a, int places)  { return (int_lanes){wasm_i32x4_shl(a.low, (uint32_t)places), wasm_i32x4_shl(a.high, (uint32_t)places)}; }
LANES_INLINE int_lanes shift_right(int_lanes a, int places) { return (int_lanes){wasm_u32x4_shr(a.low, (uint32_t)places), wasm_u32x4_shr(a.high, (uint32_t)places)}; }

LANES_INLINE int_lanes round_down(lanes a) { return ON_HALVES_1(int_lanes, wasm_i32x4_trunc_sat_f32x4, a); }
LANES_INLINE lanes to_float(int_lanes a)   { return ON_HALVES_1(lanes, wasm_f32x4_convert_i32x4, a); }
LANES_INLINE int_lanes as_int(lanes a)     { return (int_lanes){a.low, a.high}; }
LANES_INLINE lanes as_float(int_lanes a)   { return (lanes){a.low, a.high}; }
// clang-format on

LANES_INLINE lanes load_u16(const uint16_t *from) {
    return to_float((int_lanes){wasm_u32x4_load16x4(from), wasm_u32x4_load16x4(from + 4)});
}

LANES_INLINE half gather_half(const float *table, const uint32_t index[4]) {
    return wasm_f32x4_make(table[index[0]], table[index[1]], table[index[2]], table[index[3]]);
}

LANES_INLINE void transpose_half(const float *const from[4], size_t offset, half to[4]) {
    half pairs[2][2];
    for (int i = 0; i < 2; i++) {
        half a = wasm_v128_load(from[2 * i] + offset), b = wasm_v128_load(from[2 * i + 1] + offset);
        pairs[0][i] = wasm_i32x4_shuffle(a, b, 0, 4, 1, 5);
        pairs[1][i] = wasm_i32x4_shuffle(a, b, 2, 6, 3, 7);
    }
    for (int i = 0; i < 2; i++) {
        to[2 * i] = wasm_i64x2_shuffle(pairs[i][0], pairs[i][1], 0, 2);
        to[2 * i + 1] = wasm_i64x2_shuffle(pairs[i][0], pairs[i][1], 1, 3);
    }
}

#endif
