#include "base/archive/checksum.h"

#include "base/archive/bytes.h"

#define PRIME_1 UINT64_C(0x9E3779B185EBCA87)
#define PRIME_2 UINT64_C(0xC2B2AE3D27D4EB4F)
#define PRIME_3 UINT64_C(0x165667B19E3779F9)
#define PRIME_4 UINT64_C(0x85EBCA77C2B2AE63)
#define PRIME_5 UINT64_C(0x27D4EB2F165667C5)

enum {
    STRIPE = 32
};

static uint64_t rotate(uint64_t bits, int by) {
    return bits << by | bits >> (64 - by);
}

static uint64_t word_at(const uint8_t *bytes) {
    uint64_t word;
    hd_copy_little(&word, bytes, sizeof word, 1);
    return word;
}

static uint64_t stir(uint64_t sum, uint64_t word) {
    return rotate(sum + word * PRIME_2, 31) * PRIME_1;
}

static uint64_t sum_stripes(const uint8_t *bytes, size_t count, uint64_t seed) {
    uint64_t a = seed + PRIME_1 + PRIME_2;
    uint64_t b = seed + PRIME_2;
    uint64_t c = seed;
    uint64_t d = seed - PRIME_1;
    for (size_t i = 0; i < count; i++, bytes += STRIPE) {
        a = stir(a, word_at(bytes));
        b = stir(b, word_at(bytes + 8));
        c = stir(c, word_at(bytes + 16));
        d = stir(d, word_at(bytes + 24));
    }
    uint64_t sum = rotate(a, 1) + rotate(b, 7) + rotate(c, 12) + rotate(d, 18);
    const uint64_t lanes[4] = {a, b, c, d};
    for (int i = 0; i < 4; i++) sum = (sum ^ stir(0, lanes[i])) * PRIME_1 + PRIME_4;
    return sum;
}

uint64_t hd_checksum(const uint8_t *bytes, size_t size, uint64_t seed) {
    uint64_t sum =
        (size >= STRIPE ? sum_stripes(bytes, size / STRIPE, seed) : seed + PRIME_5) + size;
    size_t at = size - size % STRIPE;
    for (; size - at >= 8; at += 8) {
        sum = rotate(sum ^ stir(0, word_at(bytes + at)), 27) * PRIME_1 + PRIME_4;
    }
    if (size - at >= 4) {
        uint32_t half;
        hd_copy_little(&half, bytes + at, sizeof half, 1);
        sum = rotate(sum ^ half * PRIME_1, 23) * PRIME_2 + PRIME_3;
        at += 4;
    }
    for (; at < size; at++) sum = rotate(sum ^ bytes[at] * PRIME_5, 11) * PRIME_1;
    sum = (sum ^ sum >> 33) * PRIME_2;
    sum = (sum ^ sum >> 29) * PRIME_3;
    return sum ^ sum >> 32;
}
