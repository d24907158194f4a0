#include "scene/mesh/gltf_accessor.h"

// Zero for a type that glTF does not have.
static size_t component_size(size_t type) {
    switch (type) {
    case GLTF_BYTE:
    case GLTF_UNSIGNED_BYTE:
        return 1;
    case GLTF_SHORT:
    case GLTF_UNSIGNED_SHORT:
        return 2;
    case GLTF_UNSIGNED_INT:
    case GLTF_FLOAT:
        return 4;
    default:
        return 0;
    }
}

static double decode(const uint8_t *bytes, size_t type, bool normalized) {
    size_t size = component_size(type);
    uint32_t bits = 0;
    for (size_t i = size; i-- > 0;) bits = bits << 8 | bytes[i];
    if (type == GLTF_FLOAT) {
        float value;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    double values = size == 1 ? 0x1p8 : size == 2 ? 0x1p16 : 0x1p32;
    if (type != GLTF_BYTE && type != GLTF_SHORT) return normalized ? bits / (values - 1) : bits;
    double value = bits < values / 2 ? bits : bits - values;
    return normalized ? fmax(value / (values / 2 - 1), -1) : value;
}

void hd_gltf_read(const gltf_accessor *accessor, size_t element, double *numbers) {
    size_t size = component_size(accessor->component_type);
    for (size_t i = 0; i < accessor->width; i++)
        numbers[i] = accessor->bytes
                         ? decode(accessor->bytes + element * accessor->stride + i * size,
                                  accessor->component_type, accessor->normalized)
                         : 0;
}

static size_t element_size(const gltf_accessor *accessor) {
    return accessor->width * component_size(accessor->component_type);
}

// Points an accessor at the data that `source` picks with its bufferView and byteOffset.
static hd_status find_bytes(gltf_document *document, json_object *source, const char *use,
                            gltf_accessor *accessor) {
    json_object *index = json_member(source, "bufferView");
    string_view bytes;
    TRY(hd_gltf_view(document, index, &bytes));
    size_t size = element_size(accessor), offset = json_size(json_member(source, "byteOffset"), 0);
    json_object *view = gltf_item(document, "bufferViews", index);
    accessor->stride = json_size(json_member(view, "byteStride"), 0);
    if (accessor->stride == 0) accessor->stride = size;
    double last = (double)offset + (double)(accessor->count - 1) * (double)accessor->stride;
    if (accessor->stride < size || last + (double)size > (double)bytes.length)
        return BAD_GLTF(document, "an accessor of %s does not fit its buffer view", use);
    accessor->bytes = (const uint8_t *)bytes.start + offset;
    return HD_OK;
}

// A sparse accessor replaces some elements of its base. This makes a copy with them replaced.
static hd_status apply_sparse(gltf_document *document, json_object *sparse, const char *use,
                              gltf_accessor *accessor) {
    size_t count = json_index(json_member(sparse, "count")), size = element_size(accessor);
    json_object *places = json_member(sparse, "indices");
    gltf_accessor values = *accessor;
    gltf_accessor indices = {.count = values.count = count,
                             .width = 1,
                             .component_type = json_index(json_member(places, "componentType"))};
    if (count == 0 || count > accessor->count || element_size(&indices) == 0)
        return BAD_GLTF(document, "a sparse accessor of %s is malformed", use);
    TRY(find_bytes(document, places, use, &indices));
    TRY(find_bytes(document, json_member(sparse, "values"), use, &values));

    uint8_t *dense = accessor->owned = calloc(accessor->count, size);
    if (!dense) return OUT_OF_MEMORY(document->file->load->error);
    for (size_t i = 0; accessor->bytes && i < accessor->count; i++)
        memcpy(dense + i * size, accessor->bytes + i * accessor->stride, size);
    accessor->bytes = dense;
    accessor->stride = size;
    for (size_t i = 0; i < count; i++) {
        double place = -1;
        hd_gltf_read(&indices, i, &place);
        if (!(place >= 0 && place < (double)accessor->count))
            return BAD_GLTF(document, "a sparse accessor of %s has an index past its end", use);
        memcpy(dense + (size_t)place * size, values.bytes + i * values.stride, size);
    }
    return HD_OK;
}

hd_status hd_gltf_accessor(gltf_document *document, json_object *index, size_t width,
                           const char *use, gltf_accessor *accessor) {
    static const char *const shapes[] = {"MAT4", "SCALAR", "VEC2", "VEC3", "VEC4"};
    json_object *source = gltf_item(document, "accessors", index);
    *accessor =
        (gltf_accessor){.count = json_index(json_member(source, "count")),
                        .width = width,
                        .component_type = json_index(json_member(source, "componentType")),
                        .normalized = json_object_get_boolean(json_member(source, "normalized"))};
    if (!source || accessor->count == 0 || accessor->count > MAX_ACCESSOR_COUNT)
        return BAD_GLTF(document, "an accessor of %s is missing or empty", use);
    const char *shape = shapes[width % 16];
    if (element_size(accessor) == 0 || !json_is_text(json_member(source, "type"), shape))
        return BAD_GLTF(document, "accessor %zu, of %s, is not %s of a known component type",
                        json_index(index), use, shape);
    if (json_member(source, "bufferView")) TRY(find_bytes(document, source, use, accessor));
    json_object *sparse = json_member(source, "sparse");
    return sparse ? apply_sparse(document, sparse, use, accessor) : HD_OK;
}
