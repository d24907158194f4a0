#include "world/objects/source.h"

#include "base/memory.h"
#include "world/fault.h"
#include "world/strided.h"

static const hd_objects *batch_at(const hd_source *source, uint32_t index) {
    return index == 0 ? source->first_batch : &source->batches[index - 1];
}

static hd_status name_batch(const hd_source *source, const hd_objects *batch, hd_status status,
                            hd_error *error) {
    if (status == HD_OK) return HD_OK;
    if (batch == source->first_batch) {
        hd_prefix_error(error, "objects.");
    } else {
        hd_prefix_error(error, "batches[%u].", (uint32_t)(batch - source->batches));
    }
    return status;
}

#define CHECK_STRIDE(field)                                                                        \
    HD_TRY(hd_stride_check(#field, batch->field##_stride, sizeof *batch->field, error))

// The same for an array that may be given as `floats` floats instead.
#define CHECK_EITHER_STRIDE(field, floats)                                                         \
    HD_TRY(hd_stride_check(#field, batch->field##_stride,                                          \
                           batch->float_##field ? (floats) * sizeof(float) : sizeof *batch->field, \
                           error))

enum {
    SPHERE_FLOATS = 4,
    TRUNK_FLOATS = 5
};

static hd_status check_choices(const hd_objects *batch, hd_error *error) {
    int doubles = !!batch->bounds + !!batch->spheres + !!batch->transforms;
    if (doubles + !!batch->float_bounds + !!batch->float_spheres + !!batch->float_transforms != 1) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "count is %u, so give exactly one of bounds, spheres and transforms, in "
                       "doubles or in floats",
                       batch->count);
    }
    if (batch->models && !hd_has_transforms(batch)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "models is given without transforms");
    }
    if (batch->trunks && batch->float_trunks) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "trunks and float_trunks are both given");
    }
    HD_TRY(hd_matrix_layout_check(batch->matrix_layout, error));
    HD_CHECK(error, hd_fault_of_coordinates(batch->origin, 3), "%s", "origin");
    return HD_OK;
}

static hd_status check_batch(const hd_source *source, const hd_objects *batch, hd_error *error) {
    if (batch->count == 0) return HD_OK;
    HD_TRY(check_choices(batch, error));
    if (source->needs_ids && !batch->ids) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "ids is null; an edit needs one for each object");
    }
    CHECK_EITHER_STRIDE(bounds, HD_BOX_FLOATS);
    CHECK_EITHER_STRIDE(spheres, SPHERE_FLOATS);
    CHECK_EITHER_STRIDE(transforms, hd_matrix_floats(batch->matrix_layout));
    CHECK_STRIDE(models);
    CHECK_EITHER_STRIDE(trunks, TRUNK_FLOATS);
    CHECK_STRIDE(ids);
    CHECK_STRIDE(kinds);
    CHECK_STRIDE(shown_within);
    CHECK_STRIDE(shown_beyond);
    return HD_OK;
}

hd_status hd_source_check(hd_source *source, hd_error *error) {
    if (source->batch_count > HD_MAX_OBJECTS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "batch_count is %u; the most is %u",
                       source->batch_count, HD_MAX_OBJECTS);
    }
    if (source->batch_count && !source->batches) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "batches is null, but batch_count is %u",
                       source->batch_count);
    }
    uint64_t count = 0;
    for (uint32_t i = 0; i <= source->batch_count; i++) {
        const hd_objects *batch = batch_at(source, i);
        HD_TRY(name_batch(source, batch, check_batch(source, batch, error), error));
        count += batch->count;
    }
    uint64_t total = count + source->brush_count + source->surface_count;
    if (total > HD_MAX_OBJECTS) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "there are %llu objects and free occluders; the most is HD_MAX_OBJECTS, %u",
                       (unsigned long long)total, HD_MAX_OBJECTS);
    }
    source->object_count = (uint32_t)count;
    HD_TRY(
        hd_surfaces_count(source->surfaces, source->surface_count, &source->triangle_count, error));
    HD_TRY(hd_surfaces_check(source->surfaces, source->surface_count, error));
    return hd_brushes_check(source->brushes, source->brush_count, error);
}

hd_status hd_source_open(hd_source *source, const hd_allocator *allocator, hd_error *error) {
    source->batch_ends = HD_NEW(allocator, uint32_t, source->batch_count + 1);
    if (!source->batch_ends) return hd_name_shortage(error, HD_ERROR_MEMORY, "the batches");
    uint32_t end = 0;
    for (uint32_t i = 0; i <= source->batch_count; i++) {
        end += batch_at(source, i)->count;
        source->batch_ends[i] = end;
    }
    return HD_OK;
}

