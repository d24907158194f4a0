#include "world/edit/overflows.h"

#include "world/edit/insertion.h"

enum {
    // A smaller tree is simply rebuilt. More makes edits slower, and gives frames fewer trees.
    LEAST_BASE = 256,
    // A heavier overflow is halved, with the same trade.
    HEAVIEST_OVERFLOW = 160
};

typedef struct rebuilding {
    hd_change *change;
    hd_object_tree *base;
    hd_rebuild_list *list;
    hd_tree_list overflows; // those that have been taken apart come first
    uint32_t taken_count;
} rebuilding;

// Of the slots that are left. Anything above `limit` may stand for a greater weight.
static uint64_t weight_of_tree(const hd_object_tree *objects, uint64_t limit) {
    uint64_t weight = objects->tree.slot_count - objects->removed_count;
    for (uint32_t slot = 0;
         objects->first_brush && weight <= limit && slot < objects->tree.slot_count; slot++) {
        if (!hd_bit(objects->removed, slot))
            weight += hd_weight_with(hd_slot_brush_count(objects, slot)) - 1;
    }
    return weight;
}

static uint64_t weight_of_list(const hd_rebuild_list *list) {
    uint64_t weight = 0;
    for (uint32_t i = 0; i < list->entries.count; i++)
        weight += hd_entry_weight(list->world, list->entries.items[i]);
    return weight;
}

static hd_status take_apart(const rebuilding *job, hd_object_tree *objects) {
    HD_TRY(HD_APPEND(&job->change->world->allocator, job->change->retired, objects));
    return hd_rebuild_list_add_tree(job->list, objects);
}

static hd_status take_overflow(rebuilding *job, uint32_t index) {
    if (index < job->taken_count) return HD_OK;
    hd_object_tree **items = job->overflows.items, *taken = items[index];
    items[index] = items[job->taken_count];
    items[job->taken_count++] = taken;
    return take_apart(job, taken);
}

// The one whose box must grow least, and of those the smallest.
static uint32_t nearest_overflow(const rebuilding *job, hd_entry entry) {
    hd_box box = hd_entry_bounds(job->list->world, job->list->given, entry);
    uint32_t best = 0;
    double least = HUGE_VAL;
    for (uint32_t i = 0; i < job->overflows.count; i++) {
        const hd_object_tree *objects = job->overflows.items[i];
        double growth = 0;
        for (int axis = 0; axis < 3; axis++) {
            growth += hd_max(objects->bounds.min[axis] - box.min[axis], 0) +
                      hd_max(box.max[axis] - objects->bounds.max[axis], 0);
        }
        if (growth < least ||
            (growth == least &&
             objects->tree.slot_count < job->overflows.items[best]->tree.slot_count)) {
            best = i;
            least = growth;
        }
    }
    return best;
}

// Those that gain an entry of the list, or have many tombstones.
static hd_status take_touched_overflows(rebuilding *job) {
    for (uint32_t i = 0, count = job->list->entries.count;
         i < count && job->taken_count < job->overflows.count; i++) {
        HD_TRY(take_overflow(job, nearest_overflow(job, job->list->entries.items[i])));
    }
    for (uint32_t i = job->taken_count; i < job->overflows.count; i++) {
        if (hd_has_many_tombstones(job->overflows.items[i])) HD_TRY(take_overflow(job, i));
    }
    return HD_OK;
}

static hd_status rebuild_all(rebuilding *job) {
    hd_change *change = job->change;
    const hd_object_tree *base = job->base;
    for (uint32_t i = 0; i < job->overflows.count; i++) HD_TRY(take_overflow(job, i));
    HD_TRY(take_apart(job, job->base));
    uint32_t first = change->trees.count;
    hd_error *error = &change->world->error;
    bool loose = base->is_worlds_own && base->end_tile[0] == 0;
    HD_TRY(loose ? hd_rebuild_in_new_tiles(job->list, &change->trees, &change->tiles, error)
                 : hd_rebuild_in_place(job->list, HD_AS_A_WORLD_DOES, &change->trees, error));
    for (uint32_t i = first; i < change->trees.count; i++)
        change->trees.items[i]->is_guest |= base->is_guest;
    return HD_OK;
}

// Builds the list into overflows, or with `as_base` into one tree that the other overflows then
// have as their base.
static hd_status rebuild_some(rebuilding *job, bool as_base) {
    hd_change *change = job->change;
    hd_object_tree *base = job->base;
    if (as_base) HD_TRY(take_apart(job, base));
    while (as_base && job->list->entries.count == 0 && job->taken_count < job->overflows.count) {
        HD_TRY(take_overflow(job, job->taken_count));
    }
    uint32_t first = change->trees.count;
    HD_TRY(hd_rebuild_in_place(job->list, as_base ? HD_ONE_TREE : HEAVIEST_OVERFLOW, &change->trees,
                               &change->world->error));
    if (!base->base_serial) base->base_serial = ++change->world->base_count;
    for (uint32_t i = first; i < change->trees.count; i++) {
        hd_object_tree *built = change->trees.items[i];
        built->base_serial = base->base_serial;
        built->is_overflow = !as_base;
        built->is_guest = !as_base || base->is_guest;
    }
    return HD_OK;
}

static hd_status choose_and_rebuild(rebuilding *job, uint64_t *budget) {
    const hd_object_tree *base = job->base;
    uint64_t own = weight_of_tree(base, *budget), all = own + weight_of_list(job->list);
    uint64_t beside = job->list->entries.count, slots = base->tree.slot_count;
    for (uint32_t i = 0; i < job->overflows.count && all <= *budget; i++) {
        const hd_object_tree *overflow = job->overflows.items[i];
        all += weight_of_tree(overflow, *budget);
        beside += overflow->tree.slot_count - overflow->removed_count;
    }
    bool due = hd_has_many_tombstones(base) || slots < LEAST_BASE || beside * beside > slots;
    // An overflow whose base is away with its tiles stands in for it.
    if ((due && all <= *budget) || base->is_overflow) {
        *budget -= all < *budget ? all : *budget;
        return rebuild_all(job);
    }
    HD_TRY(take_touched_overflows(job));
    uint64_t some = own + weight_of_list(job->list);
    bool as_base = own == 0 || (hd_has_many_tombstones(base) && some <= *budget);
    if (as_base) *budget -= some < *budget ? some : *budget;
    return rebuild_some(job, as_base);
}

hd_status hd_rebuild_around(hd_change *change, hd_object_tree *base, hd_rebuild_list *list,
                            uint64_t *budget) {
    rebuilding job = {.change = change, .base = base, .list = list};
    hd_status status = hd_list_overflows(base, &job.overflows);
    if (status == HD_OK) status = choose_and_rebuild(&job, budget);
    hd_release(&change->world->allocator, job.overflows.items);
    return status;
}
