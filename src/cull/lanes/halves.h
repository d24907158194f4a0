// What SSE2, NEON and SIMD128 share: eight lanes as two registers of four, and no gather or
// compress.
#ifndef HD_CULL_LANES_HALVES_H
#define HD_CULL_LANES_HALVES_H

#include <string.h>

// The including file defines `half` and `int_half`.
typedef struct lanes {
    half low, high;
} lanes;

typedef struct int_lanes {
    int_half low, high;
} int_lanes;

#define ON_HALVES_1(type, operation, a) ((type){operation((a).low), operation((a).high)})
#define ON_HALVES_2(type, operation, a, b)                                                         \
    ((type){operation((a).low, (b).low), operation((a).high, (b).high)})

LANES_INLINE int_lanes load_int(const uint32_t *from);
LANES_INLINE void store_int(uint32_t *to, int_lanes a);
LANES_INLINE half gather_half(const float *table, const uint32_t index[4]);
LANES_INLINE void transpose_half(const float *const from[4], size_t offset, half to[4]);

LANES_INLINE lanes straddle(lanes a, lanes b) {
    return (lanes){a.high, b.low};
}

LANES_INLINE int_lanes bits_at(uint32_t bits, int_lanes places) {
    uint32_t at[LANES];
    store_int(at, places);
    for (int i = 0; i < LANES; i++) at[i] = (uint32_t)((uint64_t)bits >> hd_minu(at[i], 32) & 1);
    return load_int(at);
}

LANES_INLINE lanes gather(const float *table, int_lanes index) {
    uint32_t at[LANES];
    store_int(at, index);
    return (lanes){gather_half(table, at), gather_half(table, at + 4)};
}

LANES_INLINE lanes pick(const float *table, int_lanes index) {
    return gather(table, index);
}

LANES_INLINE void load_transposed(const float *const from[LANES], size_t offset, lanes to[4]) {
    half low[4], high[4];
    transpose_half(from, offset, low);
    transpose_half(from + 4, offset, high);
    for (int k = 0; k < 4; k++) to[k] = (lanes){low[k], high[k]};
}

LANES_INLINE void store_packed(uint32_t *to, int_lanes a, uint32_t bits) {
    uint32_t values[LANES];
    store_int(values, a);
    for (int i = 0; i < LANES; i++) {
        memcpy(to, &values[i], sizeof *to);
        to += bits >> i & 1;
    }
}

#endif
