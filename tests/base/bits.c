#include "base/bits.h"

#include "support/random.h"

#include <criterion/criterion.h>

Test(bits, counts_and_lowest_bits_agree_with_a_loop) {
    rng random = rng_seeded(1);
    for (uint32_t lowest = 0; lowest < 64; lowest++) {
        uint64_t word = (rng_bits(&random) | 1) << lowest;
        uint32_t count = 0;
        for (uint32_t i = 0; i < 64; i++) count += hd_bit(&word, i);
        cr_assert_eq(hd_count_bits(word), count);
        cr_assert_eq(hd_lowest_bit(word), lowest);
    }
    cr_expect(hd_count_bits(0) == 0 && hd_count_bits(UINT64_MAX) == 64);
}

Test(bits, setting_one_leaves_the_others) {
    uint64_t words[2] = {UINT64_MAX, 0};
    hd_set_bit(words, 63, false);
    hd_set_bit(words, 65, true);
    cr_expect(words[0] == UINT64_MAX >> 1 && words[1] == 2);
    cr_expect(hd_words_for(0) == 0 && hd_words_for(64) == 1 && hd_words_for(65) == 2);
}
