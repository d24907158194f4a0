#include "cull/lists/lists.h"

#include "base/bits.h"
#include "base/memory.h"
#include "cull/view.h"

// A list on its way, before it is grouped.
typedef struct draft {
    const hd_view *view;
    hd_lists *lists;
    const hd_rules *rules, *viewer;
    uint32_t *ids;
    hd_group_key *keys; // null unless the list is grouped
    uint32_t count;
} draft;

static size_t most_ids(const hd_world *world) {
    return (size_t)world->capacity.objects + world->capacity.movers + HD_LIST_SLACK;
}

hd_status hd_list_room_create(const hd_world *world, const hd_view_desc *settings,
                              hd_list_room *room) {
    *room = (hd_list_room){.ids = HD_NEW(&world->allocator, uint32_t, most_ids(world)),
                           .tiles = HD_NEW(&world->allocator, uint32_t, world->capacity.tiles)};
    if (settings->grouped) {
        size_t most_groups = HD_MAX_KINDS + (size_t)settings->kind_count * (HD_MAX_LODS - 1);
        room->groups = HD_NEW(&world->allocator, hd_group, most_groups);
    }
    if (room->ids && room->tiles && (room->groups || !settings->grouped)) return HD_OK;
    hd_list_room_destroy(world, room);
    return HD_ERROR_MEMORY;
}

void hd_list_room_destroy(const hd_world *world, hd_list_room *room) {
    hd_release(&world->allocator, room->ids);
    hd_release(&world->allocator, room->tiles);
    hd_release(&world->allocator, room->groups);
    *room = (hd_list_room){0};
}

static bool create_grouping(const hd_world *world, hd_lists *lists) {
    lists->ungrouped_ids = HD_NEW(&world->allocator, uint32_t, most_ids(world));
    lists->keys = HD_NEW(&world->allocator, hd_group_key, most_ids(world));
    lists->slot_keys = HD_NEW(&world->allocator, hd_group_key, most_ids(world));
    lists->tally = HD_NEW_ZEROED(&world->allocator, uint32_t, HD_GROUP_KEYS);
    return lists->ungrouped_ids && lists->keys && lists->slot_keys && lists->tally;
}

hd_status hd_lists_create(const hd_world *world, const hd_view_desc *settings, hd_lists *lists) {
    *lists = (hd_lists){.order = settings->order};
    if (hd_list_room_create(world, settings, &lists->room) == HD_OK &&
        hd_filter_create(&world->allocator, settings, &lists->filter) &&
        (!settings->grouped || create_grouping(world, lists)) &&
        (settings->order == HD_ORDER_ANY || hd_ordering_create(world, &lists->ordering))) {
        return HD_OK;
    }
    hd_lists_destroy(world, lists);
    return HD_ERROR_MEMORY;
}

void hd_lists_destroy(const hd_world *world, hd_lists *lists) {
    hd_list_room_destroy(world, &lists->room);
    hd_filter_destroy(&world->allocator, &lists->filter);
    hd_ordering_destroy(world, &lists->ordering);
    hd_release(&world->allocator, lists->ungrouped_ids);
    hd_release(&world->allocator, lists->keys);
    hd_release(&world->allocator, lists->slot_keys);
    hd_release(&world->allocator, lists->tally);
    *lists = (hd_lists){0};
}

static uint64_t *marks_of(const draft *list, const hd_tile *tile) {
    return list->view->workers[0]->marks + tile->first_word;
}

// Clears the marks of free brushes and of objects that are switched off. Returns if any is left.
static bool keep_listed(const hd_tile *tile, uint64_t *marks) {
    uint64_t any = 0;
    for (uint32_t word = 0, words = hd_words_for(tile->tree.slot_count); word < words; word++) {
        marks[word] &= tile->listed[word];
        any |= marks[word];
    }
    return any != 0;
}

static void pack_keys(const hd_tile *tile, const uint64_t *marks, const hd_group_key *from,
                      hd_group_key *to) {
    for (uint32_t word = 0; word < hd_words_for(tile->tree.slot_count); word++, from += 64) {
        if (marks[word] == UINT64_MAX) {
            memcpy(to, from, 64 * sizeof *to);
            to += 64;
            continue;
        }
        for (uint64_t bits = marks[word]; bits; bits &= bits - 1) *to++ = from[hd_lowest_bit(bits)];
    }
}

// For a tile that has been through keep_listed().
static void add_tile(draft *list, const hd_tile *tile) {
    const hd_view *view = list->view;
    hd_group_key *slot_keys = list->lists->slot_keys;
    uint64_t *marks = marks_of(list, tile);
    uint32_t key = 0, count;
    if (list->rules->any || list->keys)
        key = hd_filter_tile(&list->lists->filter, list->rules, tile, marks, slot_keys);

    uint32_t *ids = list->ids + list->count;
    hd_group_key *keys = list->keys ? list->keys + list->count : NULL;
    bool by_slot = keys && key == HD_KEYS_DIFFER;
    if (list->lists->order == HD_ORDER_ANY) {
        count = (uint32_t)(view->kernel->list_tile(tile, marks, ids) - ids);
        if (by_slot) pack_keys(tile, marks, slot_keys, keys);
    } else {
        count = hd_order_tile(list->viewer, tile, marks, ids);
        for (uint32_t i = 0; by_slot && i < count; i++) keys[i] = slot_keys[ids[i]];
        for (uint32_t i = 0; i < count; i++) ids[i] = tile->ids[ids[i]];
    }
    if (keys && !by_slot) {
        for (uint32_t i = 0; i < count; i++) keys[i] = (hd_group_key)key;
    }
    list->count += count;
}

