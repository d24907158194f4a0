// Adding, moving, switching and removing one mover.
#include "base/float_state.h"
#include "base/memory.h"
#include "world/movers/placing.h"

enum {
    BLOCKS = 10
};

static void list_blocks(const hd_movers *movers, void *blocks[BLOCKS]) {
    void *const all[BLOCKS] = {
        movers->items, movers->transforms, movers->models,  movers->handle_of, movers->leaf_of,
        movers->next,  movers->previous,   movers->handles, movers->branches,  movers->nodes};
    for (int i = 0; i < BLOCKS; i++) blocks[i] = all[i];
}

hd_status hd_movers_reserve(const hd_allocator *allocator, uint32_t capacity, hd_movers *movers) {
    uint32_t nodes = hd_octree_node_capacity(capacity);
    *movers =
        (hd_movers){.items = HD_NEW(allocator, hd_stored_mover, capacity), .node_capacity = nodes};
    movers->transforms = HD_NEW(allocator, hd_transform, capacity);
    movers->models = HD_NEW(allocator, uint32_t, capacity);
    movers->handle_of = HD_NEW(allocator, uint32_t, capacity);
    movers->leaf_of = HD_NEW(allocator, uint32_t, capacity);
    movers->next = HD_NEW(allocator, uint32_t, capacity);
    movers->previous = HD_NEW(allocator, uint32_t, capacity);
    movers->handles = HD_NEW(allocator, hd_mover_handle, capacity);
    movers->branches = HD_NEW(allocator, hd_mover_branch, (size_t)nodes * HD_OCTANTS);
    movers->nodes = HD_NEW(allocator, hd_mover_node, nodes);
    void *blocks[BLOCKS];
    list_blocks(movers, blocks);
    for (int i = 0; i < BLOCKS; i++) {
        if (!blocks[i]) return HD_ERROR_MEMORY;
    }
    hd_octree_start(movers);
    return HD_OK;
}

void hd_movers_release(const hd_allocator *allocator, hd_movers *movers) {
    void *blocks[BLOCKS];
    list_blocks(movers, blocks);
    for (int i = 0; i < BLOCKS; i++) hd_release(allocator, blocks[i]);
}

size_t hd_movers_bytes(const hd_movers *movers) {
    void *blocks[BLOCKS];
    list_blocks(movers, blocks);
    size_t bytes = 0;
    for (int i = 0; i < BLOCKS; i++) bytes += hd_block_size(blocks[i]);
    return bytes;
}

// Takes the box by value, which lets the callers keep it in registers.
static hd_status refuse_box(hd_world *world, hd_box box, const char *field) {
    return hd_report_fault(&world->error, hd_fault_of_object_box(&box), "%s", field);
}

static inline hd_status place_box(hd_world *world, uint32_t place, const hd_box *bounds) {
    if (!hd_box_is_sound(bounds)) return refuse_box(world, *bounds, "bounds");
    hd_octree_move(&world->movers, place, hd_turn_box(world->up, bounds));
    world->movers.revision++;
    return HD_OK;
}

static inline hd_status place_instance(hd_world *world, uint32_t place, uint32_t model,
                                       const hd_transform *transform) {
    hd_box bounds = hd_bounds_of_instance(world, model, transform);
    HD_CHECK(&world->error, hd_fault_of_instance(transform, bounds), "%s", "transform");
    world->movers.transforms[place] = hd_turn_transform(world->up, transform);
    hd_octree_move(&world->movers, place, bounds);
    world->movers.revision++;
    return HD_OK;
}

static hd_status check_desc(hd_world *world, const hd_mover_desc *desc) {
    hd_error *error = &world->error;
    if (desc->kind >= HD_MAX_KINDS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "kind is %u; every kind is below %d", desc->kind,
                       HD_MAX_KINDS);
    }
    if (desc->transform && !hd_has_model(world, desc->model)) {
        if (desc->model < world->model_count)
            return HD_FAIL(error, HD_ERROR_ARGUMENT, "model is %u, which has been removed",
                           desc->model);
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "model is %u, but the world has %u models",
                       desc->model, world->model_count);
    }
    if (world->movers.count == world->capacity.movers) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "the world is full with %u movers; remove one, or raise capacity.movers",
                       world->movers.count);
    }
    return HD_OK;
}

