#include "../checks.h"
#include "fuzz.h"

// Small counts and indices, the ends of each range, and floats that are large, tiny or no number.
static void mutate(rng *random, saved file) {
    static const uint32_t words[] = {0,          1,          2,          8,          9,
                                     0xFFFF,     0x80000000, 0x80000001, 0xFFFFFFFF, 0x7F800000,
                                     0x7FC00000, 0x4E6E6B28, 0xCE6E6B28, 0x41CDCD65};
    uint8_t *at = file.bytes + rng_below(random, (uint32_t)file.size / 2 - 1) * 2;
    uint32_t choice = rng_below(random, 3);
    if (choice == 0) {
        memcpy(at, &words[rng_below(random, sizeof words / sizeof *words)], 4);
    } else if (choice == 1) {
        at[rng_below(random, 2)] ^= (uint8_t)(1U << rng_below(random, 8));
    } else {
        at[0] = (uint8_t)(at[0] + rng_below(random, 5) - 2);
    }
}

Test(fuzz, whatever_loads_from_a_mutated_file_can_be_culled_and_edited) {
    enum {
        TRIALS = 150
    };
    rng random = rng_seeded(110);
    for (uint32_t number = 0; number < FUZZ_SEEDS; number++) {
        saved sound = fuzz_seed(number);
        saved spoilt = fuzz_seed(number);
        cr_assert(fuzz_loader(sound.bytes, sound.size));
        uint32_t loaded = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            memcpy(spoilt.bytes, sound.bytes, sound.size);
            for (uint32_t left = rng_below(&random, 4) + 1; left > 0; left--)
                mutate(&random, spoilt);
            loaded += fuzz_loader(spoilt.bytes, spoilt.size);
        }
        cr_assert(loaded > TRIALS / 20 && loaded < TRIALS, "%u loaded", loaded);
        free(sound.bytes);
        free(spoilt.bytes);
    }
}
