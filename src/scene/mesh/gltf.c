// Walks a glTF file's nodes. Assimp decodes the meshes and materials, but it rounds transforms to
// floats and ignores EXT_mesh_gpu_instancing without a word, so the nodes are read from the JSON.
#include "scene/mesh/model.h"

#include <json-c/json.h>
#include <math.h>
#include <string.h>

#define INSTANCING "EXT_mesh_gpu_instancing"
#define MAX_ACCESSOR_COUNT (1 << 26)

#define BAD_GLTF(file, text)                                                                       \
    FAIL((file)->load->error, HD_ERROR_FORMAT, "%s: %s", (file)->path, text)

json_object *hd_json_member(json_object *object, const char *name) {
    json_object *member = NULL;
    json_object_object_get_ex(object, name, &member);
    return member;
}

size_t hd_json_length(json_object *array) {
    return json_object_is_type(array, json_type_array) ? json_object_array_length(array) : 0;
}

json_object *hd_json_element(json_object *array, json_object *index) {
    uint64_t at = (uint64_t)json_object_get_int64(index);
    bool present = json_object_is_type(index, json_type_int) && at < hd_json_length(array);
    return present ? json_object_array_get_idx(array, (size_t)at) : NULL;
}

static size_t little_endian(const char *at) {
    const unsigned char *bytes = (const unsigned char *)at;
    return bytes[0] | (size_t)bytes[1] << 8 | (size_t)bytes[2] << 16 | (size_t)bytes[3] << 24;
}

// A .glb has a header of 12 bytes, and then chunks that each begin with their length and type.
static hd_status find_json(model_file *file, string_view *text) {
    if (strncmp(file->bytes.items, "glTF", 4) != 0) {
        TRY(hd_decode_text(file->load, file->path, &file->bytes, NULL));
        *text = (string_view){file->bytes.items, file->bytes.count};
        return HD_OK;
    }
    const char *bytes = file->bytes.items;
    size_t size = file->bytes.count;
    if (size < 20 || little_endian(bytes + 12) > size - 20)
        return BAD_GLTF(file, "the file is truncated");
    *text = (string_view){bytes + 20, little_endian(bytes + 12)};
    size_t rest = size - 20 - text->length;
    file->binary = (string_view){text->start + text->length, 0};
    if (rest < 8) return HD_OK;
    if (little_endian(file->binary.start) > rest - 8)
        return BAD_GLTF(file, "the file is truncated");
    file->binary = (string_view){file->binary.start + 8, little_endian(file->binary.start)};
    return HD_OK;
}

static hd_status parse_json(model_file *file) {
    string_view text;
    TRY(find_json(file, &text));
    json_tokener *parser = json_tokener_new_ex(MAX_NODE_DEPTH);
    if (!parser) return OUT_OF_MEMORY(file->load->error);
    json_tokener_set_flags(parser, JSON_TOKENER_STRICT | JSON_TOKENER_ALLOW_TRAILING_CHARS);
    file->json = json_tokener_parse_ex(parser, text.start, (int)text.length);
    enum json_tokener_error fault = json_tokener_get_error(parser);
    size_t stopped = json_tokener_get_parse_end(parser);
    json_tokener_free(parser);
    if (file->json) return HD_OK;
    return FAIL(
        file->load->error, HD_ERROR_FORMAT, "%s: not glTF: %s at byte %zu of its JSON", file->path,
        fault == json_tokener_continue ? "it ends early" : json_tokener_error_desc(fault), stopped);
}

// A cycle or a shared child would have Assimp recurse without end, or nearly so.
static hd_status check_nodes(const model_file *file, json_object *nodes, size_t *parents) {
    size_t count = hd_json_length(nodes);
    for (size_t i = 0; i < count; i++) {
        json_object *children = hd_json_member(json_object_array_get_idx(nodes, i), "children");
        for (size_t j = 0; j < hd_json_length(children); j++) {
            json_object *index = json_object_array_get_idx(children, j);
            if (!hd_json_element(nodes, index) || parents[json_object_get_int(index)])
                return BAD_GLTF(file,
                                "a node has a child that is missing, or that has another parent");
            parents[json_object_get_int(index)] = i + 1;
        }
    }
    for (size_t i = 0; i < count; i++)
        for (size_t at = parents[i], depth = 0; at; at = parents[at - 1])
            if (++depth > MAX_NODE_DEPTH)
                return BAD_GLTF(file, "its nodes form a cycle, or nest past the limit of 256");
    return HD_OK;
}

// Refuses what Assimp would misread, or would spend minutes and gigabytes on.
static hd_status check_json(const model_file *file) {
    json_object *list = hd_json_member(file->json, "extensionsRequired");
    for (size_t i = 0; i < hd_json_length(list); i++) {
        const char *name = json_object_get_string(json_object_array_get_idx(list, i));
        if (name && (strstr(name, "meshopt") || strstr(name, "quantization")))
            return FAIL(file->load->error, HD_ERROR_UNSUPPORTED,
                        "%s: needs the extension %s, which is not read; export it without",
                        file->path, name);
    }
    list = hd_json_member(file->json, "accessors");
    for (size_t i = 0; i < hd_json_length(list); i++)
        if (json_object_get_double(hd_json_member(json_object_array_get_idx(list, i), "count")) >
            MAX_ACCESSOR_COUNT)
            return FAIL(file->load->error, HD_ERROR_LIMIT,
                        "%s: accessor %zu is past the limit of %d elements", file->path, i,
                        MAX_ACCESSOR_COUNT);
    list = hd_json_member(file->json, "nodes");
    size_t *parents = calloc(hd_json_length(list) + 1, sizeof *parents);
    hd_status status =
        parents ? check_nodes(file, list, parents) : OUT_OF_MEMORY(file->load->error);
    free(parents);
    return status;
}

