// A bit for each static object that a frame has kept.
//
// A tree gets its run of words when the frame first reaches it. So the work of listing and clearing
// follows the trees in view, and trees may come and go between frames.
#ifndef HD_CULL_OBJECT_MARKS_H
#define HD_CULL_OBJECT_MARKS_H

#include "world/world.h"

#define HD_UNMARKED UINT32_MAX

typedef struct hd_object_marks {
    uint64_t *words; // a tree's bits are by slot; one spare word follows the last
    uint32_t word_count;
    uint32_t *first_word;         // by a tree's `index`; HD_UNMARKED if it has none yet
    const hd_object_tree **trees; // those that have words, in the order of their words
    uint32_t tree_count;
} hd_object_marks;

// Holds on to what it got if it fails.
bool hd_object_marks_create(const hd_world *world, hd_object_marks *marks);
void hd_object_marks_destroy(const hd_world *world, hd_object_marks *marks);

// Adds the marks of `from` to `to`, and clears them.
void hd_object_marks_hand_over(hd_object_marks *from, hd_object_marks *to);

void hd_object_marks_clear(hd_object_marks *marks);

// The words of a tree that has some.
static inline uint64_t *hd_marks_of(const hd_object_marks *marks, const hd_object_tree *objects) {
    return marks->words + marks->first_word[objects->index];
}

// The words of any tree in the world.
static inline uint64_t *hd_begin_marking(hd_object_marks *marks, const hd_object_tree *objects) {
    if (marks->first_word[objects->index] == HD_UNMARKED) {
        marks->first_word[objects->index] = marks->word_count;
        marks->word_count += hd_words_for(objects->tree.slot_count);
        marks->trees[marks->tree_count++] = objects;
    }
    return hd_marks_of(marks, objects);
}

// A packet's bits in a set by slot, by lane.
static inline uint32_t hd_packet_bits(const uint64_t *words, const hd_packet *packet) {
    return (uint32_t)hd_bits_from(words, packet->first) & ((1U << packet->count) - 1);
}

#endif
