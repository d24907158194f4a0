// Adding, moving and removing objects and free occluders. See overflows.h for how the trees change.
#include <hulldown/edit.h>

#include "base/float_state.h"
#include "world/edit/insertion.h"
#include "world/edit/overflows.h"

#include <stdlib.h>

enum {
    NO_ENTRY = INT32_MAX
};

// An entry that is added, or with NO_ENTRY a tree that loses a slot.
typedef struct touch {
    hd_insertion_target target;
    uint32_t number;
} touch;

typedef struct editing {
    hd_world *world;
    hd_source source;
    hd_change change;
    HD_LIST(touch) touches;
    hd_indices switched_off; // the ids of those removed that were
    uint32_t capacity;       // the most objects that the world will hold
    uint64_t budget;         // for rebuilding base trees
    hd_status status;        // of the latest removals
} editing;

static void note_removal(void *context, hd_object_tree *objects, uint32_t slot) {
    editing *job = context;
    if (job->status == HD_OK) job->status = hd_change_remove(&job->change, objects, slot);
}

static hd_status mark_removals(editing *job, const hd_object_edit *edit) {
    hd_world *world = job->world;
    for (uint32_t i = 0; i < edit->removed_count; i++) {
        uint32_t id = edit->removed[i], first = job->change.removals.count;
        if (!hd_world_visit_id(world, id, note_removal, job)) {
            return HD_FAIL(&world->error, HD_ERROR_NOT_FOUND,
                           "removed[%u] is %u, but no static object or free brush in an attached "
                           "tile has that id",
                           i, id);
        }
        HD_TRY(job->status);
        bool was_on = first == job->change.removals.count;
        for (uint32_t k = first; k < job->change.removals.count; k++) {
            hd_removal removal = job->change.removals.items[k];
            was_on |= hd_bit(removal.objects->enabled, removal.slot);
        }
        if (!was_on) HD_TRY(HD_APPEND(&world->allocator, job->switched_off, id));
    }
    return HD_OK;
}

static hd_status find_targets(editing *job) {
    hd_world *world = job->world;
    uint32_t count = hd_source_count(&job->source);
    uint64_t total = (uint64_t)world->slot_count - job->change.removals.count + count;
    if (total > HD_MAX_OBJECTS) {
        return HD_FAIL(&world->error, HD_ERROR_LIMIT,
                       "there would be %llu objects and free brushes; the most is "
                       "HD_MAX_OBJECTS, %u",
                       (unsigned long long)total, HD_MAX_OBJECTS);
    }
    job->capacity = hd_maxu(world->limit.objects, (uint32_t)total);
    job->budget = HD_LEAST_BUDGET +
                  (uint64_t)HD_BUDGET_PER_OBJECT * hd_maxu(count, job->change.removals.count);
    for (uint32_t number = 0; number < count; number++) {
        hd_box bounds;
        hd_entry entry = hd_source_entry(&job->source, number);
        HD_TRY(hd_entry_check(world, &job->source, entry, &bounds, &world->error));
        job->budget += hd_entry_weight(world, entry);
        const touch added = {hd_find_insertion_target(world, &bounds, hd_entry_kind(entry)),
                             number};
        HD_TRY(HD_APPEND(&world->allocator, job->touches, added));
    }
    for (uint32_t i = 0; i < job->change.removals.count; i++) {
        hd_object_tree *objects = job->change.removals.items[i].objects;
        if (!hd_has_many_tombstones(objects)) continue;
        const touch thinned = {hd_target_of_tree(objects), NO_ENTRY};
        HD_TRY(HD_APPEND(&world->allocator, job->touches, thinned));
    }
    return HD_OK;
}

