#include "scene/mesh/gltf_material.h"

#define SRGB_GAMMA 2.2

typedef struct gltf_image {
    bool tried;
    texture picture;
} gltf_image;

// Whether an animation can change how much light a material lets through.
static bool transmission_is_animated(const gltf_document *document) {
    json_object *animations = json_member(document->json, "animations");
    for (size_t i = 0; i < json_length(animations); i++) {
        json_object *channels = json_member(json_at(animations, i), "channels");
        for (size_t k = 0; k < json_length(channels); k++) {
            json_object *target = json_member(json_at(channels, k), "target");
            json_object *pointer = gltf_extension(target, "KHR_animation_pointer");
            if (strstr(json_text(json_member(pointer, "pointer"), ""), "_transmission/"))
                return true;
        }
    }
    return false;
}

static hd_opacity opacity_of(gltf_document *document, json_object *source) {
    static const char *const transmissions[][2] = {
        {"KHR_materials_transmission", "transmissionFactor"},
        {"KHR_materials_diffuse_transmission", "diffuseTransmissionFactor"}};
    for (size_t i = 0; i < COUNT_OF(transmissions); i++) {
        json_object *extension = gltf_extension(source, transmissions[i][0]);
        if (extension && (json_number(json_member(extension, transmissions[i][1]), 0) != 0 ||
                          transmission_is_animated(document)))
            return HD_SEE_THROUGH;
    }
    json_object *mode = json_member(source, "alphaMode");
    if (mode && !json_is_text(mode, "OPAQUE")) return HD_SEE_THROUGH;
    if (!hd_gltf_understood(document, source)) return HD_UNKNOWN_EXTENSION;
    json_object *both = json_member(source, "doubleSided");
    return json_object_is_type(both, json_type_boolean) && json_object_get_boolean(both)
               ? HD_OPAQUE_BOTH
               : HD_OPAQUE_FRONT;
}

// A picture gives only colour, and never opacity, so one that cannot be read is no fault.
static texture decode_image(gltf_document *document, json_object *image) {
    const char *uri = json_text(json_member(image, "uri"), NULL);
    char_list file = {0};
    string_view bytes = {0};
    hd_status status = uri ? hd_gltf_read_uri(document, uri, &file, NULL)
                           : hd_gltf_view(document, json_member(image, "bufferView"), &bytes);
    if (uri) bytes = (string_view){file.items, file.count};
    texture picture = status == HD_OK ? hd_decode_texture(bytes) : (texture){0};
    free(file.items);
    return picture;
}

static hd_status find_picture(gltf_document *document, gltf_images *images, json_object *use,
                              texture *picture) {
    json_object *index =
        json_member(gltf_item(document, "textures", json_member(use, "index")), "source");
    json_object *image = gltf_item(document, "images", index);
    if (!image) return HD_OK;
    if (!images->items)
        images->items = calloc(gltf_count(document, "images") + 1, sizeof(gltf_image));
    if (!images->items) return OUT_OF_MEMORY(document->file->load->error);
    gltf_image *cached = &images->items[json_index(index)];
    if (!cached->tried) *cached = (gltf_image){true, decode_image(document, image)};
    *picture = cached->picture;
    return HD_OK;
}

// Quantised files rely on this transform to turn their integer coordinates back into fractions.
static void read_uv_transform(json_object *use, gltf_material *result) {
    json_object *transform = gltf_extension(use, "KHR_texture_transform");
    double offset[2] = {0, 0}, scale[2] = {1, 1};
    double angle = json_number(json_member(transform, "rotation"), 0);
    json_numbers(json_member(transform, "offset"), offset, 2);
    json_numbers(json_member(transform, "scale"), scale, 2);
    const double rows[2][3] = {{cos(angle) * scale[0], sin(angle) * scale[1], offset[0]},
                               {-sin(angle) * scale[0], cos(angle) * scale[1], offset[1]}};
    memcpy(result->uv_transform, rows, sizeof rows);
    result->uv_set =
        json_size(json_member(transform, "texCoord"), json_size(json_member(use, "texCoord"), 0));
}

hd_status hd_gltf_material(gltf_document *document, gltf_images *images, json_object *primitive,
                           gltf_material *result) {
    json_object *index = json_member(primitive, "material");
    json_object *source = gltf_item(document, "materials", index);
    if (index && !source)
        return BAD_GLTF(document, "material %.20s is missing", json_object_to_json_string(index));
    *result = (gltf_material){.surface.opacity = opacity_of(document, source)};
    json_object *variants =
        json_member(gltf_extension(primitive, "KHR_materials_variants"), "mappings");
    for (size_t i = 0; i < json_length(variants); i++) {
        json_object *other =
            gltf_item(document, "materials", json_member(json_at(variants, i), "material"));
        hd_opacity opacity = other ? opacity_of(document, other) : HD_UNKNOWN_MATERIAL;
        if (opacity != HD_OPAQUE_BOTH && hides(result->surface.opacity))
            result->surface.opacity = opacity;
    }

    json_object *glossy = gltf_extension(source, "KHR_materials_pbrSpecularGlossiness");
    json_object *shading = glossy ? glossy : json_member(source, "pbrMetallicRoughness");
    double linear[4] = {1, 1, 1, 1};
    json_numbers(json_member(shading, glossy ? "diffuseFactor" : "baseColorFactor"), linear, 4);
    for (int i = 0; i < 3; i++) result->surface.colour[i] = pow(fmax(linear[i], 0), 1 / SRGB_GAMMA);
    json_object *use = json_member(shading, glossy ? "diffuseTexture" : "baseColorTexture");
    read_uv_transform(use, result);
    return find_picture(document, images, use, &result->surface.picture);
}

void hd_gltf_free_images(const gltf_document *document, gltf_images *images) {
    for (size_t i = 0; images->items && i < gltf_count(document, "images"); i++)
        hd_free_texture(&images->items[i].picture);
    free(images->items);
}
