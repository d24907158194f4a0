// Lanes on AVX-512, for its mask registers, its compress and its 32 vector registers.
#ifndef HD_CULL_LANES_AVX512_H
#define HD_CULL_LANES_AVX512_H

#include "cull/lanes/avx.h"

typedef __mmask8 mask;

// clang-format off
LANES_INLINE mask below(lanes a, lanes b)   { return _mm256_cmp_ps_mask(a, b, _CMP_LT_OQ); }
LANES_INLINE mask at_most(lanes a, lanes b) { return _mm256_cmp_ps_mask(a, b, _CMP_LE_OQ); }
LANES_INLINE mask both(mask a, mask b)      { return a & b; }
LANES_INLINE mask either(mask a, mask b)    { return a | b; }
LANES_INLINE uint32_t bits_of(mask a)       { return a; }
LANES_INLINE lanes choose(mask test, lanes yes, lanes no) { return _mm256_mask_blend_ps(test, no, yes); }
// clang-format on

// Compresses in a register: the form that goes straight to memory is microcoded on Zen 4.
LANES_INLINE void store_packed(uint32_t *to, int_lanes a, uint32_t bits) {
    store_int(to, _mm256_mask_compress_epi32(a, (mask)bits, a));
}

// These two loops of lanes.h have nothing to do with nodes, and so can take sixteen at a time.
#define LANES_HAVE_WIDE_LOOPS

LANES_INLINE void store_least_of_rows(float *to, const float *a, const float *b, uint32_t count) {
    for (uint32_t i = 0; i < count; i += 16) {
        _mm512_storeu_ps(to + i, _mm512_min_ps(_mm512_loadu_ps(a + i), _mm512_loadu_ps(b + i)));
    }
}

LANES_INLINE uint32_t *store_packed_word(uint32_t *to, const uint32_t *from, uint64_t bits) {
    for (int i = 0; i < 64; i += 16) {
        __m512i values = _mm512_loadu_si512(from + i);
        __mmask16 wanted = (__mmask16)(bits >> i);
        _mm512_storeu_si512(to, _mm512_mask_compress_epi32(values, wanted, values));
        to += hd_count_bits(wanted);
    }
    return to;
}

#endif
