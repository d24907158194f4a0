#include "tree/order.h"

#include "base/bits.h"

enum {
    MOST_WAITING = 32 // what waits is the larger half of what is being walked
};

// A subtree, and where its wanted slots go in the result.
typedef struct part {
    uint32_t split;
    uint32_t first_slot;
    uint32_t slot_count;
    uint32_t first_place;
    uint32_t wanted_count;
} part;

// The bits from `first` to the end of its word, but no more than `count`, moved down to bit 0.
static uint64_t bits_at(const uint64_t *words, uint32_t first, uint32_t count) {
    uint64_t bits = words[first / 64] >> (first % 64);
    return count < 64 ? bits & (((uint64_t)1 << count) - 1) : bits;
}

static uint32_t count_wanted(const uint64_t *wanted, uint32_t first, uint32_t count) {
    if (!wanted) return count;
    uint32_t total = 0;
    for (uint32_t at = first, end = first + count; at < end; at = (at | 63) + 1) {
        total += hd_count_bits(bits_at(wanted, at, end - at));
    }
    return total;
}

// There is one from `slot` on.
static uint32_t next_wanted(const uint64_t *wanted, uint32_t slot) {
    if (!wanted) return slot;
    while (!bits_at(wanted, slot, 64)) slot = (slot | 63) + 1;
    return slot + hd_lowest_bit(bits_at(wanted, slot, 64));
}

static bool second_is_nearer(const hd_split *split, const double eye[4]) {
    return split->normal[0] * eye[0] + split->normal[1] * eye[1] + split->normal[2] * eye[2] >
           split->offset * eye[3];
}

// Counting tells each child its place in the result, so the children can be walked in either
// order. Walking the smaller first keeps the stack short even if the tree is a chain.
uint32_t hd_order_slots(const hd_wide_tree *tree, const double eye[4], bool far_first,
                        const uint64_t *wanted, uint32_t *slots) {
    uint32_t total = count_wanted(wanted, 0, tree->slot_count);
    part waiting[MOST_WAITING];
    waiting[0] = (part){.slot_count = tree->slot_count, .wanted_count = total};
    for (int waiting_count = 1; waiting_count > 0;) {
        part whole = waiting[--waiting_count];
        while (whole.wanted_count > 1) {
            const hd_split *split = &tree->splits[whole.split];
            uint32_t cut = split->first_count;
            uint32_t count = count_wanted(wanted, whole.first_slot, cut);
            part halves[2] = {
                {whole.split + 1, whole.first_slot, cut, whole.first_place, count},
                {whole.split + cut, whole.first_slot + cut, whole.slot_count - cut,
                 whole.first_place, whole.wanted_count - count},
            };
            bool leading = second_is_nearer(split, eye) != far_first;
            halves[!leading].first_place += halves[leading].wanted_count;
            bool smaller = halves[1].slot_count < cut;
            waiting[waiting_count++] = halves[!smaller];
            whole = halves[smaller];
        }
        if (whole.wanted_count == 1)
            slots[whole.first_place] = next_wanted(wanted, whole.first_slot);
    }
    return total;
}
