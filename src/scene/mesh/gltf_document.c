#include "scene/mesh/gltf_document.h"

#include <cpl_string.h>
#include <meshoptimizer.h>

#define MAX_JSON_DEPTH 256
#define MAX_MESHOPT_RATIO 128 // Its codecs cannot pack tighter than 64 to 1.

// The extensions whose effect on what is drawn is known. The first lines are read. The rest change
// only shading, lighting, sound, physics or metadata, which hide nothing and show nothing.
static const char *const known_extensions[] = {
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_transmission",
    "KHR_materials_variants",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_transform",

    "ADOBE_materials_clearcoat_specular",
    "ADOBE_materials_clearcoat_tint",
    "AGI_stk_metadata",
    "CESIUM_primitive_outline",
    "EXT_instance_features",
    "EXT_lights_ies",
    "EXT_lights_image_based",
    "EXT_materials_bump",
    "EXT_mesh_features",
    "EXT_mesh_manifold",
    "EXT_structural_metadata",
    "EXT_texture_astc",
    "EXT_texture_avif",
    "EXT_texture_webp",
    "FB_ngon_encoding",
    "GODOT_single_root",
    "KHR_audio",
    "KHR_audio_emitter",
    "KHR_collision_shapes",
    "KHR_implicit_shapes",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_unlit",
    "KHR_materials_volume",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_physics_rigid_bodies",
    "KHR_rigid_bodies",
    "KHR_texture_basisu",
    "KHR_xmp",
    "KHR_xmp_json_ld",
    "MOZ_lightmap",
    "MSFT_audio_emitter",
    "MSFT_collision_primitives",
    "MSFT_packing_normalRoughnessMetallic",
    "MSFT_packing_occlusionRoughnessMetallic",
    "MSFT_physics",
    "MSFT_rigid_bodies",
    "MSFT_texture_dds",
    "OMI_audio_emitter",
    "OMI_collider",
    "OMI_link",
    "OMI_personality",
    "OMI_physics_body",
    "OMI_physics_gravity",
    "OMI_physics_joint",
    "OMI_physics_shape",
    "OMI_seat",
    "OMI_spawn_point",
};

static bool is_known(const char *extension) {
    for (size_t i = 0; i < COUNT_OF(known_extensions); i++)
        if (strcmp(extension, known_extensions[i]) == 0) return true;
    return false;
}

bool hd_gltf_understood(gltf_document *document, json_object *object) {
    json_object *extensions = json_member(object, "extensions");
    if (!json_object_is_type(extensions, json_type_object)) return true;
    struct json_object_iterator at = json_object_iter_begin(extensions),
                                end = json_object_iter_end(extensions);
    for (; !json_object_iter_equal(&at, &end); json_object_iter_next(&at)) {
        const char *name = json_object_iter_peek_name(&at);
        if (is_known(name)) continue;
        if (!document->unknown) document->unknown = name;
        return false;
    }
    return true;
}

static size_t little_endian(const char *at) {
    const unsigned char *bytes = (const unsigned char *)at;
    return bytes[0] | (size_t)bytes[1] << 8 | (size_t)bytes[2] << 16 | (size_t)bytes[3] << 24;
}

// A .glb has a header of 12 bytes, and then chunks that each begin with their length and type.
static hd_status split_glb(gltf_document *document, string_view *json) {
    const char *at = document->bytes.items, *end = at + document->bytes.count;
    if (end - at < 20) return BAD_GLTF(document, "%s", "the file is truncated");
    if (little_endian(at + 4) != 2)
        return BAD_GLTF(document, "is binary glTF %zu, and only version 2 is read",
                        little_endian(at + 4));
    if (little_endian(at + 8) < document->bytes.count) end = at + little_endian(at + 8);
    for (at += 12; end - at >= 8; at += 8 + little_endian(at)) {
        string_view chunk = {at + 8, little_endian(at)};
        if (chunk.length > (size_t)(end - chunk.start))
            return BAD_GLTF(document, "%s", "the file is truncated");
        if (memcmp(at + 4, "JSON", 4) == 0 && !json->start) *json = chunk;
        if (memcmp(at + 4, "BIN", 4) == 0 && !document->binary.start) document->binary = chunk;
    }
    return json->start ? HD_OK : BAD_GLTF(document, "%s", "has no chunk of JSON");
}

static hd_status parse_json(gltf_document *document) {
    const model_file *file = document->file;
    string_view text = {0};
    if (strncmp(document->bytes.items, "glTF", 4) == 0) {
        TRY(split_glb(document, &text));
    } else {
        TRY(hd_decode_text(file->load, file->path, &document->bytes, NULL));
        text = (string_view){document->bytes.items, document->bytes.count};
    }
    json_tokener *parser = json_tokener_new_ex(MAX_JSON_DEPTH);
    if (!parser) return OUT_OF_MEMORY(file->load->error);
    json_tokener_set_flags(parser, JSON_TOKENER_STRICT | JSON_TOKENER_ALLOW_TRAILING_CHARS);
    document->json = json_tokener_parse_ex(parser, text.start, (int)text.length);
    enum json_tokener_error fault = json_tokener_get_error(parser);
    size_t stopped = json_tokener_get_parse_end(parser);
    json_tokener_free(parser);
    if (document->json) return HD_OK;
    return BAD_GLTF(
        document, "not glTF: %s at byte %zu of its JSON",
        fault == json_tokener_continue ? "it ends early" : json_tokener_error_desc(fault), stopped);
}

