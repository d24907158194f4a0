// The tables of minima and maxima, against a loop over each run.
#define HD_LANES_SCALAR
#include "cull/kernel/horizon/sparse_table.h"

#include "support/random.h"

#include <criterion/criterion.h>

static void expect_extremes(float (*table)[HD_COLUMN_ROOM], extreme kind, uint32_t columns) {
    uint32_t wrong = 0;
    for (uint32_t level = 1; level < HD_TABLE_LEVELS; level++) {
        for (uint32_t first = 0; first + (1U << level) <= columns; first++) {
            float best = table[0][first];
            for (uint32_t i = first; i < first + (1U << level); i++)
                best = kind == MAXIMA ? hd_maxf(best, table[0][i]) : hd_minf(best, table[0][i]);
            wrong += table[level][first] != best;
        }
    }
    cr_assert_eq(wrong, 0, "%u entries of %u columns", wrong, columns);
}

// The table is not cleared between sectors, so each starts with what the last one left.
Test(sparse_table, rebuilding_only_the_changed_columns_keeps_every_entry_right) {
    static hd_sparse_table table;
    rng random = rng_seeded(1);
    for (int sector = 0; sector < 40; sector++) {
        extreme kind = sector % 2 ? MAXIMA : MINIMA;
        uint32_t columns = sector < 2 ? HD_MAX_COLUMNS : LANES * (1 + rng_below(&random, 30));
        uint32_t first = 0, end = columns;
        for (int change = 0; change < 20; change++) {
            for (uint32_t i = first; i < end; i++) table[0][i] = (float)rng_between(&random, -9, 9);
            if (kind == MINIMA) {
                rebuild_minima(table, first, end);
            } else {
                rebuild_table(table, MAXIMA, first, end);
            }
            expect_extremes(table, kind, columns);
            first = rng_below(&random, columns);
            end = first + 1 + rng_below(&random, columns - first);
        }
    }
}