// Lists the terrain tiles, and returns how many. Objects are listed too, or left for the ordering.
static uint32_t add_tiles(draft *list, uint32_t *patches) {
    const hd_view *view = list->view;
    const hd_world *world = view->world;
    bool ordered = list->lists->order != HD_ORDER_ANY;
    bool plain = !ordered && !list->keys && !list->rules->any;
    list->lists->ordering.tiles.count = 0;
    for (uint32_t word = 0; word < hd_words_for(world->tile_count); word++) {
        for (uint64_t bits = view->workers[0]->tile_marks[word]; bits; bits &= bits - 1) {
            const hd_tile *tile = world->tiles[word * 64 + hd_lowest_bit(bits)];
            uint64_t *marks = marks_of(list, tile);
            if (plain) {
                uint32_t *end = view->kernel->list_tile(tile, marks, list->ids + list->count);
                list->count = (uint32_t)(end - list->ids);
            } else if (!keep_listed(tile, marks)) {
                continue;
            } else if (ordered) {
                hd_tile_order_add(&list->lists->ordering.tiles, tile);
            } else {
                add_tile(list, tile);
            }
        }
    }
    return hd_list_ground(world, &view->workers[0]->ground, patches);
}

static void put_mover(const draft *list, uint32_t index, uint32_t place) {
    const hd_stored_mover *mover = &list->view->world->movers.items[index];
    list->ids[place] = mover->id;
    if (list->keys) list->keys[place] = hd_mover_key(&list->lists->filter, list->rules, mover);
}

// Lists the movers; or leaves them for the ordering, and returns how many.
static uint32_t add_movers(draft *list) {
    const hd_view *view = list->view;
    const hd_movers *movers = &view->world->movers;
    hd_ranked *waiting = list->lists->ordering.movers;
    uint32_t waiting_count = 0;
    for (uint32_t word = 0; word < hd_words_for(movers->count); word++) {
        for (uint64_t bits = view->workers[0]->mover_marks[word]; bits; bits &= bits - 1) {
            uint32_t index = word * 64 + hd_lowest_bit(bits);
            const hd_stored_mover *mover = &movers->items[index];
            if (mover->id == HD_NO_ID ||
                (list->rules->any &&
                 hd_filter_mover(&list->lists->filter, list->rules, mover) != HD_RULED_IN)) {
                hd_set_bit(view->workers[0]->mover_marks, index, false);
            } else if (waiting) {
                waiting[waiting_count++].item = index;
            } else {
                put_mover(list, index, list->count++);
            }
        }
    }
    return waiting_count;
}

// From the far end, so that each static object moves once.
static void merge_movers(draft *list, const hd_ranked *movers, uint32_t count) {
    uint32_t end = list->count;
    for (uint32_t i = count; i-- > 0;) {
        size_t first = movers[i].rank, length = end - first, to = first + i + 1;
        memmove(list->ids + to, list->ids + first, length * sizeof *list->ids);
        if (list->keys) memmove(list->keys + to, list->keys + first, length * sizeof *list->keys);
        end = movers[i].rank;
        put_mover(list, movers[i].item, end + i);
    }
    list->count += count;
}

static void add_in_order(draft *list, uint32_t mover_count) {
    const hd_view *view = list->view;
    hd_ordering *ordering = &list->lists->ordering;
    hd_tile_order_sort(&ordering->tiles, list->viewer);
    ordering->first_place[0] = 0;
    for (uint32_t place = 0; place < ordering->tiles.count; place++) {
        add_tile(list, hd_tile_at(&ordering->tiles, place));
        ordering->first_place[place + 1] = list->count;
    }
    hd_order_movers(ordering, view->world, list->viewer, view->workers[0]->marks, mover_count);
    merge_movers(list, ordering->movers, mover_count);
}

// `keys` may be null.
static void reverse(uint32_t *ids, hd_group_key *keys, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        uint32_t id = ids[i];
        ids[i] = ids[count - 1 - i];
        ids[count - 1 - i] = id;
    }
    for (size_t i = 0; keys && i < count / 2; i++) {
        hd_group_key key = keys[i];
        keys[i] = keys[count - 1 - i];
        keys[count - 1 - i] = key;
    }
}

void hd_write_lists_to(const hd_view *view, hd_lists *lists, const hd_rules *rules,
                       const hd_rules *viewer, const hd_list_room *room, hd_visible *visible) {
    draft list = {.view = view,
                  .lists = lists,
                  .rules = rules,
                  .viewer = viewer,
                  .ids = lists->keys ? lists->ungrouped_ids : room->ids,
                  .keys = lists->keys};
    uint32_t patch_count = add_tiles(&list, room->tiles), mover_count = add_movers(&list);
    if (lists->order != HD_ORDER_ANY) {
        add_in_order(&list, mover_count);
        hd_sort_patches(&lists->ordering.tiles, &view->world->terrain, viewer, room->tiles,
                        patch_count);
    }
    if (lists->order == HD_ORDER_FAR_TO_NEAR) {
        reverse(list.ids, list.keys, list.count);
        reverse(room->tiles, NULL, patch_count);
    }

    *visible = (hd_visible){
        .ids = room->ids, .count = list.count, .tiles = room->tiles, .tile_count = patch_count};
    if (!list.keys) return;
    visible->groups = room->groups;
    visible->group_count =
        hd_group_ids(list.ids, list.keys, list.count, lists->tally, room->ids, room->groups);
}

void hd_write_lists(hd_view *view, const hd_rules *rules, hd_visible *visible) {
    hd_write_lists_to(view, &view->lists, rules, rules, &view->lists.room, visible);
}
