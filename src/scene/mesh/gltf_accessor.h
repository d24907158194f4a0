// A glTF accessor: an array of scalars, vectors or matrices, in any of the file's number types.
#ifndef HD_SCENE_GLTF_ACCESSOR_H
#define HD_SCENE_GLTF_ACCESSOR_H

#include "scene/mesh/gltf_document.h"

// glTF's numbers for its component types, which are OpenGL's.
enum {
    GLTF_BYTE = 5120,
    GLTF_UNSIGNED_BYTE = 5121,
    GLTF_SHORT = 5122,
    GLTF_UNSIGNED_SHORT = 5123,
    GLTF_UNSIGNED_INT = 5125,
    GLTF_FLOAT = 5126
};

// All zero is one with no elements.
typedef struct gltf_accessor {
    const uint8_t *bytes; // Little-endian. Null if every element is zero.
    size_t count, stride;
    size_t width; // Numbers in an element.
    size_t component_type;
    bool normalized; // Integers stand for fractions of their greatest value.
    void *owned;     // What `bytes` points into, where that is not the file's data. Free it.
} gltf_accessor;

// Opens the accessor that `index` names, whose elements must be of `width` numbers: 1 to 4, or 16.
// `use` names it in messages. The caller frees `owned`, even on failure.
hd_status hd_gltf_accessor(gltf_document *document, json_object *index, size_t width,
                           const char *use, gltf_accessor *accessor);

// Writes an element's `width` numbers.
void hd_gltf_read(const gltf_accessor *accessor, size_t element, double *numbers);

#endif