hd_entry hd_source_entry(const hd_source *source, uint32_t number) {
    if (number >= source->object_count) {
        uint32_t index = number - source->object_count;
        if (index < source->brush_count) return (hd_entry){.index = index};
        index -= source->brush_count;
        if (index < source->surface_count) return (hd_entry){.index = index, .is_surface = true};
        return source->picked[index - source->surface_count];
    }
    uint32_t low = 0;
    for (uint32_t high = source->batch_count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (number < source->batch_ends[middle]) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    const hd_objects *batch = batch_at(source, low);
    return (hd_entry){.batch = batch, .index = number - (source->batch_ends[low] - batch->count)};
}

#define PREFETCH_FROM(array, stride, size)                                                         \
    if (array) {                                                                                   \
        const char *value = hd_strided(array, stride, entry.index, size);                          \
        HD_PREFETCH(value);                                                                        \
        HD_PREFETCH(value + (size)-1);                                                             \
    }
#define PREFETCH(field) PREFETCH_FROM(batch->field, batch->field##_stride, sizeof *batch->field)
#define PREFETCH_FLOATS(field, floats)                                                             \
    PREFETCH_FROM(batch->float_##field, batch->field##_stride, (floats) * sizeof(float))

void hd_entry_prefetch(hd_entry entry) {
    const hd_objects *batch = entry.batch;
    if (!batch) return;
    PREFETCH(bounds)
    PREFETCH(spheres)
    PREFETCH(transforms)
    PREFETCH_FLOATS(bounds, HD_BOX_FLOATS)
    PREFETCH_FLOATS(spheres, SPHERE_FLOATS)
    PREFETCH_FLOATS(transforms, hd_matrix_floats(batch->matrix_layout))
    PREFETCH_FLOATS(trunks, TRUNK_FLOATS)
    PREFETCH(models)
    PREFETCH(trunks)
    PREFETCH(ids)
    PREFETCH(kinds)
}

#define FLOATS_OF(entry, field, count)                                                             \
    hd_strided((entry).batch->float_##field, (entry).batch->field##_stride, (entry).index,         \
               (count) * sizeof(float))

#define READ_FLOATS(entry, field, values, count)                                                   \
    memcpy(values, FLOATS_OF(entry, field, count), (count) * sizeof(float))

static void add_origin(hd_entry entry, double point[3]) {
    for (int axis = 0; axis < 3; axis++) point[axis] += entry.batch->origin[axis];
}

static hd_box read_box(hd_entry entry) {
    hd_box box;
    if (entry.batch->bounds) {
        HD_READ(entry, bounds, &box);
    } else {
        box = hd_read_float_box(FLOATS_OF(entry, bounds, HD_BOX_FLOATS));
    }
    add_origin(entry, box.min);
    add_origin(entry, box.max);
    return box;
}

static hd_sphere read_sphere(hd_entry entry) {
    hd_sphere sphere;
    if (entry.batch->spheres) {
        HD_READ(entry, spheres, &sphere);
    } else {
        float given[SPHERE_FLOATS];
        READ_FLOATS(entry, spheres, given, SPHERE_FLOATS);
        sphere = (hd_sphere){{given[0], given[1], given[2]}, given[3]};
    }
    add_origin(entry, sphere.centre);
    return sphere;
}

hd_cylinder hd_entry_trunk(hd_entry entry) {
    hd_cylinder trunk;
    if (entry.batch->trunks) {
        HD_READ(entry, trunks, &trunk);
    } else {
        float given[TRUNK_FLOATS];
        READ_FLOATS(entry, trunks, given, TRUNK_FLOATS);
        trunk = (hd_cylinder){{given[0], given[1], given[2]}, given[3], given[4]};
    }
    add_origin(entry, trunk.base);
    return trunk;
}

// Gives whether the matrix is affine.
static bool read_matrix(hd_entry entry, hd_transform *transform) {
    hd_matrix_layout layout = entry.batch->matrix_layout;
    return hd_read_float_matrix(FLOATS_OF(entry, transforms, hd_matrix_floats(layout)), layout,
                                transform);
}

hd_transform hd_entry_transform(hd_up up, hd_entry entry) {
    hd_transform transform;
    if (entry.batch->transforms) {
        HD_READ(entry, transforms, &transform);
    } else {
        read_matrix(entry, &transform);
    }
    for (int axis = 0; axis < 3; axis++) transform.rows[axis][3] += entry.batch->origin[axis];
    return hd_turn_transform(up, &transform);
}

hd_box hd_entry_bounds(const hd_world *world, const hd_source *source, hd_entry entry) {
    if (entry.tree) return hd_slot_bounds(entry.tree, entry.index);
    if (entry.is_surface) return hd_surface_bounds(world->up, &source->surfaces[entry.index]);
    if (!entry.batch) return hd_brush_bounds(world->up, &source->brushes[entry.index]);
    if (hd_has_transforms(entry.batch)) {
        hd_transform transform = hd_entry_transform(world->up, entry);
        return hd_transform_box(&transform, &hd_model_at(world, hd_entry_model(entry))->bounds);
    }
    hd_box box;
    if (hd_has_spheres(entry.batch)) {
        hd_sphere sphere = read_sphere(entry);
        for (int axis = 0; axis < 3; axis++) {
            box.min[axis] = sphere.centre[axis] - sphere.radius;
            box.max[axis] = sphere.centre[axis] + sphere.radius;
        }
    } else {
        box = read_box(entry);
    }
    return hd_turn_box(world->up, &box);
}

uint32_t hd_entry_weight(const hd_world *world, hd_entry entry) {
    if (entry.tree) return hd_weight_with(hd_slot_brush_count(entry.tree, entry.index));
    if (!entry.batch || !hd_has_transforms(entry.batch)) return 1;
    return hd_weight_with(hd_model_at(world, hd_entry_model(entry))->brush_count);
}

static hd_sphere turned_sphere(hd_up up, hd_sphere sphere) {
    hd_sphere turned = {.radius = sphere.radius};
    if (sphere.radius != 0) hd_turn_point(up, sphere.centre, turned.centre);
    return turned;
}

hd_proxy_switch hd_entry_proxy_switch(hd_up up, hd_entry entry) {
    if (entry.tree) return hd_proxy_switch_of_slot(&entry.tree->proxy_switches, entry.index);
    hd_proxy_switch given = {0};
    if (entry.batch && entry.batch->shown_within) HD_READ(entry, shown_within, &given.within);
    if (entry.batch && entry.batch->shown_beyond) HD_READ(entry, shown_beyond, &given.beyond);
    return (hd_proxy_switch){turned_sphere(up, given.within), turned_sphere(up, given.beyond)};
}

static const char *place_field(const hd_objects *batch) {
    if (hd_has_spheres(batch)) return batch->spheres ? "spheres" : "float_spheres";
    if (hd_has_transforms(batch)) return batch->transforms ? "transforms" : "float_transforms";
    return batch->bounds ? "bounds" : "float_bounds";
}

static hd_status check_instance(const hd_world *world, hd_entry entry, hd_error *error) {
    uint32_t model = hd_entry_model(entry), count = hd_atomic_load(&world->model_count);
    if (model >= count) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "models[%u] is %u, but model_count is %u",
                       entry.index, model, count);
    }
    if (!hd_has_model(world, model)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "models[%u] is %u, which has been removed",
                       entry.index, model);
    }
    hd_transform transform = hd_entry_transform(HD_UP_Z, entry);
    HD_CHECK(error, hd_fault_of_transform(&transform), "%s[%u]", place_field(entry.batch),
             entry.index);
    if (entry.batch->transforms || read_matrix(entry, &transform)) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT,
                   "float_transforms[%u] is not affine; check matrix_layout and transforms_stride",
                   entry.index);
}