static hd_status check_support(const gltf_document *document) {
    const model_file *file = document->file;
    json_object *accessors = json_member(document->json, "accessors");
    for (size_t i = 0; i < json_length(accessors); i++)
        if (json_number(json_member(json_at(accessors, i), "count"), 0) > MAX_ACCESSOR_COUNT)
            return FAIL(file->load->error, HD_ERROR_LIMIT,
                        "%s: accessor %zu is past the limit of %d elements", file->path, i,
                        MAX_ACCESSOR_COUNT);
    json_object *asset = json_member(document->json, "asset");
    const char *version = json_object_get_string(json_member(asset, "version"));
    const char *least = json_text(json_member(asset, "minVersion"), "2.0");
    if (!version) return BAD_GLTF(document, "%s", "not glTF: it has no asset.version");
    if (strtol(version, NULL, 10) != 2 || strcmp(least, "2.0") > 0)
        return FAIL(file->load->error, HD_ERROR_UNSUPPORTED,
                    "%s: is glTF %.20s, and only 2.0 is read", file->path,
                    *version == '2' ? least : version);
    json_object *required = json_member(document->json, "extensionsRequired");
    for (size_t i = 0; i < json_length(required); i++) {
        const char *name = json_text(json_at(required, i), "(unnamed)");
        if (!is_known(name))
            return FAIL(file->load->error, HD_ERROR_UNSUPPORTED,
                        "%s: needs the extension %.100s, which is not read; export it without",
                        file->path, name);
    }
    return HD_OK;
}

hd_status hd_gltf_open(model_file *file, gltf_document *document) {
    *document = (gltf_document){.file = file};
    TRY(hd_read_bytes(file->path, &document->bytes, file->load->error));
    TRY(parse_json(document));
    TRY(check_support(document));
    document->buffers = calloc(gltf_count(document, "buffers") + 1, sizeof(char_list));
    document->decoded_views = calloc(gltf_count(document, "bufferViews") + 1, sizeof(char_list));
    return document->buffers && document->decoded_views ? HD_OK : OUT_OF_MEMORY(file->load->error);
}

void hd_gltf_close(gltf_document *document) {
    for (size_t i = 0; document->buffers && i < gltf_count(document, "buffers"); i++)
        free(document->buffers[i].items);
    for (size_t i = 0; document->decoded_views && i < gltf_count(document, "bufferViews"); i++)
        free(document->decoded_views[i].items);
    free(document->buffers);
    free(document->decoded_views);
    json_object_put(document->json);
    free(document->bytes.items);
}

// Turns each %20 and the like into its byte, in place. Returns the new length.
static size_t decode_percents(char *text) {
    char *to = text;
    for (const char *from = text; *from; from++) {
        char digits[3] = {0};
        if (*from == '%' && strspn(strncpy(digits, from + 1, 2), "0123456789abcdefABCDEF") == 2) {
            *to++ = (char)strtol(digits, NULL, 16);
            from += 2;
        } else {
            *to++ = *from;
        }
    }
    *to = 0;
    return (size_t)(to - text);
}

hd_status hd_gltf_read_uri(const gltf_document *document, const char *uri, char_list *bytes,
                           hd_error *error) {
    const char *comma = strncmp(uri, "data:", 5) == 0 ? strchr(uri, ',') : NULL;
    const char *text = comma ? comma + 1 : uri;
    size_t size = strlen(text) + 1;
    bytes->count = 0;
    if (!LIST_RESERVE(*bytes, size)) return OUT_OF_MEMORY(error);
    size_t length = decode_percents(memcpy(bytes->items, text, size));
    if (comma) {
        bool base64 = comma - uri >= 12 && strncmp(comma - 7, ";base64", 7) == 0;
        bytes->count = base64 ? (size_t)CPLBase64DecodeInPlace((GByte *)bytes->items) : length;
        return HD_OK;
    }
    char *path = hd_path_beside(document->file, bytes->items);
    if (!path) path = hd_path_beside(document->file, uri); // Not every exporter escapes a "%".
    hd_status status =
        path ? hd_read_bytes(path, bytes, error)
             : FAIL(error, HD_ERROR_FILE, "%s: names %.200s, which is not a local file",
                    document->file->path, uri);
    free(path);
    return status;
}

