#include "world/objects/source.h"

#include "base/memory.h"
#include "world/fault.h"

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

static hd_status check_stride(const char *field, size_t stride, size_t size, hd_error *error) {
    if (stride == 0 || stride >= size) return HD_OK;
    return HD_FAIL(error, HD_ERROR_ARGUMENT, "%s_stride is %zu bytes, but one value takes %zu",
                   field, stride, size);
}

#define CHECK_STRIDE(field)                                                                        \
    HD_TRY(check_stride(#field, batch->field##_stride, sizeof *batch->field, error))

static hd_status check_batch(const hd_objects *batch, hd_error *error) {
    if (batch->count == 0) return HD_OK;
    if (!!batch->bounds + !!batch->spheres + !!batch->transforms != 1) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "count is %u, so give exactly one of bounds, spheres and transforms",
                       batch->count);
    }
    if (batch->models && !batch->transforms) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "models is given without transforms");
    }
    CHECK_STRIDE(bounds);
    CHECK_STRIDE(spheres);
    CHECK_STRIDE(transforms);
    CHECK_STRIDE(models);
    CHECK_STRIDE(trunks);
    CHECK_STRIDE(ids);
    CHECK_STRIDE(kinds);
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
        HD_TRY(name_batch(source, batch, check_batch(batch, error), error));
        count += batch->count;
    }
    if (count + source->brush_count > HD_MAX_OBJECTS) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "there are %llu objects and free brushes; the most is HD_MAX_OBJECTS, %u",
                       (unsigned long long)(count + source->brush_count), HD_MAX_OBJECTS);
    }
    source->object_count = (uint32_t)count;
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
        hd_slot slot = source->slots[index - source->brush_count];
        return (hd_entry){.tree = slot.tree, .index = slot.index};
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

// A macro, since a compiler may drop a call to a function that only prefetches.
#ifdef __GNUC__
#define PREFETCH(field)                                                                            \
    if (batch->field) {                                                                            \
        size_t size = sizeof *batch->field;                                                        \
        const char *value = hd_strided(batch->field, batch->field##_stride, entry.index, size);    \
        __builtin_prefetch(value);                                                                 \
        __builtin_prefetch(value + size - 1);                                                      \
    }
#else
#define PREFETCH(field)
#endif

void hd_entry_prefetch(hd_entry entry) {
    const hd_objects *batch = entry.batch;
    if (!batch) return;
    PREFETCH(bounds)
    PREFETCH(spheres)
    PREFETCH(transforms)
    PREFETCH(models)
    PREFETCH(trunks)
    PREFETCH(ids)
    PREFETCH(kinds)
}

hd_box hd_entry_bounds(const hd_world *world, const hd_source *source, hd_entry entry) {
    if (entry.tree) return hd_slot_bounds(entry.tree, entry.index);
    if (!entry.batch) return hd_brush_bounds(world->up, &source->brushes[entry.index]);
    if (entry.batch->transforms) {
        hd_transform transform = hd_entry_transform(world->up, entry);
        return hd_transform_box(&transform, &world->models[hd_entry_model(entry)].bounds);
    }
    hd_box box;
    if (entry.batch->bounds) {
        HD_READ(entry, bounds, &box);
    } else {
        hd_sphere sphere;
        HD_READ(entry, spheres, &sphere);
        for (int axis = 0; axis < 3; axis++) {
            box.min[axis] = sphere.centre[axis] - sphere.radius;
            box.max[axis] = sphere.centre[axis] + sphere.radius;
        }
    }
    return hd_turn_box(world->up, &box);
}

static hd_status check_place(const hd_world *world, const hd_source *source, hd_entry entry,
                             hd_box *bounds, hd_error *error) {
    const char *field = "bounds";
    if (entry.batch->spheres) {
        field = "spheres";
        hd_sphere sphere;
        HD_READ(entry, spheres, &sphere);
        HD_CHECK(error, hd_fault_of_sphere(&sphere), "spheres[%u]", entry.index);
    } else if (entry.batch->transforms) {
        field = "transforms";
        if (hd_entry_model(entry) >= world->model_count) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT, "models[%u] is %u, but model_count is %u",
                           entry.index, hd_entry_model(entry), world->model_count);
        }
        hd_transform transform = hd_entry_transform(HD_UP_Z, entry);
        HD_CHECK(error, hd_fault_of_transform(&transform), "transforms[%u]", entry.index);
    }
    *bounds = hd_entry_bounds(world, source, entry);
    HD_CHECK(error, hd_fault_of_box(bounds), "%s[%u]", field, entry.index);
    return HD_OK;
}

static hd_status check_extras(hd_entry entry, hd_error *error) {
    if (entry.batch->trunks) {
        hd_cylinder trunk;
        HD_READ(entry, trunks, &trunk);
        HD_CHECK(error, hd_fault_of_cylinder(&trunk), "trunks[%u]", entry.index);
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