static hd_transform from_parts(const double move[3], const double turn[4], const double scale[3]) {
    double x = turn[0], y = turn[1], z = turn[2], w = turn[3],
           s = 2 / (x * x + y * y + z * z + w * w);
    hd_transform result = {
        {{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w), move[0]},
         {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w), move[1]},
         {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y), move[2]}}};
    for (int i = 0; i < 9; i++) result.rows[i / 3][i % 3] *= scale[i % 3];
    return result;
}

static bool read_numbers(json_object *node, const char *name, double *numbers, size_t count) {
    json_object *array = hd_json_member(node, name);
    for (size_t i = 0; array && i < count; i++)
        numbers[i] = hd_json_length(array) == count
                         ? json_object_get_double(json_object_array_get_idx(array, i))
                         : NAN;
    return array != NULL;
}

static hd_transform node_transform(json_object *node) {
    double matrix[16], move[3] = {0, 0, 0}, turn[4] = {0, 0, 0, 1}, scale[3] = {1, 1, 1};
    if (read_numbers(node, "matrix", matrix, 16)) {
        hd_transform result;
        for (int i = 0; i < 12; i++) result.rows[i % 3][i / 3] = matrix[i / 3 * 4 + i % 3];
        return result;
    }
    read_numbers(node, "translation", move, 3);
    read_numbers(node, "rotation", turn, 4);
    read_numbers(node, "scale", scale, 3);
    return from_parts(move, turn, scale);
}

// `parts` takes the translations, the rotations and the scales.
static hd_status add_copies(model_file *file, json_object *attributes, const struct aiNode *node,
                            size_t key, const hd_transform *placed, double_list parts[3]) {
    static const char *const names[] = {"TRANSLATION", "ROTATION", "SCALE"};
    static const double defaults[3][4] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
    static const size_t widths[] = {3, 4, 3};
    size_t count = 0;
    for (int i = 0; i < 3; i++) {
        json_object *accessor = hd_json_member(attributes, names[i]);
        if (!accessor) continue;
        TRY(hd_gltf_accessor(file, accessor, widths[i], &parts[i]));
        if (count && count != parts[i].count / widths[i])
            return BAD_GLTF(file, "the attributes of " INSTANCING " differ in length");
        count = parts[i].count / widths[i];
    }
    if (count == 0) return BAD_GLTF(file, INSTANCING " has no TRANSLATION, ROTATION or SCALE");
    for (size_t copy = 0; copy < count; copy++) {
        const double *values[3];
        for (int i = 0; i < 3; i++)
            values[i] = parts[i].count ? parts[i].items + copy * widths[i] : defaults[i];
        hd_transform own = from_parts(values[0], values[1], values[2]),
                     whole = hd_compose(placed, &own);
        TRY(hd_add_instance(file, node, key, &whole));
    }
    return HD_OK;
}

// Assimp's nodes have the file's shape and order, so the two trees are walked side by side.
static hd_status walk(model_file *file, json_object *index, const struct aiNode *node,
                      const hd_transform *parent) {
    json_object *source = hd_json_element(hd_json_member(file->json, "nodes"), index);
    json_object *children = hd_json_member(source, "children"),
                *mesh = hd_json_member(source, "mesh");
    if (!source || hd_json_length(children) != node->mNumChildren ||
        (node->mNumMeshes > 0 && !hd_json_element(hd_json_member(file->json, "meshes"), mesh)))
        return BAD_GLTF(file, "a node is missing or malformed");
    hd_transform own = node_transform(source), placed = hd_compose(parent, &own);
    json_object *copies = hd_json_member(hd_json_member(source, "extensions"), INSTANCING);
    size_t key = (size_t)json_object_get_int(mesh);
    double_list parts[3] = {{0}};
    hd_status status =
        copies ? add_copies(file, hd_json_member(copies, "attributes"), node, key, &placed, parts)
               : hd_add_instance(file, node, key, &placed);
    for (int i = 0; i < 3; i++) free(parts[i].items);
    for (unsigned i = 0; status == HD_OK && i < node->mNumChildren; i++)
        status = walk(file, json_object_array_get_idx(children, i), node->mChildren[i], &placed);
    return status;
}

hd_status hd_read_gltf(model_file *file, const hd_transform *root) {
    TRY(parse_json(file));
    TRY(check_json(file));
    json_object *scenes = hd_json_member(file->json, "scenes"),
                *chosen = hd_json_member(file->json, "scene");
    json_object *scene = chosen                       ? hd_json_element(scenes, chosen)
                         : hd_json_length(scenes) > 0 ? json_object_array_get_idx(scenes, 0)
                                                      : NULL;
    json_object *tops = hd_json_member(scene, "nodes");
    size_t count = hd_json_length(tops);
    if (count == 0) return BAD_GLTF(file, "its scene is missing, or has no nodes");
    if (hd_json_length(hd_json_member(file->json, "animations")) > 0 ||
        hd_json_length(hd_json_member(file->json, "skins")) > 0)
        hd_loader_warn(file->load,
                       "%s: animations and skins are ignored: models stand still, at rest",
                       file->path);
    TRY(hd_import_model(file));

    // Assimp adds a root of its own only above several.
    const struct aiNode *top = file->parsed->mRootNode;
    if (count > 1 && top->mNumChildren != count)
        return BAD_GLTF(file, "a node is missing or malformed");
    for (size_t i = 0; i < count; i++)
        TRY(walk(file, json_object_array_get_idx(tops, i), count > 1 ? top->mChildren[i] : top,
                 root));
    return HD_OK;
}
