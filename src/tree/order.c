#include "tree/order.h"

#include "base/bits.h"

enum {
    MOST_WAITING = 32, // what waits is the larger half of what is being walked
    // A subtree of up to this many slots is ordered whole, unless it has more than so many for each
    // one that is wanted. That is several times as fast for each slot as the walk.
    BLOCK_SLOTS = 255,
    SLOTS_FOR_EACH_WANTED = 8,
};

// The bits from `first` to the end of its word, but no more than `count`, moved down to bit 0.
static uint64_t bits_at(const uint64_t *words, uint32_t first, uint32_t count) {
    uint64_t bits = words[first / 64] >> (first % 64);
    return count < 64 ? bits & (((uint64_t)1 << count) - 1) : bits;
}

uint32_t hd_count_wanted(const uint64_t *wanted, uint32_t first, uint32_t count) {
    if (!wanted) return count;
    uint32_t total = 0;
    for (uint32_t at = first, end = first + count; at < end; at = (at | 63) + 1) {
        total += hd_count_bits(bits_at(wanted, at, end - at));
    }
    return total;
}

uint32_t hd_first_wanted(const uint64_t *wanted, const hd_subtree *subtree) {
    uint32_t slot = subtree->first_slot;
    if (!wanted) return slot;
    while (!bits_at(wanted, slot, 64)) slot = (slot | 63) + 1;
    return slot + hd_lowest_bit(bits_at(wanted, slot, 64));
}

// A subtree of a block, in one word: its first slot, its count of slots and its first place.
static uint32_t packed(uint32_t first, uint32_t count, uint32_t place) {
    return first | count << 8 | place << 16;
}

// One pass over a block's splits as they lie, with no branch. Each hands its children their places
// and puts their first slots there, which is final for a child of one slot and overwritten for any
// other.
static void order_block(const hd_split *splits, uint32_t count, const double eye[4], bool far_first,
                        uint8_t order[BLOCK_SLOTS]) {
    const double from[4] = {eye[0], eye[1], eye[2], eye[3]};
    uint32_t subtrees[BLOCK_SLOTS]; // by split; the root's entry then takes children of one slot
    subtrees[0] = packed(0, count, 0);
    for (uint32_t i = 0; i < count - 1; i++) {
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): its parent wrote it
        uint32_t first = subtrees[i] & 255, place = subtrees[i] >> 16;
        uint32_t cut = splits[i].first_count, rest = (subtrees[i] >> 8 & 255) - cut;
        uint32_t second_leads = 0U - (hd_second_is_nearer(&splits[i], from) != far_first);
        uint32_t places[2] = {place + (rest & second_leads), place + (cut & ~second_leads)};
        order[places[0]] = (uint8_t)first;
        order[places[1]] = (uint8_t)(first + cut);
        subtrees[(i + 1) & (0U - (cut > 1))] = packed(first, cut, places[0]);
        subtrees[(i + cut) & (0U - (rest > 1))] = packed(first + cut, rest, places[1]);
    }
}

static void write_block(const hd_subtree *block, const uint8_t *order, const uint64_t *wanted,
                        uint32_t *slots) {
    uint32_t first = block->first_slot, count = block->slot_count;
    if (block->wanted_count == count) {
        for (uint32_t i = 0; i < count; i++) slots[i] = first + order[i];
        return;
    }
    // Ends at the last that is wanted, so nothing is written past it.
    for (uint32_t i = 0, kept = 0, end = block->wanted_count; kept < end; i++) {
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): each place is written
        slots[kept] = first + order[i];
        kept += hd_bit(wanted, first + order[i]);
    }
}

static bool is_block(const hd_subtree *whole) {
    return whole->slot_count <= BLOCK_SLOTS &&
           whole->slot_count <= whole->wanted_count * SLOTS_FOR_EACH_WANTED;
}

// Counting tells each child its place in the result, so the children can be walked in either
// order. Walking the smaller first keeps the stack short even if the tree is a chain.
uint32_t hd_order_slots(const hd_wide_tree *tree, const double eye[4], bool far_first,
                        const uint64_t *wanted, uint32_t *slots) {
    uint32_t total = hd_count_wanted(wanted, 0, tree->slot_count);
    hd_subtree waiting[MOST_WAITING];
    waiting[0] = (hd_subtree){.slot_count = tree->slot_count, .wanted_count = total};
    for (int waiting_count = 1; waiting_count > 0;) {
        hd_subtree whole = waiting[--waiting_count];
        while (whole.wanted_count > 1 && !is_block(&whole)) {
            const hd_split *split = &tree->splits[whole.split];
            hd_subtree halves[2];
            hd_halve_subtree(tree, wanted, &whole, hd_second_is_nearer(split, eye) != far_first,
                             halves);
            bool smaller = halves[1].slot_count < halves[0].slot_count;
            waiting[waiting_count++] = halves[!smaller];
            whole = halves[smaller];
        }
        if (whole.wanted_count == 1) {
            slots[whole.first_place] = hd_first_wanted(wanted, &whole);
        } else if (whole.wanted_count > 1) {
            uint8_t order[BLOCK_SLOTS];
            order_block(&tree->splits[whole.split], whole.slot_count, eye, far_first, order);
            write_block(&whole, order, wanted, slots + whole.first_place);
        }
    }
    return total;
}
