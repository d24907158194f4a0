// Moving a strided batch of movers. All of it is checked before any of it is moved.
#include "base/float_state.h"
#include "world/movers/placing.h"
#include "world/strided.h"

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
    const hd_box box = arrays->floats ? hd_read_float_box(at) : hd_read_box(at);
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

static hd_status check_entry(hd_world *world, const batch_arrays *arrays, uint32_t index) {
    hd_error *error = &world->error;
    uint32_t place = 0;
    if (hd_find_mover(world, handle_at(arrays, index), &place) != HD_OK) {
        hd_prefix_error(error, "movers[%u]: ", index);
        return HD_ERROR_NOT_FOUND;
    }
    uint32_t model = world->movers.models[place];
    if ((model != HD_NO_MODEL) != arrays->instances) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "movers[%u] is %s, but the batch gives %s", index,
                       arrays->instances ? "a box" : "an instance", field_of(arrays));
    }
    if (!arrays->instances) {
        const hd_box box = box_at(arrays, index);
        HD_CHECK(error, hd_fault_of_object_box(&box), "%s[%u]", field_of(arrays), index);
        return HD_OK;
    }
    hd_transform transform;
    bool affine = transform_at(arrays, index, &transform);
    HD_CHECK(error,
             hd_fault_of_instance(&transform, hd_bounds_of_instance(world, model, &transform)),
             "%s[%u]", field_of(arrays), index);
    if (affine) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT,
                   "float_transforms[%u] is not affine; check matrix_layout and transforms_stride",
                   index);
}

// How many entries at the start of a batch of boxes would pass check_entry(). It makes no call.
static uint32_t count_sound_boxes(const hd_movers *movers, batch_arrays arrays, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        hd_mover mover = handle_at(&arrays, i);
        const hd_box box = box_at(&arrays, i);
        if (!hd_mover_is_live(movers, mover) ||
            movers->models[movers->handles[mover.index].place] != HD_NO_MODEL ||
            !hd_box_is_sound(&box)) {
            return i;
        }
    }
    return count;
}

static void move_boxes(hd_world *world, batch_arrays arrays, uint32_t count) {
    hd_movers *movers = &world->movers;
    const hd_up up = world->up;
    for (uint32_t i = 0; i < count; i++) {
        const hd_box box = box_at(&arrays, i);
        hd_octree_move(movers, movers->handles[handle_at(&arrays, i).index].place,
                       hd_turn_box(up, &box));
    }
}

static void move_instances(hd_world *world, batch_arrays arrays, uint32_t count) {
    hd_movers *movers = &world->movers;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t place = movers->handles[handle_at(&arrays, i).index].place;
        hd_transform transform;
        transform_at(&arrays, i, &transform);
        movers->transforms[place] = hd_turn_transform(world->up, &transform);
        hd_octree_move(movers, place,
                       hd_bounds_of_instance(world, movers->models[place], &transform));
    }
}

static hd_status set_batch(hd_world *world, const hd_mover_batch *batch) {
    if (!world) return HD_ERROR_ARGUMENT;
    if (!batch) return HD_FAIL(&world->error, HD_ERROR_ARGUMENT, "batch is null");
    if (batch->count == 0) return HD_OK;
    batch_arrays arrays = {0};
    HD_TRY(open_batch(batch, &arrays, &world->error));
    uint32_t sound = arrays.instances ? 0 : count_sound_boxes(&world->movers, arrays, batch->count);
    for (uint32_t i = sound; i < batch->count; i++) HD_TRY(check_entry(world, &arrays, i));
    (arrays.instances ? move_instances : move_boxes)(world, arrays, batch->count);
    world->movers.revision++;
    return HD_OK;
}

hd_status hd_mover_set_batch(hd_world *world, const hd_mover_batch *batch) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, set_batch(world, batch));
}
