// Sixteen signed 16-bit integers at once, for the cells of a depth buffer. The last set of
// definitions says what each operation means; the others only say it faster. A test gives all ones
// where it holds, and zero elsewhere.
#ifndef HD_CULL_LANES_SHORTS_H
#define HD_CULL_LANES_SHORTS_H

#include "base/bits.h"
#include "cull/lanes/lanes.h"

enum {
    SHORTS = 16
};

// clang-format off
#if defined(HD_LANES_AVX2)

typedef __m256i shorts;
LANES_INLINE shorts splat_shorts(int16_t a)             { return _mm256_set1_epi16(a); }
LANES_INLINE shorts load_shorts(const int16_t *from)    { return _mm256_loadu_si256((const void *)from); }
LANES_INLINE void store_shorts(int16_t *to, shorts a)   { _mm256_storeu_si256((void *)to, a); }
LANES_INLINE shorts add_shorts(shorts a, shorts b)      { return _mm256_add_epi16(a, b); }
LANES_INLINE shorts least_shorts(shorts a, shorts b)    { return _mm256_min_epi16(a, b); }
LANES_INLINE shorts greatest_shorts(shorts a, shorts b) { return _mm256_max_epi16(a, b); }
LANES_INLINE shorts above_shorts(shorts a, shorts b)    { return _mm256_cmpgt_epi16(a, b); }
LANES_INLINE shorts where(shorts test, shorts a)        { return _mm256_and_si256(test, a); }
LANES_INLINE shorts unless(shorts test, shorts a)       { return _mm256_andnot_si256(test, a); }
LANES_INLINE shorts narrow(int_lanes a, int_lanes b)    { return _mm256_permute4x64_epi64(_mm256_packs_epi32(a, b), 0xD8); }
LANES_INLINE bool any_of_shorts(shorts test)            { return _mm256_movemask_epi8(test) != 0; }
LANES_INLINE uint32_t first_of_shorts(shorts test)      { return hd_lowest_bit((uint32_t)_mm256_movemask_epi8(test)) / 2; }

#elif defined(HD_LANES_SSE2)

typedef struct shorts { __m128i low, high; } shorts;
LANES_INLINE shorts splat_shorts(int16_t a)             { return (shorts){_mm_set1_epi16(a), _mm_set1_epi16(a)}; }
LANES_INLINE shorts load_shorts(const int16_t *from)    { return (shorts){_mm_loadu_si128((const void *)from), _mm_loadu_si128((const void *)(from + 8))}; }
LANES_INLINE void store_shorts(int16_t *to, shorts a)   { _mm_storeu_si128((void *)to, a.low); _mm_storeu_si128((void *)(to + 8), a.high); }
LANES_INLINE shorts add_shorts(shorts a, shorts b)      { return ON_HALVES_2(shorts, _mm_add_epi16, a, b); }
LANES_INLINE shorts least_shorts(shorts a, shorts b)    { return ON_HALVES_2(shorts, _mm_min_epi16, a, b); }
LANES_INLINE shorts greatest_shorts(shorts a, shorts b) { return ON_HALVES_2(shorts, _mm_max_epi16, a, b); }
LANES_INLINE shorts above_shorts(shorts a, shorts b)    { return ON_HALVES_2(shorts, _mm_cmpgt_epi16, a, b); }
LANES_INLINE shorts where(shorts test, shorts a)        { return ON_HALVES_2(shorts, _mm_and_si128, test, a); }
LANES_INLINE shorts unless(shorts test, shorts a)       { return ON_HALVES_2(shorts, _mm_andnot_si128, test, a); }
LANES_INLINE shorts narrow(int_lanes a, int_lanes b)    { return (shorts){_mm_packs_epi32(a.low, a.high), _mm_packs_epi32(b.low, b.high)}; }
LANES_INLINE bool any_of_shorts(shorts test)            { return _mm_movemask_epi8(_mm_or_si128(test.low, test.high)) != 0; }
LANES_INLINE uint32_t first_of_shorts(shorts test)      { return hd_lowest_bit((uint32_t)_mm_movemask_epi8(_mm_packs_epi16(test.low, test.high))); }

#elif defined(HD_LANES_NEON)

typedef struct shorts { int16x8_t low, high; } shorts;
LANES_INLINE int16x8_t narrow_half(int_lanes a)             { return vreinterpretq_s16_u16(vcombine_u16(vmovn_u32(a.low), vmovn_u32(a.high))); }
LANES_INLINE int16x8_t above_half(int16x8_t a, int16x8_t b) { return vreinterpretq_s16_u16(vcgtq_s16(a, b)); }
LANES_INLINE shorts splat_shorts(int16_t a)             { return (shorts){vdupq_n_s16(a), vdupq_n_s16(a)}; }
LANES_INLINE shorts load_shorts(const int16_t *from)    { return (shorts){vld1q_s16(from), vld1q_s16(from + 8)}; }
LANES_INLINE void store_shorts(int16_t *to, shorts a)   { vst1q_s16(to, a.low); vst1q_s16(to + 8, a.high); }
LANES_INLINE shorts add_shorts(shorts a, shorts b)      { return ON_HALVES_2(shorts, vaddq_s16, a, b); }
LANES_INLINE shorts least_shorts(shorts a, shorts b)    { return ON_HALVES_2(shorts, vminq_s16, a, b); }
LANES_INLINE shorts greatest_shorts(shorts a, shorts b) { return ON_HALVES_2(shorts, vmaxq_s16, a, b); }
LANES_INLINE shorts above_shorts(shorts a, shorts b)    { return ON_HALVES_2(shorts, above_half, a, b); }
LANES_INLINE shorts where(shorts test, shorts a)        { return ON_HALVES_2(shorts, vandq_s16, test, a); }
LANES_INLINE shorts unless(shorts test, shorts a)       { return ON_HALVES_2(shorts, vbicq_s16, a, test); }
LANES_INLINE shorts narrow(int_lanes a, int_lanes b)    { return (shorts){narrow_half(a), narrow_half(b)}; }
LANES_INLINE bool any_of_shorts(shorts test)            { return vminvq_s16(vorrq_s16(test.low, test.high)) != 0; }
LANES_INLINE uint32_t first_of_shorts(shorts test)      { return hd_lowest_bit(vget_lane_u64(vreinterpret_u64_s8(vshrn_n_s16(vreinterpretq_s16_s8(vcombine_s8(vmovn_s16(test.low), vmovn_s16(test.high))), 4)), 0)) / 4; }

