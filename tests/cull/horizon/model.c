// The horizon against a naive model, which cuts each column into unit intervals of slope and keeps
// a flag for each. Every span and gap here starts and ends on a whole number.
#define HD_LANES_SCALAR
#include "cull/kernel/horizon/horizon.h"

#include "support/random.h"

#include <criterion/criterion.h>

enum {
    COLUMNS = 96, // so that some runs are too long for the sparse table
    SLOPES = 48,
    PROBES = 6 // groups of eight, after each change
};

typedef struct twins {
    rng random;
    hd_horizon horizon;
    bool hidden[COLUMNS][SLOPES];
    bool exempt[COLUMNS][SLOPES]; // from the ground
} twins;

typedef struct block {
    uint32_t first, end, bottom, top;
} block;

static block random_block(twins *pair, uint32_t widest, uint32_t tallest) {
    block made = {.first = rng_below(&pair->random, COLUMNS),
                  .bottom = rng_below(&pair->random, SLOPES)};
    made.end = hd_minu(made.first + 1 + rng_below(&pair->random, widest), COLUMNS);
    made.top = hd_minu(made.bottom + 1 + rng_below(&pair->random, tallest), SLOPES);
    return made;
}

static block wide_block(twins *pair, uint32_t tallest) {
    block made = random_block(pair, COLUMNS, tallest);
    if (rng_below(&pair->random, 2)) made.first = 0;
    return made;
}

static void fill(bool flags[COLUMNS][SLOPES], block part, bool value) {
    for (uint32_t column = part.first; column < part.end; column++)
        for (uint32_t slope = part.bottom; slope < part.top; slope++) flags[column][slope] = value;
}

// Each of these makes one random change to pair.

static void raise_row(twins *pair) {
    uint32_t coarseness = rng_below(&pair->random, 3), base = rng_below(&pair->random, SLOPES - 8);
    uint32_t first = LANES * rng_below(&pair->random, 3),
             end = COLUMNS - LANES * rng_below(&pair->random, 3);
    float row[COLUMNS + LANES];
    for (uint32_t i = 0; i < COLUMNS + LANES; i++)
        row[i] = (float)(base + rng_below(&pair->random, 4));
    horizon_raise_to_row(&pair->horizon, first, end, row, coarseness);
    for (uint32_t column = first; column < end; column++)
        for (uint32_t slope = 0; slope < (uint32_t)row[column >> coarseness]; slope++)
            pair->hidden[column][slope] |= !pair->exempt[column][slope];
}

static void add_span(twins *pair) {
    block part = wide_block(pair, 16);
    for (uint32_t column = part.first / LANES * LANES; column < part.end; column += LANES)
        horizon_add_spans(&pair->horizon, column,
                          level_spans(splat((float)part.bottom), splat((float)part.top)),
                          columns_within(column, part.first, part.end));
    fill(pair->hidden, part, true);
}

static void add_canopy(twins *pair) {
    block part = wide_block(pair, 12);
    bool over_terrain = rng_below(&pair->random, 4);
    for (uint32_t column = part.first / LANES * LANES; column < part.end; column += LANES)
        horizon_add_level_spans(&pair->horizon, column, splat((float)part.bottom),
                                splat((float)part.top),
                                columns_within(column, part.first, part.end), over_terrain);
    fill(pair->hidden, part, true);
}

// The two halves of some columns, over slopes of their own. The first is sometimes a trunk's, which
// claims all under its top where the horizon lets it.
static void add_slivers(twins *pair) {
    block left = random_block(pair, 6, 30), right = random_block(pair, 1, 30);
    for (uint32_t column = left.first; column < left.end; column++) {
        const block halves[2] = {left, right};
        column_runs run = horizon_runs(&pair->horizon, splat((float)column), splat((float)column));
        bool rooted =
            first_of(horizon_least_ground(&pair->horizon, &run, 1, splat((float)left.bottom))) >=
            (float)left.bottom;
        for (int i = 0; i < 2; i++) {
            float bottom = i == 0 && rooted ? -HD_UNBOUNDED : (float)halves[i].bottom,
                  top = (float)halves[i].top;
            horizon_add_sliver(
                &pair->horizon, column,
                (hd_sliver){
                    0.5F * (float)i, 0.5F + 0.5F * (float)i, {bottom, bottom}, {top, top}, 1, 2},
                (weld){0});
        }
        fill(pair->hidden,
             (block){column, column + 1, hd_maxu(left.bottom, right.bottom),
                     hd_minu(left.top, right.top)},
             true);
        pair->horizon.sliver_count[column] = 0; // the model keeps no halves
    }
}

static void open_gap(twins *pair) {
    block part = random_block(pair, 30, 20);
    horizon_open_gap(&pair->horizon, part.first, part.end, (float)part.bottom, (float)part.top);
    fill(pair->exempt, part, true);
}

