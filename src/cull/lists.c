#include "cull/lists.h"

#include "base/bits.h"
#include "base/memory.h"
#include "cull/view.h"

hd_status hd_lists_create(const hd_world *world, const hd_view_desc *settings, hd_lists *lists) {
    (void)settings;
    size_t most_ids = (size_t)world->capacity.objects + world->capacity.movers + HD_LIST_SLACK;
    lists->ids = HD_NEW(&world->allocator, uint32_t, most_ids);
    lists->tiles = HD_NEW(&world->allocator, uint32_t, world->capacity.tiles);
    if (lists->ids && lists->tiles) return HD_OK;
    hd_lists_destroy(world, lists);
    return HD_ERROR_MEMORY;
}

void hd_lists_destroy(const hd_world *world, hd_lists *lists) {
    hd_release(&world->allocator, lists->ids);
    hd_release(&world->allocator, lists->tiles);
    *lists = (hd_lists){0};
}

void hd_write_lists(hd_view *view, const hd_rules *rules, hd_visible *visible) {
    (void)rules;
    const hd_world *world = view->world;
    const hd_worker *worker = view->workers[0];
    uint32_t *ids = view->lists.ids, *tiles = view->lists.tiles;

    for (uint32_t word = 0; word < hd_words_for(world->tile_count); word++) {
        for (uint64_t bits = worker->tile_marks[word]; bits; bits &= bits - 1) {
            const hd_tile *tile = world->tiles[word * 64 + hd_lowest_bit(bits)];
            const uint64_t *marks = worker->marks + tile->first_word;
            ids = view->kernel->list_tile(tile, marks, ids);
            if (marks[hd_tile_words(tile) - 1]) {
                *tiles++ = tile->ground->row * world->terrain.tiles[0] + tile->ground->column;
            }
        }
    }
    for (uint32_t word = 0; word < hd_words_for(world->movers.count); word++) {
        for (uint64_t bits = worker->mover_marks[word]; bits; bits &= bits - 1) {
            *ids = world->movers.items[word * 64 + hd_lowest_bit(bits)].id;
            ids += *ids != HD_NO_ID;
        }
    }

    visible->ids = view->lists.ids;
    visible->count = (uint32_t)(ids - view->lists.ids);
    visible->tiles = view->lists.tiles;
    visible->tile_count = (uint32_t)(tiles - view->lists.tiles);
}
