#include "tree/order.h"

#include "base/bits.h"

#include <math.h>

enum {
    MOST_WAITING = 32, // what waits is the larger half of what is being walked
    // A subtree of up to this many slots is ordered whole, unless it has more than so many for each
    // one that is wanted. That is several times as fast for each slot as the walk.
    BLOCK_SLOTS = 255,
    SLOTS_FOR_EACH_WANTED = 8,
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
        uint32_t second_leads = 0U - (second_is_nearer(&splits[i], from) != far_first);
        uint32_t places[2] = {place + (rest & second_leads), place + (cut & ~second_leads)};
        order[places[0]] = (uint8_t)first;
        order[places[1]] = (uint8_t)(first + cut);
        subtrees[(i + 1) & (0U - (cut > 1))] = packed(first, cut, places[0]);
        subtrees[(i + cut) & (0U - (rest > 1))] = packed(first + cut, rest, places[1]);
    }
}

static void write_block(const part *block, const uint8_t *order, const uint64_t *wanted,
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

static bool is_block(const part *whole) {
    return whole->slot_count <= BLOCK_SLOTS &&
           whole->slot_count <= whole->wanted_count * SLOTS_FOR_EACH_WANTED;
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
        while (whole.wanted_count > 1 && !is_block(&whole)) {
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
        if (whole.wanted_count == 1) {
            slots[whole.first_place] = next_wanted(wanted, whole.first_slot);
        } else if (whole.wanted_count > 1) {
            uint8_t order[BLOCK_SLOTS];
            order_block(&tree->splits[whole.split], whole.slot_count, eye, far_first, order);
            write_block(&whole, order, wanted, slots + whole.first_place);
        }
    }
    return total;
}

void hd_narrow_place(const hd_wide_tree *tree, const double eye[4], const uint64_t *wanted,
                     const double centre[3], const double half[3], hd_place *place) {
    hd_place at = *place;
    while (at.count > 1) {
        const hd_split *split = &tree->splits[at.split];
        double along = 0, reach = 0;
        for (int axis = 0; axis < 3; axis++) {
            along += split->normal[axis] * centre[axis];
            reach += fabs((double)split->normal[axis]) * half[axis];
        }
        if (fabs(along - split->offset) < reach) break;
        // Masks, since a branch here would go either way.
        uint32_t second = 0U - (along > split->offset), cut = split->first_count;
        uint32_t in_first = count_wanted(wanted, at.first_slot, cut);
        uint32_t beside = ((at.count - in_first) & second) | (in_first & ~second);
        at.before += (at.count - beside) & (second ^ (0U - second_is_nearer(split, eye)));
        at.count = beside;
        at.first_slot += cut & second;
        at.split += 1 + ((cut - 1) & second);
    }
    *place = at;
}

uint32_t hd_first_slot_in(const hd_place *place, const uint64_t *wanted) {
    return next_wanted(wanted, place->first_slot);
}
