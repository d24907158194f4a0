#include "cull/object_marks.h"

#include "base/memory.h"

#include <string.h>

bool hd_object_marks_create(const hd_world *world, hd_object_marks *marks) {
    const hd_allocator *allocator = &world->allocator;
    size_t words = hd_world_slot_capacity(world) / 64 + world->tree_capacity + 1;
    *marks =
        (hd_object_marks){.words = HD_NEW_ZEROED(allocator, uint64_t, words),
                          .first_word = HD_NEW(allocator, uint32_t, world->tree_capacity),
                          .trees = HD_NEW(allocator, const hd_object_tree *, world->tree_capacity)};
    if (!marks->words || !marks->first_word || !marks->trees) return false;
    for (uint32_t i = 0; i < world->tree_capacity; i++) marks->first_word[i] = HD_UNMARKED;
    return true;
}

void hd_object_marks_destroy(const hd_world *world, hd_object_marks *marks) {
    hd_release(&world->allocator, marks->words);
    hd_release(&world->allocator, marks->first_word);
    hd_release(&world->allocator, (void *)marks->trees);
}

void hd_object_marks_hand_over(hd_object_marks *from, hd_object_marks *to) {
    for (uint32_t i = 0; i < from->tree_count; i++) {
        const hd_object_tree *objects = from->trees[i];
        const uint64_t *given = hd_marks_of(from, objects);
        uint64_t *taken = hd_begin_marking(to, objects);
        for (uint32_t k = hd_words_for(objects->tree.slot_count); k-- > 0;) taken[k] |= given[k];
    }
    hd_object_marks_clear(from);
}

void hd_object_marks_clear(hd_object_marks *marks) {
    memset(marks->words, 0, marks->word_count * sizeof *marks->words);
    for (uint32_t i = 0; i < marks->tree_count; i++) {
        marks->first_word[marks->trees[i]->index] = HD_UNMARKED;
    }
    marks->word_count = marks->tree_count = 0;
}