static hd_mover issue_handle(hd_movers *movers, uint32_t place) {
    uint32_t index = movers->free_handle;
    if (movers->handle_count == place) {
        index = movers->handle_count++;
        movers->handles[index].generation = 0;
    } else {
        movers->free_handle = movers->handles[index].place;
    }
    movers->handle_of[place] = index;
    movers->handles[index].place = place;
    return (hd_mover){index, ++movers->handles[index].generation};
}

static hd_status add_mover(hd_world *world, const hd_mover_desc *desc, hd_mover *mover) {
    if (mover) *mover = (hd_mover){0};
    if (!world) return HD_ERROR_ARGUMENT;
    if (!desc || !mover) {
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "%s is null", desc ? "mover" : "desc");
    }
    HD_TRY(check_desc(world, desc));
    hd_movers *movers = &world->movers;
    uint32_t place = movers->count;
    hd_stored_mover *item = &movers->items[place];
    item->id = desc->id;
    item->kind = desc->kind;
    item->enabled = true;
    item->casting = false;
    if (desc->transform && !desc->hides_nothing) {
        const hd_stored_model *model = hd_model_at(world, desc->model);
        item->casting = model->brush_count > 0 || model->surface;
    }
    movers->leaf_of[place] = HD_NO_MOVER;
    movers->models[place] = desc->transform ? desc->model : HD_NO_MODEL;
    HD_TRY(desc->transform ? place_instance(world, place, desc->model, desc->transform)
                           : place_box(world, place, &desc->bounds));
    if (desc->transform) world->models[desc->model].mover_count++;
    hd_octree_insert(movers, place);
    *mover = issue_handle(movers, movers->count++);
    return HD_OK;
}

static hd_status set_bounds(hd_world *world, hd_mover mover, const hd_box *bounds) {
    uint32_t place = 0;
    HD_TRY(hd_find_mover(world, mover, &place));
    if (!bounds) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "bounds is null");
    if (world->movers.models[place] != HD_NO_MODEL) {
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT,
                       "mover is an instance; move it with hd_mover_set_transform()");
    }
    return place_box(world, place, bounds);
}

static hd_status set_transform(hd_world *world, hd_mover mover, const hd_transform *transform) {
    uint32_t place = 0;
    HD_TRY(hd_find_mover(world, mover, &place));
    if (!transform) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "transform is null");
    uint32_t model = world->movers.models[place];
    if (model == HD_NO_MODEL) {
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT,
                       "mover is a box; move it with hd_mover_set_bounds()");
    }
    return place_instance(world, place, model, transform);
}

static hd_status switch_mover(hd_world *world, hd_mover mover, bool enabled) {
    uint32_t place = 0;
    HD_TRY(hd_find_mover(world, mover, &place));
    hd_stored_mover *item = &world->movers.items[place];
    if (enabled != item->enabled)
        (enabled ? hd_octree_insert : hd_octree_remove)(&world->movers, place);
    item->enabled = enabled;
    world->movers.revision++;
    return HD_OK;
}

static hd_status remove_mover(hd_world *world, hd_mover mover) {
    uint32_t place = 0;
    HD_TRY(hd_find_mover(world, mover, &place));
    hd_movers *movers = &world->movers;
    if (movers->items[place].enabled) hd_octree_remove(movers, place);
    if (movers->models[place] != HD_NO_MODEL) world->models[movers->models[place]].mover_count--;
    uint32_t last = --movers->count;
    movers->items[place] = movers->items[last];
    hd_octree_renumber(movers, last, place);
    movers->models[place] = movers->models[last];
    if (movers->models[last] != HD_NO_MODEL) movers->transforms[place] = movers->transforms[last];
    movers->handle_of[place] = movers->handle_of[last];
    movers->handles[movers->handle_of[place]].place = place;

    movers->handles[mover.index] = (hd_mover_handle){mover.generation + 1, movers->free_handle};
    movers->free_handle = mover.index;
    world->movers.revision++;
    return HD_OK;
}

hd_status hd_mover_add(hd_world *world, const hd_mover_desc *desc, hd_mover *mover) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, add_mover(world, desc, mover));
}

hd_status hd_mover_set_bounds(hd_world *world, hd_mover mover, const hd_box *bounds) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, set_bounds(world, mover, bounds));
}

hd_status hd_mover_set_transform(hd_world *world, hd_mover mover, const hd_transform *transform) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, set_transform(world, mover, transform));
}

hd_status hd_mover_enable(hd_world *world, hd_mover mover, bool enabled) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, switch_mover(world, mover, enabled));
}

hd_status hd_mover_remove(hd_world *world, hd_mover mover) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, remove_mover(world, mover));
}
