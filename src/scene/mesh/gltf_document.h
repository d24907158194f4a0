// A glTF file's JSON and its binary data, checked but not yet interpreted.
#ifndef HD_SCENE_GLTF_DOCUMENT_H
#define HD_SCENE_GLTF_DOCUMENT_H

#include "scene/mesh/json.h"
#include "scene/mesh/model.h"

#define MAX_ACCESSOR_COUNT (1 << 26)

typedef struct gltf_document {
    model_file *file;
    char_list bytes;
    json_object *json;
    string_view binary;       // The chunk that follows the JSON in a .glb.
    char_list *buffers;       // Each is loaded when it is first needed.
    char_list *decoded_views; // Each buffer view that meshopt had compressed, likewise.
    const char *unknown;      // The first extension that hd_gltf_understood() did not know.
} gltf_document;

// Refuses a file that is not glTF 2.0, or that requires an extension that is not read. Close the
// document whether or not this succeeds.
hd_status hd_gltf_open(model_file *file, gltf_document *document);
void hd_gltf_close(gltf_document *document);

// Whether each extension of a node, mesh, primitive or material is one whose effect is known.
bool hd_gltf_understood(gltf_document *document, json_object *object);

// The file that a URI names, or the data that it holds. The caller frees `bytes`, even on failure.
hd_status hd_gltf_read_uri(const gltf_document *document, const char *uri, char_list *bytes,
                           hd_error *error);

// The bytes of a buffer view, decompressed if need be. They last as long as the document.
hd_status hd_gltf_view(gltf_document *document, json_object *index, string_view *bytes);

static inline size_t gltf_count(const gltf_document *document, const char *array) {
    return json_length(json_member(document->json, array));
}

// An element of one of the file's top-level arrays, or null.
static inline json_object *gltf_item(const gltf_document *document, const char *array,
                                     json_object *index) {
    return json_at(json_member(document->json, array), json_index(index));
}

static inline json_object *gltf_extension(json_object *object, const char *name) {
    return json_member(json_member(object, "extensions"), name);
}

#define BAD_GLTF(document, format, ...)                                                            \
    FAIL((document)->file->load->error, HD_ERROR_FORMAT, "%s: " format, (document)->file->path,    \
         __VA_ARGS__)

#endif
