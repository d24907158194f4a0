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
    bool fades = hd_levels_fade(settings);
    size_t length = most_ids(world) * (fades ? 2 : 1);
    *room = (hd_list_room){
        .ids = HD_NEW(&world->allocator, uint32_t, length),
        .tiles = HD_NEW(&world->allocator, uint32_t, world->capacity.tiles + HD_WIDTH)};
    if (settings->grouped) {
        size_t most_groups = HD_MAX_KINDS + (size_t)settings->kind_count * (HD_MAX_LODS - 1);
        room->groups = HD_NEW(&world->allocator, hd_group, most_groups);
    }
    if (fades) room->blends = HD_NEW(&world->allocator, float, length);
    if (room->ids && room->tiles && (room->groups || !settings->grouped) &&
        (room->blends || !fades))
        return HD_OK;
    hd_list_room_destroy(world, room);
    return HD_ERROR_MEMORY;
}

void hd_list_room_destroy(const hd_world *world, hd_list_room *room) {
    hd_release(&world->allocator, room->ids);
    hd_release(&world->allocator, room->tiles);
    hd_release(&world->allocator, room->groups);
    hd_release(&world->allocator, room->blends);
    *room = (hd_list_room){0};
}

void hd_list_room_retire(const hd_world *world, hd_list_room *room, bool in_use,
                         hd_list_room *kept) {
    hd_list_room_destroy(world, in_use ? kept : room);
    if (in_use) *kept = *room;
    *room = (hd_list_room){0};
}

static bool create_grouping(const hd_world *world, hd_lists *lists) {
    lists->ungrouped_ids = HD_NEW(&world->allocator, uint32_t, most_ids(world));
    lists->keys = HD_NEW(&world->allocator, hd_group_key, most_ids(world));
    lists->slot_keys =
        HD_NEW(&world->allocator, hd_group_key, hd_world_slot_capacity(world) + HD_LIST_SLACK);
    lists->tally = HD_NEW_ZEROED(&world->allocator, uint32_t, HD_MAX_GROUPS);
    return lists->ungrouped_ids && lists->keys && lists->slot_keys && lists->tally;
}

