// A radix sort from the lowest byte up, within parts that fit in the cache.
#include "base/sort.h"

#include "base/bits.h"

enum {
    MOST_INSERTED = 40, // up to here, insertion is quicker than clearing and summing the counts
    MOST_CACHED = 1 << 15,
    DIGITS = 256,
};

static void insert_each(hd_ranked *items, uint32_t count) {
    for (uint32_t i = 1; i < count; i++) {
        hd_ranked next = items[i];
        uint32_t at = i;
        for (; at > 0 && items[at - 1].rank > next.rank; at--) items[at] = items[at - 1];
        items[at] = next;
    }
}

static void sort_by_digit(const hd_ranked *from, uint32_t count, int shift, hd_ranked *to) {
    uint32_t places[DIGITS] = {0};
    for (uint32_t i = 0; i < count; i++) places[(from[i].rank >> shift) % DIGITS]++;
    for (uint32_t digit = 0, passed = 0; digit < DIGITS; digit++) {
        uint32_t here = places[digit];
        places[digit] = passed;
        passed += here;
    }
    for (uint32_t i = 0; i < count; i++) to[places[(from[i].rank >> shift) % DIGITS]++] = from[i];
}

// The end of the run from `first` on whose ranks agree in all but their lowest `shift` bits.
static uint32_t end_of_run(const hd_ranked *items, uint32_t first, uint32_t count, int shift) {
    uint32_t end = first + 1;
    while (end < count && items[end].rank >> shift == items[first].rank >> shift) end++;
    return end;
}

// No bit over the digit at `shift` varies.
static void sort_in_parts(hd_ranked *items, uint32_t count, int shift, hd_ranked *spare) {
    sort_by_digit(items, count, shift, spare);
    for (uint32_t first = 0, end; first < count; first = end) {
        end = end_of_run(spare, first, count, shift);
        hd_sort_ranked(spare + first, end - first, items + first);
        memcpy(items + first, spare + first, (end - first) * sizeof *items);
    }
}

void hd_sort_ranked(hd_ranked *items, uint32_t count, hd_ranked *spare) {
    if (count <= MOST_INSERTED) {
        insert_each(items, count);
        return;
    }
    uint32_t varying = 0;
    for (uint32_t i = 0; i < count; i++) varying |= items[i].rank ^ items[0].rank;
    if (count > MOST_CACHED && varying >= DIGITS) {
        sort_in_parts(items, count, (int)hd_highest_bit(varying / DIGITS) + 1, spare);
        return;
    }
    hd_ranked *from = items, *to = spare;
    for (int shift = 0; shift < 32; shift += 8) {
        if ((varying >> shift) % DIGITS == 0) continue;
        sort_by_digit(from, count, shift, to);
        hd_ranked *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != items) memcpy(items, from, count * sizeof *items);
}

static void sort_from_key(const hd_sort_keys *keys, int key, hd_ranked *items, uint32_t count,
                          hd_ranked *spare) {
    for (uint32_t i = 0; i < count; i++)
        items[i].rank = keys->rank_of(keys->context, items[i].item, key);
    hd_sort_ranked(items, count, spare);
    for (uint32_t first = 0, end; key + 1 < keys->count && first < count; first = end) {
        end = end_of_run(items, first, count, 0);
        if (end - first > 1) sort_from_key(keys, key + 1, items + first, end - first, spare);
    }
}

void hd_sort_by_keys(const hd_sort_keys *keys, hd_ranked *items, uint32_t count, hd_ranked *spare) {
    sort_from_key(keys, 0, items, count, spare);
}
