// Models that come and go while a world lives.
//
// Loaders read the array of models without a lock. So it grows by being copied, and the world keeps
// the older copies, which are together smaller than the newest. Trees never point into an added
// model: they copy its shapes, and become holders of its surface.
#include "base/float_state.h"
#include "base/memory.h"
#include "world/world.h"

#include <string.h>

enum {
    LEAST_MODEL_CAPACITY = 16
};

static hd_status reserve_model(hd_world *world) {
    uint32_t count = world->model_count;
    if (count < world->model_capacity) return HD_OK;
    const hd_allocator *allocator = &world->allocator;
    HD_TRY(HD_RESERVE(allocator, world->outgrown_models, 1));
    uint32_t capacity = hd_maxu(2 * count, LEAST_MODEL_CAPACITY);
    hd_stored_model *models = HD_NEW(allocator, hd_stored_model, capacity);
    if (!models) return HD_ERROR_MEMORY;
    memcpy(models, world->models, count * sizeof *models);
    world->outgrown_models.items[world->outgrown_models.count++] =
        hd_atomic_exchange_pointer((void **)&world->models, models);
    world->model_capacity = capacity;
    return HD_OK;
}

static hd_status add_model(hd_world *world, const hd_model *model, uint32_t *index) {
    if (index) *index = HD_NO_MODEL;
    if (!world) return HD_ERROR_ARGUMENT;
    hd_error *error = &world->error;
    if (!model || !index) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s is null", model ? "index" : "model");
    }
    bool reuses = world->removed_model_count > 0;
    uint32_t place = reuses ? world->removed_model : world->model_count;
    if (place == HD_MAX_MODELS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "the world is full with %u models; remove one",
                       place);
    }
    hd_stored_model made = {0};
    hd_status status = hd_model_create_alone(world, model, &made, error);
    if (status == HD_OK && !reuses)
        status = hd_name_shortage(error, reserve_model(world), "a model");
    if (status != HD_OK) {
        hd_model_release(&world->allocator, &made);
        return status;
    }
    if (made.surface) {
        made.surface->model = place;
        made.surface->has_instances = made.surface->may_outlive_model = true;
        world->surface_count++;
    }
    world->added_shape_count += made.shape_count;
    if (reuses) {
        world->removed_model = world->models[place].next_removed;
        world->removed_model_count--;
    }
    world->models[place] = made;
    if (!reuses) hd_atomic_store(&world->model_count, place + 1);
    *index = place;
    return HD_OK;
}

hd_status hd_world_add_model(hd_world *world, const hd_model *model, uint32_t *index) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, add_model(world, model, index));
}

hd_status hd_world_remove_model(hd_world *world, uint32_t index) {
    if (!world) return HD_ERROR_ARGUMENT;
    hd_error *error = &world->error;
    if (index >= world->model_count || world->models[index].is_removed) {
        return HD_FAIL(error, HD_ERROR_NOT_FOUND, "the world has no model %u", index);
    }
    if (index < world->initial_model_count) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "the world was made or loaded with model %u; only one from "
                       "hd_world_add_model() can be removed",
                       index);
    }
    hd_stored_model *model = &world->models[index];
    if (model->mover_count) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "model %u still has %u movers; remove them first",
                       index, model->mover_count);
    }
    world->surface_count -= model->surface != NULL;
    world->added_shape_count -= model->shape_count;
    hd_model_release(&world->allocator, model);
    *model = (hd_stored_model){.is_removed = true, .next_removed = world->removed_model};
    world->removed_model = index;
    world->removed_model_count++;
    return HD_OK;
}