// Builds what takes the place of one base tree and its overflows, or the new trees of one place.
static hd_status rebuild_group(editing *job, const touch *touches, uint32_t count,
                               hd_rebuild_list *list) {
    bool is_guest = false;
    for (uint32_t i = 0; i < count && touches[i].number != NO_ENTRY; i++) {
        HD_TRY(hd_rebuild_list_add(list, hd_source_entry(&job->source, touches[i].number),
                                   touches[i].target.tile));
        is_guest |= touches[i].target.is_guest;
    }
    if (touches->target.base)
        return hd_rebuild_around(&job->change, touches->target.base, list, &job->budget);
    hd_tree_list *trees = &job->change.trees;
    hd_error *error = &job->world->error;
    uint32_t first = trees->count;
    HD_TRY(touches->target.tile ? hd_rebuild_in_place(list, HD_AS_A_WORLD_DOES, trees, error)
                                : hd_rebuild_in_new_tiles(list, trees, &job->change.tiles, error));
    for (uint32_t i = first; i < trees->count; i++) trees->items[i]->is_guest |= is_guest;
    return HD_OK;
}

static int by_group(const void *a, const void *b) {
    const touch *first = a, *second = b;
    if (first->target.group != second->target.group) {
        return first->target.group < second->target.group ? -1 : 1;
    }
    return (first->number > second->number) - (first->number < second->number);
}

static hd_status rebuild(editing *job) {
    touch *touches = job->touches.items;
    uint32_t count = job->touches.count;
    if (count > 1) qsort(touches, count, sizeof *touches, by_group);
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && touches[end].target.group == touches[first].target.group) end++;
        hd_rebuild_list list = {
            .world = job->world, .given = &job->source, .capacity = job->capacity};
        hd_status status = rebuild_group(job, touches + first, end - first, &list);
        hd_rebuild_list_release(&list);
        HD_TRY(status);
    }
    return HD_OK;
}

static hd_status check_edit(const hd_object_edit *edit, hd_source *source, hd_error *error) {
    if (edit->removed_count > HD_MAX_OBJECTS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "removed_count is %u; the most is %u",
                       edit->removed_count, HD_MAX_OBJECTS);
    }
    if (edit->removed_count && !edit->removed) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "removed is null, but removed_count is %u",
                       edit->removed_count);
    }
    return hd_source_check(source, error);
}

static hd_status apply(editing *job, const hd_object_edit *edit) {
    hd_world *world = job->world;
    HD_TRY(check_edit(edit, &job->source, &world->error));
    if (hd_source_count(&job->source) == 0 && edit->removed_count == 0) return HD_OK;
    HD_TRY(hd_source_open(&job->source, &world->allocator, &world->error));
    HD_TRY(mark_removals(job, edit));
    HD_TRY(find_targets(job));
    HD_TRY(rebuild(job));
    HD_TRY(hd_change_make(&job->change));
    for (uint32_t i = 0; i < job->switched_off.count; i++) {
        hd_world_switch(world, job->switched_off.items[i], false);
    }
    return HD_OK;
}

static hd_status edit_objects(hd_world *world, const hd_object_edit *edit) {
    if (!world) return HD_ERROR_ARGUMENT;
    if (!edit) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "edit is null");
    editing job = {.world = world,
                   .source = {.first_batch = &edit->objects,
                              .batches = edit->batches,
                              .batch_count = edit->batch_count,
                              .brushes = edit->brushes,
                              .brush_ids = edit->brush_ids,
                              .brush_count = edit->brush_count,
                              .surfaces = edit->surfaces,
                              .surface_ids = edit->surface_ids,
                              .surface_count = edit->surface_count,
                              .needs_ids = true},
                   .change.world = world};
    hd_status status = apply(&job, edit);
    if (status == HD_ERROR_MEMORY) hd_name_shortage(&world->error, status, "the edit");
    hd_change_release(&job.change);
    hd_release(&world->allocator, job.source.batch_ends);
    hd_release(&world->allocator, job.touches.items);
    hd_release(&world->allocator, job.switched_off.items);
    return status;
}

hd_status hd_world_edit_objects(hd_world *world, const hd_object_edit *edit) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, edit_objects(world, edit));
}