#elif defined(HD_LANES_SIMD128)

typedef struct shorts { v128_t low, high; } shorts;
LANES_INLINE shorts splat_shorts(int16_t a)             { return (shorts){wasm_i16x8_splat(a), wasm_i16x8_splat(a)}; }
LANES_INLINE shorts load_shorts(const int16_t *from)    { return (shorts){wasm_v128_load(from), wasm_v128_load(from + 8)}; }
LANES_INLINE void store_shorts(int16_t *to, shorts a)   { wasm_v128_store(to, a.low); wasm_v128_store(to + 8, a.high); }
LANES_INLINE shorts add_shorts(shorts a, shorts b)      { return ON_HALVES_2(shorts, wasm_i16x8_add, a, b); }
LANES_INLINE shorts least_shorts(shorts a, shorts b)    { return ON_HALVES_2(shorts, wasm_i16x8_min, a, b); }
LANES_INLINE shorts greatest_shorts(shorts a, shorts b) { return ON_HALVES_2(shorts, wasm_i16x8_max, a, b); }
LANES_INLINE shorts above_shorts(shorts a, shorts b)    { return ON_HALVES_2(shorts, wasm_i16x8_gt, a, b); }
LANES_INLINE shorts where(shorts test, shorts a)        { return ON_HALVES_2(shorts, wasm_v128_and, test, a); }
LANES_INLINE shorts unless(shorts test, shorts a)       { return ON_HALVES_2(shorts, wasm_v128_andnot, a, test); }
LANES_INLINE shorts narrow(int_lanes a, int_lanes b)    { return (shorts){wasm_i16x8_narrow_i32x4(a.low, a.high), wasm_i16x8_narrow_i32x4(b.low, b.high)}; }
LANES_INLINE bool any_of_shorts(shorts test)            { return wasm_v128_any_true(wasm_v128_or(test.low, test.high)); }
LANES_INLINE uint32_t first_of_shorts(shorts test)      { return hd_lowest_bit(wasm_i8x16_bitmask(wasm_i8x16_narrow_i16x8(test.low, test.high))); }

#else

typedef struct shorts { int16_t lane[SHORTS]; } shorts;

#define EACH_SHORT(value)                                                                          \
    shorts result;                                                                                 \
    for (int i = 0; i < SHORTS; i++) result.lane[i] = (int16_t)(value);                            \
    return result

LANES_INLINE shorts splat_shorts(int16_t a)             { EACH_SHORT(a); }
LANES_INLINE shorts load_shorts(const int16_t *from)    { EACH_SHORT(from[i]); }
LANES_INLINE void store_shorts(int16_t *to, shorts a)   { memcpy(to, &a, sizeof a); }
LANES_INLINE shorts add_shorts(shorts a, shorts b)      { EACH_SHORT(a.lane[i] + b.lane[i]); } // wraps
LANES_INLINE shorts least_shorts(shorts a, shorts b)    { EACH_SHORT(a.lane[i] < b.lane[i] ? a.lane[i] : b.lane[i]); }
LANES_INLINE shorts greatest_shorts(shorts a, shorts b) { EACH_SHORT(a.lane[i] > b.lane[i] ? a.lane[i] : b.lane[i]); }
LANES_INLINE shorts above_shorts(shorts a, shorts b)    { EACH_SHORT(a.lane[i] > b.lane[i] ? -1 : 0); }
LANES_INLINE shorts where(shorts test, shorts a)        { EACH_SHORT(test.lane[i] & a.lane[i]); }
LANES_INLINE shorts unless(shorts test, shorts a)       { EACH_SHORT(~test.lane[i] & a.lane[i]); }
LANES_INLINE shorts narrow(int_lanes a, int_lanes b)    { EACH_SHORT((int32_t)(i < LANES ? a : b).lane[i % LANES]); } // each must fit
LANES_INLINE bool any_of_shorts(shorts test)            { int any = 0; for (int i = 0; i < SHORTS; i++) any |= test.lane[i]; return any != 0; }
LANES_INLINE uint32_t first_of_shorts(shorts test)      { uint32_t i = 0; while (!test.lane[i]) i++; return i; } // one must hold

#endif
// clang-format on

// 0, 1, ... 15.
LANES_INLINE shorts short_numbers(void) {
    static const int16_t numbers[SHORTS] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load_shorts(numbers);
}

#endif
