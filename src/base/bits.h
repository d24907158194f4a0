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
#if defined(_MSC_VER) && !defined(_WIN64)
    unsigned long index;
    if (_BitScanForward(&index, (unsigned long)bits)) return index;
    _BitScanForward(&index, (unsigned long)(bits >> 32));
    return index + 32;
#elif defined(_MSC_VER)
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

// A Morton code: the bits of `x` in the even places, and those of `y` in the odd ones.
static inline uint64_t hd_interleave_bits(uint32_t x, uint32_t y) {
    uint64_t halves[2] = {x, y};
    for (int i = 0; i < 2; i++) {
        halves[i] = (halves[i] | halves[i] << 16) & 0x0000FFFF0000FFFFU;
        halves[i] = (halves[i] | halves[i] << 8) & 0x00FF00FF00FF00FFU;
        halves[i] = (halves[i] | halves[i] << 4) & 0x0F0F0F0F0F0F0F0FU;
        halves[i] = (halves[i] | halves[i] << 2) & 0x3333333333333333U;
        halves[i] = (halves[i] | halves[i] << 1) & 0x5555555555555555U;
    }
    return halves[0] | halves[1] << 1;
}

// One axis of a Morton code in three dimensions: ten bits, in every third place.
static inline uint32_t hd_spread_by_three(uint32_t bits) {
    bits = (bits | bits << 16) & 0x030000FFU;
    bits = (bits | bits << 8) & 0x0300F00FU;
    bits = (bits | bits << 4) & 0x030C30C3U;
    return (bits | bits << 2) & 0x09249249U;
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

// The 64 bits from `first` on. Reads the word after the one that holds `first`.
static inline uint64_t hd_bits_from(const uint64_t *words, uint32_t first) {
    return words[first / 64] >> (first % 64) | words[first / 64 + 1] << 1 << (63 - first % 64);
}

// Sets those of the 64 bits from `first` on that are set in `bits`. Touches the next word too.
static inline void hd_set_bits_from(uint64_t *words, uint32_t first, uint64_t bits) {
    words[first / 64] |= bits << (first % 64);
    words[first / 64 + 1] |= bits >> 1 >> (63 - first % 64);
}

// Clears them.
static inline void hd_clear_bits_from(uint64_t *words, uint32_t first, uint64_t bits) {
    words[first / 64] &= ~(bits << (first % 64));
    words[first / 64 + 1] &= ~(bits >> 1 >> (63 - first % 64));
}

// The same three for the run of bits from `first` up to `end`, which must not be empty.

static inline bool hd_any_bit_in_run(const uint64_t *words, uint32_t first, uint32_t end) {
    for (; end - first > 64; first += 64) {
        if (hd_bits_from(words, first)) return true;
    }
    return hd_bits_from(words, first) << (64 - (end - first)) != 0;
}

static inline void hd_set_bit_run(uint64_t *words, uint32_t first, uint32_t end) {
    for (; end - first > 64; first += 64) hd_set_bits_from(words, first, UINT64_MAX);
    hd_set_bits_from(words, first, UINT64_MAX >> (64 - (end - first)));
}

static inline void hd_clear_bit_run(uint64_t *words, uint32_t first, uint32_t end) {
    for (; end - first > 64; first += 64) hd_clear_bits_from(words, first, UINT64_MAX);
    hd_clear_bits_from(words, first, UINT64_MAX >> (64 - (end - first)));
}

#endif
