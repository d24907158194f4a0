// Eight floats at once, on whichever instruction set this file is being compiled for.
//
// Every operation is one correctly rounded IEEE operation or is exact: no estimates and no fused
// multiply-add. The kernels give them no NaN. So all instruction sets give the same results.
// scalar.h says what each operation means; the others only say it faster.
#ifndef HD_CULL_LANES_LANES_H
#define HD_CULL_LANES_LANES_H

#include "base/bits.h"
#include "base/memory.h"
#include "base/scalar.h"

enum {
    LANES = 8,
    ALL_LANES = 0xFF
};

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define LANES_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define LANES_SANITIZED
#endif
#endif

// Vectors must stay in registers from one small function to the next. Plain C has none to keep, and
// under a sanitizer one huge function takes minutes to compile.
#if defined(LANES_SANITIZED) && defined(__GNUC__)
#define LANES_INLINE static __attribute__((unused))
#elif defined(HD_LANES_SCALAR)
#define LANES_INLINE static inline
#elif defined(_MSC_VER)
#define LANES_INLINE static __forceinline
#else
#define LANES_INLINE static inline __attribute__((always_inline))
#endif

#if defined(HD_LANES_AVX2)
#include "cull/lanes/avx2.h"
#elif defined(HD_LANES_SSE2)
#include "cull/lanes/sse2.h"
#elif defined(HD_LANES_NEON)
#include "cull/lanes/neon.h"
#elif defined(HD_LANES_SIMD128)
#include "cull/lanes/simd128.h"
#else
#include "cull/lanes/scalar.h"
#endif

// Asks for the cache line at `address`, which will be read soon.
LANES_INLINE void prefetch(const void *address) {
#if defined(__GNUC__)
    __builtin_prefetch(address);
#elif defined(_M_X64)
    _mm_prefetch((const char *)address, _MM_HINT_T0);
#else
    (void)address;
#endif
}

// The same for every line of a block, however it is aligned.
LANES_INLINE void prefetch_bytes(const void *start, size_t size) {
    for (size_t offset = 0; offset < size; offset += HD_CACHE_LINE)
        prefetch((const char *)start + offset);
    prefetch((const char *)start + size - 1);
}

// 0, 1, ... 7.
LANES_INLINE lanes lane_numbers(void) {
    static const float numbers[LANES] = {0, 1, 2, 3, 4, 5, 6, 7};
    return load(numbers);
}

// a * b + c, rounded twice.
LANES_INLINE lanes mul_add(lanes a, lanes b, lanes c) {
    return add(mul(a, b), c);
}

LANES_INLINE lanes negate(lanes a) {
    return sub(splat(0), a);
}

LANES_INLINE lanes magnitude(lanes a) {
    return greatest(a, negate(a));
}

LANES_INLINE lanes clamp(lanes a, lanes low, lanes high) {
    return least(greatest(a, low), high);
}

LANES_INLINE float first_of(lanes a) {
    float values[LANES];
    store(values, a);
    return values[0];
}

LANES_INLINE float greatest_lane(lanes a) {
    float values[LANES];
    store(values, greatest(a, straddle(a, a)));
    return hd_maxf(hd_maxf(values[0], values[1]), hd_maxf(values[2], values[3]));
}

LANES_INLINE float least_lane(lanes a) {
    return -greatest_lane(negate(a));
}

// The other way round from bits_of().
LANES_INLINE mask lanes_with_bits(uint32_t bits) {
    static const float shares[LANES] = {0x1p-1F, 0x1p-2F, 0x1p-3F, 0x1p-4F,
                                        0x1p-5F, 0x1p-6F, 0x1p-7F, 0x1p-8F};
    // Bit i is set if the fraction of bits / 2^(i + 1) is a half or more.
    lanes scaled = mul(splat((float)bits), load(shares));
    return at_most(splat(0.5F), sub(scaled, to_float(round_down(scaled))));
}

// A bit for each of the first `count` lanes.
LANES_INLINE uint32_t first_lanes(uint32_t count) {
    return count < LANES ? (1U << count) - 1 : ALL_LANES;
}

#endif
