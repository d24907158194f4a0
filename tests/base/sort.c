#include "base/sort.h"

#include "support/random.h"

#include <criterion/criterion.h>

enum {
    MOST = 200000,
    KEYS = 3
};

static hd_ranked items[MOST], spare[MOST];
static uint32_t keys_of[MOST][KEYS];

// Counts for each way of sorting, and masks that leave from no bit varying to all.
static const uint32_t counts[] = {0, 1, 40, 41, 3000, MOST};
static const uint32_t masks[] = {0, 0x3, 0x1FF, 0x80000001, 0x00F00F00, 0x3FFFF, UINT32_MAX};

static void deal(rng *random, uint32_t count, uint32_t mask) {
    for (uint32_t i = 0; i < count; i++) {
        for (int key = 0; key < KEYS; key++) keys_of[i][key] = (uint32_t)rng_bits(random) & mask;
        items[i] = (hd_ranked){keys_of[i][0], i};
    }
}

// The item's number breaks ties. A strict order also shows that none is there twice.
static bool is_in_order(uint32_t count, int key_count) {
    for (uint32_t i = 1; i < count; i++) {
        const uint32_t *a = keys_of[items[i - 1].item], *b = keys_of[items[i].item];
        int key = 0;
        while (key < key_count && a[key] == b[key]) key++;
        if (key < key_count ? a[key] > b[key] : items[i - 1].item >= items[i].item) return false;
    }
    return true;
}

static uint32_t rank_in_table(const void *table, uint32_t item, int key) {
    return ((const uint32_t *)table)[(size_t)item * KEYS + (size_t)key];
}

Test(sort, orders_by_one_key_or_several_and_keeps_ties_in_their_order) {
    rng random = rng_seeded(1);
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        for (size_t k = 0; k < sizeof masks / sizeof *masks; k++) {
            deal(&random, counts[i], masks[k]);
            hd_sort_ranked(items, counts[i], spare);
            cr_expect(is_in_order(counts[i], 1), "%u of mask %x", counts[i], masks[k]);
            deal(&random, counts[i], masks[k]);
            hd_sort_by_keys(&(hd_sort_keys){rank_in_table, keys_of, KEYS}, items, counts[i], spare);
            cr_expect(is_in_order(counts[i], KEYS), "%u of mask %x", counts[i], masks[k]);
        }
    }
}
