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

#endif
