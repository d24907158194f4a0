// A sparse table: the least or the greatest value in any run of columns, from two loads.
//
// Row 0 of a table holds a value for each column, and `table[k][i]` the least of the 2^k from i on.
// Two entries of one row cover a run, overlapping if they must (Bender and Farach-Colton, "The LCA
// Problem Revisited", 2000):
//
//     columns 3 to 8    . . . # # # # # # .
//     table[2][3]             -------
//     table[2][5]                 -------
#ifndef HD_CULL_KERNEL_HORIZON_SPARSE_TABLE_H
#define HD_CULL_KERNEL_HORIZON_SPARSE_TABLE_H

#include "cull/horizon/horizon.h"
#include "cull/lanes/lanes.h"

enum {
    LONGEST_WINDOW = 1 << (HD_TABLE_LEVELS - 1)
};

typedef enum extreme {
    MINIMA,
    MAXIMA
} extreme;

LANES_INLINE lanes extreme_of(extreme kind, lanes a, lanes b) {
    return kind == MAXIMA ? greatest(a, b) : least(a, b);
}

// Brings a table up to date with the columns from `first` up to `end`. It works leftward, so that
// the longer windows come from registers. Entries that reach past the sector are never read.
LANES_INLINE void rebuild_table(float (*table)[HD_COLUMN_ROOM], extreme kind, uint32_t first,
                                uint32_t end) {
    _Static_assert(HD_TABLE_LEVELS == 6, "each level has a line below");
    uint32_t stop = (first - hd_minu(first, LONGEST_WINDOW)) / LANES * LANES;
    uint32_t column = (end + LANES - 1) / LANES * LANES;
    lanes next_fours = load(table[2] + column), next_eights = load(table[3] + column);
    lanes next_sixteens[2] = {load(table[4] + column), load(table[4] + column + LANES)};
    while (column > stop) {
        column -= LANES;
        const float *ones = table[0] + column;
        lanes twos = extreme_of(kind, load(ones), load(ones + 1));
        lanes fours = extreme_of(kind, twos, extreme_of(kind, load(ones + 2), load(ones + 3)));
        lanes eights = extreme_of(kind, fours, straddle(fours, next_fours));
        lanes sixteens = extreme_of(kind, eights, next_eights);
        store(table[1] + column, twos);
        store(table[2] + column, fours);
        store(table[3] + column, eights);
        store(table[4] + column, sixteens);
        store(table[5] + column, extreme_of(kind, sixteens, next_sixteens[1]));
        next_fours = fours;
        next_eights = eights;
        next_sixteens[1] = next_sixteens[0];
        next_sixteens[0] = sixteens;
    }
}

static void rebuild_minima(float (*table)[HD_COLUMN_ROOM], uint32_t first, uint32_t end) {
    rebuild_table(table, MINIMA, first, end);
}

// Eight runs of columns, and a table's entries for the left and the right part of each.
typedef struct column_runs {
    int_lanes first, end;
    int_lanes entries[2];
    uint32_t long_runs; // those whose two parts do not meet
} column_runs;

// Round outward: a run takes in every column that it touches.
LANES_INLINE column_runs runs_between(float last_column, lanes left, lanes right) {
    enum {
        MANTISSA_BITS = 23,
        EXPONENT_BIAS = 127
    };
    column_runs runs;
    left = clamp(left, splat(0), splat(last_column));
    runs.first = round_down(left);
    runs.end = add_int(round_down(clamp(right, left, splat(last_column))), splat_int(1));

    // The level is the exponent of the run's length as a float, and the window that alone.
    lanes length = to_float(sub_int(runs.end, runs.first));
    int_lanes exponent = shift_right(as_int(least(length, splat(LONGEST_WINDOW))), MANTISSA_BITS);
    lanes row = mul(to_float(sub_int(exponent, splat_int(EXPONENT_BIAS))), splat(HD_COLUMN_ROOM));
    lanes window = as_float(shift_left(exponent, MANTISSA_BITS));
    runs.entries[0] = add_int(round_down(row), runs.first);
    runs.entries[1] = sub_int(add_int(round_down(row), runs.end), round_down(window));
    runs.long_runs = bits_of(below(splat(2 * LONGEST_WINDOW), length));
    return runs;
}

// The extreme of the two parts of each run. That leaves out the middle of a long one.
LANES_INLINE lanes extreme_at_ends(const float *table, extreme kind, const column_runs *runs) {
    return extreme_of(kind, gather(table, runs->entries[0]), gather(table, runs->entries[1]));
}

#endif
