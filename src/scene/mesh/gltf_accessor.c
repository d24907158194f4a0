// Reads the numbers of a glTF accessor, for the instances that Assimp leaves out.
#include "scene/mesh/model.h"

#include <cpl_string.h>
#include <json-c/json.h>
#include <math.h>
#include <string.h>

enum {
    SIGNED_BYTE = 5120,
    SIGNED_SHORT = 5122,
    FLOAT = 5126
};

static hd_status refuse(const model_file *file, const char *cause) {
    return FAIL(file->load->error, HD_ERROR_FORMAT, "%s: an accessor of EXT_mesh_gpu_instancing %s",
                file->path, cause);
}

static hd_status load_buffer(model_file *file, const char *uri, char_list *bytes) {
    const char *data = strncmp(uri, "data:", 5) == 0 ? strstr(uri, ";base64,") : NULL;
    if (data) {
        data += strlen(";base64,");
        size_t size = strlen(data) + 1;
        if (!LIST_RESERVE(*bytes, size)) return OUT_OF_MEMORY(file->load->error);
        bytes->count = (size_t)CPLBase64DecodeInPlace(memcpy(bytes->items, data, size));
        return HD_OK;
    }
    char *path = hd_path_beside(file, uri);
    hd_status status = path ? hd_read_bytes(path, bytes, file->load->error)
                            : FAIL(file->load->error, HD_ERROR_FILE,
                                   "%s: its buffer %s is not a local file", file->path, uri);
    free(path);
    return status;
}

static hd_status find_buffer(model_file *file, json_object *index, string_view *bytes) {
    json_object *buffer = hd_json_element(hd_json_member(file->json, "buffers"), index);
    if (!buffer) return refuse(file, "has no buffer");
    const char *uri = json_object_get_string(hd_json_member(buffer, "uri"));
    *bytes = file->binary;
    if (!uri) return HD_OK;
    size_t at = (size_t)json_object_get_int(index);
    while (file->buffers.count <= at)
        if (!LIST_PUSH(file->buffers, (char_list){0})) return OUT_OF_MEMORY(file->load->error);
    char_list *loaded = &file->buffers.items[at];
    if (!loaded->items) TRY(load_buffer(file, uri, loaded));
    *bytes = (string_view){loaded->items, loaded->count};
    return HD_OK;
}

// Integers stand for fractions of their greatest value.
static double decode(const unsigned char *bytes, size_t size) {
    uint32_t bits = 0;
    for (size_t i = size; i-- > 0;) bits = bits << 8 | bytes[i];
    if (size < 4) {
        double half = size == 1 ? 128 : 32768;
        return fmax((bits < half ? bits : bits - 2 * half) / (half - 1), -1);
    }
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static double read_size(json_object *object, const char *name) {
    double size = json_object_get_double(hd_json_member(object, name));
    return size >= 0 && size == floor(size) ? size : INFINITY;
}

hd_status hd_gltf_accessor(model_file *file, json_object *index, size_t width,
                           double_list *numbers) {
    json_object *accessor = hd_json_element(hd_json_member(file->json, "accessors"), index);
    json_object *view = hd_json_element(hd_json_member(file->json, "bufferViews"),
                                        hd_json_member(accessor, "bufferView"));
    if (!view || hd_json_member(accessor, "sparse")) return refuse(file, "is missing or sparse");
    int type = json_object_get_int(hd_json_member(accessor, "componentType"));
    const char *shape = json_object_get_string(hd_json_member(accessor, "type"));
    // Only rotations may be integers.
    size_t size = type == FLOAT          ? 4
                  : width < 4            ? 0
                  : type == SIGNED_SHORT ? 2
                                         : type == SIGNED_BYTE;
    if (size == 0 || !shape || strcmp(shape, width == 4 ? "VEC4" : "VEC3") != 0)
        return refuse(file, "has the wrong type");

    string_view bytes;
    TRY(find_buffer(file, hd_json_member(view, "buffer"), &bytes));
    double element = (double)(size * width), count = read_size(accessor, "count");
    double stride = fmax(read_size(view, "byteStride"), element);
    double start = read_size(view, "byteOffset") + read_size(accessor, "byteOffset");
    if (!(count >= 1 && stride <= 256 &&
          start + (count - 1) * stride + element <= (double)bytes.length))
        return refuse(file, "is empty, or runs past its buffer");
    if (!LIST_RESERVE(*numbers, (size_t)count * width)) return OUT_OF_MEMORY(file->load->error);
    const unsigned char *first = (const unsigned char *)bytes.start + (size_t)start;
    for (size_t i = 0; i < (size_t)count * width; i++)
        numbers->items[numbers->count++] =
            decode(first + i / width * (size_t)stride + i % width * size, size);
    return HD_OK;
}
