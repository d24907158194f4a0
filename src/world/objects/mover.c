// Movers lie packed, so that a frame sweeps them without gaps. Handles lead to their places.
#include "base/float_state.h"
#include "base/memory.h"
#include "world/fault.h"
#include "world/strided.h"
#include "world/world.h"

hd_status hd_movers_reserve(const hd_allocator *allocator, uint32_t capacity, hd_movers *movers) {
    movers->items = HD_NEW(allocator, hd_stored_mover, capacity);
    movers->balls = HD_NEW_ZEROED(allocator, hd_mover_balls, (capacity + HD_WIDTH - 1) / HD_WIDTH);
    movers->transforms = HD_NEW(allocator, hd_transform, capacity);
    movers->models = HD_NEW(allocator, uint32_t, capacity);
    movers->handle_of = HD_NEW(allocator, uint32_t, capacity);
    movers->handles = HD_NEW(allocator, hd_mover_handle, capacity);
    bool whole = movers->items && movers->balls && movers->transforms && movers->models &&
                 movers->handle_of && movers->handles;
    return whole ? HD_OK : HD_ERROR_MEMORY;
}

static inline hd_status find(hd_world *world, hd_mover mover, uint32_t *place) {
    if (!world) return HD_ERROR_ARGUMENT;
    const hd_movers *movers = &world->movers;
    if (mover.index >= movers->handle_count || mover.generation % 2 == 0 ||
        movers->handles[mover.index].generation != mover.generation) {
        return HD_FAIL(&world->error, HD_ERROR_NOT_FOUND,
                       "mover {%u, %u} is stale: it was removed, or never added to this world",
                       mover.index, mover.generation);
    }
    *place = movers->handles[mover.index].place;
    return HD_OK;
}

// Half the sum of a box's sides is no less than half its diagonal, and needs no root.
static inline void refresh_ball(hd_movers *movers, uint32_t place) {
    const hd_box *box = &movers->items[place].bounds;
    hd_mover_balls *balls = &movers->balls[place / HD_WIDTH];
    for (int axis = 0; axis < 3; axis++)
        balls->centre[axis][place % HD_WIDTH] = (float)hd_box_middle(box, axis);
    double radius = (hd_box_side(box, 0) + hd_box_side(box, 1) + hd_box_side(box, 2)) / 2;
    balls->radius[place % HD_WIDTH] = movers->items[place].enabled ? (float)radius : -1;
}

// Takes the box by value, which lets the callers keep it in registers.
static hd_status refuse_box(hd_world *world, hd_box box, const char *field) {
    return hd_report_fault(&world->error, hd_fault_of_object_box(&box), "%s", field);
}

// `bounds` is in the library's axes.
static inline void store_bounds(hd_world *world, uint32_t place, hd_box bounds) {
    world->movers.items[place].bounds = bounds;
    refresh_ball(&world->movers, place);
}

static inline hd_status place_box(hd_world *world, uint32_t place, const hd_box *bounds) {
    if (!hd_box_is_sound(bounds)) return refuse_box(world, *bounds, "bounds");
    store_bounds(world, place, hd_turn_box(world->up, bounds));
    world->revision++;
    return HD_OK;
}

// `y` and `z` are the columns of the user's `row` for the library's axes.
static inline hd_range range_of(const double row[4], int y, int z, const hd_box *box) {
    return hd_range_over(row[0], row[y], row[z], row[3], box);
}

// From the user's transform to a box in the library's axes. Axis by axis: a turned transform on the
// stack would be written in eights and read in sixteens, which stalls as long as the rest takes.
static inline hd_box bounds_of_instance(const hd_world *world, uint32_t model,
                                        const hd_transform *transform) {
    const hd_box *local = &world->models[model].bounds;
    const int y = hd_axis(world->up, 1);
    const int z = hd_axis(world->up, 2);
    hd_range along_x = range_of(transform->rows[0], y, z, local);
    hd_range along_y = range_of(transform->rows[y], y, z, local);
    hd_range along_z = range_of(transform->rows[z], y, z, local);
    return (hd_box){{along_x.least, along_y.least, along_z.least},
                    {along_x.greatest, along_y.greatest, along_z.greatest}};
}

// Null if the transform is sound, and leaves the model's bounds within the world's limits.
static inline const hd_fault *fault_of_instance(const hd_transform *transform, hd_box bounds) {
    const hd_fault *fault =
        hd_transform_is_plainly_sound(transform) ? NULL : hd_fault_of_transform(transform);
    if (fault || hd_box_is_sound(&bounds)) return fault;
    return hd_fault_of_object_box(&(hd_box){{0}, {2 * HD_MAX_COORDINATE}});
}

