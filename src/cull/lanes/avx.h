// The operations that AVX2 and AVX-512 share: all but masks and packing.
#ifndef HD_CULL_LANES_AVX_H
#define HD_CULL_LANES_AVX_H

#include <immintrin.h>

typedef __m256 lanes;
typedef __m256i int_lanes;

// clang-format off
LANES_INLINE lanes splat(float a)                 { return _mm256_set1_ps(a); }
LANES_INLINE lanes load(const float *from)        { return _mm256_loadu_ps(from); }
LANES_INLINE lanes load_u16(const uint16_t *from) { return _mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from))); }
LANES_INLINE void store(float *to, lanes a)       { _mm256_storeu_ps(to, a); }

LANES_INLINE lanes add(lanes a, lanes b)      { return _mm256_add_ps(a, b); }
LANES_INLINE lanes sub(lanes a, lanes b)      { return _mm256_sub_ps(a, b); }
LANES_INLINE lanes mul(lanes a, lanes b)      { return _mm256_mul_ps(a, b); }
LANES_INLINE lanes divide(lanes a, lanes b)   { return _mm256_div_ps(a, b); }
LANES_INLINE lanes square_root(lanes a)       { return _mm256_sqrt_ps(a); }
LANES_INLINE lanes least(lanes a, lanes b)    { return _mm256_min_ps(a, b); }
LANES_INLINE lanes greatest(lanes a, lanes b) { return _mm256_max_ps(a, b); }

LANES_INLINE int_lanes splat_int(uint32_t a)                { return _mm256_set1_epi32((int)a); }
LANES_INLINE int_lanes load_int(const uint32_t *from)       { return _mm256_loadu_si256((const void *)from); }
LANES_INLINE void store_int(uint32_t *to, int_lanes a)      { _mm256_storeu_si256((void *)to, a); }
LANES_INLINE int_lanes add_int(int_lanes a, int_lanes b)    { return _mm256_add_epi32(a, b); }
LANES_INLINE int_lanes sub_int(int_lanes a, int_lanes b)    { return _mm256_sub_epi32(a, b); }
LANES_INLINE int_lanes shift_left(int_lanes a, int places)  { return _mm256_slli_epi32(a, places); }
LANES_INLINE int_lanes shift_right(int_lanes a, int places) { return _mm256_srli_epi32(a, places); }
LANES_INLINE uint32_t first_int(int_lanes a)                { return (uint32_t)_mm_cvtsi128_si32(_mm256_castsi256_si128(a)); }

LANES_INLINE int_lanes round_down(lanes a) { return _mm256_cvttps_epi32(a); }
LANES_INLINE lanes to_float(int_lanes a)   { return _mm256_cvtepi32_ps(a); }
LANES_INLINE int_lanes as_int(lanes a)     { return _mm256_castps_si256(a); }
LANES_INLINE lanes as_float(int_lanes a)   { return _mm256_castsi256_ps(a); }

LANES_INLINE lanes gather(const float *table, int_lanes index) { return _mm256_i32gather_ps(table, index, 4); }
LANES_INLINE lanes pick(const float *table, int_lanes index)   { return _mm256_permutevar8x32_ps(load(table), index); }
// clang-format on

#endif
