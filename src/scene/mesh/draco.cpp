#include "scene/mesh/draco.h"

#include <cstdlib>
#include <draco/compression/decode.h>

void *hd_draco_decode(const char *bytes, size_t size) {
    try {
        draco::DecoderBuffer buffer;
        buffer.Init(bytes, size);
        auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
        return decoded.ok() ? std::move(decoded).value().release() : nullptr;
    } catch (...) {
        return nullptr; // Damaged counts can ask for more memory than there is.
    }
}

void hd_draco_free(void *mesh) {
    delete static_cast<draco::Mesh *>(mesh);
}

uint32_t *hd_draco_indices(const void *mesh, size_t *count) {
    const auto &source = *static_cast<const draco::Mesh *>(mesh);
    *count = 3 * size_t{source.num_faces()};
    auto *indices = static_cast<uint32_t *>(calloc(*count + 1, sizeof(uint32_t)));
    for (size_t i = 0; indices && i < *count; i++)
        indices[i] = source.face(draco::FaceIndex(static_cast<uint32_t>(i / 3)))[i % 3].value();
    return indices;
}

float *hd_draco_attribute(void *mesh, uint32_t id, size_t width, bool normalized,
                          size_t *point_count) {
    auto &source = *static_cast<draco::Mesh *>(mesh);
    int32_t index = source.GetAttributeIdByUniqueId(id);
    if (index < 0 || source.attribute(index)->num_components() != width) return nullptr;
    draco::PointAttribute *attribute = source.attribute(index);
    attribute->set_normalized(normalized);
    *point_count = source.num_points();
    auto *numbers = static_cast<float *>(calloc(*point_count + 1, width * sizeof(float)));
    for (uint32_t i = 0; numbers && i < source.num_points(); i++) {
        draco::AttributeValueIndex value = attribute->mapped_index(draco::PointIndex(i));
        if (value.value() < attribute->size() &&
            attribute->ConvertValue(value, static_cast<int8_t>(width), numbers + i * width))
            continue;
        free(numbers);
        numbers = nullptr;
    }
    return numbers;
}
