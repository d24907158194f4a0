// A radix sort from the lowest byte up.
#include "base/sort.h"

enum {
    MOST_INSERTED = 40, // up to here, insertion is quicker than clearing and summing the counts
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

void hd_sort_ranked(hd_ranked *items, uint32_t count, hd_ranked *spare) {
    if (count <= MOST_INSERTED) {
        insert_each(items, count);
        return;
    }
    uint32_t varying = 0;
    for (uint32_t i = 0; i < count; i++) varying |= items[i].rank ^ items[0].rank;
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
