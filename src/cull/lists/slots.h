// Slots and packets: their boxes, their bits in a set, and loops over their lanes.
#ifndef HD_CULL_LISTS_SLOTS_H
#define HD_CULL_LISTS_SLOTS_H

#include "base/bits.h"
#include "cull/tile_boxes.h"

// A loop that compilers turn into vector code. GCC does so only if it has not unrolled it first.
#if defined(__GNUC__) && !defined(__clang__)
#define HD_KEEP_ROLLED _Pragma("GCC unroll 2")
#else
#define HD_KEEP_ROLLED
#endif
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares `lane`
#define HD_FOR_EACH_LANE(lane) HD_KEEP_ROLLED for (int lane = 0; lane < HD_WIDTH; lane++)

// A lane's bit if `set`, with no shift by lane, which SSE2 lacks.
static inline uint32_t hd_lane_bit(int lane, bool set) {
    static const uint32_t bits[HD_WIDTH] = {1, 2, 4, 8, 16, 32, 64, 128};
    return bits[lane] & (0U - set);
}

static inline const hd_packet *hd_packet_of(const hd_wide_tree *tree, uint32_t slot) {
    const hd_packet *packet = tree->packets;
    for (uint32_t count = tree->packet_count; count > 1; count -= count / 2) {
        if (packet[count / 2].first <= slot) packet += count / 2;
    }
    return packet;
}

// In world space.
static inline hd_box hd_slot_box(const hd_tile *tile, uint32_t slot) {
    const hd_packet *packet = hd_packet_of(&tile->tree, slot);
    return hd_lane_box(tile->origin, &tile->tree.grid, &packet->boxes, slot - packet->first);
}

static inline uint16_t hd_slot_kind(const hd_tile *tile, uint32_t slot) {
    return tile->kinds ? tile->kinds[slot] : 0;
}

// A packet's bits, by lane. Reads the word after its first.
static inline uint32_t hd_packet_bits(const uint64_t *words, const hd_packet *packet) {
    const uint64_t *word = words + packet->first / 64;
    uint32_t shift = packet->first % 64;
    return (uint32_t)(word[0] >> shift | word[1] << 1 << (63 - shift)) &
           ((1U << packet->count) - 1);
}

static inline void hd_flip_packet_bits(uint64_t *words, const hd_packet *packet, uint64_t lanes) {
    uint64_t *word = words + packet->first / 64;
    uint32_t shift = packet->first % 64;
    word[0] ^= lanes << shift;
    word[1] ^= lanes >> 1 >> (63 - shift);
}

#endif
