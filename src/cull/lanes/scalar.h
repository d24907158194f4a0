// Lanes in plain C. This file defines what each operation means.
#ifndef HD_CULL_LANES_SCALAR_H
#define HD_CULL_LANES_SCALAR_H

#include <math.h>
#include <string.h>

typedef struct lanes {
    float lane[LANES];
} lanes;

typedef struct int_lanes {
    uint32_t lane[LANES];
} int_lanes;

typedef uint32_t mask; // true or false for each lane

#define EACH_LANE(type, value)                                                                     \
    type result;                                                                                   \
    for (int i = 0; i < LANES; i++) result.lane[i] = (value);                                      \
    return result

#define EACH_BIT(test)                                                                             \
    mask result = 0;                                                                               \
    for (int i = 0; i < LANES; i++) result |= (mask)(test) << i;                                   \
    return result

// clang-format off
LANES_INLINE lanes splat(float a)                 { EACH_LANE(lanes, a); }
LANES_INLINE lanes load(const float *from)        { EACH_LANE(lanes, from[i]); }
LANES_INLINE lanes load_u16(const uint16_t *from) { EACH_LANE(lanes, from[i]); }
LANES_INLINE void store(float *to, lanes a)       { memcpy(to, &a, sizeof a); }

LANES_INLINE lanes add(lanes a, lanes b)      { EACH_LANE(lanes, a.lane[i] + b.lane[i]); }
LANES_INLINE lanes sub(lanes a, lanes b)      { EACH_LANE(lanes, a.lane[i] - b.lane[i]); }
LANES_INLINE lanes mul(lanes a, lanes b)      { EACH_LANE(lanes, a.lane[i] * b.lane[i]); }
LANES_INLINE lanes divide(lanes a, lanes b)   { EACH_LANE(lanes, a.lane[i] / b.lane[i]); }
LANES_INLINE lanes square_root(lanes a)       { EACH_LANE(lanes, sqrtf(a.lane[i])); }
LANES_INLINE lanes least(lanes a, lanes b)    { EACH_LANE(lanes, a.lane[i] < b.lane[i] ? a.lane[i] : b.lane[i]); }
LANES_INLINE lanes greatest(lanes a, lanes b) { EACH_LANE(lanes, a.lane[i] > b.lane[i] ? a.lane[i] : b.lane[i]); }

LANES_INLINE mask below(lanes a, lanes b)   { EACH_BIT(a.lane[i] < b.lane[i]); }
LANES_INLINE mask at_most(lanes a, lanes b) { EACH_BIT(a.lane[i] <= b.lane[i]); }
LANES_INLINE mask both(mask a, mask b)      { return a & b; }
LANES_INLINE mask either(mask a, mask b)    { return a | b; }
LANES_INLINE uint32_t bits_of(mask a)       { return a; }
LANES_INLINE lanes choose(mask test, lanes yes, lanes no) { EACH_LANE(lanes, test >> i & 1 ? yes.lane[i] : no.lane[i]); }

LANES_INLINE int_lanes splat_int(uint32_t a)                { EACH_LANE(int_lanes, a); }
LANES_INLINE int_lanes load_int(const uint32_t *from)       { EACH_LANE(int_lanes, from[i]); }
LANES_INLINE void store_int(uint32_t *to, int_lanes a)      { memcpy(to, &a, sizeof a); }
LANES_INLINE int_lanes add_int(int_lanes a, int_lanes b)    { EACH_LANE(int_lanes, a.lane[i] + b.lane[i]); }
LANES_INLINE int_lanes sub_int(int_lanes a, int_lanes b)    { EACH_LANE(int_lanes, a.lane[i] - b.lane[i]); }
LANES_INLINE int_lanes shift_left(int_lanes a, int places)  { EACH_LANE(int_lanes, a.lane[i] << places); }
LANES_INLINE int_lanes shift_right(int_lanes a, int places) { EACH_LANE(int_lanes, a.lane[i] >> places); }

// Between numbers, for values from 0 to 2^31; and between the same bits.
LANES_INLINE int_lanes round_down(lanes a) { EACH_LANE(int_lanes, (uint32_t)(int32_t)a.lane[i]); }
LANES_INLINE lanes to_float(int_lanes a)   { EACH_LANE(lanes, (float)(int32_t)a.lane[i]); }
LANES_INLINE int_lanes as_int(lanes a)     { int_lanes b; memcpy(&b, &a, sizeof b); return b; }
LANES_INLINE lanes as_float(int_lanes a)   { lanes b; memcpy(&b, &a, sizeof b); return b; }

// The upper half of `a`, and then the lower half of `b`.
LANES_INLINE lanes straddle(lanes a, lanes b) { EACH_LANE(lanes, (i < LANES / 2 ? a : b).lane[i ^ LANES / 2]); }

// The bit of `bits` at each place. From 32 on, it is zero.
LANES_INLINE int_lanes bits_at(uint32_t bits, int_lanes places) { EACH_LANE(int_lanes, (uint32_t)((uint64_t)bits >> hd_minu(places.lane[i], 32) & 1)); }

// Both give table[index]. For `pick` each index is below LANES, and that many entries are readable.
LANES_INLINE lanes gather(const float *table, int_lanes index) { EACH_LANE(lanes, table[index.lane[i]]); }
LANES_INLINE lanes pick(const float *table, int_lanes index)   { return gather(table, index); }
// clang-format on

// Reads four floats, from `offset` on, for each lane: lane i of `to[k]` is `from[i][offset + k]`.
LANES_INLINE void load_transposed(const float *const from[LANES], size_t offset, lanes to[4]) {
    for (int i = 0; i < LANES; i++) {
        float four[4];
        memcpy(four, from[i] + offset, sizeof four);
        for (int k = 0; k < 4; k++) to[k].lane[i] = four[k];
    }
}

// Writes the lanes whose bits are set side by side. May overwrite all LANES places, which may be
// floats.
LANES_INLINE void store_packed(uint32_t *to, int_lanes a, uint32_t bits) {
    for (int i = 0; i < LANES; i++) {
        memcpy(to, &a.lane[i], sizeof *to);
        to += bits >> i & 1;
    }
}

#endif
