// Lanes on SSE2, which every x86-64 processor has.
#ifndef HD_CULL_LANES_SSE2_H
#define HD_CULL_LANES_SSE2_H

#include <emmintrin.h>

typedef __m128 half;
typedef __m128i int_half;

#include "cull/lanes/halves.h"

typedef lanes mask;

// clang-format off
LANES_INLINE lanes splat(float a)           { return (lanes){_mm_set1_ps(a), _mm_set1_ps(a)}; }
LANES_INLINE lanes load(const float *from)  { return (lanes){_mm_loadu_ps(from), _mm_loadu_ps(from + 4)}; }
LANES_INLINE void store(float *to, lanes a) { _mm_storeu_ps(to, a.low); _mm_storeu_ps(to + 4, a.high); }

LANES_INLINE lanes add(lanes a, lanes b)      { return ON_HALVES_2(lanes, _mm_add_ps, a, b); }
LANES_INLINE lanes sub(lanes a, lanes b)      { return ON_HALVES_2(lanes, _mm_sub_ps, a, b); }
LANES_INLINE lanes mul(lanes a, lanes b)      { return ON_HALVES_2(lanes, _mm_mul_ps, a, b); }
LANES_INLINE lanes divide(lanes a, lanes b)   { return ON_HALVES_2(lanes, _mm_div_ps, a, b); }
LANES_INLINE lanes square_root(lanes a)       { return ON_HALVES_1(lanes, _mm_sqrt_ps, a); }
LANES_INLINE lanes least(lanes a, lanes b)    { return ON_HALVES_2(lanes, _mm_min_ps, a, b); }
LANES_INLINE lanes greatest(lanes a, lanes b) { return ON_HALVES_2(lanes, _mm_max_ps, a, b); }

LANES_INLINE mask below(lanes a, lanes b)   { return ON_HALVES_2(mask, _mm_cmplt_ps, a, b); }
LANES_INLINE mask at_most(lanes a, lanes b) { return ON_HALVES_2(mask, _mm_cmple_ps, a, b); }
LANES_INLINE mask both(mask a, mask b)      { return ON_HALVES_2(mask, _mm_and_ps, a, b); }
LANES_INLINE mask either(mask a, mask b)    { return ON_HALVES_2(mask, _mm_or_ps, a, b); }
LANES_INLINE uint32_t bits_of(mask a)       { return (uint32_t)(_mm_movemask_ps(a.low) | _mm_movemask_ps(a.high) << 4); }
LANES_INLINE lanes choose(mask test, lanes yes, lanes no) { return either(both(test, yes), ON_HALVES_2(mask, _mm_andnot_ps, test, no)); }

LANES_INLINE int_lanes splat_int(uint32_t a)                { return (int_lanes){_mm_set1_epi32((int)a), _mm_set1_epi32((int)a)}; }
LANES_INLINE int_lanes load_int(const uint32_t *from)       { return (int_lanes){_mm_loadu_si128((const void *)from), _mm_loadu_si128((const void *)(from + 4))}; }
LANES_INLINE void store_int(uint32_t *to, int_lanes a)      { _mm_storeu_si128((void *)to, a.low); _mm_storeu_si128((void *)(to + 4), a.high); }
LANES_INLINE int_lanes add_int(int_lanes a, int_lanes b)    { return ON_HALVES_2(int_lanes, _mm_add_epi32, a, b); }
LANES_INLINE int_lanes sub_int(int_lanes a, int_lanes b)    { return ON_HALVES_2(int_lanes, _mm_sub_epi32, a, b); }
LANES_INLINE int_lanes shift_left(int_lanes a, int places)  { return (int_lanes){_mm_slli_epi32(a.low, places), _mm_slli_epi32(a.high, places)}; }
LANES_INLINE int_lanes shift_right(int_lanes a, int places) { return (int_lanes){_mm_srli_epi32(a.low, places), _mm_srli_epi32(a.high, places)}; }

LANES_INLINE int_lanes round_down(lanes a) { return ON_HALVES_1(int_lanes, _mm_cvttps_epi32, a); }
LANES_INLINE lanes to_float(int_lanes a)   { return ON_HALVES_1(lanes, _mm_cvtepi32_ps, a); }
LANES_INLINE int_lanes as_int(lanes a)     { return ON_HALVES_1(int_lanes, _mm_castps_si128, a); }
LANES_INLINE lanes as_float(int_lanes a)   { return ON_HALVES_1(lanes, _mm_castsi128_ps, a); }
// clang-format on

LANES_INLINE lanes load_u16(const uint16_t *from) {
    __m128i packed = _mm_loadu_si128((const void *)from), zero = _mm_setzero_si128();
    return to_float(
        (int_lanes){_mm_unpacklo_epi16(packed, zero), _mm_unpackhi_epi16(packed, zero)});
}

LANES_INLINE half gather_half(const float *table, const uint32_t index[4]) {
    return _mm_setr_ps(table[index[0]], table[index[1]], table[index[2]], table[index[3]]);
}

LANES_INLINE void transpose_half(const float *const from[4], size_t offset, half to[4]) {
    for (int i = 0; i < 4; i++) to[i] = _mm_loadu_ps(from[i] + offset);
    _MM_TRANSPOSE4_PS(to[0], to[1], to[2], to[3]);
}

#endif