static inline hd_status place_instance(hd_world *world, uint32_t place, uint32_t model,
                                       const hd_transform *transform) {
    hd_box bounds = bounds_of_instance(world, model, transform);
    HD_CHECK(&world->error, fault_of_instance(transform, bounds), "%s", "transform");
    world->movers.transforms[place] = hd_turn_transform(world->up, transform);
    store_bounds(world, place, bounds);
    world->revision++;
    return HD_OK;
}

static hd_status check_desc(hd_world *world, const hd_mover_desc *desc) {
    hd_error *error = &world->error;
    if (desc->kind >= HD_MAX_KINDS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "kind is %u; every kind is below %d", desc->kind,
                       HD_MAX_KINDS);
    }
    if (desc->transform && desc->model >= world->model_count) {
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
    item->casting =
        desc->transform && !desc->hides_nothing && world->models[desc->model].brush_count > 0;
    movers->models[place] = desc->transform ? desc->model : HD_NO_MODEL;
    HD_TRY(desc->transform ? place_instance(world, place, desc->model, desc->transform)
                           : place_box(world, place, &desc->bounds));
    *mover = issue_handle(movers, movers->count++);
    return HD_OK;
}

static hd_status set_bounds(hd_world *world, hd_mover mover, const hd_box *bounds) {
    uint32_t place = 0;
    HD_TRY(find(world, mover, &place));
    if (!bounds) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "bounds is null");
    if (world->movers.models[place] != HD_NO_MODEL) {
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT,
                       "mover is an instance; move it with hd_mover_set_transform()");
    }
    return place_box(world, place, bounds);
}

static hd_status set_transform(hd_world *world, hd_mover mover, const hd_transform *transform) {
    uint32_t place = 0;
    HD_TRY(find(world, mover, &place));
    if (!transform) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "transform is null");
    uint32_t model = world->movers.models[place];
    if (model == HD_NO_MODEL) {
        return HD_FAIL(&world->error, HD_ERROR_ARGUMENT,
                       "mover is a box; move it with hd_mover_set_bounds()");
    }
    return place_instance(world, place, model, transform);
}

// A batch with its strides filled in.
typedef struct batch_arrays {
    const char *handles, *places;
    size_t handle_stride, place_stride;
    bool floats, instances;
    hd_matrix_layout layout;
    double origin[3];
} batch_arrays;

static const char *field_of(const batch_arrays *arrays) {
    if (arrays->instances) return arrays->floats ? "float_transforms" : "transforms";
    return arrays->floats ? "float_bounds" : "bounds";
}

static hd_status open_batch(const hd_mover_batch *batch, batch_arrays *arrays, hd_error *error) {
    const void *const choices[] = {batch->bounds, batch->float_bounds, batch->transforms,
                                   batch->float_transforms};
    int given = 0, choice = 0;
    for (int i = 0; i < 4; i++) {
        if (choices[i]) given++, choice = i;
    }
    if (!batch->movers || given != 1) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "count is %u, so give movers and exactly one of bounds and transforms, in "
                       "doubles or in floats",
                       batch->count);
    }
    HD_TRY(hd_matrix_layout_check(batch->matrix_layout, error));
    HD_CHECK(error, hd_fault_of_coordinates(batch->origin, 3), "%s", "origin");
    const size_t sizes[] = {sizeof(hd_box), HD_BOX_FLOATS * sizeof(float), sizeof(hd_transform),
                            hd_matrix_floats(batch->matrix_layout) * sizeof(float)};
    bool instances = choice >= 2;
    size_t stride = instances ? batch->transforms_stride : batch->bounds_stride;
    HD_TRY(hd_stride_check("movers", batch->movers_stride, sizeof(hd_mover), error));
    HD_TRY(hd_stride_check(instances ? "transforms" : "bounds", stride, sizes[choice], error));
    *arrays = (batch_arrays){(const char *)batch->movers,
                             choices[choice],
                             batch->movers_stride ? batch->movers_stride : sizeof(hd_mover),
                             stride ? stride : sizes[choice],
                             choice % 2,
                             instances,
                             batch->matrix_layout,
                             {batch->origin[0], batch->origin[1], batch->origin[2]}};
    return HD_OK;
}

static inline hd_mover handle_at(const batch_arrays *arrays, uint32_t index) {
    hd_mover mover;
    memcpy(&mover, arrays->handles + index * arrays->handle_stride, sizeof mover);
    return mover;
}

static inline hd_box box_at(const batch_arrays *arrays, uint32_t index) {
    const char *at = arrays->places + index * arrays->place_stride;
    hd_box box;
    if (arrays->floats) {
        box = hd_read_float_box(at);
    } else {
        memcpy(&box, at, sizeof box);
    }
    const double *origin = arrays->origin;
    return (hd_box){{box.min[0] + origin[0], box.min[1] + origin[1], box.min[2] + origin[2]},
                    {box.max[0] + origin[0], box.max[1] + origin[1], box.max[2] + origin[2]}};
}