static hd_status check_place(const hd_world *world, const hd_source *source, hd_entry entry,
                             hd_box *bounds, hd_error *error) {
    if (hd_has_spheres(entry.batch)) {
        hd_sphere sphere = read_sphere(entry);
        HD_CHECK(error, hd_fault_of_object_sphere(&sphere), "%s[%u]", place_field(entry.batch),
                 entry.index);
    } else if (hd_has_transforms(entry.batch)) {
        HD_TRY(check_instance(world, entry, error));
    }
    *bounds = hd_entry_bounds(world, source, entry);
    HD_CHECK(error, hd_fault_of_object_box(bounds), "%s[%u]", place_field(entry.batch),
             entry.index);
    return HD_OK;
}

static hd_status check_extras(hd_entry entry, hd_error *error) {
    if (hd_has_trunks(entry.batch)) {
        hd_cylinder trunk = hd_entry_trunk(entry);
        HD_CHECK(error, hd_fault_of_cylinder(&trunk), "%s[%u]",
                 entry.batch->trunks ? "trunks" : "float_trunks", entry.index);
    }
    if (hd_entry_may_have_switch(entry)) {
        hd_proxy_switch spheres = hd_entry_proxy_switch(HD_UP_Z, entry);
        HD_CHECK(error, hd_fault_of_sphere(&spheres.within), "shown_within[%u]", entry.index);
        HD_CHECK(error, hd_fault_of_sphere(&spheres.beyond), "shown_beyond[%u]", entry.index);
    }
    uint32_t id = 0;
    if (entry.batch->ids) HD_READ(entry, ids, &id);
    if (id == HD_NO_ID) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "ids[%u] is HD_NO_ID, which no object may have",
                       entry.index);
    }
    uint16_t kind = hd_entry_kind(entry);
    if (kind >= HD_MAX_KINDS) {
        return HD_FAIL(error, HD_ERROR_LIMIT, "kinds[%u] is %u; every kind is below %d",
                       entry.index, kind, HD_MAX_KINDS);
    }
    return HD_OK;
}

hd_status hd_entry_check(const hd_world *world, const hd_source *source, hd_entry entry,
                         hd_box *bounds, hd_error *error) {
    if (!entry.batch) {
        *bounds = hd_entry_bounds(world, source, entry);
        return HD_OK;
    }
    hd_status status = check_place(world, source, entry, bounds, error);
    if (status == HD_OK) status = check_extras(entry, error);
    return name_batch(source, entry.batch, status, error);
}
