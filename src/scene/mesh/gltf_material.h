// Tells which of a glTF file's materials are opaque, and what colour they have.
#ifndef HD_SCENE_GLTF_MATERIAL_H
#define HD_SCENE_GLTF_MATERIAL_H

#include "scene/mesh/gltf_document.h"

// The pictures that have been decoded, which materials share. All zero is an empty cache.
typedef struct gltf_images {
    struct gltf_image *items; // One for each of the file's images, once any has been needed.
} gltf_images;

typedef struct gltf_material {
    material surface;
    size_t uv_set;             // The n of the TEXCOORD_n that its picture uses.
    double uv_transform[2][3]; // From those coordinates to the picture's.
} gltf_material;

// The material of a primitive. It hides only from the sides from which all its variants do.
hd_status hd_gltf_material(gltf_document *document, gltf_images *images, json_object *primitive,
                           gltf_material *result);

void hd_gltf_free_images(const gltf_document *document, gltf_images *images);

#endif