// The bytes that `range` picks with its buffer, byteOffset and byteLength.
static hd_status read_range(gltf_document *document, size_t view, json_object *range,
                            string_view *bytes) {
    json_object *index = json_member(range, "buffer");
    json_object *buffer = gltf_item(document, "buffers", index);
    const char *uri = json_text(json_member(buffer, "uri"), NULL);
    if (!uri && !(buffer && json_index(index) == 0 && document->binary.start))
        return BAD_GLTF(document, "buffer view %zu has no buffer, or one with no data", view);
    string_view whole = document->binary;
    if (uri) {
        char_list *loaded = &document->buffers[json_index(index)];
        if (!loaded->items)
            TRY(hd_gltf_read_uri(document, uri, loaded, document->file->load->error));
        whole = (string_view){loaded->items, loaded->count};
    }
    size_t offset = json_size(json_member(range, "byteOffset"), 0);
    size_t length = json_index(json_member(range, "byteLength"));
    if (offset > whole.length || length > whole.length - offset)
        return BAD_GLTF(document, "buffer view %zu runs past its buffer, which may be truncated",
                        view);
    *bytes = (string_view){whole.start + offset, length};
    return HD_OK;
}

// meshoptimizer asserts that the sizes are as its extension demands, so they are checked here.
static bool decode_meshopt(json_object *packing, string_view packed, size_t count, size_t stride,
                           void *out) {
    const unsigned char *bytes = (const unsigned char *)packed.start;
    json_object *mode = json_member(packing, "mode"), *filter = json_member(packing, "filter");
    bool index_sized = stride == 2 || stride == 4;
    if (json_is_text(mode, "TRIANGLES"))
        return index_sized && count % 3 == 0 &&
               meshopt_decodeIndexBuffer(out, count, stride, bytes, packed.length) == 0;
    if (json_is_text(mode, "INDICES"))
        return index_sized &&
               meshopt_decodeIndexSequence(out, count, stride, bytes, packed.length) == 0;
    if (!json_is_text(mode, "ATTRIBUTES") || stride % 4 != 0 ||
        meshopt_decodeVertexBuffer(out, count, stride, bytes, packed.length) != 0)
        return false;
    if (json_is_text(filter, "EXPONENTIAL"))
        meshopt_decodeFilterExp(out, count, stride);
    else if (json_is_text(filter, "QUATERNION") && stride == 8)
        meshopt_decodeFilterQuat(out, count, stride);
    else if (json_is_text(filter, "OCTAHEDRAL") && stride <= 8)
        meshopt_decodeFilterOct(out, count, stride);
    else
        return !filter || json_is_text(filter, "NONE");
    return true;
}

static hd_status decompress_view(gltf_document *document, size_t view, json_object *packing,
                                 char_list *decoded) {
    string_view packed;
    TRY(read_range(document, view, packing, &packed));
    size_t count = json_index(json_member(packing, "count"));
    size_t stride = json_index(json_member(packing, "byteStride"));
    if (count > 0 && stride > 0 && stride <= 256 &&
        (double)count * (double)stride <=
            fmin(MAX_MESHOPT_RATIO * (double)packed.length, (double)MAX_FILE_BYTES)) {
        if (!LIST_RESERVE(*decoded, count * stride))
            return OUT_OF_MEMORY(document->file->load->error);
        decoded->count = count * stride;
        if (decode_meshopt(packing, packed, count, stride, decoded->items)) return HD_OK;
    }
    // The first byte of compressed attributes is 0xA0 plus the codec's version.
    if (packed.length > 0 && *packed.start == (char)0xA1 && MESHOPTIMIZER_VERSION < 230)
        return FAIL(document->file->load->error, HD_ERROR_UNSUPPORTED,
                    "%s: uses version 1 of KHR_meshopt_compression, which needs a build with "
                    "meshoptimizer 0.23; export it with EXT_meshopt_compression",
                    document->file->path);
    return BAD_GLTF(document, "the meshopt compression of buffer view %zu is damaged", view);
}

hd_status hd_gltf_view(gltf_document *document, json_object *index, string_view *bytes) {
    json_object *view = gltf_item(document, "bufferViews", index);
    if (!view)
        return BAD_GLTF(document, "buffer view %.20s is missing",
                        json_object_to_json_string(index));
    json_object *packing = gltf_extension(view, "EXT_meshopt_compression");
    if (!packing) packing = gltf_extension(view, "KHR_meshopt_compression");
    if (!packing) return read_range(document, json_index(index), view, bytes);

    char_list *decoded = &document->decoded_views[json_index(index)];
    hd_status status =
        decoded->items ? HD_OK : decompress_view(document, json_index(index), packing, decoded);
    *bytes = (string_view){decoded->items, decoded->count};
    // A file may carry the same data uncompressed, for readers that lack the codec.
    json_object *fallback = gltf_item(document, "buffers", json_member(view, "buffer"));
    if (status == HD_OK || !json_member(fallback, "uri")) return status;
    free(decoded->items);
    *decoded = (char_list){0};
    return read_range(document, json_index(index), view, bytes);
}