hd_status hd_lists_create(const hd_world *world, const hd_view_desc *settings, hd_lists *lists) {
    *lists = (hd_lists){.order = settings->order};
    if (hd_list_room_create(world, settings, &lists->room) == HD_OK &&
        hd_filter_create(&world->allocator, settings, &lists->filter) &&
        (!settings->grouped || create_grouping(world, lists)) &&
        (settings->order == HD_ORDER_ANY ||
         hd_ordering_create(world, settings->grouped, &lists->ordering))) {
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

static const hd_object_marks *object_marks(const draft *list) {
    return &list->view->workers[0]->objects;
}

// Clears the marks of free brushes and of objects that are switched off. Returns if any is left.
static bool keep_listed(const hd_object_tree *objects, uint64_t *marks) {
    uint64_t any = 0;
    for (uint32_t word = 0, words = hd_words_for(objects->tree.slot_count); word < words; word++) {
        marks[word] &= objects->listed[word];
        any |= marks[word];
    }
    return any != 0;
}

// Returns as the kernel's `filter_tree` does.
static uint32_t apply_rules(const draft *list, const hd_object_tree *objects, uint64_t *marks) {
    if (!list->rules->any && !list->keys) return 0;
    hd_tree_filter filter;
    hd_filter_for_tree(&list->lists->filter, list->rules, objects, &filter);
    return list->view->kernel->filter_tree(&filter, objects, marks, list->lists->slot_keys);
}

static void add_tree(draft *list, const hd_object_tree *objects) {
    const hd_kernel *kernel = list->view->kernel;
    const hd_group_key *slot_keys = list->lists->slot_keys;
    uint64_t *marks = hd_marks_of(object_marks(list), objects);
    uint32_t key = apply_rules(list, objects, marks), count;

    uint32_t *ids = list->ids + list->count;
    hd_group_key *keys = list->keys ? list->keys + list->count : NULL;
    bool by_slot = keys && key == HD_KEYS_DIFFER;
    if (list->lists->order == HD_ORDER_ANY) {
        uint32_t words = hd_words_for(objects->tree.slot_count);
        count = (uint32_t)(kernel->pack_marked(marks, words, objects->ids, ids) - ids);
        if (by_slot) kernel->pack_marked(marks, words, slot_keys, keys);
    } else {
        count = hd_order_tree(list->viewer, objects, marks, ids);
        for (uint32_t i = 0; by_slot && i < count; i++) keys[i] = slot_keys[ids[i]];
        for (uint32_t i = 0; i < count; i++) ids[i] = objects->ids[ids[i]];
    }
    if (keys && !by_slot) {
        for (uint32_t i = 0; i < count; i++) keys[i] = key;
    }
    list->count += count;
}

// Lists the static objects, or leaves them for the ordering.
static void add_trees(draft *list) {
    const hd_object_marks *marked = object_marks(list);
    hd_ordering *ordering = &list->lists->ordering;
    bool ordered = list->lists->order != HD_ORDER_ANY;
    for (uint32_t i = 0; i < marked->tree_count; i++) {
        const hd_object_tree *objects = marked->trees[i];
        uint64_t *marks = hd_marks_of(marked, objects);
        hd_clear_unshown(&objects->proxy_switches, list->rules->eye, list->rules->radius, marks);
        if (!keep_listed(objects, marks)) continue;
        if (!ordered) {
            add_tree(list, objects);
        } else if (!hd_orders_as_guests(ordering, objects)) {
            hd_tree_order_add(&ordering->trees, objects);
        } else {
            apply_rules(list, objects, marks);
            hd_add_guest_objects(ordering, marked, objects);
        }
    }
}

static void put_mover(const draft *list, uint32_t index, uint32_t place) {
    const hd_stored_mover *mover = &list->view->world->movers.items[index];
    list->ids[place] = mover->id;
    if (list->keys) list->keys[place] = hd_mover_key(&list->lists->filter, list->rules, mover);
}

// Lists the movers, or leaves them for the ordering.
static void add_movers(draft *list) {
    const hd_view *view = list->view;
    const hd_movers *movers = &view->world->movers;
    for (uint32_t word = 0; word < hd_words_for(movers->count); word++) {
        for (uint64_t bits = view->workers[0]->mover_marks[word]; bits; bits &= bits - 1) {
            uint32_t index = word * 64 + hd_lowest_bit(bits);
            const hd_stored_mover *mover = &movers->items[index];
            if (mover->id == HD_NO_ID ||
                hd_filter_mover(&list->lists->filter, list->rules, mover) != HD_RULED_IN) {
                hd_set_bit(view->workers[0]->mover_marks, index, false);
            } else if (list->lists->order != HD_ORDER_ANY) {
                hd_add_guest_mover(&list->lists->ordering, index);
            } else {
                put_mover(list, index, list->count++);
            }
        }
    }
}

// From the far end, so that each object that is listed already moves once.
static void merge_guests(draft *list, const hd_ranked *guests, uint32_t count) {
    uint32_t end = list->count;
    for (uint32_t i = count; i-- > 0;) {
        size_t first = guests[i].rank, length = end - first, to = first + i + 1;
        if (length) memmove(list->ids + to, list->ids + first, length * sizeof *list->ids);
        if (length && list->keys)
            memmove(list->keys + to, list->keys + first, length * sizeof *list->keys);
        end = guests[i].rank;
        if (!list->keys) {
            list->ids[end + i] = guests[i].item;
        } else if (guests[i].item < HD_MAX_MOVERS) {
            put_mover(list, guests[i].item, end + i);
        } else {
            hd_slot slot = hd_guest_slot(object_marks(list), guests[i].item);
            list->ids[end + i] = slot.tree->ids[slot.index];
            list->keys[end + i] = hd_slot_key(&list->lists->filter, list->rules, slot);
        }
    }
    list->count += count;
}

static void add_in_order(draft *list) {
    hd_ordering *ordering = &list->lists->ordering;
    hd_tree_order_sort(&ordering->trees, list->viewer);
    ordering->first_place[0] = 0;
    for (uint32_t place = 0; place < ordering->trees.count; place++) {
        add_tree(list, hd_tree_at(&ordering->trees, place));
        ordering->first_place[place + 1] = list->count;
    }
    hd_order_guests(ordering, list->view->world, list->view->kernel, object_marks(list),
                    list->viewer);
    merge_guests(list, ordering->placed, ordering->guests.count);
    hd_ordering_clear(ordering);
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

void hd_write_lists(const hd_view *view, hd_lists *lists, const hd_rules *rules,
                    const hd_rules *viewer, const hd_list_room *room, hd_written written,
                    hd_visible *visible) {
    draft list = {.view = view,
                  .lists = lists,
                  .rules = rules,
                  .viewer = viewer,
                  .ids = hd_draft_ids(lists, room),
                  .keys = lists->keys,
                  .count = written.ids};
    uint32_t patch_count = written.tiles + hd_list_ground(view->world, &view->workers[0]->ground,
                                                          room->tiles + written.tiles);
    add_trees(&list);
    add_movers(&list);
    if (lists->order != HD_ORDER_ANY) {
        add_in_order(&list);
        hd_sort_patches(&lists->ordering.trees, &view->world->terrain, viewer, room->tiles,
                        patch_count);
    }
    if (lists->order == HD_ORDER_FAR_TO_NEAR) {
        reverse(list.ids, list.keys, list.count);
        reverse(room->tiles, NULL, patch_count);
    }

    *visible = (hd_visible){
        .ids = room->ids, .count = list.count, .tiles = room->tiles, .tile_count = patch_count};
    if (!list.keys) return;
    hd_grouped_list grouped = {.ids = room->ids, .blends = room->blends, .groups = room->groups};
    hd_group_ids(written.spans, list.ids, list.keys, list.count, lists->tally, &grouped);
    visible->count = grouped.count;
    visible->blends = grouped.blends;
    visible->groups = grouped.groups;
    visible->group_count = grouped.group_count;
}