// Gives whether it is affine.
static inline bool transform_at(const batch_arrays *arrays, uint32_t index,
                                hd_transform *transform) {
    const char *at = arrays->places + index * arrays->place_stride;
    bool affine = true;
    if (arrays->floats) {
        affine = hd_read_float_matrix(at, arrays->layout, transform);
    } else {
        memcpy(transform, at, sizeof *transform);
    }
    for (int axis = 0; axis < 3; axis++) transform->rows[axis][3] += arrays->origin[axis];
    return affine;
}

static inline hd_status check_entry(hd_world *world, const batch_arrays *arrays, uint32_t index) {
    hd_error *error = &world->error;
    uint32_t place = 0;
    if (find(world, handle_at(arrays, index), &place) != HD_OK) {
        hd_prefix_error(error, "movers[%u]: ", index);
        return HD_ERROR_NOT_FOUND;
    }
    uint32_t model = world->movers.models[place];
    if ((model != HD_NO_MODEL) != arrays->instances) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "movers[%u] is %s, but the batch gives %s", index,
                       arrays->instances ? "a box" : "an instance", field_of(arrays));
    }
    if (!arrays->instances) {
        hd_box box = box_at(arrays, index);
        if (hd_box_is_sound(&box)) return HD_OK;
        const hd_box refused = box_at(arrays, index);
        return hd_report_fault(error, hd_fault_of_object_box(&refused), "%s[%u]", field_of(arrays),
                               index);
    }
    hd_transform transform;
    bool affine = transform_at(arrays, index, &transform);
    HD_CHECK(error, fault_of_instance(&transform, bounds_of_instance(world, model, &transform)),
             "%s[%u]", field_of(arrays), index);
    if (affine) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT,
                   "float_transforms[%u] is not affine; check matrix_layout and transforms_stride",
                   index);
}

static inline void store_entry(hd_world *world, const batch_arrays *arrays, uint32_t index) {
    hd_movers *movers = &world->movers;
    uint32_t place = movers->handles[handle_at(arrays, index).index].place;
    if (!arrays->instances) {
        hd_box box = box_at(arrays, index);
        store_bounds(world, place, hd_turn_box(world->up, &box));
        return;
    }
    hd_transform transform;
    transform_at(arrays, index, &transform);
    movers->transforms[place] = hd_turn_transform(world->up, &transform);
    store_bounds(world, place, bounds_of_instance(world, movers->models[place], &transform));
}

static hd_status set_batch(hd_world *world, const hd_mover_batch *batch) {
    if (!world) return HD_ERROR_ARGUMENT;
    if (!batch) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "batch is null");
    if (batch->count == 0) return HD_OK;
    batch_arrays arrays = {0};
    HD_TRY(open_batch(batch, &arrays, &world->error));
    for (uint32_t i = 0; i < batch->count; i++) HD_TRY(check_entry(world, &arrays, i));
    for (uint32_t i = 0; i < batch->count; i++) store_entry(world, &arrays, i);
    world->revision++;
    return HD_OK;
}

static hd_status switch_mover(hd_world *world, hd_mover mover, bool enabled) {
    uint32_t place = 0;
    HD_TRY(find(world, mover, &place));
    world->movers.items[place].enabled = enabled;
    refresh_ball(&world->movers, place);
    world->revision++;
    return HD_OK;
}

static hd_status remove_mover(hd_world *world, hd_mover mover) {
    uint32_t place = 0;
    HD_TRY(find(world, mover, &place));
    hd_movers *movers = &world->movers;
    uint32_t last = --movers->count;
    movers->items[place] = movers->items[last];
    refresh_ball(movers, place);
    movers->models[place] = movers->models[last];
    if (movers->models[last] != HD_NO_MODEL) movers->transforms[place] = movers->transforms[last];
    movers->handle_of[place] = movers->handle_of[last];
    movers->handles[movers->handle_of[place]].place = place;

    movers->handles[mover.index] = (hd_mover_handle){mover.generation + 1, movers->free_handle};
    movers->free_handle = mover.index;
    world->revision++;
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

hd_status hd_mover_set_batch(hd_world *world, const hd_mover_batch *batch) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, set_batch(world, batch));
}

hd_status hd_mover_enable(hd_world *world, hd_mover mover, bool enabled) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, switch_mover(world, mover, enabled));
}

hd_status hd_mover_remove(hd_world *world, hd_mover mover) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, remove_mover(world, mover));
}
