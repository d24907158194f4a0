// Seeded random numbers for tests: SplitMix64.
#ifndef HD_TESTS_RANDOM_H
#define HD_TESTS_RANDOM_H

#include <stdint.h>
#include <stdlib.h>

typedef struct rng {
    uint64_t state;
} rng;

static inline uint64_t seed_shift(void) {
    const char *shift = getenv("HULLDOWN_SEED");
    return shift ? strtoull(shift, NULL, 10) : 0;
}

// For a test of safety, which must pass on any seed. HULLDOWN_SEED moves it to fresh cases.
static inline rng rng_seeded(uint64_t seed) {
    return (rng){seed + seed_shift() * 0xD1342543DE82EF95U};
}

// For a ceiling on work or tightness, which keeps its cases. See ceilings.h.
static inline rng rng_pinned(uint64_t seed) {
    return (rng){seed};
}

static inline uint64_t rng_bits(rng *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

static inline double rng_between(rng *random, double low, double high) {
    return low + (high - low) * (double)(rng_bits(random) >> 11) * 0x1p-53;
}

static inline uint32_t rng_below(rng *random, uint32_t count) {
    return (uint32_t)(((rng_bits(random) >> 32) * count) >> 32);
}

#endif