static void close_gaps(twins *pair) {
    block part = random_block(pair, 1, 12);
    part.first = 0;
    part.end = COLUMNS;
    for (uint32_t column = 0; column < COLUMNS; column += LANES)
        horizon_close_gaps(&pair->horizon, column, splat((float)part.bottom),
                           splat((float)part.top));
    fill(pair->hidden, part, true);
    part.top = SLOPES;
    fill(pair->exempt, part, false);
}

static bool model_hides(const twins *pair, block part) {
    for (uint32_t column = part.first; column < part.end; column++)
        for (uint32_t slope = part.bottom; slope < part.top; slope++)
            if (!pair->hidden[column][slope]) return false;
    return true;
}

// Counts the rectangles that the model hides, and then those that the horizon does.
static void compare(twins *pair, uint32_t hidden[2]) {
    block parts[LANES];
    float sides[4][LANES];
    for (int lane = 0; lane < LANES; lane++) {
        block part = parts[lane] = random_block(pair, lane ? 6 : COLUMNS, 4);
        const uint32_t ends[4] = {part.first, part.end, part.bottom, part.top};
        for (int i = 0; i < 4; i++) sides[i][lane] = (float)ends[i] + (i % 2 ? -0.25F : 0.25F);
    }
    screen_rects rects = {horizon_runs(&pair->horizon, load(sides[0]), load(sides[1])),
                          load(sides[2]), load(sides[3])};
    lanes ground;
    uint32_t showing = horizon_past_ground(&pair->horizon, &rects, ALL_LANES, &ground);
    if (horizon_has_spans(&pair->horizon))
        showing = horizon_past_spans(&pair->horizon, &rects, showing);
    for (int lane = 0; lane < LANES; lane++) {
        bool in_model = model_hides(pair, parts[lane]), in_horizon = !(showing >> lane & 1);
        if (in_horizon && !in_model)
            cr_assert_fail("columns %u to %u, slopes %u to %u", parts[lane].first, parts[lane].end,
                           parts[lane].bottom, parts[lane].top);
        hidden[0] += in_model;
        hidden[1] += in_horizon;
    }
}

typedef void change(twins *pair);

// Returns the share of what the model hides that the horizon does, after each commit.
static double share_hidden(uint64_t seed, change *const *changes, uint32_t kinds, uint32_t steps) {
    static twins pair; // each round starts with what the last one left in the horizon
    pair.random = rng_seeded(seed);
    uint32_t hidden[2] = {0, 0}, uncommitted[2] = {0, 0};
    for (int round = 0; round < 300; round++) {
        horizon_reset(&pair.horizon, &(hd_sector){.columns = COLUMNS, .highest_slope = SLOPES});
        horizon_advance(&pair.horizon, 0, -HD_UNBOUNDED);
        memset(pair.hidden, 0, sizeof pair.hidden);
        memset(pair.exempt, 0, sizeof pair.exempt);
        for (uint32_t step = 0; step < steps; step++) {
            changes[rng_below(&pair.random, kinds)](&pair);
            compare(&pair, uncommitted);
            horizon_commit(&pair.horizon);
            const char *fault = horizon_fault(&pair.horizon);
            if (fault) cr_assert_fail("round %d, step %u: %s", round, step, fault);
            for (int i = 0; i < PROBES; i++) compare(&pair, hidden);
        }
    }
    cr_assert_gt(hidden[0], 1000);
    return (double)hidden[1] / hidden[0];
}

Test(horizon, hides_nothing_that_the_model_does_not_and_most_that_it_does) {
    change *const all[] = {raise_row, add_span, add_canopy, add_slivers,
                           open_gap,  open_gap, open_gap,   close_gaps};
    double share = share_hidden(1, all, sizeof all / sizeof *all, 30);
    cr_expect_gt(share, 0.7, "%g", share);
}

Test(horizon, hides_just_what_the_model_does_while_its_spans_have_room) {
    double share = share_hidden(2, (change *const[]){raise_row, add_span, add_span}, 3, HD_SPANS);
    cr_expect_eq(share, 1, "%g", share);
}

Test(horizon, hides_just_what_the_model_does_while_its_gaps_have_room) {
    double share = share_hidden(3, (change *const[]){raise_row, open_gap}, 2, HD_GAPS + 1);
    cr_expect_eq(share, 1, "%g", share);
}

Test(horizon, the_validator_notices_a_write_that_goes_round_the_calls) {
    static hd_horizon horizon;
    horizon_reset(&horizon, &(hd_sector){.columns = COLUMNS, .highest_slope = SLOPES});
    cr_expect_null(horizon_fault(&horizon));
    horizon.ground[0][8] = horizon.ground[0][9] = 1;
    cr_expect_str_eq(horizon_fault(&horizon), "the ground's minima are stale");
}
