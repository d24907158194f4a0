// The loader under fire: by libFuzzer, and by a short seeded pass among the tests.
#ifndef HD_TESTS_WORLD_FILE_FUZZ_H
#define HD_TESTS_WORLD_FILE_FUZZ_H

#include "../world_fixture.h"

enum {
    FUZZ_PLAIN_SEEDS = 6, // the rest are mostly surfaces
    FUZZ_SEEDS = 8
};

// A sound world or tile to start from.
saved fuzz_seed(uint32_t number);

// Mends the checksums of `bytes`, loads them as a world or a tile, and uses whatever loads. Ends
// the program on any fault. Gives whether they loaded.
bool fuzz_loader(const uint8_t *bytes, size_t size);

#endif
