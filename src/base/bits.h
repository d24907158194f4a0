// Bit counts and bit sets.
#ifndef HD_BASE_BITS_H
#define HD_BASE_BITS_H

#include <stdbool.h>
#include <stdint.h>

#ifdef _MSC_VER
#include <intrin.h>
#endif

// The index of the lowest set bit. `bits` must not be zero.
static inline uint32_t hd_lowest_bit(uint64_t bits) {
#ifdef _MSC_VER
    unsigned long index;
    _BitScanForward64(&index, bits);
    return index;
#else
    return (uint32_t)__builtin_ctzll(bits);
#endif
}

// The index of the highest set bit. `bits` must not be zero.
static inline uint32_t hd_highest_bit(uint32_t bits) {
#ifdef _MSC_VER
    unsigned long index;
    _BitScanReverse(&index, bits);
    return index;
#else
    return 31 - (uint32_t)__builtin_clz(bits);
#endif
}

static inline uint32_t hd_count_bits(uint64_t bits) {
#if defined(__POPCNT__) || defined(__wasm__) || (defined(__GNUC__) && defined(__aarch64__))
    return (uint32_t)__builtin_popcountll(bits);
#else
    bits -= (bits >> 1) & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + ((bits >> 2) & 0x3333333333333333U);
    return (uint32_t)((((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U) >> 56);
#endif
}

// The words that hold `count` bits.
static inline uint32_t hd_words_for(uint32_t count) {
    return (count + 63) / 64;
}

static inline bool hd_bit(const uint64_t *words, uint32_t index) {
    return (words[index / 64] >> (index % 64)) & 1;
}

static inline void hd_set_bit(uint64_t *words, uint32_t index, bool value) {
    uint64_t bit = (uint64_t)1 << (index % 64);
    words[index / 64] = value ? words[index / 64] | bit : words[index / 64] & ~bit;
}

#endif
